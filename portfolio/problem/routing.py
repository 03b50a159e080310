"""The question that a whole model answers, with all that the four encodings derive alike."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.bounds import paths_from
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Tours, check_plan

Arc = tuple[int, int]


class Routing:
    """Is there a plan with no tour above `limit`, and which is the best?

    `symmetry` is none, load, distance or both. The load rule speaks only of who carries what, and
    the distance rule only of the order within a tour, so together they still keep an optimal plan.
    """

    def __init__(self, instance: Instance, limit: int, symmetry: str = "none") -> None:
        self.instance = instance
        self.limit = min(limit, instance.ceiling)
        self.depot = instance.depot
        self.items, self.couriers = range(instance.items), range(instance.couriers)
        self.sizes: list[int] = instance.sizes.tolist()
        self.capacities = useful_capacities(instance)
        self.twins = twins(self.capacities, symmetry)
        # The distance rule: a tour's first item is numbered no higher than its last.
        self.one_way = symmetry in ("distance", "both") and instance.symmetric
        self.outward = paths_from(instance.distances, instance.depot)
        self.homeward = paths_from(instance.distances.T, instance.depot)
        # No plan is shorter than the longest round trip over shortest paths.
        self.floor = int((self.outward + self.homeward).max())

    @cached_property
    def through(self) -> Ints:
        """For each arc, a length below which no tour can use it."""
        return self.outward[:, None] + self.instance.distances + self.homeward[None, :]

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """The arcs that a tour within the limit may have."""
        return (self.through <= self.limit) & ~np.eye(self.depot + 1, dtype=bool)

    @cached_property
    def arcs(self) -> dict[Arc, int]:
        """The length of each usable arc."""
        tails, heads = np.nonzero(self.usable)
        ends = zip(tails.tolist(), heads.tolist(), strict=True)
        return dict(zip(ends, self.instance.distances[tails, heads].tolist(), strict=True))

    def fits(self, courier: int, *nodes: int) -> bool:
        """Whether the courier can carry the items among `nodes` together."""
        load = sum(self.sizes[node] for node in nodes if node != self.depot)
        return load <= self.capacities[courier]

    def measure(self, tours: Tours) -> int:
        """The longest tour. Raises `PlanError` if `tours` are no plan."""
        return check_plan(self.instance, tours).objective

    def follow(self, arcs: list[Arc]) -> list[int]:
        """The tour that leaves the depot along `arcs`."""
        successor = dict(arcs)
        tour: list[int] = []
        node = self.depot
        while (node := successor.pop(node, self.depot)) != self.depot:
            tour.append(node)
        return tour


def most_stops(instance: Instance) -> int:
    """The most items that any courier can carry, or 1 if that is none."""
    loads = np.sort(instance.sizes).cumsum()
    return max(int((loads <= instance.capacities.max()).sum()), 1)


def useful_capacities(instance: Instance) -> list[int]:
    """The capacities, cut down to the total size of the items."""
    return [int(capacity) for capacity in np.minimum(instance.capacities, instance.sizes.sum())]


def twins(capacities: list[int], symmetry: str) -> list[tuple[int, int]]:
    """The load rule's pairs: a courier, and the next one of equal capacity.

    The second may take an item only if the first has an earlier one.
    """
    if symmetry not in ("load", "both"):
        return []
    ranked = sorted(range(len(capacities)), key=capacities.__getitem__)
    return [(a, b) for a, b in pairwise(ranked) if capacities[a] == capacities[b]]
