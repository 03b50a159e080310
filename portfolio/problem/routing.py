"""The question that a whole model answers, with all that the four encodings derive alike."""

from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.bounds import Reach, lone_tours
from portfolio.problem.clock.windows import hull
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.likeness import driving_alike
from portfolio.problem.plan import RELOAD, Tours, check_plan

Arc = tuple[int, int]


class Routing:
    """Is there a plan with no tour above `limit`, and which is the best?

    `symmetry` is none, load, distance or both. The load rule speaks only of who carries what, and
    the distance rule only of the order within a tour, so together they still keep an optimal plan.

    In an arc, node `depot` is a courier's start as the tail and its end as the head. A model with
    features takes each courier's arcs from `direct_legs` and `reloading_legs`. `arcs`, `sizes`,
    `capacities`, `outward` and `homeward` are for instances with none.
    """

    def __init__(self, instance: Instance, limit: int, symmetry: str = "none") -> None:
        self.instance = instance
        self.limit = min(limit, instance.ceiling)
        self.depot = instance.depot
        self.items, self.couriers = range(instance.items), range(instance.couriers)
        self.sizes: list[int] = instance.demands[:, 0].tolist()
        self.capacities: list[int] = instance.limits[:, 0].tolist()
        self.twins = twins(instance, symmetry)
        # The distance rule: a tour's first item is numbered no higher than its last.
        reversible = instance.symmetric and all(kind.start == kind.end for kind in instance.fleet)
        self.one_way = symmetry in ("distance", "both") and reversible and not instance.has_clock
        self._reach = reach = Reach(instance)
        self.outward, self.homeward = reach.outward(0), reach.homeward(0)
        self.floor = int(lone_tours(instance, reach).max(initial=0))
        """The simple bound."""

    @cached_property
    def through(self) -> Ints:
        """For each arc, a length below which no tour can drive it directly."""
        distinct = (alike[0] for alike in driving_alike(self.instance.fleet))
        each = (self._through(courier, self.instance.arcs_of(courier)) for courier in distinct)
        least: Ints = reduce(np.minimum, each)
        return least

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """The arcs that a tour within the limit may have."""
        return (self.through <= self.limit) & ~np.eye(self.depot + 1, dtype=bool)

    @cached_property
    def arcs(self) -> dict[Arc, int]:
        """The length of each usable arc."""
        return _by_arc(self.instance.distances, self.usable)

    def fits(self, courier: int, *nodes: int) -> bool:
        """Whether the courier has room, in the first unit, for the items among `nodes` together."""
        load = sum(self.sizes[node] for node in nodes if node != self.depot)
        return load <= self.capacities[courier]

    def direct_legs(self, courier: int) -> dict[Arc, int]:
        """The travel of each arc that the courier may drive within the limit."""
        travel = self.instance.arcs_of(courier)
        demands = np.pad(self.instance.demands, ((0, 1), (0, 0)))
        together = (demands[:, None] + demands <= self.instance.limits[courier]).all(axis=2)
        return _by_arc(travel, together & self._open_to(courier, travel))

    def reloading_legs(self, courier: int) -> dict[Arc, int]:
        """Likewise, by way of its start. None leads to the end, unless that is another base."""
        kind, direct = self.instance.fleet[courier], self.instance.arcs_of(courier)
        if not kind.reload:
            return {}
        back = self.instance.travel_of(courier)[: self.depot, kind.start]
        travel = np.append(back, 0)[:, None] + direct[-1]
        usable = self._open_to(courier, travel)
        usable[-1] = False
        usable[:, -1] &= kind.end not in (None, kind.start)
        return _by_arc(travel, usable)

    def _through(self, courier: int, travel: Ints) -> Ints:
        outward, homeward, service = (
            np.append(values[: self.depot], 0)
            for values in (
                self._reach.outward(courier),
                self._reach.homeward(courier),
                self.instance.service,
            )
        )
        kind = self.instance.fleet[courier]
        return kind.lengths(outward[:, None] + travel + homeward, service[:, None] + service)

    def _open_to(self, courier: int, travel: Ints) -> NDArray[np.bool_]:
        able = np.append(self.instance.able[courier], True)
        usable: NDArray[np.bool_] = (
            (self._through(courier, travel) <= self.limit) & able & able[:, None]
        )
        np.fill_diagonal(usable, False)
        return usable & self._in_time(courier, travel)

    def _in_time(self, courier: int, travel: Ints) -> NDArray[np.bool_]:
        """Whether the head can be reached before it closes, from the tail's first opening."""
        kind, windows = self.instance.fleet[courier], self.instance.windows
        opens = np.array([hull(each)[0] for each in (*windows, kind.leaving)])
        closes = np.array([hull(each)[1] for each in (*windows, kind.ending)])
        ready = opens + np.append(self.instance.service, 0)
        in_time: NDArray[np.bool_] = kind.lengths(travel, ready[:, None]) <= closes
        return in_time | (not self.instance.has_clock)

    def measure(self, tours: Tours) -> int:
        """The longest tour. Raises `PlanError` if `tours` are no plan."""
        return check_plan(self.instance, tours).objective

    def follow(self, arcs: Sequence[Arc], reloading: Sequence[Arc] = ()) -> list[int]:
        """The tour that leaves the depot along these arcs, with a reload on each of the second."""
        successor, reloads = dict([*arcs, *reloading]), dict(reloading)
        tour: list[int] = []
        node = self.depot
        while (node := successor.pop(node, self.depot)) != self.depot:
            tour += [node, RELOAD] if node in reloads else [node]
        return tour


def most_stops(instance: Instance) -> int:
    """The most items that any courier can carry, or 1 if that is none."""
    loads = np.sort(instance.sizes).cumsum()
    return max(int((loads <= instance.capacities.max()).sum()), 1)


def twins(instance: Instance, symmetry: str) -> list[tuple[int, int]]:
    """The load rule's pairs: a courier, and the next one of its kind.

    The second may take an item only if the first has an earlier one.
    """
    if symmetry not in ("load", "both"):
        return []
    kinds = instance.kind_of
    ranked = sorted(range(instance.couriers), key=kinds.__getitem__)
    return [(a, b) for a, b in pairwise(ranked) if kinds[a] == kinds[b]]


def _by_arc(travel: Ints, usable: NDArray[np.bool_]) -> dict[Arc, int]:
    tails, heads = np.nonzero(usable)
    ends = zip(tails.tolist(), heads.tolist(), strict=True)
    return dict(zip(ends, travel[tails, heads].tolist(), strict=True))
