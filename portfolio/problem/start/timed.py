"""Cheapest insertion where there is a clock."""

from collections.abc import Callable, Iterator

import numpy as np

from portfolio.problem.arrays import CLOSED, Floats
from portfolio.problem.clock.windows import hull
from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, Plan, Tours, check_plan, items_of, length_if_allowed
from portfolio.problem.tour import Schedule

MOST_MISSING = 1_000
"""With more items to place, the search is the quicker to find a plan."""
_TRIES = 12  # of the places that seem to suit an item
_WAITING_WEIGHT = 0.3


def timed_plan(instance: Instance, tours: Tours, give_up: Callable[[], bool]) -> Plan | None:
    """Tours that break no rule, with the missing items put in. Those that close first lead."""
    kept = [list(tour) for tour in tours] or [[] for _ in instance.fleet]
    missing = set(range(instance.items)).difference(*kept)
    if len(missing) > MOST_MISSING:
        return None
    legs = _Legs(instance, kept)
    for item in sorted(missing, key=lambda item: hull(instance.windows[item])[::-1]):
        for courier, tour in legs.tours_with(item):
            if length_if_allowed(instance, courier, tour) < np.inf:
                legs.put(courier, tour)
                break
        else:
            return None
        if give_up():
            return None
    return check_plan(instance, legs.tours)


class _Legs:
    """Each with the time at which it can be begun, and the last at which it may be ended.

    Those know no break and no gap between windows, so a place that passes must still be checked.
    """

    def __init__(self, instance: Instance, tours: list[list[int]]) -> None:
        self._instance, self.tours = instance, tours
        self._paces = np.array([float(1 / kind.speed) for kind in instance.fleet])
        self._rooms = instance.limits.copy()
        self._tables = [self._table(courier) for courier in range(instance.couriers)]

    def put(self, courier: int, tour: list[int]) -> None:
        self.tours[courier] = tour
        self._tables[courier] = self._table(courier)

    def _table(self, courier: int) -> Floats:
        instance, tour = self._instance, self.tours[courier]
        schedule = Schedule(instance, courier, tour)
        loads = instance.demands[items_of(tour)].sum(axis=0)
        loads[: instance.units * instance.fleet[courier].reload] = 0
        self._rooms[courier] = instance.limits[courier] - loads
        opens, closes = np.array(list(map(hull, schedule.windows)), float).T
        driving = schedule.legs * self._paces[courier]
        lead = np.append(0, (schedule.halts[:-1] + driving).cumsum())
        ready = np.maximum.accumulate(opens - lead) + lead + schedule.halts
        latest = np.minimum.accumulate((closes - lead)[::-1])[::-1] + lead
        count, nodes = len(driving), schedule.nodes
        own = np.repeat([[courier], [lead[-1]]], count, axis=1)
        return np.vstack(
            [own, range(count), nodes[:-1], nodes[1:], driving, ready[:-1], latest[1:]]
        )

    def tours_with(self, item: int) -> Iterator[tuple[int, list[int]]]:
        """The likeliest first."""
        instance = self._instance
        has_room = instance.able[:, item] & (self._rooms >= instance.demands[item]).all(axis=1)
        if not has_room.any():
            return
        table = np.hstack([self._tables[courier] for courier in np.flatnonzero(has_room)])
        couriers, _, places, tails, heads = table[:5].astype(np.int64)
        work, driving, ready, latest = table[[1, 5, 6, 7]]
        inward, outward = instance.matrix[tails, item], instance.matrix[item, heads]
        is_open = np.maximum(inward, outward) < CLOSED
        inward, outward = inward * self._paces[couriers], outward * self._paces[couriers]
        (opens, closes), service = hull(instance.windows[item]), int(instance.service[item])
        start = np.maximum(ready + inward, opens)
        fits = np.flatnonzero(is_open & (start <= closes) & (start + service + outward <= latest))
        more = (
            inward + outward - driving + _WAITING_WEIGHT * (start - ready - inward) * (places > 0)
        )
        costs = ((work + more + service) ** 2 - work**2)[fits]
        for leg in fits[np.argsort(costs, kind="stable")[:_TRIES]].tolist():
            courier, place = int(couriers[leg]), int(places[leg])
            tour, reloads = self.tours[courier], instance.fleet[courier].reload
            for stops in ([item], [RELOAD, item], [item, RELOAD])[: 1 + 2 * reloads]:
                yield courier, [*tour[:place], *stops, *tour[place:]]
