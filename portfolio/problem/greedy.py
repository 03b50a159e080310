"""The starting plan: cheapest insertion, with fallbacks for tight packing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count

import numpy as np

from portfolio.problem.instance import Instance, Ints
from portfolio.problem.packing import NoPacking, check_counts, pack
from portfolio.problem.plan import Plan, PlanError, Tours, check_plan, direct_trips

_PACKING_STEPS = 60_000
_EXCESS_WEIGHT = 8
_FORBIDDEN = 2**62


def _never() -> bool:
    return False


def greedy_plan(instance: Instance) -> Plan | None:
    """A quick plan, or None if none was found."""
    return complete(instance, [])


def complete(instance: Instance, tours: Tours) -> Plan | None:
    """Insert the missing items into partial tours within capacity, repacking if need be."""
    try:
        return starting_plan(instance, tours)
    except NoPacking:
        return None


def starting_plan(
    instance: Instance, tours: Tours = (), give_up: Callable[[], bool] = _never
) -> Plan | None:
    """As `complete`, but raises `NoPacking` on a proof that there is no plan."""
    check_counts(instance)
    farthest_first = np.argsort(-direct_trips(instance.distances), kind="stable")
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
    """Far items first shape good tours; small items last fill the gaps of a tight packing."""
    yield farthest_first
    sizes = instance.sizes[farthest_first]
    small = sizes <= np.quantile(sizes, 0.4)
    yield farthest_first[np.lexsort((-sizes * small, small))]
    yield farthest_first[np.argsort(-sizes, kind="stable")]


class _Builder:
    """Tours as one list of legs, so that all the places for an item are priced at once."""

    def __init__(self, instance: Instance, tours: Tours) -> None:
        self.instance, self.legs = instance, instance.couriers
        most = instance.couriers + instance.items
        self.tail, self.head = np.full(most, instance.depot), np.full(most, instance.depot)
        self.owner, self.span = np.arange(most), np.zeros(most, np.int64)
        self.lengths, self.room = np.zeros(self.legs, np.int64), instance.capacities.copy()
        self.placed: set[int] = set()
        for courier, tour in enumerate(tours):
            for stop, item in enumerate(tour):
                self._split(self.legs - 1 if stop else courier, item)

    def insert_all(
        self,
        items: Iterable[int],
        give_up: Callable[[], bool],
        owners: dict[int, int] | None = None,
    ) -> bool:
        couriers = np.arange(self.instance.couriers)
        for item in items:
            if item in self.placed:
                continue
            able = couriers == owners[item] if owners else self.room >= self.instance.sizes[item]
            if not able.any() or give_up():
                return False
            self._split(self._cheapest_leg(item, able), item)
        return True

    def _cheapest_leg(self, item: int, able: np.typing.NDArray[np.bool_]) -> int:
        distances, legs = self.instance.distances, slice(self.legs)
        towards = distances[item] if self.instance.symmetric else distances[:, item]
        detour = towards[self.tail[legs]] + distances[item][self.head[legs]] - self.span[legs]
        owner = self.owner[legs]
        excess = np.maximum((self.lengths - self.lengths.max())[owner] + detour, 0)
        return int(np.where(able[owner], detour + _EXCESS_WEIGHT * excess, _FORBIDDEN).argmin())

    def _split(self, leg: int, item: int) -> None:
        distances, new, courier = self.instance.distances, self.legs, self.owner[leg]
        self.tail[new], self.head[new], self.owner[new] = item, self.head[leg], courier
        self.head[leg] = item
        self.lengths[courier] -= self.span[leg]
        for part in (leg, new):
            self.span[part] = distances[self.tail[part], self.head[part]]
            self.lengths[courier] += self.span[part]
        self.room[courier] -= self.instance.sizes[item]
        self.placed.add(item)
        self.legs += 1

    def plan(self) -> Plan | None:
        following = dict(zip(self.tail.tolist(), self.head.tolist(), strict=True))
        tours: list[list[int]] = []
        for stop in self.head[: self.instance.couriers].tolist():
            tours.append([])
            while stop != self.instance.depot:
                tours[-1].append(stop)
                stop = following[stop]
        return _unless_closed(self.instance, tours)
