"""Fit a plan for an earlier version of an instance to the instance as it is now."""

import math
from dataclasses import dataclass

from portfolio.problem.clock.timing import Late
from portfolio.problem.features import TIMED
from portfolio.problem.instance import Instance
from portfolio.problem.plan import (
    RELOAD,
    Plan,
    Tours,
    check_plan,
    first_closed_leg,
    items_of,
    joined,
    length_if_allowed,
    trips_of,
)
from portfolio.problem.start.greedy import complete
from portfolio.problem.tour import Schedule


@dataclass(frozen=True)
class Repair:
    plan: Plan | None
    """None when no way to place the other items was found."""
    faults: tuple[str, ...]
    """What did not fit, in words for the user. Empty when the plan is unchanged."""


def repair_plan(instance: Instance, tours: Tours) -> Repair:
    """Keep what still fits of `tours`, in its order, and insert the other items.

    Couriers and items are matched by their numbers.
    """
    if not instance.features <= TIMED:
        return Repair(None, ())
    kept, faults = _match_items(instance, tours)
    if len(kept) != instance.couriers:
        faults.append(
            f"it has {_count(len(kept), 'tour')} for {_count(instance.couriers, 'courier')}"
        )
        kept = kept[: instance.couriers] + [[] for _ in range(instance.couriers - len(kept))]
    for fault, mend in _RULES.items():
        if broken := sum(mend(instance, courier, tour) for courier, tour in enumerate(kept)):
            faults.append(fault.format(_count(broken, "courier")))
    if sum(len(items_of(tour)) for tour in kept) == instance.items:
        return Repair(check_plan(instance, kept), tuple(faults))
    return Repair(complete(instance, kept), tuple(faults))


def _match_items(instance: Instance, tours: Tours) -> tuple[list[list[int]], list[str]]:
    """The tours with only the first visit to each item that exists, and what was wrong."""
    unvisited = set(range(instance.items))
    kept: list[list[int]] = [[] for _ in tours]
    vanished = repeated = 0
    for tour, visits in zip(tours, kept, strict=True):
        for item in tour:
            if item in unvisited:
                unvisited.remove(item)
                visits.append(item)
            elif item == RELOAD:
                visits.append(item)
            elif 0 <= item < instance.items:
                repeated += 1
            else:
                vanished += 1
    faults = {
        "it lacks {}": len(unvisited),
        "it has {} not in the instance": vanished,
        "it repeats {}": repeated,
    }
    return kept, [fault.format(_count(count, "item")) for fault, count in faults.items() if count]


def _keep(tour: list[int], stops: list[int]) -> bool:
    """Leave only these stops in the tour, and say whether that changes it."""
    before, tour[:] = joined(trips_of(tour)), joined(trips_of(stops))
    return tour != before


def _forbid_reloads(instance: Instance, courier: int, tour: list[int]) -> bool:
    return _keep(tour, tour if instance.fleet[courier].reload else items_of(tour))


def _respect_skills(instance: Instance, courier: int, tour: list[int]) -> bool:
    return _keep(tour, [item for item in tour if item == RELOAD or instance.skilled[courier, item]])


def _limit_stops(instance: Instance, courier: int, tour: list[int]) -> bool:
    allowed = {RELOAD, *items_of(tour)[: instance.fleet[courier].max_stops]}
    return _keep(tour, [item for item in tour if item in allowed])


def _unload(instance: Instance, courier: int, tour: list[int]) -> bool:
    """Remove few and small items from each trip, until the rest fit."""
    trips = trips_of(tour)
    for unit, capacity in enumerate(instance.fleet[courier].capacity):
        for trip in trips:
            sizes = dict(zip(trip, instance.cargo.sizes[trip, unit].tolist(), strict=True))
            excess, by_size = sum(sizes.values()) - capacity, sorted(trip, key=sizes.__getitem__)
            while excess > 0:
                item = by_size.pop()
                if sizes[item] > excess:
                    item = next((other for other in by_size if sizes[other] >= excess), item)
                trip.remove(item)
                excess -= sizes[item]
    return _keep(tour, joined(trips))


def _avoid_closed_roads(instance: Instance, courier: int, tour: list[int]) -> bool:
    """Remove an item at each closed road."""
    blocked = False
    while (leg := first_closed_leg(instance, courier, tour)) is not None:
        item = items_of(tour[: leg + 1])[-1]
        blocked |= _keep(tour, [stop for stop in tour if stop != item])
    return blocked


def _keep_time(instance: Instance, courier: int, tour: list[int]) -> bool:
    """Remove the item at which the tour gets late, or else its last."""
    was_late = False
    while length_if_allowed(instance, courier, tour) == math.inf:
        call = len(tour)
        try:
            _ = Schedule(instance, courier, tour).timing
        except Late as late:
            call = late.call or call
        item, was_late = items_of(tour[:call])[-1], True
        _keep(tour, [stop for stop in tour if stop != item])
    return was_late


_RULES = {
    "it has reloads for {} that may not reload": _forbid_reloads,
    "it asks for skills that are lacking in {}": _respect_skills,
    "it has too many stops for {}": _limit_stops,
    "it overloads {}": _unload,
    "it has closed roads for {}": _avoid_closed_roads,
    "it breaks the times of {}": _keep_time,
}
"""Each fault, and what removes items from a tour to end it and says whether it had to."""


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
