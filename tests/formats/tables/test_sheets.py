"""Sheets as people have them: each is read rightly, or refused with a way out that works."""

from fractions import Fraction

import pandas as pd
import pytest

from portfolio.problem.fleet import UNLIMITED
from tests.formats.tables.support import FLEET, PLANE, STOPS, essence
from tests.formats.tables.test_saving import saved, workbook
from tests.support import SHEETS

CZECH = "Jmenovka;Sever;Východ;Břemeno (kg)\nSklad;50,08;14,42;\nMlýn;50,09;14,44;2,5\n"
GLOBE = "name,lat,lon,size\nA,48.12,11.52,1\nB,48.08,11.55,2\n"


def readings(instance):
    return {column.title: column.read_as for column in instance.provenance.columns}


@pytest.mark.parametrize(
    ("file", "names", "sizes"),
    [
        ("german.csv", ("Mühle", "Lager"), [2]),
        ("finnish.csv", ("Mylly", "varasto"), [2]),
        ("is-depot.csv", ("A", "B", "Hub"), [0, 8]),
        ("repeated-customer.csv", ("D1", "D2", "D3", "DEPOT"), [1, 1, 1]),
        ("demand-pickup.csv", ("A", "B", "Depot"), [0, 0]),
        ("escaped.xlsx", ("Mill back door", "depot"), [0]),
    ],
)
def test_names_and_sizes(desk, file, names, sizes):
    town = desk.read(SHEETS / file, couriers=1)
    assert (town.names, town.sizes.tolist()) == (names, sizes)


def test_fleets(desk):
    assert desk.read(SHEETS / "max-capacity.csv").capacities.tolist() == [500, 800, 100]
    camel = desk.read(SHEETS / "camel.csv")
    assert [(camel.names[k.start], camel.names[k.end], k.max_stops) for k in camel.fleet] == [
        ("A", "A", 1)
    ] * 2
    own = desk.read(SHEETS / "own-starts.csv")
    assert own.names[: own.items] == ("A", "B", "C")
    assert own.coordinates[own.starts].tolist() == [[11.6, 48.2], [11.4, 48.0]]
    assert [kind.speed for kind in own.fleet] == [Fraction(50, 3), Fraction(25, 9)]


@pytest.mark.parametrize(
    ("file", "matrix", "warnings"),
    [
        ("demand-pickup.csv", None, ["'demand_pickup': pickups"]),
        ("rules.csv", None, ["their rows: 'Quay'", "'Deliver from', since", "'Deliver by', since"]),
        ("degrees-as-xy.csv", None, ["x and y look like degrees"]),
        ("is-depot.csv", None, ["no capacity limits the stops' 'size'"]),
        ("three.csv", "no-route.csv", ['2147483647 looks like "no route"']),
        ("three.csv", "all-zero.json", ["is 0, though they lie 4.9 km apart"]),
        ("three.csv", "negative.json", ["between -1 and 0 are taken as 0", "4.9 km apart"]),
    ],
)
def test_each_doubt_gets_one_warning_of_its_own(desk, file, matrix, warnings):
    town = desk.read(SHEETS / file, couriers=1, matrix=matrix and SHEETS / matrix)
    assert list(town.provenance.warnings) == desk.notices
    assert len(desk.notices) == len(warnings)
    assert all(part in notice for part, notice in zip(warnings, desk.notices, strict=True))


def test_no_title_hides_in_a_count_of_others(desk):
    titles = [f"Remark {letter}" for letter in "ABCDEFGHIJ"]
    desk.read(f"name,x,y,{','.join(titles)}\ndepot,0,0{',a' * 10}\n", couriers=1)
    assert all(desk.noticed(title) for title in titles)


def test_a_unit_square_and_a_far_stop_draw_no_warning(desk):
    desk.read("name,x,y\ndepot,0.5,0.5\nA,0.13,0.92\nB,0.71,0.08\n", couriers=1)
    assert desk.notices == []
    desk.read("name\ndepot\nA\nB\n", matrix="0,3,900\n3,0,5\n900,5,0\n", couriers=1)
    assert desk.notices == []


