import json
from fractions import Fraction

import numpy as np
import pytest

from portfolio.problem.arrays import CLOSED
from portfolio.problem.fleet import Kind
from tests.formats.tables.support import FLEET, SAMPLES, STOPS

NAMED = "name\nDepot\nA\nB\n"
EXPECTED = [[0, 4, 3], [6, 0, 5], [1, 2, 0]]
OSRM = {"durations": [[0, 60], [90, 0]], "distances": [[0, 500], [700, 0]]}


@pytest.mark.parametrize(
    "matrix",
    [
        "0,1,2\n3,0,4\n5,6,0\n",
        "0 1 2\n3 0 4\n5  6 0\n",
        ",1,2\n3,,4\n5,6,\n",
        "Travel times\n\n0;1,0;2\n3;0;4\n5;6;0\n",
        ",Depot,A,B\nDepot,0,1,2\nA,3,0,4\nB,5,6,0\n",
        "Depot,A,B\nDepot,0,1,2\nA,3,0,4\nB,5,6,0\n",
        "Depot,A,B\n0,1,2\n3,0,4\n5,6,0\n",
        "Depot,0,1,2\nA,3,0,4\nB,5,6,0\n",
        ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n",
        "0,1,2\n0,1,2\n3,0,4\n5,6,0\n",
        ",,\n,to,Depot,A,B\n,Depot,-,1,2\n,A,3,-,4\n,B,5,6,-\n",
    ],
)
def test_layouts(desk, matrix):
    for town in (desk.read(NAMED, matrix=matrix, couriers=1), desk.read(matrix, couriers=1)):
        assert (town.distances.tolist(), town.scale, town.unit) == (EXPECTED, 1, None)


def test_labels_are_matched_to_names(desk):
    matrix = "x,b,Z,A,Depot\nA,4,9,0,3\nZ,9,0,9,9\nDepot,2,9,1,0\nB,0,9,6,inf\n"
    town = desk.read(NAMED, matrix=matrix, couriers=1)
    assert town.distances.tolist() == [[0, 4, 3], [6, 0, CLOSED], [1, 2, 0]]
    assert desk.noticed("left out: 'Z'")
    assert desk.read(matrix, couriers=1).distances[0].tolist() == [0, 9, 4, 3]


@pytest.mark.parametrize(
    ("matrix", "error"),
    [
        ("0,1\n1,0\n", "the matrix has 2 rows and town.csv has 3"),
        ("0,1,2\n3,0\n5,6,0\n", "row 2: a matrix of 3 rows needs 3 numbers in each, not 2"),
        ("0,1,2\n3,0,4\n5,,0\n", "row 3, number 2: the cell has no value"),
        ("0,1,2\n3,0,-4\n5,6,0\n", "row 2, number 3: '-4' is not a number from 0"),
        ("0,1,2\n3,0,nan\n5,6,0\n", "'nan' is not a number"),
        ("Depot,A,C\n0,1,2\n3,0,4\n5,6,0\n", "town.csv: row 4: 'B' is not among the labels"),
        ("Depot,A,A\n0,1,2\n3,0,4\n5,6,0\n", "the label 'A' is used twice"),
        ('{"code": "NoTable"}', "OSRM's error 'NoTable'"),
        ('{"durations": [[0, 1, 2], [1, 0, 2]]}', "durations: the matrix is not square"),
        ('{"durations": [[0, "1"], [1, 0]]}', "row 1 holds something other than numbers"),
        ('{"durations": [[0,\n', "line 2: this is not valid JSON"),
    ],
)
def test_faults(desk, matrix, error):
    assert error in desk.refusal(NAMED, matrix=matrix, couriers=1)


def test_an_osrm_table_alone(desk):
    town = desk.read(SAMPLES / "osrm-table.json", couriers=2)
    assert (town.unit, town.scale, town.geographic) == ("s", 10, True)
    assert town.distances.tolist() == [[0, CLOSED, 132], [184, 0, 290], [125, 301, 0]]


def test_speeds_choose_osrms_distances(desk):
    stops = "name,lat,lon,service\ndepot,60,24,\nA,60.004,24,2\n"
    timed = desk.read(stops, matrix=json.dumps(OSRM), couriers=1)
    assert (timed.unit, timed.distances[0, 1], timed.service[0]) == ("s", 90, 120)
    assert desk.noticed("using the durations")
    driven = desk.read(stops, matrix=json.dumps(OSRM), couriers=1, speed=18)
    assert (driven.distances[0, 1] / driven.scale, driven.fleet[0].speed) == (700, 5)
    assert driven.unit == "s" and desk.noticed("using the distances")
    durations = json.dumps({"durations": OSRM["durations"]})
    assert "need distances" in desk.refusal(stops, matrix=durations, couriers=1, speed=18)


