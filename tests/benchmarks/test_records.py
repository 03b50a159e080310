import json

import pytest

from benchmarks.verify import unrounded_length
from portfolio import read_instance
from portfolio.formats.initial import read_initial
from portfolio.problem.plan import check_plan
from tests.support import ROOT, public_data

RECORDS = sorted((ROOT / "benchmarks" / "records").glob("*.json"))


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_kept_plan_is_valid_and_as_short_as_it_says(path):
    record = json.loads(path.read_text())
    file = public_data("mtsp") / f"{record['instance']}.tsp"
    instance = read_instance(file, couriers=record["couriers"], scale=100)
    plan = check_plan(instance, read_initial(path, instance, warn=pytest.fail))
    length = unrounded_length(instance, plan, 100)
    assert length == pytest.approx(record["longest_tour"], abs=0.005)
    assert length < record["previous_record"]
