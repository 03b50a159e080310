"""Instances with no matrix, against the same instances with one."""

import pickle

import numpy as np
import pytest

from portfolio import Courier, InputError, Instance, generate
from portfolio.problem.bounds import lone_tours, simple_bound
from portfolio.problem.bounds.points import neighbour_bound
from portfolio.problem.fleet import MAX_POINT_ITEMS, Cargo, Kind
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import complete, greedy_plan
from portfolio.problem.subinstance import Part
from portfolio.problem.travel import geometries
from portfolio.problem.travel.points import NoMatrix, Points
from portfolio.problem.travel.rounding import Rounding
from tests.fleets import optimum_of
from tests.support import with_matrix, without_matrix

GEOMETRIES = [g for g in vars(geometries).values() if isinstance(g, geometries.Geometry)]
every_geometry = pytest.mark.parametrize("geometry", GEOMETRIES, ids=lambda g: g.name)


def plain(points, couriers=1):
    items = len(points) - 1
    fleet = [Kind((0,), items, items)] * couriers
    return Instance.assemble(fleet, Cargo.of(np.zeros(items, np.int64)), points)


def crowded(seed, count=60):
    """Coordinates of which many are equal."""
    rng = np.random.default_rng(seed)
    return (rng.random((count // 2, 2)) * 50)[rng.geometric(0.1, count) % (count // 2)]


@every_geometry
@pytest.mark.parametrize("rounding", Rounding)
def test_the_recipe_for_compiled_code_gives_the_distances(geometry, rounding):
    points = Points(geometry, np.random.default_rng(0).random((40, 2)) * 50, 3, rounding)
    axes = points.places.T
    norms = geometries.norms(points.norm, axes[:, :, None], axes[:, None])
    recipe = np.floor(points.factor * norms + points.offset) * (1 - np.eye(40))
    assert points.places.shape == (40, 3)
    assert (recipe == points[:, :]).all()
    assert (points.rounding(points.farthest) >= points[:, :].max(axis=1)).all()


@every_geometry
@pytest.mark.parametrize("count", [1, 7, 100])
def test_the_nearest_are_those_of_the_matrix(geometry, count):
    points = Points(geometry, crowded(count), 100)
    near, matrix = points.nearest(count), points[:, :]
    np.fill_diagonal(matrix, -1)
    assert (np.take_along_axis(matrix, near, 1) == np.sort(matrix)[:, 1 : count + 1]).all()
    assert all(len(set(row)) == len(row) for row in near.tolist())


def test_thousands_of_items_at_one_spot_have_different_neighbours_and_get_a_plan():
    points = Points(geometries.EUCLIDEAN, np.zeros((MAX_POINT_ITEMS + 1, 2)))
    assert set(np.bincount(points.nearest(5).ravel())) == {5}
    assert greedy_plan(plain(points, 3)).objective == simple_bound(plain(points)) == 0


@pytest.mark.parametrize(
    "use", [np.asarray, list, lambda d: d[:, :], lambda d: d[np.ix_(range(5000), range(5000))]]
)
def test_asking_for_the_whole_matrix_is_an_error(use):
    with pytest.raises(NoMatrix, match="no full matrix"):
        use(Points(geometries.EUCLIDEAN, np.zeros((5000, 2))))


def test_with_every_feature_it_measures_as_the_matrix_does():
    dense = generate(6, 80, features="all")
    free = pickle.loads(pickle.dumps(without_matrix(dense)))
    assert dense.points is None and free.points is not None
    assert (free.matrix[:, :] == dense.matrix).all() and len(free.matrix) == len(dense.matrix)
    assert free.matrix[3, 5] == dense.matrix[3, 5] and free.matrix[3, -1] == 0
    assert (free.features, free.symmetric) == (dense.features, True)
    assert dense.ceiling <= free.ceiling < 2 * dense.ceiling
    plan = greedy_plan(dense)
    assert check_plan(free, plan.tours) == plan == greedy_plan(free)


def test_the_fingerprint_follows_the_distances():
    coordinates = crowded(0)
    variants = [
        (geometries.EUCLIDEAN, coordinates),
        (geometries.EUCLIDEAN, coordinates + np.eye(60, 2)),
        (geometries.MANHATTAN, coordinates),
        (geometries.EUCLIDEAN, coordinates, 10),
        (geometries.EUCLIDEAN, coordinates, 1, Rounding.UP),
    ]
    assert len({plain(Points(*each)).fingerprint for each in variants * 2}) == len(variants)


@pytest.mark.parametrize("rounding", Rounding)
def test_the_bound_allows_for_short_legs_that_round_down(rounding):
    for step in (0.3, 0.49, 0.99, 1.49, 20.49):
        line = np.column_stack([np.arange(50)[::-1] * step, np.zeros(50)])
        free = plain(Points(geometries.EUCLIDEAN, line, 1, rounding))
        assert (lone_tours(free) <= lone_tours(with_matrix(free))).all()
    assert lone_tours(free).max() >= 0.95 * lone_tours(with_matrix(free)).max()


@every_geometry
def test_the_bound_on_each_item_is_close_below_its_shortest_paths(geometry):
    free = plain(Points(geometry, crowded(1), 100))
    ours, exact = lone_tours(free), lone_tours(with_matrix(free))
    assert (ours <= exact).all() and ours.max() > 0.99 * exact.max()


@pytest.mark.parametrize("features", ["", "open", "bases,speeds,service", "reloads,open,bases"])
def test_the_bound_from_neighbours_stays_below_the_optimum(features):
    for seed in range(12):
        dense = generate(1 + seed % 2, 5, seed, features=features.split(",") if features else ())
        free = without_matrix(dense)
        assert 0 < neighbour_bound(free, free.points) <= simple_bound(free) <= optimum_of(dense)


def test_on_a_grid_the_bound_from_neighbours_is_nearly_exact():
    grid = np.indices((10, 10)).reshape(2, -1).T * 10.0
    assert simple_bound(plain(Points(geometries.EUCLIDEAN, grid))) == 990  # of 1000


def test_lengths_and_loads_that_could_pass_for_no_limit_are_refused():
    ends = np.resize([[0.0, 0], [1e12, 0]], (10_001, 2))
    with pytest.raises(InputError, match="10,000 items, a tour of each"):
        plain(Points(geometries.EUCLIDEAN, ends)).check_range()
    fleet = Instance([Courier()], [1], np.zeros((2, 2))).fleet
    heavy = plain(Points(geometries.EUCLIDEAN, ends * 0))
    with pytest.raises(InputError, match="the sizes must total"):
        heavy.derive(fleet=fleet, cargo=Cargo.of(np.full(10_000, 10**12))).check_range()


def test_many_missing_items_are_inserted_near_their_neighbours():
    dense = generate(5, 900, features="all")
    kept = [tour[:20] for tour in greedy_plan(dense).tours]
    plan = complete(without_matrix(dense), kept)
    assert plan.objective < 1.3 * complete(dense, kept).objective


@pytest.mark.parametrize(("couriers", "has_matrix"), [([2], True), ([4, 0, 1, 3], False)])
def test_a_part_keeps_its_lengths_and_has_a_matrix_only_if_small(couriers, has_matrix):
    free = without_matrix(generate(5, 900, features="all"))
    plan = greedy_plan(free)
    part = Part(free, plan.tours, couriers)
    assert (part.instance.points is None) == has_matrix
    lengths = check_plan(part.instance, part.tours).lengths
    assert lengths == tuple(plan.lengths[courier] for courier in couriers)
