"""The plan that a neighbourhood search works on, which may differ from the race's best."""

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

    def stops(self, courier: int) -> Ints:
        """The courier's nodes from the depot to the depot."""
        return np.array([self.instance.depot, *self.tours[courier], self.instance.depot])

    def detours(self, courier: int) -> Ints:
        """What each item of the tour adds to it."""
        stops, distances = self.stops(courier), self.instance.distances
        before, items, after = stops[:-2], stops[1:-1], stops[2:]
        return distances[before, items] + distances[items, after] - distances[before, after]

    def cheapest_insertion(self, courier: int, item: int) -> int:
        """What `item` would add to the courier's tour at its best place."""
        stops, distances = self.stops(courier), self.instance.distances
        before, after = stops[:-1], stops[1:]
        return int(
            (distances[before, item] + distances[item, after] - distances[before, after]).min()
        )
