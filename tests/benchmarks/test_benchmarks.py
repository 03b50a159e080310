import io
import json
import os
from contextlib import closing

import pytest

from benchmarks import command, harness
from benchmarks.cases import find_cases
from benchmarks.command import main
from benchmarks.runs import Log, Run
from benchmarks.solvers import solver_module
from benchmarks.tables import report
from benchmarks.trial import Brief, Trial
from benchmarks.verify import verify
from portfolio import InputError, Instance
from portfolio.problem.generator import generate
from tests.batch.folders import add_easy
from tests.results.samples import LINE
from tests.support import brute_force, random_instance


def run_of(solver="portfolio", seed=0, **fields):
    return Run("town:3", "print", solver, seed, 60, 2, **fields)


def rows_of(lines):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "| town" in line]


@pytest.mark.parametrize(
    ("table", "name", "expected"),
    [
        (
            "instance,couriers,best_known\na,2,1.5\na,3,1.25",
            "a.tsp",
            [("a:2", 100, 1.5), ("a:3", 100, 1.25)],
        ),
        ("file,couriers,optimum\na.tsp,1,20", "a.tsp", [("a:1", None, 20)]),
        ("instance,couriers,items,optimum\na,2,6,14", "a.dat", [("a", None, 14)]),
        ("instance,best_known\na,60", "a.dat", [("a", None, 60)]),
        ("instance,value,standing\na,604,optimal", "a.dat", [("a", None, 604)]),
        ("instance,optimum,catch\na,infeasible,why", "a.dat", [("a", None, None)]),
        ("instance,optimum\nb,3", "a.dat", [("a", None, None)]),
    ],
)
def test_each_layout_of_known_values(tmp_path, table, name, expected):
    (tmp_path / "values.csv").write_text(table)
    (tmp_path / name).touch()
    cases = find_cases([tmp_path], [], [], None)
    assert [(case.name, case.scale, case.known) for case in cases] == expected


def test_choosing_cases(tmp_path):
    (tmp_path / "values.csv").write_text("instance,couriers,best_known\na,2,9\na,3,8\nb,2,7")
    for name in ("a.tsp", "b.tsp", "c.vrp"):
        (tmp_path / name).touch()

    def names(only, couriers=()):
        return [case.name for case in find_cases([tmp_path], only, couriers, None)]

    assert names(["a:3", "b*", "c:26"]) == ["a:3", "b:2", "c:26"]
    assert names(["a"], [3, 4]) == ["a:3", "a:4"]
    with pytest.raises(InputError, match="matches no instance"):
        names(["z"])


@pytest.mark.parametrize("solver", ["ortools", "pyvrp", "cpsat"])
@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "nonmetric", "useless"])
def test_each_peer_finds_the_optimum_of_a_tiny_instance(solver, kind):
    instance = random_instance(5, kind, items=7, couriers=3)
    optimum = brute_force(instance)
    trial = Trial(Brief(instance, solver, 0, 60, 1, optimum), io.StringIO())
    solver_module(solver).solve(trial)
    assert trial.best.objective == optimum


@pytest.mark.parametrize("solver", ["ortools", "pyvrp"])
def test_each_heuristic_peer_shares_out_the_work_without_capacities(solver):
    distances = generate(4, 30, 1).distances
    instance = Instance([0] * 4, [0] * 30, distances)
    good = 3 * int(distances[-1].max())
    trial = Trial(Brief(instance, solver, 0, 60, 1, optimum=good), io.StringIO())
    solver_module(solver).solve(trial)
    assert trial.best.objective <= good


@pytest.mark.parametrize("solver", ["ortools", "pyvrp"])
def test_each_heuristic_peer_keeps_the_windows(solver):
    windows = [(100, 110), (0, 20), (50, 60)]
    instance = Instance(
        [9], [1] * 3, [[10 * (a != b) for a in range(4)] for b in range(4)], window=windows
    )
    trial = Trial(Brief(instance, solver, 0, 60, 1, optimum=100), io.StringIO())
    solver_module(solver).solve(trial)
    assert (trial.best.tours, trial.best.objective) == (((1, 2, 0),), 100)


