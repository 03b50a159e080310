"""The richest routes under a clock, as Python sees them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from portfolio.kernels.native import by_key, new_record
from portfolio.kernels.timed import pricing
from portfolio.kernels.timed.timetable import describe
from portfolio.kernels.timed.view import BARRED
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Instance, Ints

_BYTES_PER_LABEL = 120
_WIDTHS = 2, 4096
_SPARE_LABELS = 64  # for the empty paths


class Routes(NamedTuple):
    visits: Floats
    """A row for each route, with its visits to each item."""
    most: int
    """No tour within the limit collects more."""
    shortest: int
    """No tour that collects more than is wanted is shorter."""


class Pricer:
    """For fewer than `view.MOST_ITEMS` items. `paths` are the orderer's."""

    def __init__(self, instance: Instance, paths: Ints, memory: int) -> None:
        self._instance, self._paths = instance, paths
        self._record = new_record(pricing.PRICING)
        describe(self._record.posed.table, instance)
        self._state, self._view = by_key(self._record), by_key(self._record)["posed"]
        self._state["most_labels"] = min(memory // _BYTES_PER_LABEL, pricing.LABELS - _SPARE_LABELS)

    def quick_routes(self, courier: int, prizes: Ints, limit: int, mirrored: bool) -> Floats:
        """Rich ones, with no word on whether there are richer."""
        self._pose(courier, prizes, limit, wanted=BARRED)
        self._state["width"], self._state["merging"], self._view["mirrored"] = 1, False, mirrored
        pricing.collect(self._record, self._paths)
        return self._visits()

    def bounds(self, courier: int, prizes: Ints, limit: int, wanted: int) -> Iterator[Routes]:
        """Ever wider searches, from either end in turn, for routes that collect more than that."""
        self._pose(courier, prizes, limit, wanted)
        state, view, above = self._state, self._view, self._instance.fleet[courier].speed.numerator
        state["width"], state["merging"], view["mirrored"] = _WIDTHS[0], True, False
        while state["width"] <= _WIDTHS[1]:
            most = max(pricing.collect(self._record, self._paths), wanted)
            if not state["complete"]:
                return
            yield Routes(self._visits(), most, min(-(-int(state["shortest"]) // above), limit + 1))
            state["guided"], view["mirrored"] = True, 1 - view["mirrored"]
            state["width"] *= 2

    def _pose(self, courier: int, prizes: Ints, limit: int, wanted: int) -> None:
        instance, state, view = self._instance, self._state, self._view
        items = np.flatnonzero(instance.able[courier] & (prizes > 0))
        view["courier"], view["count"], view["item"][: len(items)] = courier, len(items), items
        view["limit"], state["prize"][: instance.items] = min(limit, instance.ceiling), prizes
        state["weight"][: instance.items], state["capacity"] = self._tightest(courier)
        state["guided"], state["wanted"] = False, wanted

    def _visits(self) -> Floats:
        rows = self._state["visits"][: self._view["count"], : self._instance.items]
        visits = np.array([*{row.tobytes(): row for row in rows if row.any()}.values()], float)
        return visits.reshape(-1, self._instance.items)

    def _tightest(self, courier: int) -> tuple[Ints | int, int]:
        """The one load that is followed, if a tour with half again its share would pass a limit."""
        instance = self._instance
        fills = instance.demands.sum(axis=0) / np.maximum(instance.limits[courier], 1)
        fills[: instance.units * instance.fleet[courier].reload] = 0
        if 1.5 * fills[column := int(fills.argmax())] <= instance.couriers:
            return 0, 0
        return instance.demands[:, column], int(instance.limits[courier, column])
