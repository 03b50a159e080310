import pytest

from tests.formats.samples import DZN, MATRIX, edit, is_sample, read, refusal

NAMES = [
    "m n l s D",
    "num_couriers num_items courier_capacities item_sizes distances",
    "K N C L D",
    "couriers items max_load weights dist",
    "m n load size d",
    "m n capacity load cost",
]


def data(names, capacities):
    values = [len(capacities), 3, capacities, [14, 11, 7], MATRIX]
    lines = [f"{name} = {value};" for name, value in zip(names.split(), values, strict=True)]
    return "\n".join(reversed(lines))


@pytest.mark.parametrize("names", [*NAMES, "a b x y z", "n m l s D", "m n s l D"])
def test_shapes_decide_first(names):
    assert is_sample(data(names, [15, 26]))


@pytest.mark.parametrize("names", NAMES)
def test_names_decide_between_lists_of_one_length(names):
    instance = read(data(names, [20, 21, 22]))
    assert instance.capacities.tolist() == [20, 21, 22]
    assert instance.sizes.tolist() == [14, 11, 7]


def test_four_couriers_are_not_a_flat_matrix():
    assert read(data("m n l s D", [9, 9, 9, 20])).couriers == 4


def test_what_stays_ambiguous_is_refused():
    assert "ambiguous which of y, x" in refusal(data("m n x y D", [20, 21, 22]))
    assert "ambiguous which of l, s, max_time" in refusal(DZN + "max_time = [99, 99];")
    assert "ambiguous which of A, B" in refusal(edit(DZN, "D =", f"A = {MATRIX}; B ="))


def test_other_arrays_are_ignored_with_a_notice():
    notices = []
    assert is_sample(DZN + f"hint = [1, 2, 1]; time = {[[1] * 4] * 4};", notices=notices)
    assert notices[0].endswith("ignoring hint, time")


@pytest.mark.parametrize(
    "lists",
    [
        "l = [15, 26]; s = [14, 11, 7];",
        "C = [15, 26]; L = [14, 11, 7];",
        "m = 2; n = 3; a = [15, 26]; b = [14, 11, 7];",
        "a = [40]; b = [14, 11, 7];",
    ],
)
def test_a_matrix_without_the_depot_does_not_swap_the_lists(lists):
    assert "lacks the depot" in refusal(f"{lists} D = [| 0, 1, 2 | 1, 0, 3 | 2, 3, 0 |];")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("m = 2", "m = 3", "line 3: m is 3, but l has 2 numbers"),
        ("n = 3", "n = 6000", "line 4: n is 6000, but s has 3 numbers"),
        ("n = 3", "n = 6001", "line 2: n, '6001', is over the limit of 6000"),
        ("14, 11, 7", "14, 11", "line 4: D is 4 by 4 and needs 3 sizes"),
        ("l = [15, 26];", "", "line 5: expected a list of capacities and a list of sizes"),
        ("15, 26", "", "line 3: l has 0 couriers"),
        ("n = 3", "depot = 0", "line 2: depot is 0, and the first node of D is 1"),
        pytest.param("15,", "9," * 1000, "line 3: l has 1001 couriers", id="1001 couriers"),
    ],
)
def test_counts_must_agree(old, new, cause):
    assert refusal(edit(DZN, old, new)).startswith(cause)