@pytest.mark.parametrize(
    ("stops", "cause"),
    [
        (SHEETS / "addresses.csv", "the stops need coordinates"),
        (SHEETS / "no-coordinates.csv", "the stops need coordinates"),
        (
            CZECH,
            "'Sever', 'Východ', 'Břemeno (kg)'. If one of these is meant, add --column lat=",
        ),
        ("ident,aa,bb\n0,0,0\n1,0,5\n2,3,4\n3,1,1\n4,2,2\n5,7,1\n", "the header has 'ident'"),
        ("Mill,3,4\nQuay,5,6\nYard,1,1\n", "there is no header"),
        ("NAME;TYPE;DIMENSION\nMill;shop;3\nQuay;shop;4\n", "the stops need coordinates"),
        ("CUST NO.,READY TIME\n1,0\n2,912\n3,825\n", "the stops need coordinates"),
    ],
)
def test_a_table_is_refused_as_a_table(desk, stops, cause):
    assert cause in desk.refusal(stops, couriers=1)


def test_column_and_ignore_settle_the_rest(desk):
    column = ["name=jmenovka", "lat=Sever", "lon=Východ", "size=Břemeno (kg)"]
    fleet = "Vůz,Unese,speed\nTatra,9,fast\n"
    town = desk.read(
        CZECH, fleet=fleet, column=[*column, "capacity=Unese"], ignore=["speed", "Vůz"]
    )
    assert (town.names, town.size_units) == (("Mlýn", "Sklad"), (("kg", 10),))
    assert (town.capacities.tolist(), readings(town)["speed"]) == ([90], "ignored")
    assert not desk.noticed("speed")
    degrees = desk.read(
        SHEETS / "degrees-as-xy.csv", couriers=1, speed=9, column={"lon": "x", "lat": "y"}
    )
    assert degrees.geographic and desk.notices == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            {"column": "size=Wieght"},
            "--column cannot apply to 'Wieght': the titles are 'name', 'x'",
        ),
        ({"ignore": "Phone"}, "--ignore cannot apply to 'Phone'"),
        ({"column": "capacity=x"}, "its table has no use for that name"),
        ({"column": "height=x"}, "'height' is no column of ours"),
        ({"column": "x"}, "--column takes NAME=TITLE"),
    ],
)
def test_a_column_option_that_does_not_apply_is_refused(desk, options, cause):
    assert cause in desk.refusal(PLANE, couriers=1, **options)


def test_of_two_rivals_the_plainer_is_read_and_the_other_named(desk):
    stops = "name,x,y,Weight,Total weight,Parcel size\ndepot,0,0,,,\nA,1,1,2,6,XL\n"
    assert desk.read(stops, couriers=1, capacity=9).sizes.tolist() == [2]
    assert desk.noticed("add --column 'size=Total weight'") and desk.noticed("'Parcel size'")
    assert desk.read(stops, couriers=1, column="size=Total weight").sizes.tolist() == [6]
    twins = "name,x,y,size,demand\ndepot,0,0,,\nA,1,1,2,6\n"
    assert "both give size: --ignore one" in desk.refusal(twins, couriers=1)
    assert desk.read(twins, couriers=1, ignore="size").sizes.tolist() == [6]


def test_a_title_with_an_unknown_word_is_read_if_the_cells_bear_it_out(desk):
    stops = (
        "Pharmacy name,Pharmacy lat,Pharmacy lon,Laundry weight\nA,48.121,11.521,\nB,48.1,11.5,4\n"
    )
    town = desk.read(stops, couriers=1)
    assert (town.names, town.sizes.tolist(), town.geographic) == (("B", "A"), [4], True)
    assert desk.noticed("taking the column 'Laundry weight' as size")
    parcels = desk.read("name,x,y,Länge,Breite\ndepot,0,0,,\nA,1,1,30,20\n", couriers=1)
    assert not parcels.geographic