def test_minutes_and_km_h_need_the_unit_of_a_matrix(desk):
    stops, matrix = "lat,lon,service\n60,24,\n60.01,24,2\n", "0,1.5\n1.5,0\n"
    assert "add --matrix-unit" in desk.refusal(stops, matrix=matrix, couriers=1)
    town = desk.read(stops, matrix=matrix, couriers=1, matrix_unit="min")
    assert (town.unit, town.distances[0, 1], town.service[0]) == ("s", 90, 120)
    town = desk.read(stops, matrix=matrix, couriers=1, speed=18)
    assert town.distances[0, 1] == 1500 * town.scale and desk.noticed("taking the numbers as km")


def request(vehicle=(), job=(), **more):
    vehicles = [{"id": 1, "start_index": 0, "end_index": 0, "capacity": [4, 9], **dict(vehicle)}]
    jobs = [{"id": 7, "location_index": 1, "delivery": [1, 2], **dict(job)}]
    return json.dumps({"vehicles": vehicles, "jobs": jobs, "matrices": {"car": OSRM}} | more)


def test_the_vroom_sample_is_the_matrix_sample(desk):
    vroom = desk.read(SAMPLES / "vroom.json")
    assert np.array_equal(vroom.distances, desk.read(SAMPLES / "matrix.csv", couriers=2).distances)
    assert (vroom.capacities.tolist(), vroom.sizes.tolist()) == ([4, 4], [1] * 4)
    assert (vroom.unit, vroom.scale, vroom.names) == ("s", 1, ("1", "2", "3", "4", "depot"))


def test_vrooms_features(desk):
    vehicle = {"end_index": None, "skills": [3], "speed_factor": 0.5, "max_tasks": 2}
    town = desk.read(
        request(vehicle, {"service": 30, "skills": [3.0], "priority": 0}, shipments=[])
    )
    assert town.fleet == (Kind((4, 9), 1, None, Fraction(1, 2), frozenset("3"), 2),)
    assert (town.service.tolist(), town.needs, town.sizes.tolist()) == ([30], ({"3"},), [[1, 2]])


def test_vroom_with_locations_alone(desk):
    located = request({"start": [24, 60], "end": [24, 60]}, {"location": [24, 61]}, matrices=None)
    town = desk.read(located)
    assert (town.unit, town.bases, town.distances[0, 1] / town.scale) == ("m", 1, 111195)
    assert desk.read(located, speed=36).fleet[0].speed == 10


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (request(job={"setup": 9}), "jobs[0]: not supported: 'setup'"),
        (request(job={"pickup": [0, 1]}), "not supported: 'pickup'"),
        (request({"max_travel_time": 0}), "vehicles[0]: not supported: 'max_travel_time'"),
        (request(shipments=[{"amount": [1]}]), "not supported: 'shipments'"),
        (request({"start_index": None}), "a vehicle without a start"),
        (request({"capacity": [4]}), "the capacity has 1 numbers"),
        (request({"profile": "bike"}), "nothing for the vehicles' profile, 'bike'"),
        (request(job={"location_index": 2}), "must be a row of the matrix, from 0 to 1"),
        (request(matrices={"car": OSRM | {"costs": [[0, 1], [1, 0]]}}), "not supported: 'costs'"),
    ],
    ids=lambda value: value[:20],
)
def test_what_vroom_has_and_we_lack_is_refused_by_name(desk, content, error):
    assert error in desk.refusal(content)


class StraightRoads:
    """Every stop is 600 m and 100 s from every other."""

    traffic = "right"

    def __init__(self, path, profile, **options):
        assert profile == "bicycle"

    def table(self, points, names, bases):
        assert (names[-1], points[-1].tolist()) == ("Depot", [24.9444, 60.1699])
        apart = 1 - np.eye(len(points))
        return 100 * apart, 600 * apart


@pytest.mark.parametrize(
    ("speeds", "entry", "divisors"),
    [(("", ""), 100, [1, 1]), (("36", "18"), 600, [10, 5]), (("", "18"), 600, [6, 5])],
)
def test_roads_give_times_or_distances(desk, monkeypatch, speeds, entry, divisors):
    monkeypatch.setattr("portfolio.roads.RoadMap", StraightRoads)
    monkeypatch.chdir(desk.folder)
    fleet = FLEET.replace("14", speeds[0]).replace("18", speeds[1])
    town = desk.read(STOPS, fleet=fleet, roads="map.pbf", profile="bicycle")
    assert (town.unit, town.roads) == ("s", (str(desk.folder / "map.pbf"), "bicycle"))
    assert town.distances[0, 1] == entry * town.scale
    assert [kind.speed for kind in town.fleet] == divisors
    assert desk.noticed("go at 21.6 km/h") == (speeds == ("", "18"))
