import pytest

from portfolio import read_instance
from tests.formats.samples import COURSE, HE_HAO, edit, is_sample, numbers, read, refusal
from tests.support import public_data

EXPECTED = ([0, 0], [0, 0], [[0, 391, 250], [391, 0, 412], [250, 412, 0]])


@pytest.mark.parametrize("header", ["3 2", "3  2 ", "2 2"])
def test_the_first_node_is_the_depot_and_the_header_gives_the_couriers(header):
    assert numbers(read(edit(HE_HAO, "3 2", header), scale=100)) == EXPECTED


def test_a_header_without_the_node_count():
    assert read(edit(HE_HAO, "3 2", "5")).couriers == 5
    assert numbers(read(edit(HE_HAO, " 3 2", "") + "EOF\n", couriers=2, scale=100)) == EXPECTED


def test_a_lone_number_that_may_count_the_nodes_is_not_taken_for_the_couriers():
    assert refusal(edit(HE_HAO, "3 2", "3")).endswith("add --couriers M")


def test_what_is_inferred_or_rounded_is_said():
    notices = []
    read(edit(HE_HAO, "3 2", "2 2"), notices)
    assert "all 3 nodes" in notices[0] and "--scale 100" in notices[1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 2", "4 2", "the header gives 4 nodes, and the file has 3"),
        ("4 -1", "4", "line 5: row 3 of the list of nodes has 2 numbers"),
        ("3 4", "2 4", "line 5: the list of nodes lists 2 twice"),
    ],
)
def test_a_fault_is_named(old, new, cause):
    assert cause in refusal(edit(HE_HAO, old, new))


def test_such_a_header_above_the_courses_format_is_a_title():
    assert is_sample(f"town EUC_2D 4 2\n{COURSE}")


def test_a_published_file():
    instance = read_instance(public_data("mtsp-large") / "nrw1379.txt", scale=100)
    assert (instance.couriers, instance.items) == (3, 1378)
    assert instance.coordinates[-1].tolist() == [2918, 6528]
