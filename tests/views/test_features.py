"""Every display on an instance with names, units and all the features."""

import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from rich.cells import cell_len

from portfolio import Courier, Instance
from portfolio.problem.naming import path_of, place_name
from portfolio.problem.start.greedy import greedy_plan
from portfolio.views.axis import round_lengths
from portfolio.views.dashboard.frame import draw_frame
from portfolio.views.dashboard.live import Dashboard
from portfolio.views.measures import full_length, length_text
from portfolio.views.placement import place
from portfolio.views.plots import draw_race
from portfolio.views.progress import ProgressLines
from portfolio.views.report.drawings import map_of
from portfolio.views.summary import print_summary
from portfolio.views.terminal import Pen
from tests.fleets import NO_CLOCK, random_fleet
from tests.views.races import NAMES, Terminal, day, race, town

DAY = day()


def summary(result):
    print_summary(result, stream := io.StringIO())
    return stream.getvalue().replace("→", ">")


def frame(result, width=100, height=30):
    lines = draw_frame(result, {}, Pen(), width, height)
    return ["".join(segment.text for segment in line) for line in lines]


@pytest.mark.parametrize(
    ("length", "scale", "unit", "text"),
    [
        (450, 10, "s", "45 s"),
        (750, None, "s", "12 min 30 s"),
        (35996, 10, "s", "1 h 00 min"),
        (3900, 1, "s", "1 h 05 min"),
        (850, None, "m", "850 m"),
        (9996, 10, "m", "1.00 km"),
        (12_400, 1, "m", "12.4 km"),
        (22273, 100, None, "222.73"),
        (206, None, None, "206"),
    ],
)
def test_a_length_in_its_unit(length, scale, unit, text):
    assert length_text(length, scale, unit) == text


def test_places_without_names():
    instance = DAY.instance.derive(names=None)
    assert [place_name(instance, node) for node in (0, 6, 7)] == ["1", "base 1", "base 2"]
    assert place_name(town(), 12) == "depot"
    paths = [path_of(instance, *each) for each in enumerate(DAY.plan.tours)]
    assert paths == [[6, 0, 1, 6, 2, 6], [7, 3, 4], [6, 5, 7]]


@pytest.mark.parametrize(
    ("window", "scale", "unit", "labels"),
    [
        ((35_000, 56_000), 10, "s", ["1 h 00 min", "1 h 10 min", "1 h 20 min", "1 h 30 min"]),
        ((3590, 3625), 1, "s", ["0:59:50", "1:00:00", "1:00:10", "1:00:20"]),
        ((100, 190), 1, "s", ["2 min 00 s", "2 min 30 s", "3 min 00 s"]),
        ((3000, 15_000), 1, "s", ["1 h", "2 h", "3 h", "4 h"]),
        ((12_310, 12_690), 1, "m", ["12.4 km", "12.5 km", "12.6 km"]),
        ((2210, 2390), 100, None, ["22.5", "23.0", "23.5"]),
    ],
)
def test_an_axis_is_round_in_the_users_unit(window, scale, unit, labels):
    marks = round_lengths(*window, 4, scale, unit)
    assert [label for _, label in marks] == labels
    assert all(window[0] <= value <= window[1] for value, _ in marks)


def test_the_summary_has_names_units_and_each_feature():
    text = summary(DAY)
    assert "North hub > Café Aalto > _[red]<b>$x^$ > (reload) > 東京タワー > North hub\n" in text
    assert "South hub > a\\x1b[2J\\nb > long long" in text and "long > South hub" not in text
    assert "North hub > 007 > South hub\n" in text
    assert "25/30 kg, 4 m3" in text and "12.5 kg, 2 m3" in text and " 2/2 " in text
    assert re.search(r"longest tour  \d h \d\d min, found", text)
    assert not re.search(r"\d{6}", text)


@pytest.mark.parametrize("width", [60, 80, 120])
def test_names_keep_within_the_window(width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    print_summary(replace(DAY, workers=()), terminal := Terminal())
    assert "007" in terminal.plain() and "\x1b" not in terminal.plain()
    assert max(map(cell_len, terminal.plain().splitlines())) <= width
    lines = frame(DAY, width)
    assert {cell_len(line) for line in lines} == {width} and all(map(str.isprintable, lines))


def test_the_dashboard_has_names_and_units():
    text = "\n".join(frame(DAY))
    assert re.search(r"Åsa .* \d h \d\d min .* 25/30 kg", text) and "12.5 kg" in text
    assert re.search(r"\d h \d\d min┤", text) and re.search(r"≤\d h \d\d min", text)
    assert not re.search(r"\d{5}", text)


def test_no_limit_is_not_a_number():
    result = race(Instance([Courier(), Courier(99)], town().sizes, town().distances))
    for text in (summary(result), "\n".join(frame(result))):
        assert "17/99" in text and " 16 " in text and "16/" not in text


@pytest.mark.parametrize(("goal", "word"), [("balance", "balancing"), ("total", "shortening")])
def test_the_second_stage_shows_at_once_and_is_told_once(goal, word):
    second = replace(DAY, second_stage=goal)
    assert all(word in frame(second, width, 8)[0] for width in (50, 80))
    progress = ProgressLines(stream := io.StringIO())
    with Dashboard(terminal := Terminal()) as dashboard:
        for result in (DAY, second, second):
            assert word not in stream.getvalue() or result is second
            progress(result)
            dashboard(result)
    assert stream.getvalue().count(word) == 1 and word in terminal.getvalue()
    assert f"plan  {DAY.objective} ({full_length(DAY.objective, 10, 's')})" in stream.getvalue()


def test_the_plot_keeps_names_as_text():
    texts = [text.strip("\u200b") for text in ElementTree.XML(draw_race(DAY, "svg")).itertext()]
    assert {NAMES[1], f"{NAMES[1]}:", "Åsa:", "North hub", "bases"} <= set(texts)
    assert any(re.fullmatch(r"\d h \d\d min", text) for text in texts)
    assert not any("long " * 4 in text for text in texts)


def test_the_map_has_each_base_and_leaves_open_tours_open():
    drawn = map_of(DAY.instance, DAY.routes)
    assert [name for name, _, _ in drawn.bases] == ["North hub", "South hub"]
    assert [tour.path.count("L") for tour in drawn.tours] == [4, 2, 2]
    assert [tour.path.endswith("Z") for tour in drawn.tours] == [True, False, False]
    assert drawn.tours[0].caption.startswith("Åsa: 3 items, 1 reload, length ")
    assert drawn.tours[0].caption.endswith("fullest trip 25 of 30 kg, fullest trip 4 m3")


def test_degrees_of_longitude_shrink_with_the_latitude_even_across_the_date_line():
    degrees = np.array([[179.0, 59.5], [-179, 60.5], [180, 60]])
    placement = place(town(1, 2).derive(coordinates=degrees, geographic=True))
    assert np.array_equal(placement.points, degrees)
    assert np.ptp(placement.flat, axis=0) == pytest.approx([1, 1])


@pytest.mark.parametrize("feature", NO_CLOCK)
def test_each_feature_alone_is_shown(feature):
    instance = next(i for seed in range(50) if greedy_plan(i := random_fleet(seed, [feature])))
    result = race(instance, tours=greedy_plan(instance).tours)
    assert f"longest tour  {result.objective}" in summary(result)
    assert f"longest tour {result.objective}" in frame(result)[1]
    assert len(map_of(instance, result.routes).bases) == instance.bases
