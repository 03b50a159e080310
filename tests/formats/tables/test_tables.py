import pickle
from fractions import Fraction

import pytest

from portfolio.formats import instance_files
from portfolio.formats.options import ReadOptions
from portfolio.problem.fleet import UNLIMITED, Kind
from tests.formats.samples import COURSE, INSTANCE, POINTS, edit
from tests.formats.tables.support import FLEET, PLANE, SAMPLES, STOPS, essence, haversine


def test_the_two_tables(desk):
    town = desk.read(STOPS, fleet=FLEET)
    assert desk.notices == []
    assert (town.names, town.courier_names) == (("Café", "007", "Mill", "Depot"), ("Van", "Bike"))
    assert town.fleet == (
        Kind((8000,), 3, 3, Fraction(35, 9), frozenset({"cold"})),
        Kind((2550,), 3, None, Fraction(5)),
    )
    assert (town.sizes.tolist(), town.size_units) == ([125, 800, 350], (("", 100),))
    assert (town.unit, (town.service / town.scale).tolist()) == ("s", [120, 210, 0])
    assert town.needs == ({"cold"}, set(), set())
    assert town.geographic and town.coordinates[3].tolist() == [24.9444, 60.1699]
    metres = haversine((24.94521, 60.17664), (24.9444, 60.1699))
    assert town.distances[0, 3] == round(metres * town.scale)
    assert essence(pickle.loads(pickle.dumps(town))) == essence(town)


def test_the_fleet_beside_the_stops_is_taken_unless_an_option_replaces_it(desk):
    assert desk.read(SAMPLES / "helsinki.csv").courier_names[2] == "Bike 1"
    equal = desk.read(SAMPLES / "helsinki.csv", couriers=2, capacity=90.25, speed=18, open=True)
    assert equal.fleet == (Kind((9025,), equal.items, None, Fraction(5)),) * 2
    assert desk.noticed("takes the place of 'helsinki.fleet.csv'")


def test_counts_stops_reloads_and_bases(desk):
    fleet = "Vehicle,Count,Max Stops,Reload,From,To\nVan,2,1,Yes,a,\nOff,0,,,,\nBike,,,no,,B\n"
    town = desk.read(PLANE + "C,1,1\nD,2,2\n", fleet=fleet)
    assert town.names == ("C", "D", "Depot", "A", "B")
    assert town.courier_names == ("Van 1", "Van 2", "Bike")
    van = Kind((UNLIMITED,), 3, 3, max_stops=1, reload=True)
    assert town.fleet == (van, van, Kind((UNLIMITED,), 2, 4))


def test_units_are_paired_by_name(desk):
    stops = "name,x,y,Volume (m³),Weight\ndepot,0,0,,\nA,1,1,0.125,7\n"
    town = desk.read(stops, fleet="capacity_kg,capacity_m3\n20,1.5\ninf,\n")
    assert town.size_units == (("m3", 1000), ("weight", 1))
    assert town.sizes.tolist() == [[125, 7]]
    assert town.capacities.tolist() == [[1500, 20], [UNLIMITED] * 2]
    assert "do not pair up" in desk.refusal(stops, fleet="capacity_bags\n20\n")
    assert "--capacity is one number" in desk.refusal(stops, couriers=1, capacity=3)


@pytest.mark.parametrize(
    ("stops", "options", "names", "notice"),
    [
        ("name,x,y\nA,0,0\nB,1,1\n", {}, ("B", "A"), "taking the first row, 'A'"),
        ("name,x,y\nA,0,0\nDEPOT,1,1\n", {}, ("A", "DEPOT"), None),
        ("x,y,type\n0,0,stop\n1,1,Depot\n2,2,\n", {}, ("1", "3", "2"), None),
        ("name,x,y\nA,0,0\nB,1,1\n", {"depot": "B"}, ("A", "B"), None),
        ("name,x,y\nA,0,0\nB,1,1\n", {"depot": 2}, ("A", "B"), None),
        ("name,x,y\n2,0,0\n1,1,1\n", {"depot": 2}, ("1", "2"), None),
        ("name,x,y,size\nA,0,0,4\nB,1,1,5\n", {"depot": 1}, ("B", "A"), "ignored for 'A'"),
        ("x,y,type\n0,0,depot\n1,1,depot\n2,2,\n", {}, ("3", "1", "2"), "leave from '1'"),
    ],
)
def test_depots(desk, stops, options, names, notice):
    assert desk.read(stops, couriers=1, **options).names == names
    assert desk.noticed(notice) if notice else not desk.notices


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("60.17368,", ",", "town.csv: row 4, column 'lat': the coordinate is missing"),
        ("60.17368,24.94024", "24.94024,60.17368", "row 4: '007' is 4,"),
        ("60.17368,24.94024", "0,0", "0, 0 is in the ocean"),
        ("60.17368", "120.5", "row 4, column 'lat': '120.5' is not from -90 to 90"),
        (",8,", ",-8,", "row 4, column 'size': '-8' is not from 0"),
        (",8,", ",8 kg,", "'8 kg' is not a number"),
        (",8,3.5,", ",8,3,5,", "row 4: there are 7 cells, and the header has 6"),
        ("Mill", '"Mill', "row 5: a cell's double quotes do not pair up"),
        ("service", "Latitude", "'lat' and 'Latitude' both give lat"),
        ("lon", "street", "need coordinates, in the column lon, or else --matrix"),
        ("needs\nDepot,60.1699,24.9444,,,", "type\nDepot,60,24,,,pickup", "pickups are not"),
        (",Depot,none", ",Dpot,none", "fleet.csv: row 3, column 'start': the base 'Dpot' is not"),
        ("Bike,25.5,18", "Bike,25.5,", "fleet.csv: row 3: there is no speed"),
        ("Bike,25.5,18", "Bike,25.5,0", "a speed must be above 0"),
        ("skills", "reload", "'cold' is not yes or no"),
        ("capacity", "count", "'25.5' is not a whole number"),
    ],
)
def test_a_fault_names_its_row(desk, old, new, error):
    assert error in desk.refusal(STOPS.replace(old, new), fleet=FLEET.replace(old, new))


