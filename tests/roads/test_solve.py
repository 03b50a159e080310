"""`solve --roads`, from a table to the route files."""

import json
import time

import pytest

from portfolio.cli import main
from portfolio.roads import CREDIT, tiles
from tests.roads.village import BLOCK, at, metres_along, needs_valhalla

pytestmark = needs_valhalla


def solve(folder, village, places, *options):
    rows = [f"{name},{at(*place)[1]},{at(*place)[0]}\n" for name, place in places.items()]
    (folder / "stops.csv").write_text("name,lat,lon\n" + "".join(rows))
    arguments = [folder / "stops.csv", "--roads", village, "--approaches", "lns,bnb", *options]
    return main(["solve", *map(str, arguments), "--couriers", "1", "--json"])


def test_the_tour_and_its_files_follow_the_roads(tmp_path, village, capfd):
    places = {"Depot": (1, 1), "Mill": (4, 2.5), "Dock": (2.5, 5)}
    files = [f"--routes={tmp_path}/day.{suffix}" for suffix in ("geojson", "gpx", "html")]
    assert solve(tmp_path, village, places, "--profile", "car", "--speed", 36, *files) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["objective"] / result["scale"] == pytest.approx(14 * BLOCK / 10, rel=0.01)
    tour, *_ = json.loads((tmp_path / "day.geojson").read_bytes())["features"]
    line = tour["geometry"]["coordinates"]
    assert metres_along(line) == pytest.approx(14 * BLOCK, rel=0.01)
    geojson, gpx, page = (file.read_text("utf-8") for file in sorted(tmp_path.glob("day.*")))
    assert CREDIT in geojson and CREDIT in gpx and CREDIT in page
    assert gpx.count("<trkpt") == len(line) and 'class="street local"' in page


def test_a_stop_off_the_map_is_named(tmp_path, village, capfd):
    assert solve(tmp_path, village, {"Depot": (1, 1), "Mill": (2, 2), "Farm": (-2, 3)}) == 2
    assert "'Farm' is off the map" in capfd.readouterr().err


def test_building_tiles_is_off_the_clock_and_can_be_quiet(tmp_path, village, capfd, monkeypatch):
    build, clock, spent = tiles._build, time.monotonic, []

    def build_for_an_hour(*arguments):
        build(*arguments)
        spent.append(3600)

    monkeypatch.setattr(tiles, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(tiles, "_build", build_for_an_hour)
    monkeypatch.setattr(time, "monotonic", lambda: clock() + sum(spent))
    assert solve(tmp_path, village, {"Depot": (1, 1), "Mill": (2, 2)}, "--quiet") == 0
    output, errors = capfd.readouterr()
    assert spent and json.loads(output)["seconds"] < 3600 and errors == ""
