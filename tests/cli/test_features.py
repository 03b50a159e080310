"""Instances with features, through `generate`, `export`, result files, `check` and `report`."""

import json
import re
from unittest.mock import ANY

import pytest

from portfolio import Courier, Instance, generate, read_instance
from portfolio.formats.export.ampl import ampl_lines
from portfolio.formats.export.dzn import dzn_lines
from portfolio.formats.export.vrplib import vrplib_lines
from portfolio.race.settings import Settings
from portfolio.results import store
from portfolio.results.reading import read_folder
from portfolio.views.report.arranging import read_standings
from portfolio.views.report.page import Page
from tests.formats.samples import MATRIX, read
from tests.results.samples import result
from tests.views.races import NAMES, day

DAY = day()


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "instances").mkdir()
    (tmp_path / "instances/monday.vrp").write_text("\n".join(vrplib_lines(DAY.instance)), "utf-8")
    return store.save(tmp_path / "res", DAY, Settings(60))


def test_generated_features_are_written_and_exported_as_vrplib(run, tmp_path):
    first, second = tmp_path / "first.vrp", tmp_path / "second.vrp"
    assert run("generate", "--couriers", 4, "--items", 9, "--features", "all", "-o", first)[0] == 0
    assert run("export", first, "--format", "vrplib", "-o", second)[0] == 0
    assert read_instance(second).fingerprint == generate(4, 9, features="all").fingerprint
    status, text = run("export", first, "--format", "vrplib", "--limit", 5)
    assert status == 2 and "takes no --limit" in text


@pytest.mark.parametrize("name", ["dzn", "ampl", "dimacs", "smtlib", "mps"])
def test_the_other_formats_refuse_features_by_name(run, tmp_path, name):
    path = tmp_path / "fleet.vrp"
    path.write_text("\n".join(vrplib_lines(generate(2, 4, features="speeds,reloads"))))
    status, text = run("export", path, "--format", name)
    assert status == 2 and f"the {name} format does not handle speeds and reloads" in text


@pytest.mark.parametrize("lines", [dzn_lines, ampl_lines])
def test_no_limit_is_exported_as_room_for_everything(lines):
    instance = Instance([Courier(), Courier(99)], [14, 11, 7], MATRIX)
    assert read("\n".join(lines(instance))).capacities.tolist() == [32, 99]


def test_the_json_has_the_tours_in_the_users_terms():
    document = json.loads(json.dumps(DAY.to_json()))
    assert (document["scale"], document["unit"], document["routes"][0]) == (10, "s", [1, 2, 0, 3])
    assert document["tours"][0] == {
        "leaves": 0,
        "ends": DAY.plan.lengths[0] / 10,
        "break": None,
        "visits": ANY,
        "courier": "Åsa",
        "stops": [NAMES[0], NAMES[1], "North hub", NAMES[2]],
        "length": DAY.plan.lengths[0] / 10,
        "load": {"kg": 37.5, "m3": 6},
    }
    plain = result().to_json()
    released = {"courier": "1", "stops": ["1", "2"], "length": 4, "load": 4}
    assert plain["tours"][0].items() >= released.items()
    assert plain["unit"] is None and result(plan=None).to_json()["tours"] is None


def test_an_entry_has_its_scale_and_unit_and_an_older_one_its_scale(saved):
    [entry], _ = read_folder(saved.parent)
    assert (entry.scale, entry.unit, entry.sol) == (10, "s", DAY.routes)
    fields = json.loads(saved.read_text())["portfolio"]
    del fields["scale"], fields["unit"]
    saved.write_text(json.dumps({"portfolio": fields | {"settings": {"scale": 100}}}))
    [entry], findings = read_folder(saved.parent)
    assert (entry.scale, entry.unit, entry.reading, findings) == (100, None, {"scale": 100}, [])


@pytest.mark.parametrize(
    ("sol", "verdict"),
    [
        ([[1, 2, 0, 3], [4, 5], [6]], "passed"),
        ([[1, 2, 3], [4, 5], [6]], "carries 375 in unit 1 on trip 1, over its capacity of 300"),
        ([[1, 2], [4, 5], [6, 0, 3]], "courier 3 may not reload"),
        ([[1, 2], [4, 5, 3], [6]], "makes 3 stops, over its most of 2"),
        ([[3, 2], [4, 5], [6, 1]], "lacks the skill 'cold'"),
    ],
)
def test_check_knows_every_rule(run, saved, tmp_path, sol, verdict):
    fields = json.loads(saved.read_text())["portfolio"] | {"sol": sol, "lower_bound": None}
    saved.write_text(json.dumps({"portfolio": fields}))
    status, text = run("check", tmp_path / "instances", tmp_path / "res")
    assert verdict in text and status == (verdict != "passed")


def test_the_report_has_units_and_keeps_names_as_text(run, saved, tmp_path):
    status, text = run("report", tmp_path / "res", "--instances", tmp_path / "instances")
    assert status == 0 and re.search(rf"monday +{DAY.objective} \(\d h \d\d min\)", text)
    page = Page()
    standings = read_standings(tmp_path / "res", visit=lambda row, _: page.add(row, DAY.instance))
    html = page.render(standings, "res")
    assert "_[red]&lt;b&gt;$x^$" in html and NAMES[1] not in html and "\x1b" not in html
    assert html.count('class="depot"') == 2 and re.search(r'"end">\d h \d\d min<', html)
