"""Plans, the check that each passes before anyone believes it, and single measures of a tour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from portfolio.problem.instance import Instance, Ints
from portfolio.problem.tour import RELOAD as RELOAD
from portfolio.problem.tour import PlanError as PlanError
from portfolio.problem.tour import Schedule, schedule_of
from portfolio.problem.tour import Tours as Tours
from portfolio.problem.tour import items_of as items_of
from portfolio.problem.tour import joined as joined
from portfolio.problem.tour import trips_of as trips_of


@dataclass(frozen=True)
class Plan:
    """Tours that `check_plan` has accepted, with their measures."""

    tours: tuple[tuple[int, ...], ...]
    lengths: tuple[int, ...]
    loads: tuple[int, ...]
    """In the first unit, over all of a courier's trips. `Schedule` has the rest."""
    travel: int = field(default=0, compare=False)
    """Of all tours, on the matrix."""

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
        """Less for a better plan: the longest tour, then the "total" or "travel", or each next."""
        if then == "balance":
            return tuple(sorted(self.lengths, reverse=True))
        return self.objective, self.total if then == "total" else self.travel

    def beats(self, other: "Plan | None", then: str = "total") -> bool:
        return other is None or (self.rank(then), self.travel) < (other.rank(then), other.travel)

    @property
    def routes(self) -> list[list[int]]:
        """The tours as users see them, with items numbered from 1."""
        return [[item + 1 for item in tour] for tour in self.tours]


def nodes_of(instance: Instance, courier: int, tour: Sequence[int]) -> Ints:
    return Schedule(instance, courier, tour).nodes


def legs_of(instance: Instance, courier: int, tour: Sequence[int]) -> Ints:
    """An idle courier has none."""
    return Schedule(instance, courier, tour).legs[: None if len(tour) else 0]


def length_of(instance: Instance, courier: int, tour: Sequence[int]) -> int:
    return Schedule(instance, courier, tour).length


def trip_loads(instance: Instance, tour: Sequence[int]) -> Ints:
    return Schedule(instance, 0, tour).trip_loads


def first_closed_leg(instance: Instance, courier: int, tour: Sequence[int]) -> int | None:
    return Schedule(instance, courier, tour).first_closed_leg


def check_tour(instance: Instance, courier: int, tour: Sequence[int]) -> tuple[int, int]:
    """One tour's length and load, or `PlanError` if the courier cannot drive it."""
    return _measures(schedule_of(instance, courier, tour))


def length_if_allowed(instance: Instance, courier: int, tour: Sequence[int]) -> float:
    """Infinite for a tour that breaks a rule."""
    try:
        return schedule_of(instance, courier, tour).length
    except PlanError:
        return math.inf


def _measures(schedule: Schedule) -> tuple[int, int]:
    return schedule.length, int(schedule.trip_loads[:, 0].sum())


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
    schedules = [schedule_of(instance, courier, tour) for courier, tour in enumerate(tidy)]
    lengths, loads = zip(*map(_measures, schedules), strict=True)
    return Plan(tuple(tidy), lengths, loads, sum(each.travel for each in schedules))


def check_offer(instance: Instance, tours: Tours) -> Plan:
    """As `check_plan`, less a reload that no item follows, unless it is a shortcut to the end."""
    plan = check_plan(instance, tours)
    direct = [
        tour[:-1]
        if tour[-1:] == (RELOAD,) and length_if_allowed(instance, k, tour[:-1]) <= length
        else tour
        for k, (tour, length) in enumerate(zip(plan.tours, plan.lengths, strict=True))
    ]
    return plan if tuple(direct) == plan.tours else check_plan(instance, direct)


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
