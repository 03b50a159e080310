import numpy as np
import pytest

from portfolio import InputError, Instance
from portfolio.problem.plan import PlanError, check_plan

ROWS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def test_lists_and_arrays_give_the_same_instance_and_the_diagonal_is_ignored():
    matrix = np.asfortranarray(ROWS, dtype=np.float32) + np.diag([-1, np.inf, 0.5])
    instance = Instance(np.array([4], np.uint8), (1, 2), matrix)
    assert instance.fingerprint == Instance([4], [1, 2], ROWS).fingerprint
    assert matrix[0, 0] == -1  # the caller's array is left alone


@pytest.mark.parametrize(
    ("capacities", "sizes", "distances", "cause"),
    [
        ([], [1, 2], ROWS, "1 to 1000 couriers"),
        ([4], [1, -2], ROWS, r"sizes\[1\] is -2"),
        ([4.5], [1, 2], ROWS, r"capacities\[0\] is 4.5"),
        ([10**12 + 1], [1, 2], ROWS, "from 0 to 10"),
        ([10**400], [1, 2], ROWS, "from 0 to 10"),
        ([float("nan")], [1, 2], ROWS, "is nan"),
        (["4"], [1, 2], ROWS, r"capacities\[0\] is '4', not a number"),
        (4, [1, 2], ROWS, "a list of numbers"),
        ([4], [1, 2], [[0, 1, 2], [3, 0, None], [5, 6, 0]], r"distances\[1\]\[2\] is None"),
        ([4], [1, 2], [[0, 1, 2], [3, 0, 4], ["x", 6, 0]], r"distances\[2\]\[0\] is 'x'"),
        ([4], [1, 2], np.ma.masked_equal(ROWS, 4), r"distances\[1\]\[2\] is nan"),
        ([4], [1, 2], np.divide(ROWS, 2), r"distances\[0\]\[1\] is 0.5.*scale=K"),
        ([4], [0, 1, 2], ROWS, "If the sizes include the depot's.*depot=0"),
        ([4], [1, 2, 3], ROWS, "must be 4 by 4"),
        ([4], [1, 2], [[0, 1, 2], [3, 0], [5, 6, 0]], r"all of one length: distances\[1\] has 2"),
    ],
)
def test_bad_numbers_name_their_cause(capacities, sizes, distances, cause):
    with pytest.raises(InputError, match=cause):
        Instance(capacities, sizes, distances)


def test_a_plan_is_measured_in_its_direction():
    plan = check_plan(Instance([3, 1], [1, 2], ROWS), [[1, 0], []])
    assert (plan.lengths, plan.loads, plan.routes) == ((6 + 3 + 2, 0), (3, 0), [[2, 1], []])


@pytest.mark.parametrize(
    ("tours", "cause"),
    [
        ([[0, 1]], "1 tours for 2 couriers"),
        ([[0], []], "item 2 is not delivered"),
        ([[0, 1], [0]], "item 1 is delivered twice"),
        ([[0, 1, 2], []], "no item 3"),
        ([[0, -1], []], "no item 0"),
        ([[0, 1.0], []], "not an item number"),
        ([[0], [1]], "courier 2 carries 2"),
    ],
)
def test_each_broken_rule_is_named(tours, cause):
    with pytest.raises(PlanError, match=cause):
        check_plan(Instance([3, 1], [1, 2], ROWS), tours)
