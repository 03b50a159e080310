import math

import pytest

from portfolio import Instance, generate
from portfolio.kernels.prover.small import SmallSolver
from portfolio.problem.plan import check_plan, check_tour
from tests.fleets import best_lengths, random_mix, tour_lengths
from tests.kernels.checked import repeats
from tests.support import brute_force


def never():
    return False


def mixes(count):
    return (random_mix(seed, closed=seed % 3 / 8) for seed in range(repeats(count)))


def test_every_tour_is_the_shortest_of_its_items():
    for instance in mixes(60):
        solver = SmallSolver(instance)
        for courier in range(instance.couriers):
            for mask, length in tour_lengths(instance, courier).items():
                items = [item for item in range(instance.items) if mask >> item & 1]
                tour = solver.tour(courier, items)
                assert sorted(item for item in tour if item >= 0) == items
                assert check_tour(instance, courier, tour)[0] == length


def test_the_plan_is_the_least_by_its_lengths_and_by_its_total():
    for instance in mixes(200):
        solver, lengths = SmallSolver(instance), best_lengths(instance)
        if lengths is None:
            assert solver.plan(instance.ceiling, False, never) is None
            continue
        balanced = solver.plan(instance.ceiling, False, never)
        assert check_plan(instance, balanced).rank("balance") == lengths
        least = sum(best_lengths(instance, sum, lengths[0]))
        shortest = check_plan(instance, solver.plan(lengths[0], True, never))
        assert shortest.rank("total") == (lengths[0], least)
        assert solver.plan(lengths[0] - 1, False, never) is None


@pytest.mark.parametrize("couriers", [1, 3])
def test_a_full_dozen(couriers):
    instance = generate(couriers, 12, kind="nonmetric")
    tours = SmallSolver(instance).plan(10**9, False, never)
    assert check_plan(instance, tours).objective == brute_force(instance)


def test_many_more_couriers_than_items_and_giving_up():
    distances = [[0, math.inf, 4], [math.inf, 0, 3], [4, 3, 0]]
    instance = Instance([0] * 500 + [1] * 500, [1, 1], distances)
    solver = SmallSolver(instance)
    assert check_plan(instance, solver.plan(8, False, never)).rank("balance")[:3] == (8, 6, 0)
    assert solver.plan(8, False, lambda: True) is None
