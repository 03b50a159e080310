"""No output replaces an input, and the warnings go wherever the plan does."""

import json
import os
import shutil
import subprocess

import openpyxl
import pytest

import portfolio
from tests.cli.running import finish, start
from tests.support import SHEETS

QUICK = ("--time-limit", "5", "--approaches", "bnb", "-q")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copy(SHEETS / "max-capacity.csv", tmp_path / "s.csv")
    shutil.copy(SHEETS / "max-capacity.fleet.csv", tmp_path / "s.fleet.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "solve s.csv --certificate s.fleet.csv",
        "solve s.csv --couriers 2 --certificate s.fleet.csv",
        "solve s.csv --certificate s.bases.csv",
        "solve s.csv --routes hard.csv",
        "solve s.csv --plot soft.png",
        "solve s.csv --matrix out/PORTFOLIO/s.json --out out",
        "solve s.csv --out new --certificate new/PORTFOLIO/s.json",
        "export s.csv --format vrplib -o s.fleet.csv",
        "batch s.csv --matrix out/PORTFOLIO/s.json --out out",
        "batch s.csv --certificates proofs",
        "report res --html res/PORTFOLIO/s.json",
        "report res --instances . --html s.fleet.csv",
    ],
)
def test_no_output_replaces_an_input_however_it_was_found(folder, run, command):
    os.link("s.fleet.csv", "hard.csv")
    os.symlink("s.fleet.csv", "soft.png")
    for name in ("out/PORTFOLIO", "res/PORTFOLIO", "new/PORTFOLIO", "proofs"):
        os.makedirs(name)
    os.symlink("../s.fleet.csv", "proofs/s.cert")
    (folder / "out/PORTFOLIO/s.json").write_text(json.dumps([[1] * 4] * 4))
    (folder / "res/PORTFOLIO/s.json").write_text('{"a": {"time": 300, "optimal": false}}')

    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = contents()
    status, said = run(*command.split())
    assert (status, "cannot write" in said) == (2, True)
    assert contents() == before


def test_nor_does_write_routes(folder):
    result = portfolio.solve("s.csv", 5, "bnb")
    with pytest.raises(portfolio.InputError, match="the input is read from"):
        portfolio.write_routes(result, "s.fleet.csv")


def test_a_result_file_may_start_the_race_that_adds_to_it(folder, run):
    assert run("solve", "s.csv", *QUICK, "--out", "res")[0] == 0
    assert run("solve", "s.csv", *QUICK, "--out", "res", "--initial", "res/BNB/s.json")[0] == 0


def test_a_rule_that_is_not_kept_is_named_wherever_the_plan_is(tmp_path):
    with pytest.warns(UserWarning):
        instance = portfolio.read_instance(SHEETS / "rules.csv", couriers=1)
    result = portfolio.solve(instance, 5, "bnb")
    assert sum("times in the column 'Deliver by'" in text for text in result.warnings) == 1
    for suffix in ("html", "geojson", "gpx"):
        portfolio.write_routes(result, path := tmp_path / f"day.{suffix}")
        assert path.read_text().count("the plan ignores the times") == 2
    portfolio.write_routes(result, tmp_path / "day.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "day.xlsx")["warnings"]
    assert tuple(cell for (cell,) in sheet.values) == result.warnings


def test_the_summary_says_what_each_column_was_read_as_and_a_reader_is_warned_once():
    command = ["solve", SHEETS / "camel.csv", *QUICK]
    _, merged, _ = finish(start(*command, stderr=subprocess.STDOUT))
    assert merged.count("ignores the times in the column 'MaxTotalTime'") == 1
    for reading in ("StartDepotName . start", "Colour . no effect", "CostPerUnitTime . not kept"):
        assert any(reading.replace(".", arrow) in merged for arrow in "→>")
    _, output, errors = finish(start(*command, "--json"))
    assert (
        errors.count("MaxTotalTime")
        == str(json.loads(output)["warnings"]).count("MaxTotalTime")
        == 1
    )
    assert {"table": "fleet", "title": "MaxOrderCount", "read_as": "max_stops"} in json.loads(
        output
    )["columns"]


def test_column_and_ignore_are_recorded_for_check_and_resume(folder, run):
    options = ("--out", "res", "--column", "name=vehicle_type", "--ignore", "weight_kg")
    assert run("batch", "s.csv", *QUICK[:-1], *options)[0] == 0
    assert run("check", ".", "res") == (0, "Checked 1 result with 1 plan in 1 file: passed.\n")
    assert "Skipped 1" in run("batch", "s.csv", *QUICK[:-1], *options, "--resume")[1]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_sheet_of_routes_is_a_starting_plan(tmp_path, suffix):
    stops = (SHEETS / "empty-trip.csv").read_text().replace("s3,", "=1+1,").replace("s4,", "007,")
    (path := tmp_path / "day.csv").write_text(stops)
    instance = portfolio.read_instance(path, fleet=SHEETS / "empty-trip.fleet.csv")
    first = portfolio.solve(instance, 30, "lns:steps=20")
    portfolio.write_routes(first, sheet := tmp_path / f"routes.{suffix}")
    named = {tour["courier"]: tour["stops"] for tour in reversed(first.tours)}
    (lists := tmp_path / "names.json").write_text(json.dumps([t["stops"] for t in first.tours]))
    for initial in (sheet, lists, named, [tour["stops"] for tour in first.tours]):
        again = portfolio.solve(instance, 30, "lns:steps=1", initial=initial, no_greedy=True)
        assert (again.events[1].worker, again.events[1].value) == ("initial", first.objective)


def test_names_that_the_instance_lacks_are_refused(folder):
    with pytest.raises(portfolio.InputError, match="none of its stops, such as 'Mill'"):
        portfolio.solve("s.csv", 5, initial=[["Mill"], ["Quay"], []])


def test_a_mistyped_keyword_gets_a_suggestion(folder):
    with pytest.raises(portfolio.InputError, match="did you mean time_limit") as caught:
        portfolio.solve("s.csv", timelimit=3)
    assert isinstance(caught.value, TypeError)


def test_a_line_is_cut_at_the_date_line(tmp_path):
    result = portfolio.solve(SHEETS / "date-line.csv", 5, "bnb", couriers=1)
    portfolio.write_routes(result, path := tmp_path / "day.geojson")
    line = json.loads(path.read_text())["features"][0]["geometry"]
    assert (line["type"], len(line["coordinates"])) == ("MultiLineString", 3)
    assert all(len({lon > 0 for lon, _ in part}) == 1 for part in line["coordinates"])
    first, second, _ = line["coordinates"]
    assert (first[-1][0], second[0]) == (180, [-180, first[-1][1]])
    portfolio.write_routes(result, path := tmp_path / "day.gpx")
    assert path.read_text().count("<trkseg>") == 3 and 'lon="180' not in path.read_text()


def test_a_stop_that_is_cut_off_is_named():
    result = portfolio.solve(SHEETS / "three.csv", 5, matrix=SHEETS / "cut-off.json", couriers=1)
    assert result.reason == "closed roads cut item 2 (B) off"


def test_the_help_says_that_it_reads_spreadsheets(run):
    assert "spreadsheets" in run("--help")[1]
