import numpy as np
import pytest

from portfolio import Instance
from portfolio.views.placement import place
from tests.support import KINDS, random_instance
from tests.views.races import town


def with_matrix(distances):
    return Instance([0], [0] * (len(distances) - 1), distances)


def likeness(points, distances):
    """How well the drawn distances correlate with the true ones."""
    drawn = np.linalg.norm(points[:, None] - points, axis=2)
    return np.corrcoef(drawn.ravel(), distances.ravel())[0, 1]


def test_coordinates_are_used_where_there_are_any():
    coordinates = [[0, 0], [3, 4], [9, 9]]
    placement = place(town(1, 2, coordinates=coordinates))
    assert placement.points.tolist() == coordinates and not placement.estimated


@pytest.mark.parametrize("items", [5, 60, 1200])
def test_a_plane_is_recovered_from_its_distances(items):
    instance = town(items=items, unit=1000)
    placement = place(instance)
    assert placement.estimated and likeness(placement.points, instance.distances) > 0.999


@pytest.mark.parametrize("closed", [9_999, 10**12])
def test_closed_and_one_way_roads_do_not_distort_the_map(closed):
    true = town(items=60).distances
    shut = np.random.default_rng(0).random(true.shape) < 0.7
    assert likeness(place(with_matrix(np.where(shut, closed, true))).points, true) > 0.97


def test_an_item_that_no_road_reaches_does_not_crush_the_rest():
    true = town(items=40).distances
    cut = true.copy()
    cut[0, :] = cut[:, 0] = 10**12
    points = place(with_matrix(cut)).points
    assert likeness(points[1:], true[1:, 1:]) > 0.9
    assert np.ptp(points, axis=0).max() < 3 * true.max()


def test_a_free_way_home_does_not_pull_every_item_onto_the_depot():
    true = town(items=30).distances
    open_routes = true.copy()
    open_routes[:, -1] = 0
    assert likeness(place(with_matrix(open_routes)).points, true) > 0.99


def test_any_matrix_gives_finite_points():
    odd = [with_matrix(np.full((nodes, nodes), far)) for nodes in (1, 2, 4) for far in (0, 10**12)]
    for instance in [*odd, *map(random_instance, range(5 * len(KINDS)))]:
        points = place(instance).points
        assert points.shape == (instance.items + 1, 2) and np.isfinite(points).all()
