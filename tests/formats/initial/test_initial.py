import json

import pytest

from portfolio import Courier, InputError, Instance
from portfolio.formats.initial import read_initial
from portfolio.problem.plan import RELOAD, check_plan
from tests.formats.samples import INSTANCE, MATRIX
from tests.results.samples import result

BEST = [[1], [3, 2]]  # Tours of 141 and 131.
WORSE = [[2], [3, 1]]  # Tours of 130 and 145.


@pytest.fixture
def start_from(tmp_path):
    def read(document, instance=INSTANCE, encoding="utf-8"):
        path, notices = tmp_path / "earlier.json", []
        path.write_text(document if isinstance(document, str) else json.dumps(document), encoding)
        tours = read_initial(path, instance, notices.append)
        return tours and check_plan(instance, tours).routes, notices

    return read


@pytest.mark.parametrize(
    "document",
    [
        {"status": "feasible", "routes": BEST, "workers": []},
        {"portfolio": {"obj": 141, "sol": BEST}},
        {"a": {"obj": 1, "sol": WORSE}, "b": {"sol": "N/A"}, "c": {"obj": 999, "sol": BEST}},
        {"a": {"sol": [["x"]]}, "b": {"sol": [[1.0], ["3", 2]]}},
        BEST,
    ],
    ids=str,
)
def test_the_best_plan_is_taken_by_its_true_value(start_from, document):
    assert start_from(document) == (BEST, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_output_redirected_on_windows(start_from, encoding):
    assert start_from({"routes": BEST}, encoding=encoding) == (BEST, [])


def test_a_plan_that_no_longer_fits_is_repaired_with_a_notice(start_from):
    routes, [notice] = start_from({"routes": [[1], [2, 9]]})
    assert routes[0] == [1] and sorted(routes[1]) == [2, 3]
    assert notice.endswith(
        "repaired the initial plan: it lacks 1 item, it has 1 item not in the instance"
    )


def test_a_plan_beyond_repair_is_dropped_with_a_notice(start_from):
    routes, [notice] = start_from(BEST, Instance([5, 5], [14, 11, 7], MATRIX))
    assert routes is None and "could not be repaired" in notice


@pytest.mark.parametrize(
    "document", [{"routes": None}, {"a": {"sol": [[], []]}}, {"a": {"obj": 0}}]
)
def test_a_result_without_a_plan_is_a_notice(start_from, document):
    routes, [notice] = start_from(document)
    assert routes is None and "holds no plan" in notice


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ('{\n"routes": [[1', "line 2: this is not valid JSON"),
        ("", "line 1: this is not valid JSON"),
        pytest.param("[" * 100_000, "not a result", id="deep"),
        ({"name": "x"}, "not a result"),
        (7, "not a result"),
        ({"routes": [1, 2, 3]}, "one list of item numbers for each courier"),
        ({"routes": [[0], [1, 2]]}, "'0' is not an item number"),
        ({"routes": [[True], [2, 3]]}, "'True' is not an item number"),
        ({"routes": [[1.5], [2, 3]]}, "'1.5' is not an item number"),
    ],
)
def test_what_is_no_result_is_refused(start_from, document, cause):
    with pytest.raises(InputError, match=cause):
        start_from(document)


def sheet(stops, couriers, **traits):
    """Stops that lie on a line, each at its letter's place in the alphabet."""
    places = [*(ord(stop) - ord("a") + 1 for stop in stops), 0]
    fleet = [Courier(name=name, **traits) for name in couriers]
    distances = [[abs(a - b) for b in places] for a in places]
    return Instance(fleet, [1] * len(stops), distances).derive(names=(*stops, "hub"))


def yesterday(instance, tours):
    return result(instance=instance, plan=check_plan(instance, tours)).to_json()


def test_a_0_is_a_reload(start_from):
    reloading = sheet("abc", "X", capacity=2, reload=True)
    assert start_from([[1, 0, 3, 2]], reloading) == ([[1, 0, 3, 2]], [])
    routes, [notice] = start_from([[1, 0, 3, 2]], sheet("abc", "X"))
    assert routes == [[1, 3, 2]] and "may not reload" in notice


def test_names_carry_a_plan_over_reordered_rows(start_from):
    earlier = yesterday(sheet("abcd", "XY", reload=True), [[0, RELOAD, 2], [3, 1]])
    assert start_from(earlier, sheet("dcba", "YX", reload=True)) == ([[1, 3], [4, 0, 2]], [])


def test_names_carry_a_plan_over_added_and_removed_rows(start_from):
    earlier = yesterday(sheet("abcd", "XY"), [[2, 0], [3, 1]])
    routes, [notice] = start_from(earlier, sheet("zbcd", "YZ"))
    assert [[item for item in route if item != 1] for route in routes] == [[4, 2], [3]]
    assert notice.endswith("it lacks 1 item, it has 1 item not in the instance")


def test_names_match_however_their_accents_and_spaces_were_saved(start_from):
    instance = sheet("ab", "X")
    earlier = yesterday(instance.derive(names=("Cafe\u0301\xa0A ", "b", "hub")), [[0, 1]])
    assert start_from(earlier, instance.derive(names=("b", "Caf\xe9 A", "hub"))) == ([[2, 1]], [])


def test_a_plan_without_names_goes_by_its_numbers(start_from):
    earlier = yesterday(INSTANCE, [[0], [2, 1]])
    assert start_from(earlier, sheet("abc", "XY")) == (BEST, [])
    with pytest.raises(InputError, match='list of "stops"'):
        start_from(earlier | {"tours": [1, 2]}, sheet("abc", "XY"))