@pytest.mark.parametrize(("title", "cell"), [("GPS", "48.1, 11.5"), ("lng/lat", "(11.5 48.1)")])
def test_both_coordinates_in_one_cell(desk, title, cell):
    town = desk.read(f'name;{title}\ndepot;"{cell}"\nA;"{cell}"\n', couriers=1)
    assert town.coordinates.tolist() == [[11.5, 48.1]] * 2


def test_capacities_are_converted_to_the_sizes_unit(desk):
    stops = "name,x,y,Gewicht (kg),Liter\ndepot,0,0,,\nA,1,1,7,30\n"
    town = desk.read(stops, fleet="Nutzlast (t),Volumen (m³)\n2,4\n")
    assert town.capacities.tolist() == [[2000, 4000]]


def test_repeated_names_are_told_apart(desk):
    stops = "name,x,y\ndepot,0,0\nMill,1,1\nMill,2,2\nMill (2),3,3\n"
    town = desk.read(stops, fleet="name,capacity\nVan,\nVan,\n")
    assert town.names[:3] == ("Mill", "Mill (3)", "Mill (2)")
    assert town.courier_names == ("Van", "Van (2)") and desk.noticed("told apart")


def test_a_stop_is_known_by_any_of_its_names(desk):
    town = desk.read(SHEETS / "repeated-customer.csv", fleet="name,start\nVan,Mill\n")
    assert town.names[town.fleet[0].start] == "D3"


def test_speed_and_capacity_fill_in_what_a_fleet_lacks(desk):
    assert desk.read(SHEETS / "no-speed.csv", speed=36).fleet[1].speed == 10
    town = desk.read(GLOBE, fleet="id,capacity,speed\n1,5,18\n2,,\n3,inf,\n", capacity=7, speed=36)
    assert [(*kind.capacity, kind.speed) for kind in town.fleet] == [
        (5, 5),
        (7, 10),
        (UNLIMITED, 10),
    ]
    assert desk.read(STOPS, fleet=FLEET, speed=36, ignore="speed").fleet[1].speed == 10


def test_a_plural_above_names_is_no_count(desk):
    assert desk.read(PLANE, fleet="Trucks,capacity\nTruck 1,5\nTruck 2,5\n").couriers == 2


def test_times_in_start_and_end_are_no_bases(desk):
    town = desk.read(PLANE, fleet="name,start,end\nVan,08:00,17:00\n")
    assert town.fleet[0].end == town.depot and desk.noticed("the times in the column 'start'")


@pytest.mark.parametrize(
    ("last", "items"),
    [
        ("Total,,,3", 1),
        ("Summe:,,,99", 1),
        (",,,3", 1),
        ("Total of 2 orders,,,", 1),
        ("Total,48.1,11.5,3", 1),
        ("Total,96.2,23.07,", 1),
        ("Total,48.1,11.5,4", 2),
        ("Total Energies,48.1,11.5,3", 2),
    ],
)
def test_a_row_of_totals_is_no_stop_but_a_filling_station_is(desk, last, items):
    assert desk.read(GLOBE + last, couriers=1).items == items
    assert desk.noticed("row 4: this is a row of totals") == (items == 1)


@pytest.mark.parametrize("name", ["Grand Hotel", "Total Energies", "Gross"])
def test_a_stop_that_lacks_its_coordinates_is_not_taken_for_totals(desk, name):
    assert "the coordinate is missing" in desk.refusal(f"{GLOBE}{name},,,7", couriers=1)


def test_totals_among_the_stops_and_below_the_fleet(desk):
    stops = GLOBE + "Subtotal,,,3\nC,48.1,11.5,1\n"
    assert desk.read(stops, fleet="name,capacity\nVan,5\nBike,5\nGesamt,10\n").couriers == 2
    assert desk.read(stops, fleet="capacity\n5\n5\n10\n").couriers == 3
    assert "row 4, column 'lon': the coordinate is missing" in desk.refusal(
        GLOBE + "C,,,3", couriers=1
    )


