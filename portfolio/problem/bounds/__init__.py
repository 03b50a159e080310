"""The simple lower bound, and the shortest paths behind it."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.bounds.points import StraightLines, neighbour_bound
from portfolio.problem.features import SUMS, may_refute
from portfolio.problem.instance import CLOSED, Instance, Ints

Number = TypeVar("Number", np.int64, np.float32)

_SETTLED = 2**62
_MOST_PATHS = 25_000
"""Bases times items. Each base costs a run or two of Dijkstra's algorithm."""
_MOST_LINES = 2_000_000
"""The same with no matrix, where each base costs a row of distances."""


def simple_bound(instance: Instance) -> int:
    """The longest tour that one item calls for by itself, over shortest paths.

    With no matrix no prover follows, so a bound on the sum of the tours joins it.
    """
    if not may_refute(instance.features, SUMS):
        return 0
    shared = 0 if instance.points is None else neighbour_bound(instance, instance.points)
    return max(int(lone_tours(instance).max(initial=0)), shared)


def cut_off_item(instance: Instance) -> int | None:
    """An item to which, or from which, no open road leads."""
    cut_off = lone_tours(instance) >= CLOSED
    return int(cut_off.argmax()) if instance.has_closed_roads and cut_off.any() else None


def lone_tours(instance: Instance, reach: "Reach | None" = None) -> Ints:
    """For each item, a length that no tour through it can beat. 0 if no courier can take it."""
    reach, items = reach or Reach(instance), instance.items
    least = np.full(items, _SETTLED)
    for courier in instance.courier_of_kind.values():
        travel = reach.outward(courier)[:items] + reach.homeward(courier)[:items]
        lengths = instance.fleet[courier].lengths(travel, instance.service)
        np.minimum(least, lengths, out=least, where=instance.able[courier])
    return np.where(least == _SETTLED, 0, least)


class Reach:
    """For each node, no more than the travel from a courier's start to it, and from it to the end.

    These are the shortest paths. With very many bases, they are those from and to the nearest.
    With no matrix, they are bounds on those paths.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._lines = None if instance.points is None else StraightLines(instance.points)
        most = _MOST_LINES if self._lines else _MOST_PATHS
        self._pooled = instance.bases * instance.items > most
        self._known: dict[tuple[int | None, bool], Ints] = {}

    def outward(self, courier: int) -> Ints:
        return self._paths(self._instance.fleet[courier].start, homeward=False)

    def homeward(self, courier: int) -> Ints:
        end = self._instance.fleet[courier].end
        if end is None:
            return np.zeros(len(self._instance.distances), np.int64)
        return self._paths(end, homeward=not self._instance.symmetric)

    def _paths(self, base: int, homeward: bool) -> Ints:
        key, instance = (None if self._pooled else base, homeward), self._instance
        if key not in self._known:
            bases = range(instance.items, len(instance.distances)) if self._pooled else [base]
            if self._lines:
                self._known[key] = self._lines.paths_from(bases)
            else:
                distances = instance.distances.T if homeward else instance.distances
                self._known[key] = paths_from(distances, *bases)
        return self._known[key]


def paths_from(distances: NDArray[Number], *sources: int) -> NDArray[Number]:
    """Dijkstra's algorithm, from the nearest of the sources."""
    reach: NDArray[Number] = distances[list(sources)].min(axis=0)
    settled = np.zeros_like(reach)
    for _ in range(len(reach)):
        node = (reach + settled).argmin()
        settled[node] = _SETTLED
        np.minimum(reach, distances[node] + reach[node], out=reach)
    return reach


def closure(matrix: Ints, items: int) -> Ints:
    """All shortest paths by way of items. A tour on them cannot shrink as an item joins it."""
    paths = matrix.copy()
    for via in range(items):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths
