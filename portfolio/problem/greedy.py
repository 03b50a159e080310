"""The starting plan: cheapest insertion, with fallbacks for tight packing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.fleet import Feature
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.packing import NoPacking, check_counts, pack
from portfolio.problem.plan import (
    Plan,
    PlanError,
    Tours,
    check_plan,
    direct_trips,
    joined,
    trips_of,
)

_PACKING_STEPS = 60_000
_EXCESS_WEIGHT = 8
"""What a unit costs that makes a tour the longest, against 1 for any other."""
_SMALL_SHARE = 0.4
"""The share of the items that are kept for last, to fill the gaps of a tight packing."""
_FORBIDDEN = 2**62


def _never() -> bool:
    return False


def greedy_plan(instance: Instance) -> Plan | None:
    """A quick plan, or None if none was found."""
    return complete(instance, [])


def complete(instance: Instance, tours: Tours) -> Plan | None:
    """Insert the missing items into partial tours that break no rule, repacking if need be."""
    try:
        return starting_plan(instance, tours)
    except NoPacking:
        return None


def starting_plan(
    instance: Instance, tours: Tours = (), give_up: Callable[[], bool] = _never
) -> Plan | None:
    """As `complete`, but raises `NoPacking` on a proof that there is no plan."""
    check_counts(instance)
    farthest_first = np.argsort(-direct_trips(instance), kind="stable")
    for order in _orders(instance, farthest_first):
        builder = _Builder(instance, tours)
        if builder.insert_all(order.tolist(), give_up) and (plan := builder.plan()):
            return plan
    steps = count()
    loads = pack(instance, lambda: next(steps) > _PACKING_STEPS or give_up())
    if loads is None:
        return None
    owners = {item: courier for courier, load in enumerate(loads) for item in load}
    builder = _Builder(instance, ())
    if builder.insert_all(farthest_first.tolist(), give_up, owners):
        return builder.plan()
    return _unless_closed(instance, loads)


def _unless_closed(instance: Instance, tours: Tours) -> Plan | None:
    """Tours that hold every item within capacity are a plan, unless they take a closed road."""
    try:
        return check_plan(instance, tours)
    except PlanError:
        return None


def _orders(instance: Instance, farthest_first: Ints) -> Iterator[Ints]:
    """Far items first shape good tours. Where that fails, those that are hard to place lead."""
    yield farthest_first
    demands = instance.demands[farthest_first]
    sizes = (demands / np.maximum(instance.limits.sum(axis=0), 1)).max(axis=1)
    choices = instance.skilled.sum(axis=0)[farthest_first]
    small = sizes <= np.quantile(sizes, _SMALL_SHARE)
    yield farthest_first[np.lexsort((-sizes * small, small, choices))]
    yield farthest_first[np.lexsort((-sizes, choices))]


class _Builder:
    """Trips as one list of legs, so that all the places for an item are priced at once.

    Trip `k` is courier `k`'s last, which leads to its end. A courier that may reload always has an
    empty trip in hand, from its start and back.
    """

    def __init__(self, instance: Instance, tours: Tours) -> None:
        self.instance, couriers = instance, instance.couriers
        most = couriers + 2 * instance.items
        self.tail, self.head, self.trip, self.span = np.zeros((4, most), np.int64)
        self.driver = np.zeros(most, np.int64)
        self.room = np.zeros((most, instance.units), np.int64)
        self.legs, self.first_legs = 0, list[int]()
        self.travel, self.service, self.stops = np.zeros((3, couriers), np.int64)
        self.pace = np.array([float(1 / kind.speed) for kind in instance.fleet])
        self.placed: set[int] = set()
        self.spare = [self._open_trip(k, int(instance.ends[k])) for k in range(couriers)]
        for courier, tour in enumerate(tours):
            for trip in filter(None, reversed(trips_of(tour))):
                leg = self.spare[courier]
                for item in trip:
                    leg = self._split(leg, item)

    def _open_trip(self, courier: int, end: int) -> int:
        """Returns the new trip's one leg, which counts for nothing while the trip is empty."""
        leg, trip, kind = self.legs, len(self.first_legs), self.instance.fleet[courier]
        self.tail[leg], self.head[leg], self.trip[leg] = kind.start, end, trip
        self.driver[trip], self.room[trip] = courier, kind.capacity
        self.first_legs.append(leg)
        self.legs += 1
        return leg

    def insert_all(
        self,
        items: Iterable[int],
        give_up: Callable[[], bool],
        owners: dict[int, int] | None = None,
    ) -> bool:
        for item in items:
            if item in self.placed:
                continue
            drivers = self.driver[: len(self.first_legs)]
            able = drivers == owners[item] if owners else self._able(item, drivers)
            if not able.any() or give_up():
                return False
            self._split(self._cheapest_leg(item, drivers, able), item)
        return True

    def _able(self, item: int, drivers: Ints) -> NDArray[np.bool_]:
        instance = self.instance
        able = (self.room[: len(drivers)] >= instance.cargo.sizes[item]).all(axis=1)
        if Feature.STOPS in instance.features:
            able &= (self.stops + instance.cargo.stops[item] <= instance.limits[:, -1])[drivers]
        if instance.needs[item]:
            able &= instance.skilled[drivers, item]
        return np.asarray(able)

    def _cheapest_leg(self, item: int, drivers: Ints, able: NDArray[np.bool_]) -> int:
        instance, matrix, legs = self.instance, self.instance.matrix, slice(self.legs)
        towards = matrix[item] if instance.symmetric else matrix[:, item]
        detour = towards[self.tail[legs]] + matrix[item][self.head[legs]] - self.span[legs]
        trip, lengths = self.trip[legs], self.travel + self.service
        if Feature.SPEEDS in instance.features:
            detour = detour * self.pace[drivers][trip]
            lengths = self.travel * self.pace + self.service
        lead = (lengths - lengths.max() + instance.service[item])[drivers]
        excess = np.maximum(lead[trip] + detour, 0)
        return int(np.where(able[trip], detour + _EXCESS_WEIGHT * excess, _FORBIDDEN).argmin())

    def _split(self, leg: int, item: int) -> int:
        """Put the item on a leg, and return the leg that leaves it."""
        instance, new, trip = self.instance, self.legs, self.trip[leg]
        courier = int(self.driver[trip])
        self.tail[new], self.head[new], self.trip[new] = item, self.head[leg], trip
        self.head[leg] = item
        self.travel[courier] -= self.span[leg]
        for part in (leg, new):
            self.span[part] = instance.matrix[self.tail[part], self.head[part]]
            self.travel[courier] += self.span[part]
        self.room[trip] -= instance.cargo.sizes[item]
        self.service[courier] += instance.service[item]
        self.stops[courier] += instance.cargo.stops[item]
        self.placed.add(item)
        self.legs += 1
        if leg == self.spare[courier] and (kind := instance.fleet[courier]).reload:
            self.spare[courier] = self._open_trip(courier, kind.start)
        return new

    def plan(self) -> Plan | None:
        legs, items = slice(self.legs), self.instance.items
        following = dict(zip(self.tail[legs].tolist(), self.head[legs].tolist(), strict=True))
        trips: list[list[list[int]]] = [[] for _ in self.instance.fleet]
        for courier, stop in zip(self.driver, self.head[self.first_legs].tolist(), strict=False):
            trips[courier].append(trip := [])
            while stop < items:
                trip.append(stop)
                stop = following[stop]
        return _unless_closed(self.instance, [joined(own[::-1]) for own in trips])
