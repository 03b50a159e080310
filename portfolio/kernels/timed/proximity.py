"""Each item's neighbours: those that are near it in space and in time."""

import math

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.distances import EITHER_WAY, INWARD, OUTWARD, WAYS, distance
from portfolio.problem.instance import Ints

_WAIT_WEIGHT, _LATE_WEIGHT = 0.2, 1.0  # against the travel


@kernel
def _remoteness(tours: Record, d: Ints, tail: int, head: int) -> float:
    """Vidal's proximity: the travel, with the least wait and the least lateness."""
    table = tours.table
    first, second = table.hours[tail], table.hours[head]
    travel = distance(tours, d, tail, head) * tours.pace
    way = table.service[tail] + travel
    wait = max(second.window[0, 0] - way - first.window[first.count - 1, 1], 0.0)
    late = max(first.window[0, 0] + way - second.window[second.count - 1, 1], 0.0)
    return float(travel + _WAIT_WEIGHT * wait + _LATE_WEIGHT * late)


@kernel
def _note_neighbour(tours: Record, way: int, item: int, other: int, gap: float) -> None:
    near, gaps, rank = tours.near[way, item], tours.near_gap[way, item], tours.near_count - 1
    if gap < gaps[rank]:
        while rank and gaps[rank - 1] > gap:
            near[rank], gaps[rank] = near[rank - 1], gaps[rank - 1]
            rank -= 1
        near[rank], gaps[rank] = other, gap


@kernel
def list_neighbours(tours: Record, d: Ints) -> None:
    for way in range(WAYS):
        for item in range(tours.items):
            for rank in range(tours.near_count):
                tours.near_gap[way, item, rank] = math.inf
    for item in range(tours.items):
        for other in range(item):
            onward, back = _remoteness(tours, d, item, other), _remoteness(tours, d, other, item)
            for way, there, here in (
                (OUTWARD, onward, back),
                (INWARD, back, onward),
                (EITHER_WAY, min(onward, back), min(onward, back)),
            ):
                _note_neighbour(tours, signed(way), item, other, there)
                _note_neighbour(tours, signed(way), other, item, here)