@pytest.mark.parametrize("solver", ["ortools", "pyvrp"])
def test_each_heuristic_peer_packs_full_couriers(solver):
    instance = generate(3, 12, 1, fill=1)
    trial = Trial(Brief(instance, solver, 0, 60, 1, optimum=10**6), io.StringIO())
    solver_module(solver).solve(trial)
    assert trial.best is not None


@pytest.mark.parametrize(
    "claims",
    [{"routes": [[1], [3]]}, {"plans": [(1, 5)]}, {"bounds": [(1, 7)]}, {"routes": None}],
)
def test_a_false_claim_fails_the_run(claims):
    run = run_of(**{"routes": [[1, 2], [3]], "plans": [(1, 6)]} | claims)
    verify(run, LINE)
    assert run.failed and run.value_at(60) is None


def test_the_unrounded_length_needs_euclidean_distances():
    for there, expected in ((141, pytest.approx(2 * 2**0.5)), (200, None)):
        instance = Instance([0], [0], [[0, there], [there, 0]], coordinates=[[1, 1], [0, 0]])
        run = run_of(scale=100, routes=[[1]], plans=[(1, 2 * there)])
        verify(run, instance)
        assert run.unrounded == expected


def test_the_table_reads_each_moment_from_the_traces():
    common = {"scale": 100, "known": 10.0}
    runs = [
        run_of(plans=[(1, 1200), (20, 1000)], bounds=[(30, 1000)], **common),
        run_of(seed=1, plans=[(2, 1100), (40, 1010), (61, 1000)], bounds=[(3, 900)], **common),
        run_of("pyvrp", plans=[(5, 1050)], **common),
    ]
    lines = list(report(runs, [10], 0.01))
    ours, theirs = rows_of(lines)
    assert ours[5:] == [
        "11.50",
        "15.00%",
        "10.05",
        "0.50%",
        "10",
        "9.50",
        "30.00 s (1/2)",
        "30.00 s",
    ]
    assert theirs[5:7] == ["10.50", "5.00%"]
    assert [line for line in lines if "ahead" in line] == [
        "- town:3, pyvrp: ahead at 10 s, 10.50 to 11.50"
    ]


def test_the_table_has_the_median_of_the_seeds():
    runs = [run_of(seed=seed, plans=[(1, value)]) for seed, value in enumerate((40, 10, 13))]
    [row] = rows_of(report(runs, [], 0))
    assert row[3:7] == ["3", "13", "30.00%", "10"]


def test_a_peer_is_compared_with_the_race_on_as_many_cores():
    runs = [
        Run("town:3", "print", solver, 0, 60, cores, plans=[(1, value)])
        for solver, cores, value in (("portfolio", 1, 12), ("portfolio", 2, 10), ("pyvrp", 1, 11))
    ]
    remarks = [line for line in report(runs, [], 0) if "ahead" in line]
    assert remarks == ["- town:3, pyvrp: ahead at 60 s, 11 to 12"]


@pytest.mark.parametrize(("unrounded", "beaten"), [(222.726, False), (222.72, True)])
def test_rounding_beats_no_record(unrounded, beaten):
    run = run_of(scale=100, known=222.73, plans=[(1, 22270)], unrounded=unrounded)
    assert any("below the known" in line for line in report([run], [], 0)) is beaten


def test_the_log_survives_half_a_line(tmp_path):
    path = tmp_path / "log"
    Log(path).add(run_of(plans=[(1, 5)]))
    path.write_text(path.read_text() + '{"case":"to')
    Log(path).add(run_of(seed=1))
    assert Log(path).runs == [run_of(plans=[(1, 5)]), run_of(seed=1)]


def test_a_solver_that_overruns_is_killed(monkeypatch):
    monkeypatch.setattr(harness, "GRACE_SECONDS", -3000)
    trial = run_of("ortools"), Brief(generate(2, 40), "ortools", 0, 3000, 1)
    [run] = harness.run_trials([trial], [harness.allowed_cores()])
    assert run.note == "killed past its time limit"


def test_trials_run_side_by_side():
    endless = run_of("ortools"), Brief(generate(2, 40), "ortools", 0, 3000, 1)
    quick = run_of("pyvrp"), Brief(LINE, "pyvrp", 0, 3000, 1, optimum=6)
    with closing(harness.run_trials([endless, quick], [harness.allowed_cores()] * 2)) as runs:
        first = next(runs)
    assert (first.solver, first.value_at(60)) == ("pyvrp", 6)


