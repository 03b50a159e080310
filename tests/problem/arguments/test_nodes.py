"""From Python: the depot anywhere, labels, a scale, and attributes that are set later."""

import copy
import io
import math

import numpy as np
import pandas as pd
import pytest

from portfolio import InputError, Instance, solve
from portfolio.problem.instance import CLOSED

FIRST = [[0, 10, 11], [12, 0, 20], [13, 21, 0]]
LAST = [[0, 20, 12], [21, 0, 13], [10, 11, 0]]
PLAIN = Instance([5, 5], [1, 2], LAST)


def frame(labels, rows=FIRST):
    return pd.DataFrame(rows, index=labels, columns=labels)


def is_plain(sizes, distances, **options):
    return Instance([5, 5], sizes, distances, **options).fingerprint == PLAIN.fingerprint


def test_the_depot_may_be_any_row():
    assert is_plain([1, 2], FIRST, depot=0)
    assert is_plain([0, 1, 2], FIRST, depot=0)
    assert is_plain([1, 2], LAST, depot=-1)
    assert is_plain([1, 2], frame(["hub", "a", "b"]), depot="hub")
    instance = Instance([5], [1, 2], FIRST, depot=0, coordinates=np.eye(3, 2), node_ids=[7, 8, 9])
    assert (instance.coordinates[-1].tolist(), instance.node_ids) == ([1, 0], (8, 9, 7))


@pytest.mark.parametrize(
    ("sizes", "depot", "cause"),
    [
        ([1, 2], 3, "from 0 to 2, not 3"),
        ([1, 2], "hub", "not 'hub'"),
        ([0, 1, 2], 1, "must be 0, not 1"),
    ],
)
def test_a_depot_that_cannot_be(sizes, depot, cause):
    with pytest.raises(InputError, match=cause):
        Instance([5], sizes, FIRST, depot=depot)


def test_a_row_that_is_called_depot_is_the_depot():
    distances = frame(["Depot", "a", "b"], [[0, 10, 10], [10, 0, 20], [10, 20, 0]])
    result = solve(Instance([5, 5], [1, 1], distances))
    assert (result.status, result.objective) == ("optimal", 20)
    assert result.instance.names == ("a", "b", "Depot")


def test_columns_sizes_and_coordinates_are_matched_by_label():
    distances = frame(["hub", "a", "b"])[["b", "hub", "a"]]
    assert is_plain(pd.Series({"b": 2, "a": 1}), distances)
    assert is_plain(pd.Series({"b": 2, "hub": 0, "a": 1}), distances, depot="hub")
    points = pd.DataFrame({"x": [3, 1, 2], "y": 0}, index=["hub", "a", "b"]).iloc[::-1]
    instance = Instance([5], [1, 2], distances, depot="hub", coordinates=points)
    assert instance.coordinates[:, 0].tolist() == [1, 2, 3]


def test_numbers_as_labels_match_the_text_of_a_files_header():
    text = frame([4, 5, 9], LAST)[[9, 5, 4]].to_csv()
    assert is_plain([1, 2], pd.read_csv(io.StringIO(text), index_col=0))


def test_tables_without_labels_in_common_go_by_position():
    assert is_plain(pd.Series([1, 2]), pd.DataFrame(LAST))
    assert is_plain(pd.Series([1, 2]), pd.DataFrame(LAST, columns=["a", "b", "c"]))
    assert is_plain([1, 2], pd.DataFrame(FIRST, columns=["depot", "a", "b"]))
    assert is_plain([1, 2], pd.DataFrame(LAST, index=[*"abc"], columns=[*"xyz"]))


def test_sizes_that_lack_row_0_leave_the_depot_in_doubt():
    sizes = pd.Series([0, 1, 2])[1:]
    with pytest.warns(UserWarning, match="pass depot=0"):
        assert is_plain(sizes, pd.DataFrame(LAST))
    assert is_plain(sizes, pd.DataFrame(FIRST), depot=0)


@pytest.mark.parametrize(
    ("sizes", "distances", "cause"),
    [
        ([1, 2], frame([*"abc"]).rename(columns={"c": "C"}), "columns of distances lack 'c'"),
        (pd.Series({"a": 1, "x": 2}), frame([*"abc"]), "the sizes lack 'b'"),
        ([1, 2], pd.DataFrame(LAST, index=[*"aab"], columns=[*"aba"]), "the label 'a' 2 times"),
        ([1, 2], frame([*"abc"]).replace(20, "far"), r"distances\['b'\]\['c'\] is 'far'"),
        (pd.Series({"a": 1, "b": None}), frame([*"abc"]), r"sizes\['b'\] is nan"),
    ],
)
def test_labels_that_do_not_match_are_named(sizes, distances, cause):
    with pytest.raises(InputError, match=cause):
        Instance([5], sizes, distances)


def test_a_scale_rounds_the_distances_and_warns_where_little_is_left():
    assert is_plain([1, 2], np.divide(LAST, 100) + 0.004, scale=100)
    with pytest.warns(UserWarning, match="scale=100 keeps them"):
        assert Instance([5], [1, 2], np.divide(LAST, 100), scale=1).scale == 1
    with pytest.raises(InputError, match=r"distances\[0\]\[1\] is -0.01"):
        Instance([5], [1], [[0, -0.01], [1, 0]], scale=10)


@pytest.mark.parametrize("scale", [None, 10])
def test_infinity_closes_a_road_and_a_matrix_can_be_passed_on(scale):
    instance = Instance([5], [1], [[0, math.inf], [7, 0]], scale=scale)
    assert instance.distances[0, 1] == CLOSED
    assert Instance([5], [1], instance.distances).fingerprint == instance.fingerprint


def test_new_distances_give_the_new_optimum():
    instance = Instance([5], [1, 1], [[0, 20, 10], [20, 0, 10], [10, 10, 0]])
    before = instance.fingerprint
    assert instance.symmetric and solve(instance).objective == 40
    instance.distances = instance.distances * 1.0
    assert (instance.fingerprint, solve(instance).objective) == (before, 40)
    instance.distances = [[0, 1, 50], [50, 0, 1], [1, 50, 0]]
    assert not instance.symmetric and instance.fingerprint != before
    assert (solve(instance).objective, solve(instance).lower_bound) == (3, 3)


def test_a_new_value_is_matched_by_its_labels():
    instance = Instance([5, 5], [0, 0], frame(["depot", "a", "b"]) * 2)
    instance.distances = frame(["depot", "a", "b"]).loc[["b", "depot", "a"]]
    instance.sizes = pd.Series({"b": 2, "a": 1})
    assert instance.fingerprint == PLAIN.fingerprint


@pytest.mark.parametrize(
    ("attribute", "value", "error"),
    [
        ("capacities", [1.5], InputError),
        ("sizes", [1, 2, 3], InputError),
        ("distances", np.eye(2), InputError),
        ("distances", np.negative(LAST), InputError),
        ("coordinates", [[0, 0]], InputError),
        ("node_ids", "abc", InputError),
        ("symmetric", True, AttributeError),
        ("scale", 10, AttributeError),
    ],
)
def test_a_bad_value_leaves_the_instance_as_it_was(attribute, value, error):
    instance = copy.deepcopy(PLAIN)
    with pytest.raises(error, match=attribute):
        setattr(instance, attribute, value)
    assert instance.fingerprint == PLAIN.fingerprint


def test_a_copy_cannot_be_changed_behind_its_cache():
    with pytest.raises(ValueError, match="read-only"):
        copy.deepcopy(PLAIN).distances[0, 1] = 5
