import csv
import json
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import openpyxl
import pytest

from portfolio import InputError, Instance, write_routes
from portfolio.views.routes import SUFFIXES
from tests.views.races import race
from tests.views.routes.days import NAMES, POINTS, SCRIPT, busy_day, large_day, result_of

GPX = {"": "http://www.topografix.com/GPX/1/1"}
VISITED = [NAMES[node] for node in (4, 0, 4, 1, 5, 4, 2, 3, 5)]


@pytest.fixture
def written(tmp_path):
    def write(result, suffix):
        write_routes(result, str(tmp_path / f"day{suffix}"))
        return tmp_path / f"day{suffix}"

    return write


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_a_row_for_each_visit_with_the_users_columns(written):
    path = written(busy_day(), ".CSV")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfcourier,")
    table = rows(path)
    assert [row["name"] for row in table] == [name.replace("=1", "'=1") for name in VISITED]
    assert table[1] == {
        "courier": "'@Van",
        "stop": "1",
        "type": "stop",
        "name": "'=1+1",
        "arrival": "0:00:33",
        "departure": "0:01:33",
        "arrival_s": "33.4",
        "departure_s": "93.4",
        "size_kg": "1.5",
        "load_kg": "0",
        "size_boxes": "1",
        "load_boxes": "0",
        "lat": "50.1",
        "lon": "10.11",
        "needs": "cold",
        "order": "00101",
        "courier (input)": "two\nlines",
    }
    assert [row["order"] for row in table if row["stop"]] == ["00101", "-5", "'-A1", "x;'=A1"]


def test_an_instance_with_no_names_units_or_coordinates(written):
    result = race()
    table = rows(written(result, ".csv"))
    assert ",".join(table[0]) == "courier,stop,type,name,arrival,departure,size,load"
    assert [int(row["arrival"]) for row in table if row["type"] == "end"] == [*result.plan.lengths]
    assert [int(row["load"]) for row in table if row["type"] == "start"] == [*result.plan.loads]
    assert "placed from the distance matrix" in written(result, ".html").read_text("utf-8")


def test_a_workbook_has_texts_numbers_and_times_and_no_formula(written):
    sheet = openpyxl.load_workbook(written(busy_day(), ".xlsx"))["routes"]
    columns = {title: list(values) for title, *values in sheet.iter_cols(values_only=True)}
    assert columns["name"] == VISITED
    assert (columns["order"][1], columns["load_kg"][0]) == ("00101", 1.5)
    assert columns["arrival"][4] == timedelta(seconds=193)
    assert columns["courier (input)"][3] == "bell\\x07"
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n", "d"}


def test_geojson_has_a_line_for_each_tour_and_a_point_for_each_visit(written):
    van, bike, *points = json.loads(written(busy_day(), ".geojson").read_bytes())["features"]
    assert van["geometry"]["coordinates"] == [list(POINTS[node]) for node in (4, 0, 4, 1, 5)]
    assert bike["geometry"]["coordinates"] == [list(POINTS[node]) for node in (4, 2, 3)]
    assert van["properties"].items() >= {"courier": "@Van", "length": 193.4, "unit": "s"}.items()
    assert [point["properties"]["name"] for point in points] == VISITED
    assert points[1]["geometry"] == {"type": "Point", "coordinates": [10.11, 50.1]}


def test_gpx_has_waypoints_and_a_route_and_a_track_for_each_tour(written):
    root = ElementTree.parse(written(busy_day(), ".gpx")).getroot()
    assert [name.text for name in root.findall("wpt/name", GPX)] == [*NAMES[:3], SCRIPT]
    assert [name.text for name in root.findall("rte/rtept/name", GPX)] == VISITED[:-1]
    assert [name.text for name in root.findall("trk/name", GPX)] == ["@Van", "<i>Bike"]
    track = root.findall("trk/trkseg", GPX)[1]
    line = [(float(point.get("lon")), float(point.get("lat"))) for point in track]
    assert line == [POINTS[node] for node in (4, 2, 3)]
    assert root.findtext("wpt/desc", None, GPX).startswith("@Van, stop 1, after 33 s; needs: cold")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("items", [0, 1])
def test_nothing_to_deliver_or_all_at_one_spot(written, suffix, items):
    nodes = items + 1
    instance = Instance([1], [1] * items, [[0] * nodes] * nodes, coordinates=[(10, 50)] * nodes)
    path = written(result_of(instance.derive(geographic=True), [range(items)]), suffix)
    if suffix == ".xlsx":
        assert openpyxl.load_workbook(path).active.max_row == 2 + 2 * items
    else:
        text = path.read_text("utf-8")
        assert ("depot" in text or (suffix, items) == (".gpx", 0)) and "nan" not in text.split()


def test_two_thousand_stops_are_each_written_once(written):
    result = large_day(40, 2000)
    stops = [int(row["name"]) for row in rows(written(result, ".csv")) if row["stop"]]
    assert stops == [item for route in result.routes for item in route]
    assert written(result, ".html").read_text("utf-8").count("<tr data-node") == 2080


@pytest.mark.parametrize(
    "result, name, why",
    [
        (busy_day(), "day.pdf", r"a \.csv, .* or \.html file, not to .*day\.pdf"),
        (busy_day(geographic=False), "day.gpx", "needs each place's lat and lon"),
        (busy_day(coordinates=None), "day.geojson", "needs each place's lat and lon"),
        (replace(busy_day(), plan=None), "day.csv", "there is no plan"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, result, name, why):
    with pytest.raises(InputError, match=why):
        write_routes(result, tmp_path / name)
    assert not list(tmp_path.iterdir())
