"""The simple bound, the packing search and the starting plan."""

import random

import numpy as np
import pytest

from portfolio import Instance, generate, read_instance
from portfolio.problem.bounds import closure, simple_bound
from portfolio.problem.packing import NoPacking, check_counts, pack
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import complete, greedy_plan
from tests.support import CASES, brute_force, random_instance


def packing(capacities, sizes):
    return Instance(capacities, sizes, np.zeros((len(sizes) + 1,) * 2))


def test_the_bound_and_the_greedy_plan_enclose_the_optimum():
    for seed in range(300):
        instance = random_instance(seed)
        optimum, plan, paths = (
            brute_force(instance),
            greedy_plan(instance),
            closure(instance.distances, instance.items + 1),
        )
        assert simple_bound(instance) == (paths[-1] + paths[:, -1]).max()
        assert (plan is None) == (optimum is None)
        assert plan is None or simple_bound(instance) <= optimum <= plan.objective


@pytest.mark.parametrize("unit", [1, 10**9])  # the larger is past the table of subset sums
def test_packing_agrees_with_brute_force(unit):
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        sizes = [rng.randint(0, 12) * unit + rng.randint(0, 1) for _ in range(rng.randint(1, 7))]
        couriers = rng.randint(1, 4)
        capacities = [
            max(sum(sizes) // couriers + rng.randint(-2, 4) * unit, 0) for _ in range(couriers)
        ]
        instance = packing(capacities, sizes)
        try:
            fits = bool(check_plan(instance, pack(instance, lambda: False)))
        except NoPacking:
            fits = False
        assert fits == (brute_force(instance) is not None)
        outcomes.add(fits)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("name", "words"), [("item-too-big", "item 2 has size"), ("too-much-in-total", "sizes total")]
)
def test_plain_causes_are_named(name, words):
    with pytest.raises(NoPacking, match=words):
        check_counts(read_instance(CASES / f"{name}.dat"))


def test_a_pigeonhole_is_seen_without_a_search():
    with pytest.raises(NoPacking, match="61 items have size 34 or more"):
        check_counts(packing([100] * 30, [34 + k % 9 for k in range(61)]))


def test_giving_up_proves_nothing():
    assert pack(packing([10, 10], [7, 6, 4, 3]), lambda: True) is None


def test_many_small_items_do_not_hide_the_one_way_to_pack_the_large():
    large, small = [60, 62, 65, 74, 79, 86, 87, 89, 91, 96, 98, 99], list(range(1, 11)) * 10
    assert greedy_plan(packing([54] * 11 + [131] * 7 + [322], large + small)) is not None


@pytest.mark.parametrize("couriers", [3, 12, 40])
def test_couriers_filled_to_the_last_unit_get_a_plan(couriers):
    instance = generate(couriers, 150, seed=couriers, fill=1)
    assert greedy_plan(instance).loads == tuple(instance.capacities)


def test_completing_keeps_the_order_of_what_is_there():
    instance = generate(2, 12, fill=0.4)
    tours = complete(instance, [[7, 2, 9], [4]]).tours
    assert [item for item in tours[0] if item in (7, 2, 9)] == [7, 2, 9]
    assert 4 in tours[1]
