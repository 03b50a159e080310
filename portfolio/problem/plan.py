"""Plans, and the checker that every plan passes before anyone believes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from portfolio.problem.features import SUMS, lacking
from portfolio.problem.instance import CLOSED, Instance, Ints

RELOAD = -1
"""Stands in a tour where the courier goes back to its start. In `routes` it is 0."""

Tours = Sequence[Sequence[int]]
"""One list of items per courier, in visiting order, numbered from 0, without its start and end."""


class PlanError(ValueError):
    """A plan breaks a rule. The text numbers couriers and items from 1."""


@dataclass(frozen=True)
class Plan:
    """Tours that `check_plan` has accepted, with their measures."""

    tours: tuple[tuple[int, ...], ...]
    lengths: tuple[int, ...]
    loads: tuple[int, ...]
    """In the first unit, over all of a courier's trips. `trip_loads` has the rest."""

    @property
    def objective(self) -> int:
        return max(self.lengths)

    @property
    def longest(self) -> int:
        """The courier with the longest tour."""
        return self.lengths.index(self.objective)

    @property
    def total(self) -> int:
        return sum(self.lengths)

    def rank(self, then: str) -> tuple[int, ...]:
        """Less for a better plan: the longest tour, then the "total", or each next longest."""
        if then == "total":
            return self.objective, self.total
        return tuple(sorted(self.lengths, reverse=True))

    def beats(self, other: "Plan | None", then: str = "total") -> bool:
        return other is None or self.rank(then) < other.rank(then)

    @property
    def routes(self) -> list[list[int]]:
        """The tours as users see them, with items numbered from 1."""
        return [[item + 1 for item in tour] for tour in self.tours]


def items_of(tour: Sequence[int]) -> list[int]:
    return [item for item in tour if item != RELOAD]


def trips_of(tour: Sequence[int]) -> list[list[int]]:
    """The items between reloads. All trips but the last lead back to the start."""
    trips: list[list[int]] = [[]]
    for item in tour:
        if item == RELOAD:
            trips.append([])
        else:
            trips[-1].append(item)
    return trips


def joined(trips: Tours) -> list[int]:
    """The tour of these trips. An empty one is left out, unless it is the way to the end."""
    *returning, last = trips
    return [*(item for trip in returning if trip for item in (*trip, RELOAD)), *last]


def nodes_of(instance: Instance, courier: int, tour: Sequence[int]) -> Ints:
    """The tour as rows of `instance.matrix`, with its start, its reloads and its end."""
    start = instance.fleet[courier].start
    nodes = np.array([start, *tour, instance.ends[courier]])
    nodes[nodes == RELOAD] = start
    return nodes


def legs_of(instance: Instance, courier: int, tour: Sequence[int]) -> Ints:
    """Leg `k` leads to the tour's stop `k`, and the last to its end. An idle courier has none."""
    nodes = nodes_of(instance, courier, tour)
    legs: Ints = instance.matrix[nodes[:-1], nodes[1:]]
    return legs if len(tour) else legs[:0]


def length_of(instance: Instance, courier: int, tour: Sequence[int]) -> int:
    """The tour's travel at the courier's speed, rounded up, plus its items' service times."""
    service = int(instance.service[items_of(tour)].sum())
    return instance.fleet[courier].length(int(legs_of(instance, courier, tour).sum()), service)


def trip_loads(instance: Instance, tour: Sequence[int]) -> Ints:
    """A row for each trip, and a column for each unit."""
    return np.array([instance.cargo.sizes[trip].sum(axis=0) for trip in trips_of(tour)])


def first_closed_leg(instance: Instance, courier: int, tour: Sequence[int]) -> int | None:
    closed = legs_of(instance, courier, tour) == CLOSED
    return int(closed.argmax()) if closed.any() else None


def tour_length(distances: Ints, tour: Sequence[int]) -> int:
    """With no feature: the length from the depot, the last node, through `tour` and back."""
    depot = len(distances) - 1
    stops = np.array([depot, *tour, depot])
    return int(distances[stops[:-1], stops[1:]].sum())


