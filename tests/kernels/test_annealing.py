import math

import pytest

from portfolio import generate
from portfolio.approaches.lns.tidy import tidied
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.problem.greedy import greedy_plan
from portfolio.problem.plan import check_plan
from tests.kernels.checked import repeats
from tests.support import KINDS, brute_force, random_instance


@pytest.mark.parametrize("kind", ["euclidean", "clustered", "asymmetric", "nonmetric"])
@pytest.mark.parametrize(("couriers", "items"), [(1, 1), (1, 90), (4, 120), (30, 100), (9, 5)])
def test_the_lengths_that_it_keeps_count_of_are_the_true_ones(kind, couriers, items):
    instance = generate(couriers, items, kind=kind, fill=0.95)
    start, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    annealer.start_from(start.tours, base_weight=0.02)
    for temperature in (2, 0.5, 0.1, 0.02):
        annealer.run(repeats(15), Stage(temperature, 5 * temperature))
        assert check_plan(instance, annealer.best()).objective == annealer.record <= start.objective


@pytest.mark.parametrize("kind", KINDS)
def test_it_reaches_the_optimum_of_small_instances(kind):
    for seed in range(repeats(10)):
        instance = random_instance(seed, kind, items=8)
        if start := greedy_plan(instance):
            annealer = Annealer(instance, seed)
            annealer.start_from(start.tours, base_weight=0.02)
            for temperature in (3, 1, 0.3, 0.1) * 3:
                annealer.run(5, Stage(temperature, temperature))
            assert annealer.record == brute_force(instance)


def test_tidying_shortens_the_other_tours_and_leaves_the_longest():
    instance = generate(6, 60, kind="asymmetric")
    before = greedy_plan(instance)
    after = check_plan(instance, tidied(instance, before, seconds=math.inf))
    assert after.tours[before.longest] == before.tours[before.longest]
    assert after.objective == before.objective
    assert after.total < before.total
