"""The search as Python sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from portfolio.kernels.native import FAR, Record, new_record
from portfolio.kernels.search import annealing
from portfolio.kernels.search.tours import MORE_SIZES, NEIGHBOURS, SERVICE, SIZE, STOPS, TRIPS
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import Tours, joined, trips_of

_NEAR = 5  # the neighbours whose distances make a typical leg
_OUTLIER = 10, 0.3  # a leg counts for at most so many times this quantile of them
_PRICE_RANGE = 1e-3, 1e6  # of a unit of overload, against a typical leg for a typical item
# The chains, and the items of swapped trips, in a batch. Short trips gain less from either.
_PLAIN_MOVES, _FEATURE_MOVES, _RELOAD_MOVES = (800, 0), (800, 400), (200, 100)
_RELOAD_PRICE = 4  # times the first price of overload, where another trip is the better way out
_SMALL = 12  # items, up to which a reloading courier has a trip for each


@dataclass(frozen=True)
class Stage:
    """A point in a cooling schedule."""

    temperature: float
    """How much worse a move may be, in typical legs."""
    slack: float
    """How far the longest tours may drift apart, in typical legs."""
    overloads: float = 0.5
    """How many couriers are overloaded on average."""

    def towards(self, other: "Stage", share: float) -> "Stage":
        """Geometric cooling, `share` of the way."""
        return Stage(
            self.temperature * (other.temperature / self.temperature) ** share,
            self.slack * (other.slack / self.slack) ** share,
            self.overloads * (other.overloads / self.overloads) ** share,
        )


class Annealer:
    """One search, for one thread. The instance must have items, each with a skilled courier."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self._search = new_record(annealing.SEARCH)
        tours = self._tours = self._search.tours
        tours.items, tours.couriers, tours.closed = instance.items, instance.couriers, CLOSED
        tours.plain, tours.symmetric = not instance.features, instance.symmetric
        tours.random = np.random.default_rng(seed).integers(FAR)
        _describe_items(tours, instance)
        _describe_couriers(tours, instance)
        self._first_trips = _lay_out_trips(tours, instance)
        self._search.places = len(instance.distances)
        tours.near_count = min(NEIGHBOURS, len(instance.distances) - 1)
        annealing.find_neighbours(self._search, instance.matrix)
        pace = instance.couriers / sum(float(kind.speed) for kind in instance.fleet)
        self.leg = self._typical_leg() * pace
        """In units of length, at the fleet's mean speed."""
        tours.overload_price = self.leg / max(instance.cargo.sizes[:, 0].mean(), 1)
        farthest = float(instance.distances[instance.items :].max()) * pace
        self._search.least_price = tours.overload_price * _PRICE_RANGE[0]
        self._search.most_price = (self.leg + farthest * _PRICE_RANGE[0]) * _PRICE_RANGE[1]
        moves = _FEATURE_MOVES if instance.features else _PLAIN_MOVES
        reloading = [kind.reload for kind in instance.fleet]
        self.needs_no_overload = bool(instance.able[reloading].any(axis=0).all())
        """Whether each item can open a new trip."""
        if self.needs_no_overload:
            moves, tours.overload_price = _RELOAD_MOVES, tours.overload_price * _RELOAD_PRICE
        self._search.chains, self._search.swapped_items = moves

    def _typical_leg(self) -> float:
        """The distance to a near neighbour, with closed roads and items at one spot left out."""
        gaps = self._tours.near_gap[: self.instance.items, : self._tours.near_count]
        for columns in (gaps[:, :_NEAR], gaps):
            if len(legs := columns[(columns > 0) & (columns < CLOSED)]):
                return float(np.minimum(legs, _OUTLIER[0] * np.quantile(legs, _OUTLIER[1])).mean())
        return 1.0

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
        tours.base_weight, tours.records = base_weight, 0
        tours.limit = tours.total_limit = FAR
        self._search.aiming, tours.focus = False, 0

    def aim_at(self, target: float) -> None:
        """Until the next start, hold the target at this length instead of letting it float."""
        self._search.aiming, self._tours.target = True, target

    def run(self, batches: int, stage: Stage) -> None:
        search, tours = self._search, self._tours
        search["batches"], search["overloads"] = batches, stage.overloads
        tours["temperature"] = stage.temperature * self.leg
        tours["stiffness"] = 1 / (2 * stage.slack * self.leg)
        annealing.anneal(search, self.instance.matrix)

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


def _size_columns(instance: Instance) -> list[int]:
    return [SIZE, *range(MORE_SIZES, MORE_SIZES + instance.units - 1)]


def _describe_items(tours: Record, instance: Instance) -> None:
    cargo, items, columns = instance.cargo, instance.items, _size_columns(instance)
    tours.columns = MORE_SIZES + instance.units - 1 if instance.features else SIZE + 1
    tours.amount[columns, :items] = cargo.sizes.T
    tours.amount[SERVICE, :items], tours.amount[STOPS, :items] = cargo.service, cargo.stops
    tours.remoteness[:items] = instance.distances[np.unique(instance.starts), :items].min(axis=0)
    # A typical item too many weighs the same, whichever limit it breaks.
    typical = np.maximum(tours.amount[:, :items].mean(axis=1), 1)
    tours.weight[:] = typical[SIZE] / typical


def _describe_couriers(tours: Record, instance: Instance) -> None:
    fleet, couriers = instance.fleet, slice(instance.couriers)
    tours.capacity[_size_columns(instance), couriers] = np.transpose([k.capacity for k in fleet])
    tours.capacity[STOPS, couriers] = [
        FAR if k.max_stops is None else min(k.max_stops, FAR) for k in fleet
    ]
    tours.speed_above[couriers] = [kind.speed.numerator for kind in fleet]
    tours.speed_below[couriers] = [kind.speed.denominator for kind in fleet]
    tours.pace[couriers] = [1 / kind.speed for kind in fleet]
    tours.picky = any(instance.needs)
    if tours.picky:
        tours.skilled[couriers, : instance.items] = instance.skilled
    tours.based[couriers] = order = instance.starts.argsort(kind="stable")
    bases = instance.items + np.arange(instance.bases + 1)
    tours.first_based[: len(bases)] = np.searchsorted(instance.starts[order], bases)


def _lay_out_trips(tours: Record, instance: Instance) -> list[int]:
    """Returns each courier's first trip, and last the number of trips."""
    spares = np.array([_spare_trips(instance, k) for k in range(instance.couriers)])
    if spares.sum() > (room := TRIPS - instance.couriers):
        spares = spares * room // spares.sum()
    firsts = np.concatenate(([0], (spares + 1).cumsum()))
    items, count = instance.items, int(firsts[-1])
    drivers = np.repeat(np.arange(instance.couriers), spares + 1)
    ends = instance.starts[drivers]
    ends[firsts[:-1]] = instance.ends
    tours.trips, tours.first_trip[: len(firsts)], tours.driver[:count] = count, firsts, drivers
    tours.site[: items + 2 * count] = np.concatenate((range(items), instance.starts[drivers], ends))
    return [int(first) for first in firsts]


def _spare_trips(instance: Instance, courier: int) -> int:
    """Enough to carry all that the courier is able to, with every trip half full."""
    if not instance.fleet[courier].reload:
        return 0
    sizes = instance.cargo.sizes[instance.able[courier]]
    fills = (sizes.sum(axis=0) / np.maximum(instance.fleet[courier].capacity, 1)).sum()
    return len(sizes) if len(sizes) <= _SMALL else min(int(2 * fills) + 2, len(sizes))
