import itertools

import pytest

from portfolio.problem.plan import tour_length
from portfolio.problem.subinstance import coarsen, merge_segments, split_segments, unit_for
from tests.support import brute_force, random_instance


@pytest.mark.parametrize("seed", range(6))
def test_tours_of_segments_keep_their_true_lengths_and_loads(seed):
    instance = random_instance(seed, items=7, couriers=3)
    segments = [[4, 0, 2], [5], [6, 1]]
    part = merge_segments(instance, [2, 0], segments)
    assert part.capacities.tolist() == instance.capacities[[2, 0]].tolist()
    for count in range(4):
        for tour in itertools.permutations(range(3), count):
            (real,) = split_segments(segments, [tour])
            assert tour_length(part.distances, tour) == tour_length(instance.distances, real)
            assert part.sizes[list(tour)].sum() == instance.sizes[real].sum()


@pytest.mark.parametrize("seed", range(12))
def test_coarser_units_never_flatter_a_plan(seed):
    instance = random_instance(seed)
    coarse = brute_force(coarsen(instance, 7, 2))
    assert coarse is None or 7 * coarse >= brute_force(instance)


@pytest.mark.parametrize(("value", "unit"), [(0, 1), (100, 1), (101, 2), (201, 2), (202, 3)])
def test_the_least_unit(value, unit):
    assert unit_for(value, 100) == unit
