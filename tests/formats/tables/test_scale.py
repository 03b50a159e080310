import itertools
import math
import random
import tracemalloc

import numpy as np
import pytest

from tests.formats.tables.support import PLANE
from tests.support import public_data


def worst_error(town, exact, service, speed, tours):
    """`exact` and `service` are in the instance's order."""
    worst = 0
    for kind, tour in itertools.product(set(town.fleet), tours):
        legs = list(itertools.pairwise([kind.start, *tour, *[kind.end] * (kind.end is not None)]))
        true = sum(exact[leg] for leg in legs) / speed + sum(service[item] for item in tour)
        travel = sum(int(town.distances[leg]) for leg in legs)
        ours = kind.length(travel, int(town.service[list(tour)].sum())) / town.scale
        worst = max(worst, abs(ours - true) / true if true else ours)
    return worst


@pytest.mark.parametrize("seed", range(60))
def test_rounding_moves_no_tour_by_more_than_the_tolerance(desk, seed):
    rng = random.Random(seed)
    spread = rng.choice([0, 1, 3])

    def length():
        return rng.choice([0, 1, 1, 1]) * 10 ** rng.uniform(-spread, 1)

    points = [(length(), length()) for _ in range(5)]
    service = [length() * (seed % 3 == 0) for _ in range(4)] + [0]
    exact = np.array([[math.dist(p, q) if seed % 2 else length() for q in points] for p in points])
    speed = rng.choice([1, 1, 0.7, 13])
    stops = "x,y,service\n" + "".join(
        f"{x},{y},{s}\n" for (x, y), s in zip(points, service, strict=True)
    )
    options = {"open": rng.random() < 0.3, "matrix": None if seed % 2 else exact}
    town = desk.read(stops, couriers=1, depot=5, speed=speed, **options)
    tours = [tour for k in range(1, 5) for tour in itertools.permutations(range(4), k)]
    assert worst_error(town, exact, service, speed, tours) <= 0.0005


def test_the_scale_is_no_larger_than_needed(desk):
    assert desk.read("x,y\n0,0\n3,4\n-3,-4\n", couriers=1).scale == 1
    assert desk.read("0,1.25\n2.5,0\n", couriers=1).scale == 100
    assert desk.read(PLANE, couriers=1).scale == 1000
    twins = PLANE + "At the depot,0,0\nBeside B,-6,8.000001\n"
    assert desk.read(twins, couriers=1).scale == 1000


def test_a_given_scale_is_used_and_judged(desk):
    assert desk.read(PLANE, couriers=1, scale=2).distances[0].tolist() == [0, 20, 10]
    assert desk.noticed("rounding may move")
    assert "give a smaller --scale" in desk.refusal(PLANE, couriers=1, scale=1e13)


def test_the_multi_depot_benchmarks(desk):
    files = sorted(public_data("depots").glob("ms*[0-9].csv"))
    assert files
    for path in files:
        town = desk.read(path)
        exact = np.linalg.norm(town.coordinates[:, None] - town.coordinates, axis=2)
        tours = np.array_split(np.argsort(town.coordinates[: town.items, 0]), town.couriers)
        assert worst_error(town, exact, [0] * town.items, 1, tours) <= 0.0001
        assert not desk.notices and town.bases > 1


def test_a_large_table_needs_one_matrix_of_memory(desk):
    rng = random.Random(1)
    rows = "".join(f"{60 + rng.random():.5f},{24 + rng.random():.5f}\n" for _ in range(1500))
    tracemalloc.start()
    try:
        town = desk.read("lat,lon\n" + rows, couriers=9)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert town.symmetric and peak < 1.5 * town.distances.nbytes
