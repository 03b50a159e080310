from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pytest
from matplotlib.colors import to_rgb

from portfolio import Instance
from portfolio.views import palette
from portfolio.views.placement import ESTIMATED
from portfolio.views.plots import draw_race, save_race_plot
from tests.views.races import MARKUP, race, town, without_plan


def texts(result):
    picture = ElementTree.fromstring(draw_race(result, "svg"))
    return [element.text for element in picture.findall(".//{*}text")]


def test_an_svg_shows_the_name_as_typed_and_says_that_the_points_are_estimated():
    result = race(town(name=f"{MARKUP} 東京\x1b\udce9"))
    shown = texts(result)
    assert f"{MARKUP} 東京\\x1b\\xe9" in shown and ESTIMATED in shown
    assert f"courier 2: {result.plan.lengths[1]}" in shown


def test_real_coordinates_need_no_remark():
    assert ESTIMATED not in texts(race(town(1, 2, coordinates=[[0, 0], [3, 4], [9, 9]])))


def test_a_png_has_both_bounds_on_the_left_and_every_tour_on_the_right(tmp_path):
    save_race_plot(race(), tmp_path / "race.PNG")
    left, right = np.split(matplotlib.image.imread(tmp_path / "race.PNG")[..., :3], 2, axis=1)

    def pixels(half, colour):
        return (abs(half - to_rgb(colour)).max(axis=2) < 0.02).sum()

    assert min(pixels(left, colour) for colour in (palette.PLAN, palette.BOUND)) > 300
    assert min(pixels(right, palette.colour(courier)) for courier in range(3)) > 300


@pytest.mark.parametrize(
    ("result", "text"),
    [
        (without_plan(), "no plan"),
        (without_plan(events=()), "no plan"),
        (race(Instance([0], [], [[0]])), "depot"),
        (race(town(1000, 100, unit=10**9)), "depot"),
    ],
)
def test_unusual_races_are_drawn_too(result, text):
    assert text in texts(result)
