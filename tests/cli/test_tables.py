import json
import shutil

import pytest

from portfolio.cli import main
from tests.formats.tables.support import PLANE, SAMPLES


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()

    def command(line):
        return main(line.split()), *capsys.readouterr()

    return command


def races(output):
    return {
        race["instance"]: (race["ending"], race["objective"])
        for race in json.loads(output)["races"]
    }


def test_a_folder_of_tables_and_requests(run, tmp_path):
    (tmp_path / "in/town.csv").write_text(PLANE)
    (tmp_path / "in/town.fleet.csv").write_text("name,speed\nVan,2\nBike,1\n")
    shutil.copy(SAMPLES / "vroom.json", tmp_path / "in")
    status, output, _ = run("batch in --approaches bnb --json")
    assert (status, races(output)) == (0, {"town": ("saved", 10_000), "vroom": ("saved", 1832)})
    assert run("check in res")[0] == 0
    (tmp_path / "in/town.fleet.csv").write_text("name,speed\nVan,4\nBike,1\n")
    assert run("check in res")[0] == 1


def test_the_options_are_recorded_and_serve_to_read_the_instance_again(run, tmp_path, monkeypatch):
    (tmp_path / "in/town.csv").write_text("name\nA\n007\nB\n")
    (tmp_path / "in/times.csv").write_text("0,1,9\n2,0,3\n9,4,0\n")
    (tmp_path / "in/vans.csv").write_text("count\n2\n")
    options = "--fleet in/vans.csv --matrix in/times.csv --matrix-unit min --depot 007 --open"
    command = f"batch in --approaches bnb --json --resume {options}"
    assert races(run(command)[1]) == {"town": ("saved", 180)}
    assert races(run(command)[1]) == {"town": ("resumed", 180)}
    settings = json.loads((tmp_path / "res/BNB/town.json").read_text())["bnb"]["settings"]
    assert (settings["fleet"], settings["depot"], settings["open"]) == ("in/vans.csv", "007", True)
    monkeypatch.chdir(tmp_path / "res")
    assert run("check ../in .")[0] == 0
