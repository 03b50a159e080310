"""How far apart the sites are, by a matrix or by their coordinates, and which are neighbours.

Nearness is judged by gaps: a distance less a price for leaving the one site and a price for
entering the other. Every plan pays each price once, so gaps rank plans as distances do. But they
are blind to what all the roads into a site have in common, such as a service time.
"""

import math
from typing import Any

from portfolio.kernels.native import COURIERS, SEARCH_NODES, Record, kernel, signed
from portfolio.problem.instance import Ints

NEIGHBOURS = 64
SITES = SEARCH_NODES + COURIERS  # items, bases, and the end of open tours
EITHER_WAY, OUTWARD, INWARD, WAYS = 0, 1, 2, 3  # a symmetric instance has only the first
_EUCLIDEAN, _MANHATTAN, _MAXIMUM = 0, 1, 2  # as in `Norm`, whose last is the arc on a sphere

DISTANCES: dict[str, Any] = {
    "places": "i8",  # the items and the bases
    "symmetric": "i8",
    "reversing": "f8",  # the chance that a move runs a piece of a tour the other way round
    # Where there is no matrix: see `Points`.
    "by_points": "i8",
    "norm": "i8",
    "factor": "f8",
    "offset": "f8",
    "near_count": "i8",
    "point": ("f8", (SITES, 3)),
    "leave": ("f8", SITES),
    "enter": ("f8", SITES),
    "short_leg": ("f8", SITES),  # the most that a short leg has, less the price of entering
    "near": ("u2", (WAYS, SITES, NEIGHBOURS)),  # each site's nearest, the bases among them
    "near_gap": ("f4", (WAYS, SITES, NEIGHBOURS)),
}


@kernel
def _between_points(tours: Record, tail: int, head: int) -> int:
    if tail == head or max(tail, head) >= tours.places:
        return 0
    x = abs(tours.point[tail, 0] - tours.point[head, 0])
    y = abs(tours.point[tail, 1] - tours.point[head, 1])
    z = abs(tours.point[tail, 2] - tours.point[head, 2])
    if tours.norm == _MANHATTAN:
        norm = x + y + z
    elif tours.norm == _MAXIMUM:
        norm = max(x, y, z)
    else:
        norm = math.sqrt(x * x + y * y + z * z)
        if tours.norm != _EUCLIDEAN:
            norm = 2 * math.asin(min(norm / 2, 1.0))
    return int(tours.factor * norm + tours.offset)


@kernel
def distance(tours: Record, d: Ints, tail: int, head: int) -> int:
    if tours.by_points:
        return _between_points(tours, signed(tail), signed(head))
    return int(d[tail, head])


@kernel
def points_give(tours: Record, d: Ints) -> bool:
    """Whether the points give this very matrix."""
    for tail in range(tours.places):
        for head in range(tours.places):
            if d[tail, head] != _between_points(tours, tail, head):
                return False
    return True


@kernel
def gap_between(tours: Record, d: Ints, site: int, other: int, way: int) -> float:
    """From the site to the other, back, or the less of the two."""
    gap = math.inf
    if way != INWARD:
        gap = distance(tours, d, site, other) - tours.leave[site] - tours.enter[other]
    if way != OUTWARD and not tours.symmetric:
        gap = min(gap, distance(tours, d, other, site) - tours.leave[other] - tours.enter[site])
    return gap


@kernel
def list_nearest(tours: Record, d: Ints, way: int) -> None:
    """The end of open tours is as near to all as can be, and so has no neighbour and is none."""
    count, places = tours.near_count, tours.places
    for site in range(places):
        near, gaps = tours.near[way, site], tours.near_gap[way, site]
        for rank in range(count):
            gaps[rank] = math.inf
        for step in range(1, places):
            other = site + step if site + step < places else site + step - places
            gap, rank = gap_between(tours, d, site, other, way), count - 1
            if gap < gaps[rank]:
                while rank and gaps[rank - 1] > gap:
                    near[rank], gaps[rank] = near[rank - 1], gaps[rank - 1]
                    rank -= 1
                near[rank], gaps[rank] = other, gap