def test_bases_in_a_file_a_frame_or_a_sheet(desk):
    bases, fleet = "name,lat,lon\nNorth,48.2,11.5\nSouth,48.0,11.5\n", "start,end\nSouth,North\n"
    town = desk.read(GLOBE, fleet=fleet, bases=desk.write("depots.csv", bases))
    assert town.names == ("A", "B", "North", "South")
    assert (town.fleet[0].start, town.fleet[0].end) == (3, 2)
    frame = pd.read_csv(desk.folder / "depots.csv")
    assert essence(desk.read(GLOBE, fleet=fleet, bases=frame)) == essence(town)
    book = workbook(Depots=bases, Monday=GLOBE, Drivers=fleet)
    assert essence(desk.read(desk.write("week.xlsx", saved(book)))) == essence(town)
    desk.write("town.bases.csv", bases)
    assert essence(desk.read(GLOBE, fleet=fleet)) == essence(town)


def test_bases_by_coordinates(desk):
    fleet = "name,start,start_x,start_y,end_x,end_y\nA1,,0,0,,\nA2,Yard,3,4,9,9\nA3,Yard,,,9,9\n"
    town = desk.read(PLANE, fleet=fleet)
    assert town.names == ("A", "B", "Depot", "Yard", "end of A2")
    assert [(kind.start, kind.end) for kind in town.fleet] == [(2, 2), (3, 4), (3, 4)]
    assert "column 'start_y': the coordinate is" in desk.refusal(
        PLANE, fleet="start_x,start_y\n1,\n"
    )
    assert "need those too" in desk.refusal(PLANE, fleet="start_lat,start_lon\n1,2\n")
    matrix = "0,1,2\n1,0,3\n2,3,0\n"
    assert "no row for the start" in desk.refusal(PLANE, fleet="x,y\n7,7\n", matrix=matrix)


@pytest.mark.parametrize("title", ["Drivers", "Fahrzeuge", "Sheet2"])
def test_a_workbook_s_fleet_is_found_by_its_columns(desk, title):
    stops = STOPS.replace("007", "Quay")
    expected = essence(desk.read(stops, fleet=FLEET))
    book = workbook(**{title: FLEET}, Monday=stops, Tuesday=stops, Prices="name,price\nA,3\n")
    assert essence(desk.read(saved(book))) == expected
    assert desk.noticed("sheets not read: 'Tuesday', 'Prices'")
    assert (
        essence(desk.read(stops, fleet=saved(workbook(Notes="Hi", **{title: FLEET})))) == expected
    )


def test_two_sheets_that_may_be_the_fleet_are_refused(desk):
    sheets = {"Monday": STOPS, "Early": FLEET, "Late": FLEET}
    assert "name one of them fleet" in desk.refusal(saved(workbook(**sheets)))
    assert desk.read(saved(workbook(**sheets, fleet=FLEET))).couriers == 2


def test_matrices_and_requests(desk):
    stops = SHEETS / "three.csv"
    refusal = desk.refusal(stops, matrix=SHEETS / "one-row.json", couriers=1)
    assert "it is 1 by 3, and every pair" in refusal
    assert desk.read(stops, matrix=SHEETS / "negative.json", couriers=1).distances[0, 1] == 0
    assert desk.read(SHEETS / "vroom-defaults.json").courier_names == ("Van", "Van (2)")
    request = (SHEETS / "vroom-defaults.json").read_text()
    defaults = request.replace('"fixed": 0}', '"per_hour": 3600}, "time_window": [0, 4294967295]')
    assert desk.read(defaults).couriers == 2
    assert "not supported: 'costs'" in desk.refusal(request.replace('"fixed": 0', '"fixed": 5'))
    loaded = request.replace('"Parcel"', '"Parcel", "amount": [9], "delivery": [2]')
    assert desk.read(loaded.replace('"Van"', '"Van", "capacity": [4]')).sizes.tolist() == [2, 2]
