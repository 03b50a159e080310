import csv
import json
import subprocess
import sys

import numpy as np
import pytest

import portfolio
from portfolio import InputError, Instance, Status, generate, read_instance
from portfolio.approaches.registry import resolve
from portfolio.problem.plan import check_plan, tour_length
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from tests.race.workers import spec
from tests.support import CASES, brute_force, improvable_instance, public_data, shortest_tours


@pytest.fixture(scope="module")
def race():
    with Launcher() as launcher:
        yield lambda instance, **more: run_race(instance, Settings(120), launcher=launcher, **more)


def rows(folder):
    with open(folder / "values.csv") as file:
        return list(csv.DictReader(file))


def test_one_workers_plan_tightens_anothers_bound_and_that_one_proves_it(race):
    instance = improvable_instance()
    optimum, (lns, sat) = brute_force(instance), resolve(["lns", "sat"])
    result = race(instance, specs=[lns, spec("sat_after_news", optimum=optimum, spec=sat)])
    prover = result.workers[1]
    assert (result.status, result.objective) == (Status.OPTIMAL, optimum)
    assert (result.found_by, result.proved_by, result.winner) == ("lns", prover.name, prover.name)
    assert (prover.plans, prover.limit) == (0, optimum - 1)
    assert prover.limit < greedy_plan(instance).objective - 1


@pytest.mark.parametrize("row", rows(CASES), ids=lambda row: row["instance"])
def test_the_default_race_gets_each_catch_right(row, race):
    result = race(read_instance(CASES / f"{row['instance']}.dat"))
    assert result.warnings == ()
    if row["optimum"] == "infeasible":
        assert (result.status, result.routes) == (Status.INFEASIBLE, None)
        assert result.reason
    else:
        assert result.status is Status.OPTIMAL
        assert result.objective == result.lower_bound == int(row["optimum"])


def test_the_course_instances_are_proved(race):
    folder = public_data("course")
    for row in rows(folder):
        result = race(read_instance(folder / f"{row['instance']}.dat"))
        assert (result.status, result.objective) == (Status.OPTIMAL, int(row["optimum"]))


def test_the_published_optimal_tours_are_proved(race):
    folder = public_data("vrplib")
    for row in rows(folder):
        result = race(read_instance(folder / row["file"], couriers=1))
        assert (result.status, result.objective) == (Status.OPTIMAL, int(row["optimum"]))


def test_events_only_improve_and_end_at_the_result(race):
    result = race(generate(3, 40, seed=2))
    plans = [event.value for event in result.events if event.kind == "plan"]
    bounds = [event.value for event in result.events if event.kind == "bound"]
    assert plans == sorted(set(plans), reverse=True)
    assert bounds == sorted(set(bounds))
    assert plans[-1] == bounds[-1] == result.objective
    assert result.winner == result.events[-1].worker


def test_an_initial_plan_that_nobody_beats_keeps_its_credit_and_loses_its_detours(race):
    # One item is so far off that the others' order does not bear on the objective.
    places = np.array([1, 2, 3, 4, 5, 6, 100, 0])
    instance = Instance([6, 7], [1] * 6 + [7], abs(places[:, None] - places))
    initial = [[5, 0, 4, 1, 3, 2], [6]]
    result = race(instance, initial=initial)
    assert (result.found_by, result.proved_by, result.objective) == ("initial", "bound", 200)
    assert tour_length(instance.distances, initial[0]) == 24
    assert result.plan.lengths[0] == shortest_tours(instance.distances)[0b111111] == 12


def test_no_items_is_an_empty_plan(race):
    result = race(Instance([3, 4], [], [[0]]))
    assert (result.status, result.objective, result.routes) == (Status.OPTIMAL, 0, [[], []])


def test_the_api_works_in_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "import json, portfolio\n"
        "print('top')\n"
        "rows = [[0, 3, 4, 2], [3, 0, 5, 6], [4, 5, 0, 3], [2, 6, 3, 0]]\n"
        "result = portfolio.solve(portfolio.Instance([2, 2], [1, 1, 1], rows), time_limit=60)\n"
        "print(json.dumps(result.to_json()))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path)
    top, answer = run.stdout.splitlines()
    assert (top, json.loads(answer)["objective"], run.stderr) == ("top", 11, "")  # 2 + 3 + 6


def test_the_api_works_inside_an_event_loop_on_a_thread_as_in_a_notebook():
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    given = improvable_instance()
    arrays = Instance(given.capacities.astype(np.int32), given.sizes, given.distances.T * 1.0)

    async def cell():
        return portfolio.solve(arrays, time_limit=60, approaches="lns, bnb", seed=np.int64(3))

    with ThreadPoolExecutor() as pool:
        result = pool.submit(asyncio.run, cell()).result()
    assert result.objective == brute_force(arrays)
    assert [worker.name for worker in result.workers] == ["lns", "bnb"]


def test_an_interrupted_call_returns_the_best_plan_so_far():
    def observer(race):
        raise KeyboardInterrupt

    instance = generate(4, 200)
    result = portfolio.solve(instance, observer=observer)
    assert result.interrupted
    assert check_plan(instance, result.plan.tours).objective == result.objective


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"time_limit": 0}, "time limit"),
        ({"cores": 0}, "cores"),
        ({"approaches": ["tabu"]}, "tabu"),
        ({"initial": [[1], [1]]}, "initial plan"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        portfolio.solve(improvable_instance(), **arguments)
