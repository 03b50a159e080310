"""Smaller instances whose plans stand for plans of a larger one."""

from collections.abc import Sequence

import numpy as np

from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, tour_length


def merge_segments(instance: Instance, couriers: Sequence[int], segments: Tours) -> Instance:
    """An instance for some couriers in which each segment of a tour is one item.

    A segment's own length is added to every arc into it, so tours keep their true lengths.
    """
    depot, distances = instance.depot, instance.distances
    firsts = [segment[0] for segment in segments] + [depot]
    lasts = [segment[-1] for segment in segments] + [depot]
    round_trips = np.array([*(tour_length(distances, segment) for segment in segments), 0])
    inner = round_trips - distances[depot, firsts] - distances[lasts, depot]
    matrix = np.ascontiguousarray(distances[np.ix_(lasts, firsts)] + inner)
    np.fill_diagonal(matrix, 0)
    sizes = np.array([instance.sizes[list(segment)].sum() for segment in segments], np.int64)
    return Instance.adopt(instance.capacities[list(couriers)], sizes, matrix)


def split_segments(segments: Tours, tours: Tours) -> list[list[int]]:
    """The tours of real items that a plan for `merge_segments` stands for."""
    return [[item for segment in tour for item in segments[segment]] for tour in tours]


def unit_for(value: int, largest: int) -> int:
    """The least unit in which `value`, rounded down, is at most `largest`."""
    return value // (largest + 1) + 1


def coarsen(instance: Instance, length_unit: int, size_unit: int) -> Instance:
    """The instance in larger units, rounded so that each of its plans holds for the original."""
    return Instance.adopt(
        instance.capacities // size_unit,
        -(-instance.sizes // size_unit),
        -(-instance.distances // length_unit),
    )
