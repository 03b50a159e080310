"""Each tour by itself made short, with no item moved to another courier."""

from collections.abc import Sequence

import numpy as np

from portfolio.kernels.prover.oracle import TourOracle
from portfolio.kernels.prover.small import SmallSolver
from portfolio.kernels.prover.subsets import DOZEN
from portfolio.problem.fleet import Cargo, Kind
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, items_of, joined, trips_of
from portfolio.problem.subinstance import Part

_WINDOW, _OVERLAP = 250, 50
"""The items of a long trip that are polished at a time, and those that come twice."""
_LONG = 500
"""Items, beyond which polishing a whole tour can take seconds."""


class Polisher:
    """Optimal up to a dozen items, and beyond that a local optimum of 2-opt and Or-opt.

    On a long tour, and with no matrix, those moves keep within overlapping stretches of each trip.
    """

    def __init__(self, instance: Instance) -> None:
        self._in_stretches = _InStretches(instance)
        self._whole = _Whole(instance) if instance.points is None else self._in_stretches
        self._last: dict[int, list[int]] = {}

    def tour(self, courier: int, tour: Sequence[int]) -> list[int]:
        if self._last.get(courier) != list(tour):
            way = self._whole if len(tour) <= _LONG else self._in_stretches
            self._last[courier] = way.shorten(courier, tour)
        return self._last[courier]

    def plan(self, tours: Tours) -> list[list[int]]:
        return [self.tour(courier, tour) for courier, tour in enumerate(tours)]


class _Whole:
    def __init__(self, instance: Instance) -> None:
        self._small, self._oracle = SmallSolver(instance), TourOracle(instance, cache_bytes=0)

    def shorten(self, courier: int, tour: Sequence[int]) -> list[int]:
        if len(items := items_of(tour)) <= DOZEN:
            return self._small.tour(courier, items)
        return self._oracle.shorten(courier, tour)


class _InStretches:
    """Works out a small matrix for each short tour, and for each stretch of a long one."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def shorten(self, courier: int, tour: Sequence[int]) -> list[int]:
        instance = self._instance
        if len(items := items_of(tour)) <= DOZEN:
            part = Part(instance, [()] * courier + [tour], [courier])
            return list(part.put_back([SmallSolver(part.instance).tour(0, range(len(items)))])[-1])
        start, trips = instance.fleet[courier].start, trips_of(tour)
        ends = [start] * (len(trips) - 1) + [int(instance.ends[courier])]
        paths = ([start, *trip, end] for trip, end in zip(trips, ends, strict=True))
        return joined([self._path(courier, path) for path in paths])

    def _path(self, courier: int, nodes: list[int]) -> list[int]:
        """The items between the first node and the last, in a better order."""
        for first in range(0, max(len(nodes) - 2 - _OVERLAP, 1), _WINDOW - _OVERLAP):
            start, *items, end = nodes[first : first + _WINDOW + 2]
            count, stretch = len(items), [*items, start, end]
            alone = Instance.assemble(
                [Kind((0,), count, count + 1)],
                Cargo.of(np.zeros(count, np.int64)),
                self._instance.travel_of(courier)[np.ix_(stretch, stretch)],
            )
            order = TourOracle(alone, cache_bytes=0).shorten(0, range(count))
            nodes[first + 1 : first + 1 + count] = [items[place] for place in order]
        return nodes[1:-1]
