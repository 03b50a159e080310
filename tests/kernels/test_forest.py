import itertools

import numpy as np
import pytest

from portfolio import Instance, generate
from portfolio.kernels.bounds import forest
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.bounds.successors import Successors
from portfolio.problem.bounds import simple_bound
from tests.fleets import NO_CLOCK
from tests.kernels.checked import repeats
from tests.kernels.samples import cases
from tests.support import KINDS, brute_force


@pytest.mark.parametrize("kind", [*KINDS, "tolled", *NO_CLOCK, "mixed"])
def test_the_bound_on_the_sum_never_passes_the_optimum(kind):
    for instance, optimum in cases(kind, 24):
        if optimum is not None:
            assert max(SumBound(instance, 2 * optimum + 5).ascend()) <= optimum


@pytest.mark.parametrize("kind", ["euclidean", "asymmetric", "nonmetric"])
def test_the_bound_on_the_sum_is_close_for_one_courier(kind):
    instance = generate(1, 11, kind=kind)
    optimum = brute_force(instance)
    assert 0.95 * optimum <= max(SumBound(instance, 2 * optimum).ascend()) <= optimum


def road_to_a_town(seed):
    """Cheap stops lie beside the depot, so only the town's own set sends a second courier there."""
    rng = np.random.default_rng(seed)
    points = np.vstack([rng.random((7, 2)) * 300 + (500, 0), rng.random((4, 2)) * 10])
    distances = np.abs(points[:, None] - points).sum(axis=2)
    return distances.round().astype(int)


def test_nested_sets_raise_the_bound_and_keep_it_valid(monkeypatch):
    for seed in range(repeats(10)):
        instance = Instance([4, 4, 4], [1] * 10, road_to_a_town(seed))
        optimum = brute_force(instance)
        with_sets = max(SumBound(instance, 2 * optimum).ascend())
        with monkeypatch.context() as patch:
            patch.setitem(vars(forest.PARAMS), "set_pace", 0)
            without = max(SumBound(instance, 2 * optimum).ascend())
        assert 1.3 * without < with_sets <= optimum


def test_lengths_call_for_passages_as_loads_do():
    raised = 0
    for seed in range(repeats(20)):
        instance = Instance([0, 0], [0] * 10, road_to_a_town(seed), service=[150] * 7 + [0] * 3)
        plain = Instance([0, 0], [0] * 10, instance.distances + np.append(instance.service, 0))
        bound = max(SumBound(instance, 10**4).ascend())
        assert bound <= brute_force(plain)
        raised += bound > simple_bound(instance)
    assert raised


@pytest.mark.parametrize("trips", [1, 2])
def test_the_prices_of_successors_prove_the_cheapest_assignment(trips):
    for seed in range(repeats(20)):
        work = np.random.default_rng(seed).integers(0, 50, (6, 6))
        successors = Successors(work, trips, 1000)
        list(successors.solve_in_slices())
        nodes = [*range(5), *[5] * trips]
        costs = np.where(np.equal.outer(nodes, nodes), 1000, work[np.ix_(nodes, nodes)])
        orders = np.array(list(itertools.permutations(range(len(nodes)))))
        cheapest = costs[range(len(nodes)), orders].sum(axis=1).min()
        state = successors._state
        leave, enter = state.leave[: len(nodes)], state.enter[: len(nodes)]
        assert (costs + leave[:, None] + enter >= 0).all()
        assert -leave.sum() - enter.sum() == cheapest
