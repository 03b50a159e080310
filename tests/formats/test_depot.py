"""Wherever a file has its depot, the instance is the same or the refusal says what to add."""

import pytest

from tests.formats.samples import AMPL, COURSE, POINTS, edit, is_sample, numbers, read, refusal

ROWS = [[0, 71, 66, 28], [70, 0, 12, 45], [64, 13, 0, 38], [25, 47, 39, 0]]
"""The sample's matrix with the depot first."""
GRID = "\n".join(" ".join(map(str, row)) for row in ROWS)
TABLE = "\n".join(" ".join(map(str, [node, *row])) for node, row in enumerate(ROWS, 1))


def dzn(sizes, more=""):
    return f"{more} capacity = [15, 26]; demand = {sizes}; distance = {ROWS};"


@pytest.mark.parametrize(
    "content",
    [
        f"2\n3\n15 26\n14 11 7\n{GRID}",
        f"2\n3\n15 26\n0 14 11 7\n{GRID}",
        f"2\n4\n15 26\n0 14 11 7\n{GRID}",
        dzn([14, 11, 7]),
        dzn([14, 11, 7], "depot = 4;"),
        dzn([0, 14, 11, 7], "n = 4;"),
        AMPL[: AMPL.index("1 0 12")] + TABLE + ";",
    ],
)
def test_the_option_names_the_depot(content):
    assert is_sample(content, depot=1)
    assert read(content, depot=1).node_ids == (2, 3, 4, 1)


@pytest.mark.parametrize(
    "content",
    [
        dzn([14, 11, 7], "depot = 1;"),
        dzn([0, 14, 11, 7], "n = 4; depot = 1;"),
        dzn([0, 14, 11, 7], "n = 3;"),
        dzn([0, 14, 11, 7]),
    ],
)
def test_a_data_file_tells_its_own_depot(content):
    assert is_sample(content)


@pytest.mark.parametrize(
    "content",
    [
        f"2\n3\n15 26\n0 14 11 7\n{GRID}",
        f"2\n4\n15 26\n0 14 11 7\n{GRID}",
        f"2 4 15 26 0 14 11 7 {GRID}".replace("\n", " "),
        dzn([0, 14, 11, 7], "n = 4;"),
    ],
)
def test_following_the_refusal_gives_the_right_instance(content):
    assert "the sizes seem to include the depot" in refusal(content)
    assert "add --depot 1 if" in refusal(content)
    assert is_sample(content, depot=1)


def test_several_sizes_of_0_leave_the_choice_to_the_user():
    assert "--depot N names the depot" in refusal(dzn([0, 14, 11, 0]))
    assert read(dzn([0, 14, 11, 0]), depot=4).sizes.tolist() == [0, 14, 11]


def test_a_depot_with_a_size_is_refused():
    assert "node 2 has the size 14" in refusal(f"2\n4\n15 26\n0 14 11 7\n{GRID}", depot=2)
    assert "gives the depot the size 14" in refusal(dzn([0, 14, 11, 7]), depot=2)


def test_naming_the_last_node_changes_nothing():
    assert is_sample(COURSE, depot=4)
    assert read(COURSE, depot=4).node_ids is None


@pytest.mark.parametrize("content", [COURSE, dzn([14, 11, 7]), POINTS])
@pytest.mark.parametrize("depot", [0, 5])
def test_a_depot_that_is_no_node(content, depot):
    assert f"--depot {depot} is none of the file's nodes, 1 to" in refusal(content, depot=depot)


def test_the_option_overrules_a_depot_section_with_a_notice():
    notices = []
    instance = read(edit(POINTS, "EOF", "DEPOT_SECTION\n1\n-1"), notices, depot=3)
    assert numbers(instance)[1:] == ([0, 5], [[0, 3, 4], [3, 0, 4], [4, 4, 0]])
    assert notices[0].endswith("using --depot 3 instead of the file's 1")
