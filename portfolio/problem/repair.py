"""Fit a plan for an earlier version of an instance to the instance as it is now."""

from dataclasses import dataclass

from portfolio.problem.greedy import complete
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_plan, first_closed_leg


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
    kept, faults = _match_items(instance, tours)
    if len(kept) != instance.couriers:
        faults.append(
            f"it has {_count(len(kept), 'tour')} for {_count(instance.couriers, 'courier')}"
        )
        kept = kept[: instance.couriers] + [[] for _ in range(instance.couriers - len(kept))]
    sizes = instance.sizes.tolist()
    fleet = zip(kept, instance.capacities.tolist(), strict=True)
    if overloaded := sum(_unload(tour, capacity, sizes) for tour, capacity in fleet):
        faults.append(f"it overloads {_count(overloaded, 'courier')}")
    if blocked := sum(_avoid_closed_roads(instance, tour) for tour in kept):
        faults.append(f"it takes closed roads on {_count(blocked, 'tour')}")
    if sum(map(len, kept)) == instance.items:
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


def _unload(tour: list[int], capacity: int, sizes: list[int]) -> bool:
    """Remove few and small items until the rest fit, and say whether any had to go."""
    excess = sum(sizes[item] for item in tour) - capacity
    overloaded = excess > 0
    by_size = sorted(tour, key=sizes.__getitem__)
    while excess > 0:
        item = by_size.pop()
        if sizes[item] > excess:
            item = next((other for other in by_size if sizes[other] >= excess), item)
        tour.remove(item)
        excess -= sizes[item]
    return overloaded


def _avoid_closed_roads(instance: Instance, tour: list[int]) -> bool:
    """Remove an item at each closed road, and say whether any had to go."""
    stops = len(tour)
    while (leg := first_closed_leg(instance.distances, tour)) is not None:
        del tour[min(leg, len(tour) - 1)]
    return len(tour) < stops


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
