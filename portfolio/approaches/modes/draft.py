"""The plan that a neighbourhood search works on, which may be worse than the race's best."""

import math
from collections.abc import Sequence

import numpy as np

from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan, PlanError, check_tour, length_of, nodes_of


class Draft:
    """Valid tours with their lengths, changed in place a few couriers at a time."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance = instance
        self.tours = [list(tour) for tour in plan.tours]
        self.lengths = list(plan.lengths)

    @property
    def objective(self) -> int:
        return max(self.lengths)

    def replace(self, courier: int, tour: Sequence[int]) -> None:
        self.tours[courier] = list(tour)
        self.lengths[courier] = length_of(self.instance, courier, tour)

    def may_drive(self, courier: int, tour: Sequence[int]) -> bool:
        try:
            check_tour(self.instance, courier, tour)
        except PlanError:
            return False
        return True

    def misfits(self, courier: int) -> list[float]:
        """A positive weight for each item of the tour, which grows with the item's detour."""
        stops = self.stops(courier)
        detours = np.maximum(self._detours(courier, stops[:-2], stops[1:-1], stops[2:]), 0)
        return [float(weight) for weight in detours + detours.mean() + 1]

    def cheapest_insertion(self, courier: int, item: int) -> float:
        """What the way to `item` would add to the courier's length, at its best place."""
        if not self.instance.skilled[courier, item]:
            return math.inf
        stops = self.stops(courier)
        travel = int(self._detours(courier, stops[:-1], item, stops[1:]).min())
        return travel / float(self.instance.fleet[courier].speed)

    def stops(self, courier: int) -> Ints:
        return nodes_of(self.instance, courier, self.tours[courier])

    def _detours(self, courier: int, before: Ints, via: Ints | int, after: Ints) -> Ints:
        distances = self.instance.travel_of(courier)
        detours: Ints = distances[before, via] + distances[via, after] - distances[before, after]
        return detours
