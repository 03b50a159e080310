import random

import pytest

from portfolio import Instance
from portfolio.problem.plan import check_plan
from portfolio.problem.start.repair import repair_plan
from tests.support import brute_force, random_instance


def on_a_line(capacities, sizes):
    nodes = range(len(sizes) + 1)
    return Instance(capacities, sizes, [[abs(i - j) for j in nodes] for i in nodes])


def test_a_plan_that_fits_is_left_alone():
    repair = repair_plan(on_a_line([9, 9], [1, 1, 1]), [[1, 0, 2], []])
    assert (repair.plan.tours, repair.faults) == (((1, 0, 2), ()), ())


@pytest.mark.parametrize(
    ("tours", "fault"),
    [
        ([[1, 0], []], "it lacks 1 item"),
        ([[1, 7, 0], [2, 3]], "it has 2 items not in the instance"),
        ([[1, 0], [2, 0]], "it repeats 1 item"),
        ([[1, 0, 2]], "it has 1 tour for 2 couriers"),
        ([[1, 0], [], [2]], "it has 3 tours for 2 couriers"),
    ],
)
def test_what_still_fits_keeps_its_courier_and_order(tours, fault):
    repair = repair_plan(on_a_line([9, 9], [1, 1, 1]), tours)
    assert repair.faults == (fault,)
    assert [item for item in repair.plan.tours[0] if item != 2] == [1, 0]


def test_a_smaller_courier_gives_up_the_smallest_item_that_is_enough():
    repair = repair_plan(on_a_line([10, 20], [8, 3, 1]), [[2, 1, 0], []])
    assert repair.plan.tours == ((2, 0), (1,))
    assert repair.faults == ("it overloads 1 courier",)


@pytest.mark.parametrize("seed", range(60))
def test_any_tours_are_repaired_if_a_tiny_instance_has_a_plan(seed):
    rng, instance = random.Random(seed), random_instance(seed)
    tours = [rng.sample(range(8), rng.randint(0, 5)) for _ in range(rng.randint(1, 4))]
    plan = repair_plan(instance, tours).plan
    assert (plan is None) == (brute_force(instance) is None)
    assert plan is None or check_plan(instance, plan.tours) == plan
