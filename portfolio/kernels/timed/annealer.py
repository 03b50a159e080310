"""The timed search as Python sees it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from portfolio.kernels.native import FAR, by_key, new_record
from portfolio.kernels.search.distances import EITHER_WAY, NEIGHBOURS
from portfolio.kernels.search.neighbours import describe_points, kernel_matrix
from portfolio.kernels.timed import annealing
from portfolio.kernels.timed.annealing import LONGEST, TRAVEL
from portfolio.kernels.timed.timetable import UNITS, describe
from portfolio.kernels.timed.tours import OUT
from portfolio.problem.clock.timing import Late
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import RELOAD, Tours, joined, trips_of
from portfolio.problem.tour import Schedule


@dataclass(frozen=True)
class StepParams:
    """For those with no word here, see `STEPS`, `PLACE` and `SEARCH`."""

    near: int = 13
    blinks: float = 0.02
    everywhere: float = 30
    """Over the number of items."""
    removed: float = 10
    longest_string: float = 10
    focus: float = 0.3
    absent_focus: float = 0.5
    retried: int = 5
    rewiring: float = 0.2
    tries: int = 10
    tolerance: float = 10
    faults: float = 0.4
    fading: float = 0.01
    relenting: float = 10
    """Over the number of items, the share of its ambition that the search loses in a batch."""
    leg_neighbours: int = 8
    """The mean way to so many is a typical leg."""
    prices: tuple[float, float, float] = (0.01, 10, 1e5)
    """The least, first and most: of a unit of lateness, and of a typical item too many in legs."""


PARAMS = StepParams()


@dataclass(frozen=True)
class Costs:
    """Of a unit of time on the road, of length, and more of length at the aim."""

    driving: float
    length: float
    evenness: float = 0
    absence: float = 8
    """Of leaving an item out, at first. This and the next are in typical legs."""
    rise: float = 3
    """By how much that rises in a batch."""


class TimedAnnealer:
    """One search, for one thread. There must be items, each with a courier that is able."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self._matrix = instance, kernel_matrix(instance)
        self._record = new_record(annealing.SEARCH)
        self._search = by_key(self._record)
        self._tours, self._rng = self._search["tours"], np.random.default_rng(seed)
        self._nodes = self._tours["node"][: 2 * instance.items + 3 * instance.couriers]
        self._describe()
        self._do(annealing.LIST)
        self.leg = self._typical_leg()
        size = max(instance.cargo.sizes[:, 0].mean(), 1)
        prices = np.outer([1, self.leg / size], PARAMS.prices)
        self._search["prices"] = prices[:, ::2]
        self._tours["lateness_price"], self._tours["overload_price"] = prices[:, 1]

    def _describe(self) -> None:
        instance, search, tours = self.instance, self._record, self._record.tours
        items, couriers, able = instance.items, instance.couriers, instance.able
        describe(tours.table, instance)
        describe_points(tours, instance.points)
        tours.items, tours.couriers, tours.places = items, couriers, len(instance.distances)
        tours.near_count, tours.random = min(NEIGHBOURS, items - 1), self._rng.integers(FAR)
        tours.picky = not able.all()
        if tours.picky:
            tours.able[:couriers, :items] = able
        typical = np.maximum(instance.cargo.sizes.mean(axis=0), 1)
        tours.weight[: instance.units], tours.weight[UNITS] = typical[0] / typical, typical[0]
        tours.tour["unit"][:couriers] = [1 / kind.speed.numerator for kind in instance.fleet]
        sites = np.concatenate([np.arange(items), instance.starts, instance.ends])
        self._nodes["site"][: len(sites)] = sites
        tours.pace = couriers / sum(float(kind.speed) for kind in instance.fleet)
        for part in (search, search.steps, search.steps.place):
            for name in (vars(PARAMS).keys() - {"prices"}) & set(part.dtype.names):
                part[name] = getattr(PARAMS, name)
        search.steps.place.everywhere /= items
        search.relenting = max(1 - PARAMS.relenting / items, 0.5)

    def _typical_leg(self) -> float:
        count = min(PARAMS.leg_neighbours, self._tours["near_count"])
        gaps = np.array(self._tours["near_gap"][EITHER_WAY, : self.instance.items, :count], float)
        gaps = gaps[gaps < CLOSED * self._tours["pace"] / 2]
        return max(float(gaps.mean() - gaps.min()), 1) if len(gaps) else 1

    def _do(self, task: int) -> None:
        self._search["task"] = task
        annealing.advance(self._record, self._matrix)

    def start_from(
        self, plan: Tours, costs: Costs, caps: Mapping[int, int] | None = None, goal: int = LONGEST
    ) -> None:
        """Begin anew from tours that may be late, be overloaded or lack items, or from none.

        The couriers in `caps` keep within those lengths. For a goal that is a sum, all have one.
        """
        search, tours, caps, items = self._search, self._tours, caps or {}, self.instance.items
        own = tours["tour"][: self.instance.couriers]
        own["capped"] = [courier in caps for courier in range(len(own))]
        own["longest"] = [
            min(kind.max_length, caps.get(k, FAR)) for k, kind in enumerate(self.instance.fleet)
        ]
        search["goal"], search["records"], search["ambition"] = goal, 0, 0 if plan else np.inf
        search["score"] = search["travel"] = tours["aim"] = np.inf
        self._link(plan)
        self._build()
        tours["driving_weight"], tours["length_weight"] = costs.driving, costs.length
        tours["travel_weight"] = tours["pace"] * (goal == TRAVEL)
        tours["absence_price"][:items] = search["least_absence_price"] = costs.absence * self.leg
        search["evenness"], search["rise"] = costs.evenness, costs.rise * self.leg

    def _build(self) -> None:
        """Each item goes where it breaks the rules least, and keeps the tours even."""
        tours, place, items = self._tours, self._search["steps"]["place"], self.instance.items
        kept = tours["lateness_price"], tours["overload_price"], place["everywhere"]
        tours["lateness_price"], tours["overload_price"] = self._search["prices"][:, 1]
        tours["driving_weight"], tours["length_weight"], tours["absences"] = 1, 0, 0
        tours["absence_price"][:items], place["everywhere"] = np.inf, 1
        tours["removed"][:items] = self._rng.permutation(items)
        self._do(annealing.BUILD)
        tours["lateness_price"], tours["overload_price"], place["everywhere"] = kept

    def _link(self, plan: Tours) -> None:
        instance, nodes = self.instance, self._nodes
        spare = iter(range(instance.items + 2 * instance.couriers, len(nodes)))
        nodes["courier"], nodes["window"] = OUT, 0
        has_choice = self._tours["table"]["hours"]["count"][: len(nodes)].max() > 1
        for courier, tour in enumerate(plan or [()] * instance.couriers):
            start = instance.items + courier
            stops = (next(spare) if stop == RELOAD else stop for stop in tour)
            path = np.array([start, *stops, start + instance.couriers])
            nodes["next"][path[:-1]], nodes["previous"][path[1:]] = path[1:], path[:-1]
            if has_choice and tour:
                with suppress(Late):
                    nodes["window"][path] = Schedule(instance, courier, tour).windows_kept

    def run(self, batches: int, temperature: float, known: float = np.inf) -> None:
        """`temperature` is in typical legs. `known` is the longest tour of a plan to beat."""
        self._tours["temperature"] = temperature * self.leg
        self._search["batches"], self._search["known"] = batches, known
        self._do(annealing.ANNEAL)

    @property
    def record(self) -> int | None:
        """The best plan's score, if there has been a plan since the start."""
        return int(self._search["score"]) if self._search["records"] else None

    def best(self) -> list[list[int]]:
        return self._listed(self._search["best_next"])

    def current(self) -> list[list[int]]:
        return self._listed(self._nodes["next"])

    def _listed(self, links: Ints) -> list[list[int]]:
        items, couriers = self.instance.items, self.instance.couriers
        following, tours = links[: len(self._nodes)].tolist(), []
        for courier in range(couriers):
            node, tour = following[items + courier], []
            while node != items + couriers + courier:
                tour.append(node if node < items else RELOAD)
                node = following[node]
            tours.append(joined(trips_of(tour)))
        return tours
