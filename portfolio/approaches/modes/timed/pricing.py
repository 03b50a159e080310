"""A bound from prices on the items, by column generation over routes with a clock."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link
from portfolio.approaches.modes.tours.master import SLACK, Master
from portfolio.kernels.timed.pricer import Pricer
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints


@dataclass(frozen=True)
class PricingParams:
    first_gap: float = 0.12
    """The first limit lies so far below the best plan. An early bound earns it the cores."""
    stride: float = 0.2
    """Each next one lies this share of the way up, since higher ones are much harder."""
    last_step: float = 0.001
    """It stops once a limit that is refuted and one that is given up are this near."""
    box: float = 0.2
    """The linear program may move a price by this share of its mean with the average."""
    pace: float = 0.3
    """The prices go this share of the way. Its own are extreme, and leave some route rich."""
    hopeless: float = 0.999
    """A limit is given up once the couriers collect this share of any prices near the last."""
    most_rounds: int = 400
    """Or after so many."""
    margin: float = 0.5
    """A proof is tried once the couriers seem to fall short by this share of what they can."""
    heuristic_share: float = 0.4
    """Between two tries, the quick searches get so many times the last one's time."""
    far_off: float = 1.06
    """A try ends at a route that collects so many times too much."""
    memory: float = 0.04
    """Proofs are tried on the prices' running mean, in which the latest have this weight."""
    added: int = 60
    precision: int = 2**20


PARAMS = PricingParams()


class Pricing:
    """Bisects on the limit, and seeks prices that refute it by Marsten's boxstep method."""

    def __init__(self, link: Link, paths: Ints) -> None:
        instance = link.instance
        self._link, self._items = link, instance.items
        self._pricer = Pricer(instance, paths, link.memory // 2)
        self._kinds = list(instance.courier_of_kind.values())
        self._counts = np.bincount(instance.kind_of)[list(instance.courier_of_kind)]
        self._prices = np.ones(instance.items)
        self._hopeless = link.bounds().limit + 1

    def ascend(self) -> Iterator[None]:
        link, master = self._link, Master(self._items, self._counts.tolist())
        target = int(link.bounds().limit * (1 - PARAMS.first_gap))
        while True:
            lower, top = link.bounds().lower, min(self._hopeless - 1, link.bounds().limit)
            if top < lower or (self._hopeless - lower) < PARAMS.last_step * lower:
                return
            if not lower <= target <= top:
                target = lower + int(PARAMS.stride * (top - lower))
            link.doing(f"pricing the tours within {target}")
            is_refuted = yield from self._attack(master, target)
            if not is_refuted:  # the routes so far may be too long for a lower target
                self._hopeless, master = target, Master(self._items, self._counts.tolist())

    def _attack(self, master: Master, target: int) -> Generator[None, None, bool]:
        """Improve the prices until they refute the target, or show that they never will."""
        next_try, mean = 0.0, self._prices
        for turn in range(PARAMS.most_rounds):
            prices, routes = self._prices, []
            mean = mean + max(PARAMS.memory, 3 / (turn + 3)) * (prices - mean)
            for courier in self._kinds:
                routes.append(
                    self._pricer.quick_routes(courier, _whole(prices), target, turn % 2 > 0)
                )
                yield
            worth = np.array([(each @ prices).max(initial=SLACK) for each in routes])
            shortfall = 1 - worth @ self._counts / self._items
            is_due = shortfall > PARAMS.margin * (1 - master.share) and work_clock() >= next_try
            if is_due:
                began, shares = work_clock(), np.maximum(worth, master.worth)
                if (yield from self._refutes(_whole(mean), target, shares, routes)):
                    return True
                next_try = work_clock() + PARAMS.heuristic_share * (work_clock() - began)
                self._add_richest(master, routes, mean)
            self._add_richest(master, routes, prices)
            room = PARAMS.box * (prices + 1) / 2
            master.confine((prices - room).clip(0), prices + room)
            if not master.solve() or master.share - master.slope(room) > PARAMS.hopeless:
                return False
            if not (bounds := self._link.bounds()).lower <= target <= bounds.limit:
                return target < bounds.lower
            self._prices = prices + PARAMS.pace * (master.prices - prices)
        return False

    def _refutes(
        self, prizes: Ints, target: int, shares: Floats, routes: list[Floats]
    ) -> Generator[None, None, bool]:
        """Refute the limits at which no kind collects its share. `routes` gains the richest."""
        total, collected, bound = int(prizes.sum()), 0, target + 1
        quotas = np.maximum((shares / (shares @ self._counts) * total).astype(np.int64) - 1, 0)
        for kind, (courier, wanted) in enumerate(zip(self._kinds, quotas.tolist(), strict=True)):
            most, shortest = total, 0
            for found in self._pricer.bounds(courier, prizes, target, wanted):
                routes[kind] = np.unique(np.vstack([routes[kind], found.visits]), axis=0)
                most, shortest = min(most, found.most), max(shortest, found.shortest)
                richest = (routes[kind] @ prizes).max(initial=0)
                yield
                if richest > PARAMS.far_off * wanted or most <= max(wanted, richest):
                    break
            collected, bound = collected + int(self._counts[kind]) * most, min(bound, shortest)
        bound = target + 1 if collected < total else bound if quotas @ self._counts < total else 0
        self._link.using("priced tours", "highs")
        self._link.refute(bound - 1)
        return bound > target

    def _add_richest(self, master: Master, routes: list[Floats], prices: Floats) -> None:
        groups, visits = np.repeat(range(len(routes)), list(map(len, routes))), np.vstack(routes)
        richest = np.argsort(master.worth[groups] - visits @ prices)[: PARAMS.added]
        master.add(groups[richest], visits[richest])


def _whole(prices: Floats) -> Ints:
    return np.rint(prices * PARAMS.precision).astype(np.int64)
