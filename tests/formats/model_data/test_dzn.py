import pytest

from tests.formats.samples import DZN, MATRIX, edit, is_sample, read, refusal

FLAT = [distance for row in MATRIX for distance in row]
LISTS = "l = [15, 26]; s = [14, 11, 7];\n"


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        FLAT,
        f"array2d(1..4, 1..4, {FLAT})",
        f"array2d(1..n+1, 1..n+1, {FLAT})",
        f"array2d(NODES, NODES, {FLAT})",
        "[|0,12,45,70,|13,0,38,64,|47,39,0,25,|71,66,28,0,|]",
    ],
    ids=str,
)
def test_ways_to_write_a_matrix(matrix):
    assert is_sample(f"{LISTS}D = {matrix};")


def test_extra_scalars_sets_and_strings_are_passed_over_with_a_notice():
    extras = (
        'M = 99999; N = 4; ub = 1.5e3; ITEMS = 1..n; S = {1, 2}; on = true; title = "a; b = c";\n'
    )
    notices = []
    assert is_sample(extras + DZN.rstrip(";\n"), notices=notices)
    assert notices[0].endswith("ignoring ITEMS, M, N, S, on, title, ub")


def test_a_matrix_indexed_from_0_has_the_depot_first():
    flat = [0, 71, 66, 28, 70, 0, 12, 45, 64, 13, 0, 38, 25, 47, 39, 0]
    assert is_sample(f"{LISTS}D = array2d(0..3, 0..3, {flat});")


def test_scale():
    assert read(edit(DZN, "38", "3.84"), scale=10).distances[1].tolist() == [130, 0, 38, 640]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("38", "-38", "line 6: the distance '-38' is negative"),
        ("38", "3.8", "line 6: the distance '3.8' is not a whole number: --scale"),
        ("11", "_", "line 4: '_' is not a number"),
        ("38, ", "", "line 6: row 2 of D has 3 numbers instead of 4"),
        ("45, ", "", "line 5: row 1 of D has 3 numbers instead of 4"),
        ("| 71, 66, 28, 0", "", "line 5: D is 3 by 4, and must be square"),
        ("m = 2;", "m = 2", "line 1: expected ';' after m"),
        ("26];", "26]", "line 4: expected ';' after l"),
        ("26]", "26", "line 3: expected ']' to close l"),
        (" |];\n", "", "line 8: expected ']' to close D, not the end of the file"),
        ("n = 3;", "n = 3; n = 3;", "line 2: n is given twice"),
        ("n = 3;", "3 = n;", "line 2: expected a parameter"),
        ("[14, 11, 7]", "array1d(1..4, [14, 11, 7])", "line 4: s has 3 numbers, which do not"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    assert refusal(edit(DZN, old, new)).startswith(cause)
