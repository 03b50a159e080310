"""The search as Python sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from portfolio.kernels.native import FAR, new_record
from portfolio.kernels.search import annealing, repacking
from portfolio.kernels.search.description import (
    always_reloads,
    describe_couriers,
    describe_items,
    lay_out_trips,
    rows_of_starts,
)
from portfolio.kernels.search.neighbours import describe_distances, kernel_matrix
from portfolio.kernels.search.state import SEARCH
from portfolio.kernels.search.tours import TRAVEL
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import Tours, joined, trips_of

_PRICE_RANGE = 1e-3, 1e6  # of a unit of overload, against a typical leg for a typical item
# The chains, and the items of swapped trips, in a batch. Short trips gain less from either.
_PLAIN_MOVES, _FEATURE_MOVES, _RELOAD_MOVES = (800, 0), (800, 400), (200, 100)
_RELOAD_PRICE = 4  # times the first price of overload, where another trip is the better way out
_EXCHANGES = 150  # that repacking tries in a batch
_SHORT_TOUR = 12  # on tours of more items it tries fewer
_LEG_WORTH = 0.3  # in repacking: of a mean leg above the aim, against a typical item too many
_BASE_WEIGHT = 0.01  # and of any length, against length above the aim
_MEAN_WEIGHT = 2  # of the mean tour against the longest, where balancing is still to come


@dataclass(frozen=True)
class Stage:
    """A point in a cooling schedule."""

    temperature: float
    """How much worse a move may be, in typical legs."""
    slack: float
    """How far the longest tours may drift apart, in typical legs."""
    overloads: float = 0.5
    """How many couriers are overloaded on average."""
    too_long: float = 1
    """While penalties adapt, the share of the tours that pass the aim on average."""

    def towards(self, other: "Stage", share: float) -> "Stage":
        """Geometric cooling, `share` of the way."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Stage(*(first * (last / first) ** share for first, last in pairs))


