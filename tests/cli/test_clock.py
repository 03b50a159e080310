"""A day with a clock, from the sheet to the routes."""

import csv
import json
import re

import pytest

import portfolio
from portfolio import Courier, InputError, Instance
from portfolio.cli import main
from tests.cli.running import OnTerminal
from tests.support import ROOT

STOPS = "name,service_min,window\nDepot,,\nMill,10,09:00-09:00\nQuay,5,10:30-11:00\n"
MINUTES = "0,15,20\n15,0,10\n20,10,0\n"
FLEET = "name,shift_start,break,break_window\nVan,07:00,30,09:30-09:30\n"
QUICK = "--time-limit", "20", "--approaches", "lns,bnb"


@pytest.fixture
def day(tmp_path, monkeypatch):
    """The arguments that solve it."""
    monkeypatch.chdir(tmp_path)
    for name, text in {"day.csv": STOPS, "day.fleet.csv": FLEET, "m.txt": MINUTES}.items():
        (tmp_path / name).write_text(text)
    return "solve", "day.csv", "--matrix", "m.txt", "--matrix-unit", "min", *QUICK


def solved(capsys, *arguments):
    main([*arguments, "--json"])
    return json.loads(capsys.readouterr().out)


def test_the_json_has_the_times(day, capsys):
    result = solved(capsys, *day)
    (tour,) = result["tours"]
    assert (result["status"], tour["length"]) == ("optimal", 130 * 60)
    assert [tour[key] / 60 for key in ("leaves", "break", "ends")] == [525, 570, 655]
    visits = [
        (v["stop"], v["arrives"] / 60, v["starts"] / 60, v["ends"] / 60) for v in tour["visits"]
    ]
    assert visits == [("Mill", 540, 540, 550), ("Quay", 560, 630, 635)]


def test_the_summary_and_the_route_files_have_them(day, run, tmp_path):
    status, said = run(*day, "--routes=out.csv", "--routes=out.html")
    assert status == 0 and "08:45-10:55" in said and "Quay (10:30 after waiting 40 min" in said
    with open("out.csv", encoding="utf-8-sig") as file:
        quay = list(csv.DictReader(file))[2]
    titles = "arrival", "break_start", "wait", "service_start"
    assert [quay[title] for title in titles] == ["9:20:00", "9:30:00", "0:40:00", "10:30:00"]
    assert "from 09:30" in (tmp_path / "out.html").read_text()


def test_a_fixed_departure_counts_the_first_wait_and_check_knows_it(day, run, capsys):
    result = solved(capsys, *day, "--leave-at", "8am", "--out", "res")
    assert result["tours"][0]["length"] == 175 * 60
    assert run("check", ".", "res")[0] == 0


def test_a_longest_length_that_is_too_short_is_proved_so(day, run):
    assert run(*day, "--max-length", "130")[0] == 0
    assert run(*day, "--max-length", "2:09")[0] == 3


def test_a_stop_out_of_reach_is_named_with_its_row(day, run, tmp_path):
    (tmp_path / "day.csv").write_text(STOPS.replace("10:30-11:00", "06:00-07:10"))
    status, said = run(*day)
    assert status == 3 and "(Quay) of row 4" in said


def test_a_late_plan_is_repaired_to_start_from_and_fails_check(day, run, capsys, tmp_path):
    (tmp_path / "late.json").write_text('[["Quay", "Mill"]]')
    result = solved(capsys, *day, "--initial", "late.json", "--out", "res")
    assert result["routes"] == [[1, 2]] and "late.json" in str(result["warnings"])
    (path,) = tmp_path.glob("res/*/day.json")
    entries = json.loads(path.read_text())
    entries["lns,bnb"]["sol"] = [[2, 1]]
    path.write_text(json.dumps(entries))
    assert run("check", ".", "res")[0] == 1


def test_the_dashboard_shows_when_each_courier_is_out():
    with OnTerminal("solve", ROOT / "examples/monday.csv", "--time-limit", 60) as terminal:
        terminal.wait_for(b"Cargo bike")
        terminal.wait_for(b"-1")
        assert re.search(rb"\d\d:\d\d-\d\d:\d\d", terminal.seen)


LINE = [[0, 10, 10], [10, 0, 20], [10, 20, 0]]


def test_from_python():
    van = Courier(shift_start=5, break_length=7, break_window=(30, 30))
    day = Instance([van], [1, 1], LINE, window=[[(0, 3), (20, 25)], (60, 70)])
    (tour,) = portfolio.solve(day, 20, "bnb").to_json()["tours"]
    assert [tour[key] for key in ("leaves", "break", "ends", "length")] == [15, 30, 80, 65]
    assert Instance([9], [1, 1], LINE, earliest=["8am", None]).windows[0][0][0] == 8 * 3600


@pytest.mark.parametrize(
    ("times", "error"),
    [
        ({"latest": [1, 2, 3, 4]}, "a value for each of 2 items"),
        ({"latest": ["soon", 2]}, "latest of row 0 is 'soon'"),
        ({"earliest": [0, 5], "latest": [9, 4]}, "row 1: a window or a shift ends before"),
        ({"window": [(1, 2, 3), None]}, "not a pair of times"),
    ],
)
def test_bad_times_from_python(times, error):
    with pytest.raises(InputError, match=error):
        Instance([9], [1, 1], LINE, **times)
