"""Simulated annealing over ruin-and-recreate steps and chains of exchanges."""

import math
from dataclasses import dataclass

import numpy as np

from portfolio.kernels.native import FAR, Record, entry, kernel, layout, new_record, signed
from portfolio.kernels.search.chains import try_chain
from portfolio.kernels.search.rewiring import REWIRING
from portfolio.kernels.search.ruin import RUIN, ruin_and_recreate
from portfolio.kernels.search.tours import (
    NEIGHBOURS,
    TOURS,
    keep_if_record,
    measure,
    recount,
    start_of,
)
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Tours

# A batch, after which the target and the price of overload are set anew.
_STEPS, _CHAINS = 100, 800
_PRICE_FACTOR = 1.05
_MOST_FOCUS = 0.35

_SEARCH = layout(
    tours=TOURS,
    ruin=RUIN,
    move=REWIRING,
    batches="i8",
    aiming="i8",
    overloads="f8",
    least_price="f8",
    most_price="f8",
)


@entry(TOURS)
def _find_neighbours(tours: Record, d: Ints) -> int:
    count = tours.near_count
    for node in range(len(d)):
        near, gaps = tours.near[node], tours.near_gap[node]
        for rank in range(count):
            gaps[rank] = FAR
        for step in range(1, len(d)):
            other = node + step if node + step < len(d) else node + step - len(d)
            gap = d[node, other] if tours.symmetric else min(d[node, other], d[other, node])
            rank = count - 1
            if gap < gaps[rank]:
                while rank and gaps[rank - 1] > gap:
                    near[rank], gaps[rank] = near[rank - 1], gaps[rank - 1]
                    rank -= 1
                near[rank], gaps[rank] = other, gap
    return 0


@kernel
def _float_target(tours: Record) -> None:
    """Set the target so that a unit of length costs the tours above it about 1.

    Where few are above it, each is pressed harder.
    """
    slack, target = 1 / (2 * tours.stiffness), -np.inf
    for _ in range(6):
        above, total = 0, 0.0
        for courier in range(tours.couriers):
            if tours.length[courier] >= target:
                above, total = above + 1, total + tours.length[courier]
        target = (total - slack * math.sqrt(above * tours.couriers)) / above if above else target
    tours.target = target
    for courier in range(tours.couriers):
        if tours.length[courier] > tours.length[tours.longest]:
            tours.longest = courier


@kernel
def _focus_on_longest(tours: Record) -> None:
    """Give a tour that stands out from many others more of the moves, and hotter ones.

    A unit of its length weighs so much that it would freeze long before the rest.
    """
    tours.focus_count, item = 0, signed(tours.next[start_of(tours, tours.longest)])
    while item < tours.items:
        tours.focus_items[tours.focus_count] = item
        tours.focus_count, item = tours.focus_count + 1, signed(tours.next[item])
    weight = 2 * tours.stiffness * max(tours.length[tours.longest] - tours.target, 0.0)
    tours.focus = min(max(weight - 3, 0) / 10, _MOST_FOCUS) if tours.focus_count else 0.0
    tours.focus_heat = weight**1.15


@kernel
def _measure_stale(tours: Record, d: Ints) -> None:
    for courier in range(tours.couriers):
        if tours.stale[courier]:
            measure(tours, d, courier)


@entry(_SEARCH)
def _anneal(search: Record, d: Ints) -> int:
    tours = search.tours
    _measure_stale(tours, d)
    recount(tours)
    keep_if_record(tours)
    for _ in range(search.batches):
        if not search.aiming:
            _float_target(tours)
            _focus_on_longest(tours)
        overloaded = 0
        for _ in range(_STEPS):
            ruin_and_recreate(tours, search.ruin, d)
            overloaded += tours.overloaded
        _measure_stale(tours, d)
        for _ in range(_CHAINS):
            try_chain(tours, search.move, d)
        surplus = min(overloaded / _STEPS / search.overloads - 1, 1)
        price = tours.overload_price * _PRICE_FACTOR**surplus
        tours.overload_price = min(max(price, search.least_price), search.most_price)
    return 0


