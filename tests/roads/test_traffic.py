"""The side of the road, the roads that a stop may lie on, and what a table need not search."""

import json
from pathlib import Path

import numpy as np
import pytest

from portfolio import InputError, read_instance
from portfolio.cli import main
from portfolio.roads import RoadMap, engine, tiles
from tests.roads import village as places
from tests.roads.village import at, needs_valhalla, write_map

pytestmark = needs_valhalla
HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("origin", "side"),
    [
        ((-8.6, 41.15), "right"),
        ((-0.12, 51.5), "left"),
        ((139.7, 35.68), "left"),
        ((114.17, 22.32), "left"),
        ((114.06, 22.56), "right"),
    ],
    ids=["Porto", "London", "Tokyo", "Hong Kong", "Shenzhen"],
)
def test_a_map_has_its_country_s_side(tmp_path, monkeypatch, origin, side):
    monkeypatch.setattr(places, "_ORIGIN", np.array(origin))
    assert tiles.own_side(write_map(tmp_path / "town.osm.pbf")) == side


def test_a_turn_across_the_traffic_takes_longer(village):
    def turns(traffic):
        road_map = RoadMap(village, "car", traffic=traffic)
        seconds, _ = road_map.table([at(3, 3.5), at(2.5, 4), at(3.5, 4)], list("SWE"))
        return seconds[0, 1] - seconds[0, 2]

    assert turns(None) == turns("right") > 0 > turns("left")


def test_no_stop_lies_on_a_motorway_and_the_side_is_said(village, capsys):
    command = ["solve", str(HERE / "motorway.csv"), "--roads", str(HERE / "motorway.osm.pbf")]
    command += ["--couriers", "1", "--speed", "36", "--approaches", "bnb", "-q"]
    assert main(command) == 0
    said = capsys.readouterr().out
    assert "4 min 20 s" in said and "right-hand traffic" in said
    assert main([*command, "--traffic", "left", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["traffic"] == "left"


def test_a_result_from_the_release_that_stopped_on_the_motorway_still_passes(village, capsys):
    assert main(["check", str(HERE), str(HERE / "released")]) == 0
    assert "traffic now keeps right; no stop is now put on a motorway" in capsys.readouterr().out


def test_no_row_searches_for_a_place_that_it_cannot_reach(village, monkeypatch):
    road_map, asked = RoadMap(village, "car"), []
    ways = road_map._ways
    monkeypatch.setattr(road_map, "_ways", lambda *ends: asked.append(ways(*ends)) or asked[-1])
    points = [at(1, 1), at(2, 2), at(5, 5), at(12.5, 0), at(13.5, 0)]
    with pytest.raises(InputError, match="'d' and 'e' are out of reach"):
        road_map.table(points, list("abcde"), [0])
    assert len(asked) == 2
    asked.clear()
    seconds, _ = road_map.table(points, list("abcde"), [0, 3])
    assert np.isfinite(seconds).sum() == 9 + 4
    assert not any(np.isnan(part).any() for part, _ in asked[4:])


def test_the_builder_keeps_to_the_cores_and_its_faults_are_the_input_s(tmp_path, monkeypatch):
    monkeypatch.setattr(tiles, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(engine, "tile_builder", lambda: tmp_path / "builder")
    stops, roads = HERE / "motorway.csv", HERE / "motorway.osm.pbf"
    with pytest.raises(InputError, match="tile builder does not start"):
        read_instance(stops, couriers=1, roads=roads)
    (tmp_path / "builder").write_text("#!/bin/sh\ngrep -o '\"concurrency\": [0-9]*' $2\nexit 1\n")
    (tmp_path / "builder").chmod(0o755)
    with tiles.building_on(7), pytest.raises(InputError, match='"concurrency": 7'):
        read_instance(stops, couriers=1, roads=roads)
