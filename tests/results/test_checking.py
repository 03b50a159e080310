import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from portfolio import Instance
from portfolio.formats import read_instance
from portfolio.formats.options import ReadOptions
from portfolio.problem.plan import check_plan
from portfolio.race.result import Status
from portfolio.race.settings import Settings
from portfolio.results.checking import check_folder
from portfolio.results.instance_folder import InstanceFolder
from portfolio.results.reading import find_instance, read_folder
from portfolio.results.store import save
from portfolio.views.findings import audit_lines
from tests.cli.running import write_instance
from tests.results.samples import BEST, LINE, WORSE, result, write_result
from tests.support import public_data

NO_PLAN = ["N/A", None, 0, -1, False, float("inf"), [], [[], []], {}]
TRIANGLE = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 -2 0\nEOF\n"


@pytest.fixture
def res(tmp_path):
    write_instance(tmp_path / "inst07.dat", LINE)
    return tmp_path / "res"


def found(res, **options):
    audit = check_folder(InstanceFolder(res.parent), res, **options)
    return [f"{finding.severity}: {finding.message}" for finding in audit.findings]


@pytest.mark.parametrize("name", ["7", "07", "inst07", "inst7"])
def test_every_name_finds_its_instance(res, name):
    write_result(res / f"CP/{name}.json", a=BEST, b=WORSE)
    assert found(res) == []
    assert find_instance(res.parent, name) == res.parent / "inst07.dat"


@pytest.mark.parametrize("nothing", NO_PLAN, ids=repr)
def test_every_way_to_write_no_plan(res, nothing):
    unsolved = {"time": 300, "optimal": False}
    obj = None if nothing == [[], []] else nothing
    entries = {"both": {"obj": obj, "sol": nothing}, "obj": {"obj": obj}, "sol": {"sol": nothing}}
    write_result(res / "CP/7.json", **{key: unsolved | each for key, each in entries.items()})
    assert found(res) == []
    assert {(entry.obj, entry.sol) for entry in read_folder(res)[0]} == {(None, None)}


def test_numbers_as_floats_and_strings(res):
    loose = {"time": "1", "optimal": "true", "obj": 6.0, "sol": [[1.0, "2"], ["3.0"]]}
    write_result(res / "CP/7.json", a=loose, b=WORSE | {"obj": "8", "time": 300.0})
    assert found(res) == []
    assert read_folder(res / "CP")[0][0].sol == BEST["sol"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sol": [[1], [3]]}, "item 2 is not delivered"),
        ({"sol": [[1, 2], [2, 3]]}, "item 2 is delivered twice"),
        ({"sol": [[0, 1], [2]]}, "no item 0"),
        ({"sol": [[2], [1, 3]]}, "courier 2 carries 5, over its capacity of 4"),
        ({"sol": [[1, 2], [3], []]}, "3 tours for 2 couriers"),
        ({"sol": [1, 2, 3]}, "not one list of items per courier"),
        ({"sol": [[1.5, 2], [3]]}, "1.5, not an item number"),
        ({"sol": [[True, 2], [3]]}, "true, not an item number"),
        ({"obj": 5}, "obj is 5, but the longest tour is 6"),
        ({"obj": 6.4}, "obj is 6.4"),
        ({"obj": 0}, "obj is 0"),
        ({"obj": "N/A"}, "obj is missing"),
        ({"obj": "six"}, "not a number"),
        ({"sol": [], "optimal": False, "time": 300}, "obj is 6, but sol holds no plan"),
        ({"sol": [], "obj": None}, "claims optimal without a plan"),
        ({"optimal": "perhaps"}, "not true or false"),
        ({"time": 301}, "above the time limit of 300"),
        ({"time": -1}, "below 0"),
        ({"time": None}, "time is missing"),
        ({"optimal": False}, "it must be the time limit, 300"),
        ({"lower_bound": 7}, "claims a lower bound of 7"),
    ],
)
def test_each_fault_is_one_error(res, change, message):
    write_result(res / "CP/7.json", a=BEST | change)
    [finding] = found(res)
    assert finding.startswith("error") and message in finding


def test_only_a_valid_plan_contradicts_an_optimum(res):
    write_result(res / "CP/7.json", a=BEST)
    write_result(res / "SAT/07.json", b=BEST | {"obj": 4, "sol": [[1], [2]]})
    assert found(res) == ["error: invalid plan: item 3 is not delivered"]
    write_result(res / "CP/7.json", a=WORSE | {"optimal": True})
    write_result(res / "SAT/07.json", b=BEST)
    assert found(res) == [
        "error: claims that 8 is optimal, but SAT/07.json [b] has a valid plan of 6"
    ]


@pytest.mark.parametrize(
    ("entry", "claim"),
    [
        (WORSE | {"optimal": True}, "that 8 is optimal"),
        (WORSE | {"lower_bound": 7}, "a lower bound of 7"),
        ({"time": 300, "lower_bound": 7}, "a lower bound of 7"),
        ({"time": 300, "status": "infeasible"}, "that the instance is infeasible"),
        (WORSE | {"status": "infeasible"}, "that the instance is infeasible"),
        ({"time": 1, "optimal": True}, "optimal without a plan"),
    ],
)
def test_the_greedy_plan_refutes_a_lone_claim(res, entry, claim):
    write_result(res / "CP/7.json", a=entry)
    assert found(res) == [f"error: claims {claim}, but the greedy start has a valid plan of 6"]


