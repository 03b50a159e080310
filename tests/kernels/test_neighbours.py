import numpy as np
import pytest

from portfolio import generate
from portfolio.kernels.search import neighbours
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.kernels.search.distances import EITHER_WAY, INWARD, OUTWARD
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.travel import geometries
from portfolio.problem.travel.points import Points
from portfolio.problem.travel.rounding import Rounding


def changed(instance, distances):
    return instance.derive(distances=distances * (1 - np.eye(len(distances), dtype=np.int64)))


def annealed(instance):
    start, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    annealer.start_from(start.tours, base_weight=0.02)
    for temperature in (0.5, 0.02):
        annealer.run(4, Stage(temperature, 5 * temperature))
    assert check_plan(instance, annealer.best()).objective == annealer.record < start.objective
    return annealer


@pytest.mark.parametrize("kind", ["euclidean", "asymmetric"])
def test_a_constant_on_every_arc_changes_no_temperature(kind):
    instance = generate(3, 80, kind=kind)
    dearer = changed(instance, instance.distances + 5000)
    assert Annealer(dearer, 1).leg == pytest.approx(Annealer(instance, 1).leg, rel=0.02)


@pytest.mark.parametrize("way", [OUTWARD, INWARD, EITHER_WAY])
def test_service_times_in_the_matrix_do_not_hide_who_is_near(way):
    instance = generate(3, 80)
    service = np.random.default_rng(1).integers(10 * instance.distances.max(), size=81)
    near = Annealer(changed(instance, instance.distances + service), 1).search.tours.near
    truly = Annealer(instance, 1).search.tours.near[EITHER_WAY]
    shared = [len(set(near[way, item, :8]) & set(truly[item, :8])) for item in range(80)]
    assert np.mean(shared) > 6


@pytest.mark.parametrize("geometry", ["EUCLIDEAN", "MANHATTAN", "MAXIMUM", "TSPLIB_GEO", "GLOBE"])
@pytest.mark.parametrize("features", [(), ("open", "bases", "speeds")], ids=["plain", "features"])
def test_with_no_matrix_it_keeps_true_count(geometry, features):
    instance = generate(4, 60, features=features)
    places = np.random.default_rng(1).uniform(10, 50, (len(instance.distances), 2))
    rounding = Rounding.UP if features else Rounding.NEAREST
    points = Points(getattr(geometries, geometry), places, 10, rounding)
    annealed(instance.derive(distances=points))


def test_coordinates_stand_in_for_a_matrix_only_if_they_give_every_distance(monkeypatch):
    monkeypatch.setattr(neighbours, "_CACHED_PLACES", 0)
    drawn = generate(3, 60)
    distances = Points(geometries.EUCLIDEAN, drawn.coordinates)[:, :]
    assert annealed(changed(drawn, distances)).search.tours.by_points
    distances[7, 50] = distances[50, 7] = 1
    assert not annealed(changed(drawn, distances)).search.tours.by_points
