import datetime as dt
import io
import random

import openpyxl
import pandas as pd
import pytest

from portfolio.problem.clock.windows import ALWAYS, NEVER
from tests.formats.tables.test_fuzz import ROUNDS, damaged, is_read
from tests.formats.tables.test_matrices import request

VAN = "name,speed\nVan,30\n"


def stops(titles, *cells, depot=None):
    depot = "," * titles.count(",") if depot is None else depot
    rows = [f"S{row},60.{row},24,{each}" for row, each in enumerate(cells, 1)]
    return "\n".join([f"name,lat,lon,{titles}", f"Depot,60,24,{depot}", *rows, ""])


def hours(town, *times):
    return [None if time == NEVER else time / town.scale / 3600 for time in times]


def windows(town, item=0):
    return [tuple(hours(town, *window)) for window in town.windows[item]]


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("earliest,latest", "8:30,2pm", [(8.5, 14)]),
        ("earliest,latest", ",10:00", [(0, 10)]),
        ("earliest,latest", "22:00,02:00", [(22, 26)]),
        ("earliest,latest", "20:00,00:00", [(20, 24)]),
        ("earliest,latest", "2026-03-02 22:00,2026-03-03 01:00", [(22, 25)]),
        ("earliest,latest", "2026-03-02T08:00+01:00,2026-03-02T09:00Z", [(8, 10)]),
        ("window", "08:00-10:00; 14:00-16:00", [(8, 10), (14, 16)]),
        ("Érkezés", "08:00-10:00", [(8, 10)]),
        ("from 1,to 1,from 2,to 2", "8:00,9:00,13:00,14:00", [(8, 9), (13, 14)]),
        ("earliest,finish_by,service", "8:00,10:00,30", [(8, 9.5)]),
        ("earliest_min,latest_min", "480,600", [(8, 10)]),
    ],
)
def test_windows(desk, titles, cells, expected):
    assert windows(desk.read(stops(titles, cells), fleet=VAN)) == expected


@pytest.mark.parametrize(
    ("cells", "reading"),
    [
        ("9,13.5", "hours from midnight"),
        ("9.00,13.30", "as in 8.30"),
        ("0900,1330", "as in 1730"),
        ("540,810", "minutes from midnight"),
        ("32400,48600", "seconds from midnight"),
        ("0.375,0.5625", "shares of a day"),
        ("46083.375,46083.5625", "spreadsheet's dates"),
    ],
)
def test_bare_numbers_are_read_with_a_notice(desk, cells, reading):
    assert windows(desk.read(stops("earliest,latest", cells), fleet=VAN)) == [(9, 13.5)]
    assert desk.noticed(reading)


@pytest.mark.parametrize(
    ("titles", "cells", "error"),
    [
        ("earliest,latest", ["8:00,9:00", "8:00,soon"], "row 4, column 'latest': 'soon' is not a"),
        ("window", ["8:00-9:00", "8:00"], "row 4, column 'window': '8:00' is not a window"),
        ("earliest,latest", ["600,900"], "may be hours and minutes, as in 1730 or minutes"),
        ("earliest,latest", ["2026-03-02 9:00,2026-03-02 8:00"], "row 3: a window or a shift ends"),
        ("window", ["; ".join(f"{h}:00-{h}:30" for h in range(17))], "at most 16 windows"),
    ],
)
def test_a_fault_is_named_with_its_row(desk, titles, cells, error):
    assert error in desk.refusal(stops(titles, *cells), fleet=VAN)


def test_a_column_with_no_time_is_carried_with_a_warning(desk):
    town = desk.read(stops("window", "mornings"), fleet=VAN)
    assert not town.has_clock and desk.noticed("ignores the column 'window'")
    assert dict(town.extras)["window"][0] == "mornings"


def test_times_are_not_taken_for_metres(desk):
    town = desk.read(stops("latest", "9:00"), fleet="name,Max time\nVan,150\n")
    assert not town.has_clock and desk.noticed("'latest', since") and desk.noticed("'Max time', si")
    town = desk.read(stops("size", "1"), fleet="name,max_length\nVan,150\n")
    assert town.fleet[0].max_length == 150 * town.scale


def test_elsewhere_times_are_in_the_unit_of_length(desk):
    town = desk.read("name,x,y,window\nDepot,0,0,\nA,3,4,10-20; 50-60\n", couriers=1)
    assert town.windows[0] == ((10, 20), (50, 60))


def test_a_fleets_times_and_a_depots_hours(desk):
    titles = "shift_start,leave_by,shift_end,max_length,break,break_window,reload,reload_time"
    fleet = f"name,speed,{titles}\nVan,30,7:00,8am,17:00,7:30,45,11:00-13:00,yes,15\n"
    town = desk.read(stops("window", "", depot="6:00-18:00"), fleet=fleet)
    van = town.fleet[0]
    assert hours(town, van.shift_start, van.leave_by, van.shift_end) == [7, 8, 17]
    assert hours(town, van.max_length, van.reload_time, *van.rest) == [7.5, 0.25, 0.75, 11, 13]
    assert hours(town, *van.start_hours[0], *van.end_hours[0]) == [6, 18, 6, 18]
    assert town.windows[0] == ALWAYS


def test_a_night_shift_meets_the_small_hours(desk):
    town = desk.read(stops("window", "01:00-02:00"), fleet="speed,shift\n30,22:00-06:00\n")
    assert (25, 26) in windows(town) and hours(town, town.fleet[0].shift_end) == [30]


def test_the_options_set_all_couriers(desk):
    town = desk.read(stops("size", "1"), couriers=2, speed=30, leave_at="8am", max_length="2h")
    for kind in town.fleet:
        assert hours(town, kind.shift_start, kind.leave_by, kind.max_length) == [8, 8, 2]


def test_a_workbooks_and_a_frames_own_times(desk):
    rows = [
        ["name", "lat", "lon", "earliest", "latest"],
        ["Depot", 60, 24, None, None],
        ["A", 60.1, 24, dt.time(8, 30), dt.timedelta(hours=25)],
    ]
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    for table in saved.getvalue(), pd.DataFrame(rows[1:], columns=rows[0]):
        assert windows(desk.read(table, fleet=VAN)) == [(8.5, 25)]


def test_vrooms_times(desk):
    rest = {"id": 1, "time_windows": [[200, 300]], "service": 60}
    vehicle = {"time_window": [100, 900], "breaks": [rest]}
    town = desk.read(request(vehicle, {"time_windows": [[0, 9], [500, 600]]}))
    van, scale = town.fleet[0], town.scale
    assert town.windows[0] == ((0, 9 * scale), (500 * scale, 600 * scale))
    times = van.shift_start, van.shift_end, *van.rest
    assert [time / scale for time in times] == [100, 900, 60, 200, 300]
    assert "several breaks" in desk.refusal(request({"breaks": [rest, rest | {"id": 2}]}))
    assert "ends before it starts" in desk.refusal(request(job={"time_windows": [[9, 0]]}))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("target", ["stops", "fleet"])
def test_damaged_days(desk, target):
    rng, read = random.Random(target), 0
    files = {
        "stops": stops("window,latest,service", "8:00-9:00; 2-4pm,17,5", ",2026-03-02 9:00,1h"),
        "fleet": "speed,shift,break,break_window,max_length\n30,7:00-17:00,30,11-13,8h\n",
    }
    for _ in range(ROUNDS):
        texts = files | {target: damaged(files[target], rng)}
        read += is_read(desk, texts["stops"], fleet=texts["fleet"])
    assert 0 < read < ROUNDS