@pytest.mark.parametrize(
    ("stops", "options", "error"),
    [
        (STOPS, {}, "add --couriers M, or --fleet FILE"),
        (STOPS, {"couriers": 2}, "cannot be added to distances in metres: give the couriers' spe"),
        (STOPS, {"couriers": 2, "fleet": FLEET}, "either --fleet or --couriers"),
        (STOPS, {"speed": 9, "fleet": FLEET}, "--speed only fills in what the fleet lacks"),
        (PLANE, {"couriers": 1, "depot": "Z"}, "--depot 'Z' is neither"),
        (PLANE, {"couriers": 1, "profile": "car"}, "--profile needs --roads"),
        (PLANE, {"couriers": 1, "roads": "map.pbf"}, "--roads needs the columns lat and lon"),
        (PLANE, {"couriers": 1, "matrix_unit": "km"}, "--matrix-unit needs --matrix"),
        (FLEET, {"couriers": 1}, "this is a fleet"),
        (COURSE, {"fleet": FLEET}, "--fleet cannot apply"),
        (COURSE, {"depot": "A"}, "--depot must be a node's number"),
        (COURSE, {"capacity": 2.5}, "--capacity must be a whole number"),
    ],
)
def test_no_option_is_ignored(desk, stops, options, error):
    assert error in desk.refusal(stops, **options)


def test_a_far_stop_that_is_no_clear_slip_draws_a_notice(desk):
    assert desk.read(STOPS + "Oulu,65.01,25.47,,,\n", fleet=FLEET).items == 4
    assert desk.noticed("check the coordinates: row 6 ('Oulu')")


def test_other_columns_are_carried_and_never_dropped_in_silence(desk):
    stops = "name,x,y,Phone,Time window,Priority\ndepot,0,0,,,\nA,1,1,0401,mornings,\n"
    town = desk.read(stops, fleet="name,Max distance (km)\nVan,80\n")
    assert dict(town.extras)["Phone"] == ("0401", "")
    assert desk.noticed("'Time window': if it gives time windows")
    assert desk.noticed("'Max distance (km)': if it gives limits on a tour's length")
    assert desk.noticed("no effect on the plan: 'Phone'") and not desk.noticed("Priority")


@pytest.mark.parametrize(
    ("title", "cell"), [("Service (s)", "90"), ("service_hours", "0.025"), ("Duration", "0:01:30")]
)
def test_service_in_other_units(desk, title, cell):
    town = desk.read(f"lat,lon,{title}\n60,24,\n60.1,24,{cell}\n", couriers=1, speed=20)
    assert town.service[0] == 90 * town.scale


def test_the_options_change_the_fleet_of_other_formats(desk):
    town = desk.read(POINTS, couriers=3, capacity=6, speed=1.5, open=True)
    assert town.fleet == (Kind((6,), 2, None, Fraction(3, 2)),) * 3
    assert desk.read(COURSE, couriers=4, capacity=20).capacities.tolist() == [20] * 4


def test_the_courses_format_as_csv_is_no_table(desk):
    course = "name,size\n" + COURSE.replace(" ", ",")
    assert desk.read(course).fingerprint == INSTANCE.fingerprint
    assert "line 7: the distance" in desk.refusal(edit(course, "38", "-38"))


def test_a_folders_fleets_matrices_and_results_are_no_instances(desk):
    for name in ("a.csv", "a.fleet.csv", "b.xlsx", "~$b.xlsx", "times.csv", "map.osm.pbf"):
        desk.write(name, "")
    for name in ("vroom.json", "osrm-table.json"):
        desk.write(name, (SAMPLES / name).read_bytes())
    desk.write("7.json", '{"cp": {"sol": [[1]], "settings": {"matrix": "m.csv"}}}')
    found = instance_files(desk.folder, ReadOptions(matrix=desk.folder / "times.csv"))
    assert [path.name for path in found] == ["a.csv", "b.xlsx", "osrm-table.json", "vroom.json"]
