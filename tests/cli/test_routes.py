"""`solve --routes`."""

import csv
import errno
import json
import shutil

import pytest

from portfolio.cli import main, solving
from portfolio.views.routes import SUFFIXES, writing
from tests.support import CASES, ROOT

QUICK = ["--approaches", "lns,bnb", "--time-limit", "1.5", "--json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_example_is_written_in_every_format_and_agrees_with_the_json(folder, capsys):
    files = [f"--routes=day{suffix}" for suffix in SUFFIXES]
    assert main(["solve", "town.csv", *QUICK, *files]) == 0
    output, errors = capsys.readouterr()
    result = json.loads(output)
    assert all(f"saved day{suffix}" in errors for suffix in SUFFIXES) and "warning" not in errors
    assert all((folder / f"day{suffix}").stat().st_size for suffix in SUFFIXES)
    rows = list(csv.DictReader((folder / "day.csv").read_text("utf-8-sig").splitlines()))
    orders = [row["order"] for row in rows if row["stop"]]
    assert orders == [f"{100 + item:05}" for route in result["routes"] for item in route]
    assert max(float(row["departure_s"]) for row in rows) == result["objective"] / result["scale"]


@pytest.mark.parametrize(
    "arguments, why",
    [
        ("town.csv --routes day.pdf", "not to day.pdf"),
        ("town.csv --routes absent/day.csv", "there is no folder absent"),
        ("town.csv --routes ./town.csv", "the input is read from town.csv"),
        ("town.csv --routes link.csv", "the input is read from town.csv"),
        ("town.csv --routes town.fleet.csv", "the input is read from town.fleet.csv"),
        ("town.csv --matrix ways.csv --routes ways.csv", "the input is read from ways.csv"),
        ("plain.dat --routes day.csv --routes day.gpx", "needs each place's lat and lon"),
    ],
)
def test_a_bad_file_is_refused_before_the_race(folder, capsys, monkeypatch, arguments, why):
    (folder / "link.csv").symlink_to("town.csv")
    shutil.copy(CASES / "shortcut.dat", "plain.dat")
    monkeypatch.delattr(solving, "run_race")
    before = contents(folder)
    assert main(["solve", *arguments.split()]) == 2
    assert why in capsys.readouterr().err and contents(folder) == before


def test_with_no_plan_the_older_file_stays(folder, capsys):
    (folder / "day.csv").write_text("older")
    assert main(["solve", str(CASES / "item-too-big.dat"), *QUICK, "--routes", "day.csv"]) == 3
    assert "there is no plan, so day.csv is not written" in capsys.readouterr().err
    assert (folder / "day.csv").read_text() == "older"


def test_a_failed_write_loses_neither_the_result_nor_the_other_files(folder, capsys, monkeypatch):
    def fail_on_csv(path, content):
        if path.suffix == ".csv":
            raise OSError(errno.ENOSPC, "No space left on device")
        path.write_bytes(content)

    monkeypatch.setattr(writing, "write_whole", fail_on_csv)
    files = ["--routes", "day.csv", "--routes", "day.html"]
    assert main(["solve", str(CASES / "shortcut.dat"), *QUICK, *files]) == 1
    output, errors = capsys.readouterr()
    assert json.loads(output)["routes"] and (folder / "day.html").exists()
    assert "could not be saved as day.csv: No space left on device" in errors