class Annealer:
    """One search, for one thread. The instance must have items, each with a skilled courier."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.matrix = instance, kernel_matrix(instance)
        self.search = new_record(SEARCH)
        tours = self._tours = self.search.tours
        tours.items, tours.couriers, tours.closed = instance.items, instance.couriers, CLOSED
        tours.plain = not instance.features
        tours.random = np.random.default_rng(seed).integers(FAR)
        describe_items(tours, instance)
        describe_couriers(tours, instance)
        self._first_trips = lay_out_trips(tours, instance)
        self.links = np.asarray(tours.next[: instance.items + self._first_trips[-1]])
        """The current plan, as the node after each item and each trip's start."""
        pace = instance.couriers / sum(float(kind.speed) for kind in instance.fleet)
        self.leg = describe_distances(self.search, instance) * pace
        """In units of length, at the fleet's mean speed."""
        self._typical_size = max(instance.cargo.sizes[:, 0].mean(), 1)
        tours.overload_price = self.leg / self._typical_size
        farthest = pace * max(float(row.max()) for row in rows_of_starts(instance))
        self.search.least_price = tours.overload_price * _PRICE_RANGE[0]
        self.search.most_price = (self.leg + farthest * _PRICE_RANGE[0]) * _PRICE_RANGE[1]
        moves = _FEATURE_MOVES if instance.features else _PLAIN_MOVES
        self.needs_no_overload = always_reloads(instance)
        if self.needs_no_overload:
            moves, tours.overload_price = _RELOAD_MOVES, tours.overload_price * _RELOAD_PRICE
        self._chains, self.search.swapped_items = moves

    def start_from(
        self, plan: Tours, base_weight: float, caps: Mapping[int, int] | None = None
    ) -> None:
        """Begin anew from tours that hold every item and lack no skill. They may be overloaded.

        The couriers in `caps` keep within those lengths, and the longest of the others is
        minimised. If there are no others, the total is.
        """
        tours, items, count = self._tours, self.instance.items, self._first_trips[-1]
        following = tours.next
        following[items : items + count] = np.arange(count) + items + count
        for courier, tour in enumerate(plan):
            first, beyond = self._first_trips[courier : courier + 2]
            trips = trips_of(tour)[::-1]
            while len(trips) > beyond - first:
                trips[-2:] = [trips[-2] + trips[-1]]
            for trip, stops in enumerate(trips, first):
                following[[items + trip, *stops]] = [*stops, items + count + trip]
        tours.stale[:count] = True
        caps = caps or {}
        tours.capped, tours.cap[:] = len(caps), -1
        tours.cap[list(caps)] = list(caps.values())
        tours.penalty[:], tours.penalty_rate = 1, 0
        tours.base_weight, tours.records = base_weight, 0
        tours.limit = tours.total_limit = FAR
        self.search.aiming, tours.focus = False, 0
        self.search.repacking.risen[:] = 0

    def aim_at(self, target: float) -> None:
        """Until the next start, hold the target at this length instead of letting it float."""
        self.search.aiming, self._tours.target = True, target

    def penalise_above(self, aim: int, rate: float) -> None:
        """Until the next start, adapt each tour's penalty so that it keeps within `aim`.

        Its length costs from the slack below that on. A batch changes the penalty's logarithm by up
        to `rate`.
        """
        self.search.aim, self._tours.penalty_rate = aim, rate

    def relink(self, links: NDArray[np.uint16]) -> None:
        """Go on from an earlier value of `links`."""
        self.links[:] = links
        self._tours["stale"][: self._first_trips[-1]] = True

    def set_stage(self, stage: Stage) -> None:
        self.search["overloads"], self.search["too_long"] = stage.overloads, stage.too_long
        self._tours["temperature"] = stage.temperature * self.leg
        self._tours["stiffness"] = 1 / (2 * stage.slack * self.leg)

    def run(self, batches: int, stage: Stage, chains: float = 1) -> None:
        """`chains` is the share of the usual number of those in a batch."""
        self.set_stage(stage)
        self.search["batches"], self.search["chains"] = batches, chains * self._chains
        annealing.anneal(self.search, self.matrix)

    def repack(self, batches: int, aim: int | None) -> bool:
        """Work at bringing all couriers within their limits, and any `aim`. True once they are."""
        instance, state = self.instance, self.search.repacking
        stops = max(instance.items / instance.couriers, 1)
        state.tries = max(batches * _EXCHANGES * min(_SHORT_TOUR / stops, 1), 1)
        state.unit[:] = self._tours.weight / self._typical_size
        state.unit[TRAVEL] = _LEG_WORTH * stops / max(aim or 1, 1)
        state.aim, state.base = (FAR, 0) if aim is None else (aim, _BASE_WEIGHT)
        return bool(repacking.repack(self.search, self.matrix))

    @property
    def standing(self) -> tuple[bool, float]:
        """Less for current tours that promise a better plan. They need not be one."""
        tours, couriers = self._tours, self.instance.couriers
        longest, mean = tours["length"][:couriers].max(), tours["total"] / couriers
        return bool(tours["overloaded"]), float(longest + _MEAN_WEIGHT * mean)

    @property
    def record(self) -> int | None:
        """The best plan's longest tour without a cap, if there has been a plan since the start."""
        return int(self._tours["limit"]) + 1 if self._tours["records"] else None

    def best(self) -> list[list[int]]:
        return self._listed(self._tours.best_next)

    def current(self) -> list[list[int]]:
        return self._listed(self._tours.next)

    def _listed(self, links: Ints) -> list[list[int]]:
        items, firsts = self.instance.items, self._first_trips
        following = links[: items + firsts[-1]].tolist()
        trips: list[list[int]] = []
        for node in following[items:]:
            trips.append([])
            while node < items:
                trips[-1].append(node)
                node = following[node]
        return [joined(trips[a:b][::-1]) for a, b in pairwise(firsts)]