def test_copies_of_a_peer_never_share_a_seed():
    briefs = [Brief(LINE, "pyvrp", seed, 60, 2) for seed in range(3)]
    seeds = [brief.for_copy(copy).seed for brief in briefs for copy in range(brief.copies)]
    assert len(set(seeds)) == 6
    ours = Brief(LINE, "portfolio", 1, 60, 2)
    assert (ours.copies, ours.for_copy(0)) == (1, ours)


def test_the_best_copy_counts_at_each_moment():
    def claims(*plans):
        return [{"at": at, "plan": value, "routes": [[value]]} for at, value in plans]

    run = run_of("pyvrp")
    harness.credit(run, [claims((1, 9), (4, 5)), claims((2, 7), (5, 6))])
    assert (run.plans, run.routes) == ([(1, 9), (2, 7), (4, 5)], [[5]])


def test_each_copy_is_held_to_a_core_of_the_lane(monkeypatch):
    held = {}
    monkeypatch.setattr(os, "sched_setaffinity", held.__setitem__, raising=False)
    trial = run_of("pyvrp"), Brief(LINE, "pyvrp", 0, 3000, 2, optimum=6)
    [run] = harness.run_trials([trial], [[4, 5]])
    assert list(held.values()) == [[4], [5]]
    assert not run.failed and run.value_at(60) == 6


@pytest.mark.parametrize(
    ("options", "core_sets"),
    [
        ("--cores 1 --jobs 2", [[0], [1]]),
        ("--cores 2 --jobs 3", [[0, 1], [2, 3]]),
        ("--jobs 2", [[0, 1, 2, 3, 4]]),
    ],
)
def test_every_solver_gets_the_same_cores(tmp_path, monkeypatch, options, core_sets):
    given = []

    def run_trials(trials, core_sets):
        for run, brief in trials:
            given.append((core_sets, run.cores, brief.cores))
            yield run

    monkeypatch.setattr(command, "allowed_cores", lambda: [0, 1, 2, 3, 4])
    monkeypatch.setattr(command, "available_cores", lambda: 5)
    monkeypatch.setattr("benchmarks.schedule.run_trials", run_trials)
    add_easy(tmp_path / "in", 1)
    words = [str(tmp_path / "in"), "--log", str(tmp_path / "log"), "--seeds", "1"]
    assert main([*words, *options.split()]) == 0
    assert given == [(core_sets, len(core_sets[0]), len(core_sets[0]))] * 3


def test_our_shortest_plan_is_kept_as_a_record(tmp_path):
    def keep(log, *runs):
        for seed, (solver, length, routes) in enumerate(runs):
            fields = {"plans": [(1, 900)], "unrounded": length, "routes": routes}
            Log(tmp_path / log).add(run_of(solver, seed, scale=100, known=9.5, **fields))
        return main(["--log", str(tmp_path / log), "--plans", str(tmp_path / "plans")])

    best, other = [[1, 2], [3], []], [[1], [2], [3]]
    keep("first", ("portfolio", 9.004, other), ("portfolio", 9.001, best), ("pyvrp", 9, other))
    keep("second", ("portfolio", 9.002, other))
    file = tmp_path / "plans" / "town-3.json"
    assert json.loads(file.read_text()) == {
        "instance": "town",
        "couriers": 3,
        "longest_tour": 9.001,
        "previous_record": 9.5,
        "routes": best,
    }
    file.write_text("notes")
    assert keep("second") == 2 and file.read_text() == "notes"


def test_the_command_runs_what_the_log_lacks(tmp_path, capsys):
    [optimum] = add_easy(tmp_path / "in", 1).values()
    log = tmp_path / "log.jsonl"
    words = [str(tmp_path / "in"), "--log", str(log), "--seeds", "1", "--cores", "1"]
    words += ["--solvers", "pyvrp", "portfolio:bnb"]
    assert main([*words, "--skip-proved"]) == 0
    assert [run.solver for run in Log(log).runs] == ["portfolio:bnb"]
    capsys.readouterr()
    assert main(words) == 0
    table = capsys.readouterr().out
    assert len(log.read_text().splitlines()) == 2
    assert [run.value_at(60) for run in Log(log).runs] == [optimum] * 2
    assert main(["--log", str(log)]) == 0
    assert capsys.readouterr().out == table
