import numpy as np
import pytest

from portfolio.errors import InputError
from portfolio.roads import PROFILES, RoadMap, progress
from tests.roads.village import BLOCK, at, metres_along, needs_valhalla

pytestmark = needs_valhalla


def table(village, profile, *points, **options):
    names = [f"place {number}" for number in range(len(points))]
    return RoadMap(village, profile).table([at(*point) for point in points], names, **options)


def test_a_car_goes_around_a_one_way_street_and_a_walker_does_not(village):
    ends = (1.5, 0), (2.5, 0)
    assert table(village, "car", *ends)[1] / BLOCK == pytest.approx(
        np.array([[0, 1], [5, 0]]), rel=0.01
    )
    seconds, metres = table(village, "foot", *ends)
    assert metres / BLOCK == pytest.approx(np.array([[0, 1], [1, 0]]), rel=0.01)
    assert 4.5 < 3.6 * metres[0, 1] / seconds[0, 1] < 5.5


def test_each_profile_has_its_own_ways_and_pace(village):
    car, bicycle, foot = (table(village, profile, (2, 2), (3, 3)) for profile in PROFILES)
    assert car[1][0, 1] == pytest.approx(2 * BLOCK, rel=0.01)
    assert foot[1][0, 1] == pytest.approx(2**0.5 * BLOCK, rel=0.01)
    assert car[0][0, 1] < bicycle[0][0, 1] < foot[0][0, 1]


@pytest.mark.parametrize("profile", PROFILES)
def test_a_table_of_several_parts_agrees_with_the_shapes(village, profile):
    points = [at(*point) for point in np.random.default_rng(1).uniform(0, 7, (60, 2))]
    roads = RoadMap(village, profile)
    _, metres = roads.table(points, list(map(str, range(60))))
    for origin, destination in zip(range(60), np.roll(range(60), 7), strict=True):
        shape = roads.shape(points[origin], points[destination])
        assert metres_along(shape) == pytest.approx(metres[origin, destination], rel=0.01, abs=2)


@pytest.mark.parametrize("east, north", [(4.5, 4.2), (0.7, 6.2)], ids=["yard", "tunnel"])
def test_a_place_is_put_on_a_street_that_serves_it(village, east, north):
    shape = RoadMap(village, "car").shape(at(3, 3), at(east, north))
    assert shape[-1] == pytest.approx(at(east, int(north)), abs=1e-5)


def test_two_stops_at_one_address_are_no_way_apart(village):
    seconds, metres = table(village, "car", (1.5, 0), (1.5, 0))
    assert not seconds.any() and not metres.any()


@pytest.mark.parametrize("point", [at(-2, 3), at(7, 10), at(3, 3)[::-1], (10, 95), (np.nan, 50)])
def test_a_place_off_the_map_is_named(village, point):
    with pytest.raises(InputError, match=r"^'Mill' is off the map.* car within 250 m"):
        RoadMap(village, "car").table([at(1, 1), point], ["Depot", "Mill"])


def test_of_many_places_off_the_map_a_few_are_named(village):
    with pytest.raises(InputError, match=r"^'place 0', .*'place 4' and 3 more are off the map"):
        table(village, "foot", *[(-9, north) for north in range(8)])


def test_a_place_out_of_reach_is_named(village):
    points = (13, 0), (1, 1), (2, 2)
    with pytest.raises(InputError, match=r"^'place 0' is out of reach.* from 'place 1'"):
        table(village, "car", *points)
    with pytest.raises(InputError, match=r"^'place 1' and 'place 2' are out of reach"):
        table(village, "car", *points, bases=[0])


def test_an_island_with_a_base_of_its_own_is_infinitely_far(village):
    for values in table(village, "car", (1, 1), (2, 2), (12.2, 0), (13.5, 0), bases=[0, 2]):
        assert np.array_equal(np.isfinite(values), np.kron(np.eye(2), np.ones((2, 2))))
    assert RoadMap(village, "car").shape(at(1, 1), at(13, 0)) is None


def test_a_long_table_shows_its_progress_and_valhalla_says_nothing(village, capfd, monkeypatch):
    roads = RoadMap(village, "car")
    capfd.readouterr()
    monkeypatch.setattr(progress, "_FIRST_AFTER", 0)
    roads.table([at(1, 1), at(2, 2)], "ab")
    roads.shape(at(1, 1), at(13, 0))
    output, errors = capfd.readouterr()
    assert output == ""
    assert errors.startswith("portfolio: measured the ways from 2 of 2 places")
    assert errors.count("\n") == 1


def test_the_streets_in_a_box_come_once_each(village):
    streets = RoadMap(village, "car").streets((*at(4.9, 0.9), *at(5.1, 1.1)))
    lengths = [metres_along(line) for line in streets.main + streets.local]
    assert lengths == pytest.approx([BLOCK] * 4, rel=0.01)
