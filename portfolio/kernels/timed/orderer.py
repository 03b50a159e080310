"""Exact orders under a clock, as Python sees them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from portfolio.kernels.native import Record, by_key, new_record
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.timed import ordering
from portfolio.kernels.timed.timetable import describe
from portfolio.kernels.timed.view import BARRED
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import joined, trips_of

_BYTES_PER_LABEL = 150
_FIRST_WIDTH, _WIDENING = 64, 4
_CORE_GROWTH = 1.25


class Order(NamedTuple):
    tour: list[int] | None
    """The best that was found within the limit."""
    complete: bool
    """Whether no other order is shorter or, without a tour, none keeps within the limit."""
    core: Sequence[int] = ()
    """Where it is known, a part of the items that has no tour even on the shortest paths."""

    @property
    def is_refuted(self) -> bool:
        return self.complete and self.tour is None


class Sets(NamedTuple):
    """A row for each tour, with a flag for each item. A set may have several."""

    members: np.typing.NDArray[np.bool_]
    lengths: Ints
    travels: Ints


def shortest_paths(instance: Instance) -> Ints:
    """A matrix on which a tour loses nothing by leaving out stops, but for its reloads.

    A way through an item takes its service too, counted at the lowest speed.
    """
    slowest = min(kind.speed for kind in instance.fleet)
    halts = np.full(len(instance.matrix), CLOSED)
    halts[: instance.items] = instance.service * slowest.numerator // slowest.denominator
    halts[[kind.start for kind in instance.fleet if kind.reload]] = 0
    paths: Ints = instance.matrix + np.minimum(halts, CLOSED)[:, None]
    for _ in closure_in_slices(paths, len(paths)):
        pass
    paths -= np.minimum(halts, CLOSED)[:, None]
    return paths


class Orderer:
    """For sets of fewer than `view.MOST_ITEMS` items, in about `memory` bytes."""

    def __init__(self, instance: Instance, memory: int, paths: Ints | None = None) -> None:
        self.instance, self.paths = instance, shortest_paths(instance) if paths is None else paths
        self.is_metric = bool(np.array_equal(self.paths, instance.matrix))
        self._record: Record = new_record(ordering.ORDERING)
        describe(self._record.posed.table, instance)
        self._state, self._view = by_key(self._record), by_key(self._record)["posed"]
        self._items = self._view["item"]
        self._calls = [
            ordering.arrange.bind(self._record, matrix, self.paths)
            for matrix in (instance.matrix, self.paths)
        ]
        self._most_labels = min(memory // _BYTES_PER_LABEL, ordering.LABELS)

    def most_width(self, count: int) -> int:
        """Past which a wider search of so many items gets no further."""
        return self._labels_for(count) // 4

    def _labels_for(self, count: int) -> int:
        return min(
            self._most_labels,
            ordering.WORDS // max(count // ordering.BITS + 1, self.instance.units),
        )

    def can_carry(self, courier: int, items: Sequence[int]) -> bool:
        """Whether nothing but time stands in the way."""
        instance, items = self.instance, list(items)
        renewed = instance.units * instance.fleet[courier].reload
        fits = instance.demands[items].sum(axis=0) <= instance.limits[courier]
        return bool(fits[renewed:].all() and instance.able[courier, items].all())

    def search(
        self,
        courier: int,
        items: Sequence[int],
        limit: int,
        width: int,
        *,
        relaxed: bool = False,
        mirrored: bool = False,
        by_travel: bool = False,
    ) -> Order:
        """One search, of items that the courier can carry. If `relaxed`, it is on `paths`."""
        state, view = self._state, self._view
        self._pose(courier, items, limit, width, by_travel)
        view["mirrored"], state["listing"] = mirrored, 0
        if self._calls[relaxed]() < 0:
            return Order(None, bool(state["complete"]))
        stops = state["order"][: state["stops"]].tolist()
        return Order(joined(trips_of(stops[:: 1 if mirrored else -1])), bool(state["complete"]))

    def _pose(self, courier: int, items: Sequence[int], limit: int, width: int, by: bool) -> None:
        state, view, count = self._state, self._view, len(items)
        view["courier"], view["count"], self._items[:count] = courier, count, items
        view["limit"], state["most_labels"] = (
            min(limit, self.instance.ceiling),
            self._labels_for(count),
        )
        state["width"], state["by_travel"] = width, by

    def decide(
        self, courier: int, items: Sequence[int], limit: int, most_width: int, relaxed: bool = False
    ) -> Order:
        *_, last = self.attempts(courier, items, limit, most_width, relaxed)
        return last

    def attempts(
        self, courier: int, items: Sequence[int], limit: int, most_width: int, relaxed: bool = False
    ) -> Iterator[Order]:
        """Ever wider searches from either end, until there is a tour or there can be none.

        What rules a tour out is often a few items at the ends of the day, so those are tried alone.
        """
        width, ranks = min(_FIRST_WIDTH, most_width), None
        if not len(items):
            yield Order([], True)
        while len(items):
            for mirrored in (False, True):
                order = self.search(
                    courier, items, limit, width, relaxed=relaxed, mirrored=mirrored
                )
                yield order
                if order.complete or order.tour:
                    return
            ranks = ranks or dict.fromkeys(self._rankings(courier, items), 2)
            for ranking, count in ranks.items():
                ranks[ranking], is_core = self._grow(courier, ranking, count, limit, width)
                if is_core:
                    yield Order(None, True, ranking[: ranks[ranking]])
                    return
            if width >= most_width:
                return
            width = min(width * _WIDENING, most_width)

    def _rankings(self, courier: int, items: Sequence[int]) -> list[tuple[int, ...]]:
        """Those that keep the courier out longest, those that call it out first, and both."""
        instance, kind = self.instance, self.instance.fleet[courier]
        windows, way_home = instance.windows, self.paths[:, instance.ends[courier]]
        ends = kind.lengths(way_home[: instance.items], instance.service).tolist()
        starts = kind.lengths(self.paths[kind.start, : instance.items], 0).tolist()
        late = sorted(items, key=lambda item: -windows[item][0][0] - ends[item])
        early = sorted(items, key=lambda item: windows[item][-1][1] - starts[item])
        both = dict.fromkeys(item for pair in zip(late, early, strict=True) for item in pair)
        return [tuple(late), tuple(early), tuple(both)]

    def _grow(
        self, courier: int, ranking: Sequence[int], count: int, limit: int, width: int
    ) -> tuple[int, bool]:
        """How many of the first items are not seen to have a tour, and whether they have none."""
        while count < len(ranking):
            order = self.search(courier, ranking[:count], limit, width, relaxed=True, mirrored=True)
            if not (order.tour or order.complete):
                order = self.search(courier, ranking[:count], limit, width, relaxed=True)
            if order.tour is None:
                return count, order.complete
            count = max(count + 1, int(count * _CORE_GROWTH))
        return count, False

    def sets(self, courier: int, limit: int, most: int, by_travel: bool = False) -> Sets | None:
        """All that the courier can take within the limit. None if the paths pass `most`."""
        state, view, instance = self._state, self._view, self.instance
        items = np.flatnonzero(instance.able[courier]).tolist()
        self._pose(courier, items, limit, most, by_travel)
        view["mirrored"], state["listing"] = 0, 1
        state["most_labels"] = min(state["most_labels"], most)
        self._calls[0]()
        if not state["complete"]:
            return None
        labels = state["label"][: state["labels"]]
        rows = np.flatnonzero((labels["parent"] >= 0) & (labels["length"] < BARRED))
        words = state["members"][: len(labels) * state["words"]].reshape(-1, state["words"])[rows]
        members = np.zeros((len(rows), instance.items), bool)
        for node, item in enumerate(self._items[: len(items)].tolist()):
            members[:, item] = words[:, node // ordering.BITS] >> node % ordering.BITS & 1
        above, below = instance.fleet[courier].speed.as_integer_ratio()
        return Sets(members, -(-labels["length"][rows] // above), labels["travel"][rows] // below)
