import numpy as np
import pytest

from portfolio import Instance, generate
from portfolio.kernels.prover.assignment import PAUSED, PLAN, REFUTED
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.prover.searches import Prover
from portfolio.problem.bounds import closure
from portfolio.problem.plan import check_plan
from tests.fleets import BUT_RELOADS
from tests.kernels.samples import cases
from tests.support import KINDS


def settle(search, work=10**6):
    while (outcome := search.advance(work)) == PAUSED:
        pass
    return outcome


@pytest.mark.parametrize("kind", [*KINDS, "tolled", *BUT_RELOADS, "mixed"])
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


def test_tolls_prove_in_few_steps_what_service_times_hide():
    sample = generate(3, 24, seed=1)
    instance = Instance(sample.capacities, sample.sizes, sample.distances, service=2000)
    search = Prover(instance, closure(instance.matrix, 24), 1 << 20).searches[0]
    search.restart(8 * 2000)  # which leaves no time to travel
    assert search.advance(10**6) == REFUTED


@pytest.mark.parametrize("kind", ["symmetric", "tolled", "mixed"])
def test_searches_that_take_branches_from_each_other_lose_no_plan(kind):
    taken = 0
    for instance, optimum in cases(kind, 90):
        paths = closure(instance.matrix, instance.items)
        first, *idle = (Prover(instance, paths, 1 << 12).searches[0] for _ in range(3))
        first.restart(10**6)
        busy, best = [first], None
        while busy:
            search = busy.pop(0)
            if (outcome := search.advance(1)) == PLAN:
                best = check_plan(instance, search.plan()).objective
                for each in (search, *busy):
                    each.tighten(best - 1)
            (idle if outcome == REFUTED else busy).append(search)
            if busy and idle and idle[-1].take_from(busy[0]):
                busy.append(idle.pop())
                taken += 1
        assert best == optimum
    assert taken


def test_the_closure_in_blocks_is_the_closure():
    distances = np.random.default_rng(1).integers(0, 1000, (70, 70)) * (1 - np.eye(70, dtype=int))
    paths = distances.copy()
    for _ in closure_in_slices(paths, 60):
        pass
    assert np.array_equal(paths, closure(distances, 60))