def test_a_lone_false_optimum_on_the_course_s_fifth_instance(res):
    write_result(
        res / "CP/5.json", a={"time": 0, "optimal": True, "obj": 252, "sol": [[2], [3, 1]]}
    )
    [finding] = check_folder(InstanceFolder(public_data("course")), res).findings
    assert finding.message == (
        "claims that 252 is optimal, but the greedy start has a valid plan of 206"
    )


def test_a_proof_on_other_numbers_is_not_called_false(res):
    save(res, result(), Settings())
    write_instance(res.parent / "inst07.dat", Instance([5, 4], LINE.sizes, LINE.distances // 2))
    [finding] = found(res)
    assert "the instance has changed" in finding


def test_idle_couriers_may_be_left_out_at_the_end(res):
    write_instance(res.parent / "inst07.dat", Instance([5, 4, 1], LINE.sizes, LINE.distances))
    write_result(res / "CP/7.json", a=BEST)
    assert found(res) == ["warning: sol lists 2 of 3 couriers; the rest are taken to be idle"]


@pytest.mark.parametrize(
    ("capacities", "sol", "mended"),
    [
        ([5, 4], [[2], [1, 3]], True),
        ([1, 3, 4], [[1, 2], [3]], True),
        ([3, 4, 1], [[1, 2], [], [3]], True),
        ([4, 4], [[2], [1, 3]], False),
        ([5, 4], [[1, 2, 3]], False),
        ([5, 4], [[], [1, 3]], False),
    ],
)
def test_it_says_when_another_order_of_the_couriers_fits(res, capacities, sol, mended):
    write_instance(res.parent / "inst07.dat", Instance(capacities, LINE.sizes, LINE.distances))
    write_result(res / "CP/7.json", a=WORSE | {"sol": sol})
    [finding] = found(res)
    assert finding.startswith("error: invalid plan")
    assert ("if the couriers are reordered" in finding) is mended


def test_the_time_limit_is_the_option_or_else_the_entry_s_own(res):
    save(res, result(status=Status.FEASIBLE), Settings(60))
    write_result(res / "CP/7.json", a=WORSE | {"time": 60})
    assert len(found(res)) == 1
    assert found(res, time_limit=60) == []
    assert len(found(res, time_limit=30)) == 2


def test_infeasibility_stands_until_a_plan_refutes_it(res):
    overfull = Instance([1, 1], LINE.sizes, LINE.distances, name="overfull")
    write_instance(res.parent / "overfull.dat", overfull)
    claim = {"status": Status.INFEASIBLE, "plan": None, "lower_bound": None}
    save(res, result(instance=overfull, **claim), Settings())
    assert found(res) == []
    save(res, result(**claim), Settings())
    [finding] = found(res)
    assert finding.startswith("error: claims that the instance is infeasible")


def test_an_instance_without_items_has_a_plan(res):
    empty = Instance([1, 1], [], [[0]], name="empty")
    write_instance(res.parent / "empty.dat", empty)
    save(res, result(instance=empty, plan=check_plan(empty, [[], []]), lower_bound=0), Settings())
    assert found(res) == []


def test_a_changed_instance_is_noticed(res):
    save(res, result(), Settings())
    write_instance(res.parent / "inst07.dat", Instance([7, 7], LINE.sizes, LINE.distances))
    [finding] = found(res)
    assert "the instance has changed" in finding


def test_runs_with_other_fleets_and_scales_are_no_rivals(res):
    file = res.parent / "triangle.tsp"
    file.write_text(TRIANGLE)
    for spec, scale, tours in (("cp", 100, [[0, 1]]), ("sat", None, [[0], [1]])):
        instance = read_instance(file, couriers=len(tours), scale=scale)
        plan = check_plan(instance, tours)
        proved = result(instance=instance, plan=plan, lower_bound=plan.objective)
        save(res, proved, Settings(approaches=(spec,)), ReadOptions(len(tours), scale))
    assert found(res) == []


@pytest.mark.parametrize(
    "content", [b"", b'{"a": {', b"[]", b"\xff\xfe\xfd", b"[" * 10**5, b"9" * 5000, b'{"obj": 6}']
)
def test_a_broken_file_is_a_finding_and_the_rest_is_checked(res, content):
    write_result(res / "SAT/7.json", a=BEST | {"obj": 5})
    write_result(res / "CP/7.json").write_bytes(content)
    assert [finding.split(":")[0] for finding in found(res)] == ["error", "error"]


def test_missing_and_malformed_instances_and_stray_files(res):
    (res.parent / "inst09.dat").write_text("2 3 five")
    for name in ("8.json", "9.json", "notes.txt", ".hidden.json"):
        write_result(res / "CP" / name, a=BEST, b=BEST)
    stray, missing, malformed = found(res)
    assert missing.startswith("error: no instance file for 8.json")
    assert malformed.startswith("error") and "inst09.dat" in malformed
    assert stray == "warning: not a result file"


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text("0123e.-N/Ainf\x1b"),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["scale"]), inner),
    max_leaves=8,
)
FIELDS = st.sampled_from(
    sorted({*BEST, "events", "settings", "time_limit", "lower_bound", "status"})
)


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(fields=st.dictionaries(FIELDS, JSON, max_size=4), entry=JSON)
def test_no_json_crashes_the_check_or_reaches_the_terminal(res, fields, entry):
    write_result(res / "CP/7.json").write_text(json.dumps({"\x1b": BEST | fields, "b": entry}))
    audit = check_folder(InstanceFolder(res.parent), res)
    assert len(audit.entries) == 2
    assert all(line.isprintable() for line in audit_lines(audit))
