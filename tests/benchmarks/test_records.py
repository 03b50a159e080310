import json

import pytest

from benchmarks import reloads
from benchmarks.verify import unrounded_length
from portfolio import read_instance
from portfolio.problem.start.greedy import greedy_plan
from portfolio.results.plans import plan_of
from tests.support import ROOT, public_data


@pytest.mark.parametrize(
    "file", sorted(ROOT.glob("benchmarks/records/*.json")), ids=lambda file: file.stem
)
def test_a_kept_plan_has_its_length_and_beats_the_record(file):
    record = json.loads(file.read_text())
    name = record["instance"]
    if name.startswith("ms"):
        instance = read_instance(public_data("depots") / f"{name}.csv", scale=100, warn=len)
    else:
        path = public_data("mtsp") / f"{name}.tsp"
        if not path.exists():
            path = public_data("mtsp-large") / f"{name}.txt"
        instance = read_instance(path, couriers=record["couriers"], scale=100, warn=len)
    length = unrounded_length(instance, plan_of(instance, record["routes"]), 100)
    assert length == pytest.approx(record["longest_tour"], abs=0.005)
    assert length < record["previous_record"]


def test_the_reloading_benchmark_measures_a_plan_as_the_solver_does():
    sample = next(reloads.draw(couriers=3, items=60))
    plan = greedy_plan(sample.instance())
    assert any(0 in route for route in plan.routes)
    assert sample.longest_time(plan.tours) == pytest.approx(plan.objective / reloads.SCALE, 1e-4)
