"""Plans, and the checker that every plan passes before anyone believes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from portfolio.problem.instance import CLOSED, Instance, Ints

Tours = Sequence[Sequence[int]]
"""One list of items per courier, in visiting order, numbered from 0, without the depot."""


class PlanError(ValueError):
    """A plan breaks a rule. The text numbers couriers and items from 1."""


@dataclass(frozen=True)
class Plan:
    """Tours that `check_plan` has accepted, with their measures."""

    tours: tuple[tuple[int, ...], ...]
    lengths: tuple[int, ...]
    loads: tuple[int, ...]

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

    def beats(self, other: "Plan | None") -> bool:
        """Whether the longest tour is shorter or, on a tie, the total."""
        return other is None or (self.objective, self.total) < (other.objective, other.total)

    @property
    def routes(self) -> list[list[int]]:
        """The tours as users see them, with items numbered from 1."""
        return [[item + 1 for item in tour] for tour in self.tours]


def tour_length(distances: Ints, tour: Sequence[int]) -> int:
    """The length from the depot, the matrix's last node, through `tour` and back."""
    return int(_legs(distances, tour).sum())


def first_closed_leg(distances: Ints, tour: Sequence[int]) -> int | None:
    """Leg `k` leads to the tour's item `k`, and the last leg home."""
    closed = _legs(distances, tour) == CLOSED
    return int(closed.argmax()) if closed.any() else None


def _legs(distances: Ints, tour: Sequence[int]) -> Ints:
    depot = len(distances) - 1
    stops = np.array([depot, *tour, depot])
    legs: Ints = distances[stops[:-1], stops[1:]]
    return legs


def direct_trips(distances: Ints) -> Ints:
    """For each item, the length of the tour that visits it alone."""
    return distances[-1, :-1] + distances[:-1, -1]


def check_plan(instance: Instance, tours: Tours) -> Plan:
    """Measure `tours`, or raise `PlanError` for the first rule that they break."""
    if len(tours) != instance.couriers:
        raise PlanError(f"{len(tours)} tours for {instance.couriers} couriers")
    _check_each_item_once(instance.items, tours)
    loads = tuple(int(instance.sizes[list(tour)].sum()) for tour in tours)
    for courier, (load, capacity) in enumerate(zip(loads, instance.capacities, strict=True), 1):
        if load > capacity:
            raise PlanError(f"courier {courier} carries {load}, over its capacity of {capacity}")
    lengths = tuple(tour_length(instance.distances, tour) for tour in tours)
    for courier, (tour, length) in enumerate(zip(tours, lengths, strict=True), 1):
        if length >= CLOSED and (leg := first_closed_leg(instance.distances, tour)) is not None:
            stops = ["the depot", *(f"item {item + 1}" for item in tour), "the depot"]
            road = f"from {stops[leg]} to {stops[leg + 1]}"
            raise PlanError(f"courier {courier} takes the closed road {road}")
    return Plan(tuple(tuple(map(int, tour)) for tour in tours), lengths, loads)


def _check_each_item_once(items: int, tours: Tours) -> None:
    delivered = [False] * items
    for tour in tours:
        for item in tour:
            if isinstance(item, bool) or not isinstance(item, int | np.integer):
                raise PlanError(f"{item!r:.40} is not an item number")
            if not 0 <= item < items:
                raise PlanError(f"there is no item {item + 1}: the instance has {items}")
            if delivered[item]:
                raise PlanError(f"item {item + 1} is delivered twice")
            delivered[item] = True
    if not all(delivered):
        raise PlanError(f"item {delivered.index(False) + 1} is not delivered")
