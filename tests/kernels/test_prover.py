import numpy as np
import pytest

from portfolio import Instance, generate
from portfolio.kernels.prover.assignment import PAUSED, PLAN, REFUTED
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.prover.searches import Prover
from portfolio.problem.bounds import closure
from portfolio.problem.fleet import Feature
from portfolio.problem.plan import check_plan
from tests.fleets import BUT_RELOADS, optimum_of, random_fleet, random_mix
from tests.kernels.checked import repeats
from tests.support import KINDS, brute_force, random_instance


def settle(search, work=10**6):
    while (outcome := search.advance(work)) == PAUSED:
        pass
    return outcome


def cases(kind, count):
    """`kind` is that of a matrix, a feature, or "mixed" for several features."""
    if kind in KINDS:
        return plain_cases(kind, count)
    seeds = range(repeats(count // 3))
    if kind == "mixed":
        instances = (random_mix(seed, BUT_RELOADS, closed=seed % 2 / 5) for seed in seeds)
    else:
        instances = (random_fleet(seed, [kind]) for seed in seeds)
    return ((instance, optimum_of(instance)) for instance in instances)


def plain_cases(kind, count):
    for seed in range(repeats(count)):
        instance = random_instance(seed, kind, items=3 + seed % 6, couriers=1 + seed % 5)
        if seed % 3 == 0:  # couriers that are twins
            capacities = [instance.capacities.max()] * instance.couriers
            instance = Instance(capacities, instance.sizes, instance.distances)
        yield instance, brute_force(instance)


@pytest.mark.parametrize("kind", [*KINDS, *BUT_RELOADS, "mixed"])
def test_agrees_with_dynamic_programming_around_the_optimum(kind):
    for instance, optimum in cases(kind, 350):
        search = Prover(instance, closure(instance.matrix, instance.items), 1 << 12).searches[1]
        for limit in (10**9,) if optimum is None else (optimum + 1, optimum - 1, optimum):
            search.restart(limit)
            if optimum is None or limit < optimum:
                assert settle(search) == REFUTED
            else:
                assert settle(search) == PLAN
                assert check_plan(instance, search.plan()).objective <= limit


@pytest.mark.parametrize("kind", [*KINDS, "mixed"])
def test_a_limit_lowered_in_mid_search_loses_no_plan(kind):
    for instance, optimum in cases(kind, 100):
        search, best = (
            Prover(instance, closure(instance.matrix, instance.items), 1 << 16).searches[0],
            None,
        )
        search.restart(10**6)
        while settle(search, work=1) == PLAN:
            best = check_plan(instance, search.plan()).objective
            search.tighten(best - 1)
        assert best == optimum


@pytest.mark.parametrize("kind", [*KINDS, *Feature, "mixed"])
def test_the_bound_on_the_sum_never_passes_the_optimum(kind):
    for instance, optimum in cases(kind, 24):
        if optimum is not None:
            assert max(SumBound(instance, 2 * optimum + 5).ascend()) <= optimum


@pytest.mark.parametrize("kind", ["euclidean", "asymmetric", "nonmetric"])
def test_the_bound_on_the_sum_is_close_for_one_courier(kind):
    instance = generate(1, 11, kind=kind)
    optimum = brute_force(instance)
    assert 0.95 * optimum <= max(SumBound(instance, 2 * optimum).ascend()) <= optimum


def test_the_closure_in_blocks_is_the_closure():
    distances = np.random.default_rng(1).integers(0, 1000, (70, 70)) * (1 - np.eye(70, dtype=int))
    paths = distances.copy()
    for _ in closure_in_slices(paths, 60):
        pass
    assert np.array_equal(paths, closure(distances, 60))
