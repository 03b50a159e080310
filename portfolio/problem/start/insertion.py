"""Cheapest insertion: each item in turn goes where it lengthens the tours least."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan, PlanError, Tours, check_plan, joined, trips_of

_EXCESS_WEIGHT = 8
"""What a unit costs that makes a tour the longest, against 1 for any other."""
_FORBIDDEN = 2**62
_MOST_THOROUGH = 500
"""With no matrix, the most missing items for which every leg is tried."""
_NEIGHBOURS = 24
"""Past that, the legs that leave so many neighbours are tried, and each trip's first."""


def unless_closed(instance: Instance, tours: Tours) -> Plan | None:
    """Tours that hold every item within capacity are a plan, unless they take a closed road."""
    try:
        return check_plan(instance, tours)
    except PlanError:
        return None


class Builder:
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
        self.legs = self.trips = 0
        self.first_legs = np.zeros(most, np.int64)
        self.leaving = np.full(len(instance.matrix), -1)
        """The leg that leaves each item, once it is placed."""
        self.travel, self.service, self.stops = np.zeros((3, couriers), np.int64)
        self.pace = np.array([float(1 / kind.speed) for kind in instance.fleet])
        self.spare = [self._open_trip(k, int(instance.ends[k])) for k in range(couriers)]
        for courier, tour in enumerate(tours):
            for trip in filter(None, reversed(trips_of(tour))):
                self._split(self.spare[courier], trip)
        self.near: Ints | None = None
        if instance.points is not None and instance.items - sum(map(len, tours)) > _MOST_THOROUGH:
            self.near = instance.points.nearest(_NEIGHBOURS)

    def _open_trip(self, courier: int, end: int) -> int:
        """Returns the new trip's one leg, which counts for nothing while the trip is empty."""
        leg, trip, kind = self.legs, self.trips, self.instance.fleet[courier]
        self.tail[leg], self.head[leg], self.trip[leg] = kind.start, end, trip
        self.driver[trip], self.room[trip] = courier, kind.capacity
        self.first_legs[trip] = leg
        self.trips += 1
        self.legs += 1
        return leg

    def insert_all(
        self,
        items: Iterable[int],
        give_up: Callable[[], bool],
        owners: dict[int, int] | None = None,
    ) -> bool:
        for item in items:
            if self.leaving[item] >= 0:
                continue
            drivers = self.driver[: self.trips]
            able = drivers == owners[item] if owners else self._able(item, drivers)
            if not able.any() or give_up():
                return False
            self._split(self._cheapest_leg(item, drivers, able), [item])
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
        if self.near is None:
            matrix, every = self.instance.matrix, slice(self.legs)
            onward = matrix[item]
            towards = onward if self.instance.symmetric else matrix[:, item]
            ways = towards[self.tail[every]] + onward[self.head[every]]
            return self._cheapest_among(every, ways, item, drivers, able)
        legs = self.leaving[self.near[item]]
        legs = np.concatenate((legs[legs >= 0], self.first_legs[: self.trips][able]))
        ways = self.instance.matrix[item, np.array((self.tail[legs], self.head[legs]))].sum(axis=0)
        return int(legs[self._cheapest_among(legs, ways, item, drivers, able)])

    def _cheapest_among(
        self, legs: slice | Ints, ways: Ints, item: int, drivers: Ints, able: NDArray[np.bool_]
    ) -> int:
        """`ways` has the travel of each of the legs by way of the item."""
        instance, detour = self.instance, ways - self.span[legs]
        trip, lengths = self.trip[legs], self.travel + self.service
        if Feature.SPEEDS in instance.features:
            detour = detour * self.pace[drivers][trip]
            lengths = self.travel * self.pace + self.service
        lead = (lengths - lengths.max() + instance.service[item])[drivers]
        excess = np.maximum(lead[trip] + detour, 0)
        return int(np.where(able[trip], detour + _EXCESS_WEIGHT * excess, _FORBIDDEN).argmin())

    def _split(self, leg: int, items: list[int]) -> None:
        """Put the items on a leg, in their order."""
        instance, trip = self.instance, self.trip[leg]
        courier, new = int(self.driver[trip]), slice(self.legs, self.legs + len(items))
        nodes = np.array([self.tail[leg], *items, self.head[leg]])
        stops, spans = nodes[1:-1], instance.matrix[nodes[:-1], nodes[1:]]
        self.travel[courier] += sum(spans.tolist()) - self.span[leg]
        self.tail[new], self.head[new], self.trip[new] = stops, nodes[2:], trip
        self.head[leg], self.span[leg], self.span[new] = items[0], spans[0], spans[1:]
        for item in items:
            self.room[trip] -= instance.cargo.sizes[item]
            self.service[courier] += instance.service[item]
            self.stops[courier] += instance.cargo.stops[item]
            self.leaving[item] = self.legs
            self.legs += 1
        if leg == self.spare[courier] and (kind := instance.fleet[courier]).reload:
            self.spare[courier] = self._open_trip(courier, kind.start)

    def plan(self) -> Plan | None:
        legs, items = slice(self.legs), self.instance.items
        following = dict(zip(self.tail[legs].tolist(), self.head[legs].tolist(), strict=True))
        firsts = self.head[self.first_legs[: self.trips]].tolist()
        trips: list[list[list[int]]] = [[] for _ in self.instance.fleet]
        for courier, stop in zip(self.driver, firsts, strict=False):
            trips[courier].append(trip := [])
            while stop < items:
                trip.append(stop)
                stop = following[stop]
        return unless_closed(self.instance, [joined(own[::-1]) for own in trips])
