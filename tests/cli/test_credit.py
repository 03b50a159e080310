"""Who did the work, by which method, and whether any worker did."""

import json

import pytest

import portfolio
from tests.cli.running import write_instance
from tests.support import improvable_instance

EASY = portfolio.Instance([9, 9], [1, 1], [[0, 5, 3], [5, 0, 4], [3, 4, 0]])
"""The greedy plan meets the simple bound."""


@pytest.fixture
def instances(tmp_path):
    (folder := tmp_path / "instances").mkdir()
    write_instance(folder / "inst1.dat", EASY)
    write_instance(folder / "inst2.dat", improvable_instance())
    return folder


def test_models_is_short_for_the_four_and_with_no_greedy_a_worker_finds_the_plan():
    result = portfolio.solve(EASY, 60, "models", no_greedy=True)
    assert [worker.name for worker in result.workers] == ["cp", "sat", "smt", "mip"]
    assert (result.status, result.objective) == ("optimal", 8)
    assert {event.worker for event in result.events if event.kind == "plan"} <= {
        "cp",
        "sat",
        "smt",
        "mip",
    }
    assert portfolio.solve(EASY, 60, "models").found_by == "greedy"


def test_counting_still_proves_infeasibility_with_no_greedy():
    too_full = portfolio.Instance([1], [1, 1], EASY.distances)
    assert "the sizes total 2" in portfolio.solve(too_full, 60, "lns", no_greedy=True).reason


def test_tables_and_wins_show_where_no_worker_did_the_work(instances, tmp_path, run):
    out = tmp_path / "res"
    _, said = run("batch", instances, "--solo", "--approaches", "sat,bnb", "--out", out)
    assert "no worker (greedy) 1" in said.partition("Wins on 2 instances")[2]
    _, said = run("report", out, "--instances", instances, "--html", tmp_path / "page.html")
    rows = {line[:9].strip(): line[9:].split() for line in said.splitlines()}
    assert rows["inst1"] == ["8=", "8="] and rows["inst2"][0].endswith("*")
    assert rows["proved"] == rows["unbeaten"] == rows["no worker"] == ["1", "1"]
    assert (
        "By no worker:" in said
        and "winner: no worker (greedy)" in (tmp_path / "page.html").read_text()
    )


def test_no_greedy_is_a_setting_of_its_own(instances, tmp_path, run):
    command = ("batch", instances / "inst1.dat", "--approaches", "sat", "--out", tmp_path / "res")
    run(*command)
    assert "Skipped" not in run(*command, "--resume", "--no-greedy")[1]
    assert json.loads((tmp_path / "res/SAT/1.json").read_text())["sat"]["found_by"] == "sat"


@pytest.mark.parametrize(
    ("spec", "means"),
    [
        ("sat:mode=whole", "the whole model on z3"),
        ("smt:mode=lazy", "the lazy model on z3"),
        ("mip:mode=cuts", "cutting planes on highs"),
    ],
)
def test_the_summary_names_the_method_and_the_engine(instances, run, spec, means):
    _, said = run("solve", instances / "inst2.dat", "--approaches", spec, "-q")
    assert f"proved by {spec} ({means})" in said


def test_a_bound_that_highs_priced_is_not_put_down_to_cp_sat():
    instance, seen = portfolio.generate(6, 60, seed=1), set()

    def watch(result):
        seen.add((result.bounded_by, str(result.bounded_with)))
        if result.bounded_by != "bound":
            raise KeyboardInterrupt

    portfolio.solve(instance, 60, "cp:mode=tours", observer=watch)
    assert seen == {("bound", ""), ("cp:mode=tours", "priced tours on highs")}
