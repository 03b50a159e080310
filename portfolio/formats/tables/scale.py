"""The smallest power of ten at which whole numbers keep every tour's length."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from portfolio.formats.tables.geometry import blocks
from portfolio.problem.arrays import CLOSED, MAX_VALUE, Floats, Ints
from portfolio.problem.fleet import MAX_TOUR, Kind
from portfolio.problem.travel.points import Points
from portfolio.problem.travel.rounding import nearest_whole

TOLERANCE = 0.0005
"""The share of a tour's length by which rounding may move it."""
_FLOAT_NOISE = 1e-13
_LARGEST_POWER = 15


@dataclass(frozen=True)
class Lengths:
    """An instance's numbers before they are rounded, with the items first and then the bases."""

    matrix: Floats | Points
    service: Floats
    fleet: Sequence[Kind]
    is_metric: bool
    times: Floats = field(default_factory=lambda: np.zeros(0))
    """Of the clock."""


class Precision:
    """Bounds what rounding does to any tour, from how short a tour of so many legs can be."""

    def __init__(self, lengths: Lengths) -> None:
        self._lengths = lengths
        shortest, longest = _extremes(lengths.matrix)
        latest = lengths.times.max(initial=0)
        self._least_travel = _least_travel(lengths, shortest)
        self._largest = max(longest.max(), lengths.service.max(initial=0), latest)
        reloads = any(kind.reload for kind in lengths.fleet) * len(lengths.service)
        travel = longest.sum() + reloads * longest[len(lengths.service) :].max()
        slowest = min(1.0, *(float(kind.speed) for kind in lengths.fleet))
        self._ceiling = travel / slowest + lengths.service.sum() + 2 * latest

    def fits(self, scale: float) -> bool:
        return bool(self._largest * scale <= MAX_VALUE and self._ceiling * scale < MAX_TOUR / 2)

    def error(self, scale: float) -> float:
        """A share of its length that no tour is moved by."""
        matrix, service, fleet = self._lengths.matrix, self._lengths.service, self._lengths.fleet
        least = self._least_travel * scale
        legs = timed = ceiling = 0.0
        if isinstance(matrix, Points) or not all(
            _is_whole(matrix[rows] * scale) for rows in blocks(len(matrix))
        ):
            legs = float((0.5 * np.arange(1, len(least) + 1) / least).max())
        if not _is_whole(service * scale):
            timed = 0.5 / (service[service > 0].min() * scale)
        if not _is_whole(times := self._lengths.times * scale):
            timed = max(timed, 1 / min(least[0], times.min()))
        # A tour's time is rounded up once, after the division by the speed.
        if inexact := [float(kind.speed) for kind in fleet if kind.speed.numerator > 1]:
            ceiling = 1 / (least[0] / max(inexact) + (service.min() * scale if len(service) else 0))
        return max(legs, timed) + ceiling

    def best_scale(self) -> int:
        """Where the numbers would overflow first, the largest scale that fits."""
        scale = 1
        while (
            scale < 10**_LARGEST_POWER and self.fits(scale * 10) and self.error(scale) > TOLERANCE
        ):
            scale *= 10
        return scale


def rounded_in_place(matrix: Floats | Points, scale: float) -> Ints:
    """The matrix's own memory, as whole numbers: a copy of the largest would take 290 MB."""
    if isinstance(matrix, Points):
        return replace(matrix, scale=scale).as_distances()
    whole = matrix.view(np.int64)
    for rows in blocks(len(matrix)):
        whole[rows] = np.minimum(nearest_whole(matrix[rows] * scale), CLOSED)
    return whole


def _extremes(matrix: Floats | Points) -> tuple[Floats, Floats]:
    """The shortest leg from each node that is not 0, and a length that no open one passes."""
    if isinstance(matrix, Points):
        return np.where(matrix.spacing > 0, matrix.spacing, np.inf), matrix.farthest
    shortest, longest = np.empty(len(matrix)), np.empty(len(matrix))
    for rows in blocks(len(matrix)):
        block = matrix[rows]
        shortest[rows] = np.where(block > 0, block, np.inf).min(axis=1)
        longest[rows] = np.where(block < np.inf, block, 0).max(axis=1)
    return shortest, longest


def _is_whole(values: Floats) -> bool:
    finite = values[np.isfinite(values)]
    return bool((np.abs(finite - np.rint(finite)) <= finite * _FLOAT_NOISE).all())


def _least_travel(lengths: Lengths, shortest: Floats) -> Floats:
    """At index k, the least travel of a trip with k + 1 legs that are not 0, and so are rounded.

    Those legs leave different nodes, and `shortest` has the shortest out of each. Also, the trip
    visits at least k items, and is no shorter than the way to the farthest of them and back.
    """
    matrix, fleet, items = lengths.matrix, lengths.fleet, len(lengths.service)
    starts = {kind.start for kind in fleet}
    ends = {kind.end for kind in fleet if kind.end is not None}
    reach = _from_nearest(matrix, starts, lengths.is_metric)
    if all(kind.end is not None for kind in fleet):
        ends |= {kind.start for kind in fleet if kind.reload}
        backwards = matrix if isinstance(matrix, Points) else matrix.T
        reach = reach + _from_nearest(backwards, ends, lengths.is_metric)
    reach = reach[:items]
    at_bases = np.append(np.flatnonzero(reach == 0), np.arange(items, len(matrix)))
    # A trip that is not 0 goes to an item away from the bases, or between those that are at them.
    least = reach[reach > 0].min(initial=np.inf)
    any_at_bases = len(at_bases) > len(matrix) - items
    if isinstance(matrix, Points):  # the items among them only repeat the bases' legs
        at_bases = at_bases[at_bases >= items]
    for node in at_bases.tolist() if any_at_bases else ():
        legs = _legs(matrix, node, at_bases)
        least = min(least, legs[legs > 0].min(initial=np.inf))
    by_reach = np.maximum(np.append(0, np.sort(reach)), least)
    bounds: Floats = np.maximum(np.cumsum(np.sort(shortest))[: items + 1], by_reach)
    return bounds


def _legs(matrix: Floats | Points, tail: int, heads: Ints) -> Floats:
    return matrix.exact(tail, heads) if isinstance(matrix, Points) else matrix[tail, heads]


def _from_nearest(matrix: Floats | Points, sources: set[int], is_metric: bool) -> Floats:
    """The shortest way to each node from any of the sources, by Dijkstra's algorithm."""
    nodes = np.arange(len(matrix))
    way: Floats = reduce(np.minimum, (_legs(matrix, source, nodes) for source in sources))
    settled = np.zeros(len(matrix))
    for _ in range(0 if is_metric else len(matrix)):
        node = int((way + settled).argmin())
        settled[node] = np.inf
        np.minimum(way, way[node] + matrix[node], out=way)
    return way