def direct_trips(instance: Instance) -> Ints:
    """For each item, the travel from the nearest start to it and on to the nearest end."""
    items, matrix = instance.items, instance.matrix
    outward = reduce(np.minimum, (matrix[start, :items] for start in np.unique(instance.starts)))
    homeward = reduce(np.minimum, (matrix[:items, end] for end in np.unique(instance.ends)))
    trips: Ints = outward + homeward
    return trips


def check_plan(instance: Instance, tours: Tours) -> Plan:
    """Measure `tours`, or raise `PlanError` for the first rule that they break."""
    if len(tours) != instance.couriers:
        raise PlanError(f"{len(tours)} tours for {instance.couriers} couriers")
    _check_each_item_once(instance, tours)
    tidy = [tuple(map(int, joined(trips_of(tour)))) for tour in tours]
    measures = [check_tour(instance, courier, tour) for courier, tour in enumerate(tidy)]
    lengths, loads = zip(*measures, strict=True)
    return Plan(tuple(tidy), lengths, loads)


def check_offer(instance: Instance, tours: Tours) -> Plan:
    """As `check_plan`, less a reload that no item follows, unless it is a shortcut to the end."""
    plan = check_plan(instance, tours)
    direct = [
        tour[:-1]
        if tour[-1:] == (RELOAD,) and length_of(instance, k, tour[:-1]) <= length
        else tour
        for k, (tour, length) in enumerate(zip(plan.tours, plan.lengths, strict=True))
    ]
    return plan if tuple(direct) == plan.tours else check_plan(instance, direct)


def check_tour(instance: Instance, courier: int, tour: Sequence[int]) -> tuple[int, int]:
    """One tour's length and load, or `PlanError` if the courier cannot drive it."""
    if reason := lacking("the check of plans", instance.features, SUMS):
        raise PlanError(reason)
    kind, items, who = instance.fleet[courier], items_of(tour), f"courier {courier + 1}"
    loads = trip_loads(instance, tour)
    if (over := loads > kind.capacity).any():
        trip, unit = map(int, np.argwhere(over)[0])
        where = f" in unit {unit + 1}" * (instance.units > 1) + f" on trip {trip + 1}" * kind.reload
        excess = f"{loads[trip, unit]}{where}, over its capacity of {kind.capacity[unit]}"
        raise PlanError(f"{who} carries {excess}")
    if kind.max_stops is not None and (stops := instance.cargo.stops[items].sum()) > kind.max_stops:
        raise PlanError(f"{who} makes {stops} stops, over its most of {kind.max_stops}")
    if instance.features and not (skilled := instance.skilled[courier, items]).all():
        item = items[skilled.argmin()]
        skill = min(instance.needs[item] - kind.skills)
        raise PlanError(f"{who} lacks the skill {skill!r:.40}, which item {item + 1} needs")
    length = length_of(instance, courier, tour)
    if length >= CLOSED and (leg := first_closed_leg(instance, courier, tour)) is not None:
        base = "the depot" if instance.bases == 1 else "its base"
        places = [base, *(base if item == RELOAD else f"item {item + 1}" for item in tour), base]
        raise PlanError(f"{who} takes the closed road from {places[leg]} to {places[leg + 1]}")
    return length, int(loads[:, 0].sum())


def _check_each_item_once(instance: Instance, tours: Tours) -> None:
    delivered = [False] * instance.items
    for courier, tour in enumerate(tours):
        for item in tour:
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise PlanError(f"{item!r:.40} is not an item number")
            if item == RELOAD and instance.fleet[courier].reload:
                continue
            if not 0 <= item < len(delivered):
                why = f"the instance has {len(delivered)}"
                why = f"courier {courier + 1} may not reload" if item == RELOAD else why
                raise PlanError(f"there is no item {item + 1}: {why}")
            if delivered[item]:
                raise PlanError(f"item {item + 1} is delivered twice")
            delivered[item] = True
    if not all(delivered):
        raise PlanError(f"item {delivered.index(False) + 1} is not delivered")
