"""The timed search as Python sees it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from portfolio.kernels.native import FAR, by_key, new_record
from portfolio.kernels.search.annealer import Stage
from portfolio.kernels.search.distances import EITHER_WAY, NEIGHBOURS
from portfolio.kernels.search.neighbours import describe_points, kernel_matrix
from portfolio.kernels.timed import annealing
from portfolio.kernels.timed.timetable import UNITS, describe
from portfolio.kernels.timed.tours import OUT
from portfolio.problem.clock.timing import Late
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import RELOAD, Tours, joined, trips_of
from portfolio.problem.tour import Schedule


@dataclass(frozen=True)
class StepParams:
    """For most, see `STEPS` and `PLACE`."""

    near: int = 20
    blinks: float = 0.02
    everywhere: float = 30
    """Over the number of items."""
    removed: float = 10
    longest_string: float = 10
    focus: float = 0.3
    rewiring: float = 0.2
    tries: int = 10
    tolerance: float = 10
    leg_neighbours: int = 8
    """The mean way to so many is a typical leg."""
    first_price: float = 10
    prices: tuple[float, float] = (0.01, 1e5)
    """Of a unit of lateness, and of a typical item too many in typical legs."""


PARAMS = StepParams()


class TimedAnnealer:
    """As `Annealer`. Each item must have a courier that is able to take it."""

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
        self._price_units = np.array([1, self.leg / size])
        self._search["prices"] = np.outer(self._price_units, PARAMS.prices)
        self._tours["lateness_price"], self._tours["overload_price"] = (
            self._price_units * PARAMS.first_price
        )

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
        search.pace = couriers / sum(float(kind.speed) for kind in instance.fleet)
        for part in (search.steps, search.steps.place):
            for name in vars(PARAMS).keys() & part.dtype.names:
                part[name] = getattr(PARAMS, name)
        search.steps.place.everywhere /= items

    def _typical_leg(self) -> float:
        count = min(PARAMS.leg_neighbours, self._tours["near_count"])
        gaps = np.array(self._tours["near_gap"][EITHER_WAY, : self.instance.items, :count], float)
        gaps = gaps[gaps < CLOSED * self._search["pace"] / 2]
        return max(float(gaps.mean() - gaps.min()), 1) if len(gaps) else 1

    def _do(self, task: int) -> None:
        self._search["task"] = task
        annealing.advance(self._record, self._matrix)

    def start_from(
        self,
        plan: Tours,
        base_weight: float,
        caps: Mapping[int, int] | None = None,
        driving_weight: float = 0,
        for_travel: bool = False,
    ) -> None:
        """As `Annealer`'s. The tours may lack items, and be late.

        `driving_weight` is what a unit of time on the road costs beside. `for_travel` makes the
        travel the goal, where all couriers have a cap.
        """
        tours, fleet, caps = self._tours, self.instance.fleet, caps or {}
        self._link(plan)
        tours["capped"], tours["cap"][: len(fleet)] = len(caps), -1
        tours["cap"][list(caps)] = list(caps.values())
        most = [min(kind.max_length, caps.get(k, FAR)) for k, kind in enumerate(fleet)]
        tours["tour"]["longest"][: len(fleet)], tours["penalty"][: len(fleet)] = most, 1
        tours["base_weight"], tours["driving_weight"] = base_weight, driving_weight
        tours["travel_weight"] = self._search["pace"] * for_travel
        self._search["records"] = self._search["penalty_rate"] = 0
        tours["key"][: self.instance.items] = self._rng.permutation(self.instance.items)
        self._is_measured = False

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

    def penalise_above(self, aim: int, rate: float) -> None:
        self._search["aim"], self._search["penalty_rate"] = aim, rate

    def run(self, batches: int, stage: Stage) -> None:
        self._search["faults"], self._search["too_long"] = stage.overloads, stage.too_long
        self._tours["temperature"] = stage.temperature * self.leg
        self._tours["stiffness"] = 1 / (2 * stage.slack * self.leg)
        if not self._is_measured:
            self._do(annealing.MEASURE)
        self._search["batches"], self._is_measured = batches, True
        self._do(annealing.ANNEAL)

    @property
    def record(self) -> int | None:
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
