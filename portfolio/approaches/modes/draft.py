"""The plan that a neighbourhood search works on, which may be worse than the race's best."""

from collections.abc import Sequence

import numpy as np

from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan, tour_length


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
        self.lengths[courier] = tour_length(self.instance.distances, tour)

    def spare_capacity(self, courier: int, tour: Sequence[int]) -> int:
        return int(self.instance.capacities[courier] - self.instance.sizes[list(tour)].sum())

    def misfits(self, courier: int) -> list[float]:
        """A positive weight for each item of the tour, which grows with the item's detour."""
        stops = self._stops(courier)
        detours = np.maximum(self._detours(stops[:-2], stops[1:-1], stops[2:]), 0)
        return [float(weight) for weight in detours + detours.mean() + 1]

    def cheapest_insertion(self, courier: int, item: int) -> int:
        """What `item` would add to the courier's tour at its best place."""
        stops = self._stops(courier)
        return int(self._detours(stops[:-1], item, stops[1:]).min())

    def _stops(self, courier: int) -> Ints:
        return np.array([self.instance.depot, *self.tours[courier], self.instance.depot])

    def _detours(self, before: Ints, via: Ints | int, after: Ints) -> Ints:
        distances = self.instance.distances
        detours: Ints = distances[before, via] + distances[via, after] - distances[before, after]
        return detours