@dataclass(frozen=True)
class Stage:
    """How freely the search moves."""

    temperature: float
    """How much worse a move may be, in typical legs."""
    slack: float
    """How far the longest tours may drift apart, in typical legs."""
    overloads: float = 0.5
    """How many couriers are overloaded on average."""

    def towards(self, other: "Stage", share: float) -> "Stage":
        return Stage(
            self.temperature * (other.temperature / self.temperature) ** share,
            self.slack * (other.slack / self.slack) ** share,
            self.overloads * (other.overloads / self.overloads) ** share,
        )


class Annealer:
    """One search, for one thread. The instance must have an item."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self._search = new_record(_SEARCH)
        tours = self._tours = self._search.tours
        tours.items, tours.couriers = instance.items, instance.couriers
        tours.symmetric, tours.random = (
            instance.symmetric,
            np.random.default_rng(seed).integers(FAR),
        )
        tours.sizes[: instance.items] = instance.sizes
        tours.capacity[: instance.couriers] = instance.capacities
        tours.near_count = min(NEIGHBOURS, instance.items)
        _find_neighbours(tours, instance.distances)
        self.leg = self._typical_leg()
        tours.overload_price = self.leg / max(instance.sizes.mean(), 1)
        self._search.least_price = tours.overload_price / 1000
        self._search.most_price = 1e6 * self.leg + 1e3 * float(instance.distances[-1].max())

    def _typical_leg(self) -> float:
        """The distance to a near neighbour, with closed roads and items at one spot left out."""
        gaps = self._tours.near_gap[: self.instance.items, : self._tours.near_count]
        for columns in (gaps[:, :5], gaps):
            if len(positive := columns[columns > 0]):
                return float(np.minimum(positive, 10 * np.quantile(positive, 0.3)).mean())
        return 1.0

    def start_from(self, plan: Tours, base_weight: float) -> None:
        """Begin anew from tours that hold every item, and may be overloaded."""
        tours, items, couriers = self._tours, self.instance.items, self.instance.couriers
        following = tours.next
        for courier, tour in enumerate(plan):
            following[[items + courier, *tour]] = [*tour, items + couriers + courier]
        tours.stale[:couriers] = True
        tours.base_weight, tours.records = base_weight, 0
        tours.limit = tours.total_limit = FAR
        self._search.aiming, tours.focus = False, 0

    def aim_at(self, target: float) -> None:
        """Until the next start, hold the target at this length instead of letting it float."""
        self._search.aiming, self._tours.target = True, target

    def minimise_total(self, limit: int) -> None:
        """From now on a record is a smaller total, with every tour within `limit`."""
        self._tours.tidying, self._tours.limit = True, limit
        self.aim_at(limit - self.leg / 4)

    def run(self, batches: int, stage: Stage) -> None:
        search, tours = self._search, self._tours
        search["batches"], search["overloads"] = batches, stage.overloads
        tours["temperature"] = stage.temperature * self.leg
        tours["stiffness"] = 1 / (2 * stage.slack * self.leg)
        _anneal(search, self.instance.distances)

    @property
    def record(self) -> int | None:
        """The longest tour of the best plan since the start, if there has been a plan."""
        return int(self._tours["limit"]) + 1 if self._tours["records"] else None

    def best(self) -> list[list[int]]:
        return self._listed(self._tours.best_next)

    def current(self) -> list[list[int]]:
        return self._listed(self._tours.next)

    def _listed(self, links: Ints) -> list[list[int]]:
        items = self.instance.items
        following = links[: items + self.instance.couriers].tolist()
        tours: list[list[int]] = []
        for node in following[items:]:
            tours.append([])
            while node < items:
                tours[-1].append(node)
                node = following[node]
        return tours
