"""A bound from prices on the items, by column generation over ng-routes."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from portfolio.approaches.contract import Link
from portfolio.approaches.modes.tours.master import SLACK, Master
from portfolio.approaches.modes.tours.network import Network
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.approaches.modes.tours.pricer import RoutePricer
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints


@dataclass(frozen=True)
class Quota:
    """What each tour of a plan must collect on one network, for all to collect the whole."""

    prizes: Ints
    wanted: int
    onward: Ints
    """For each prize up to `wanted`, and item: the least work home that collects that much."""


class Pricing:
    """Raises the bound by Marsten's boxstep method, under a target limit just above it."""

    def __init__(self, link: Link, networks: dict[Network, list[int]]) -> None:
        self._link, self._items = link, link.instance.items
        self._highest = link.bounds().limit
        self._pricers = {network: RoutePricer(network, self._highest) for network in networks}
        self._couriers = [len(couriers) for couriers in networks.values()]
        self.bound = 0
        """What the prices have proved: no plan is shorter."""
        self._centre = self._first_prices(next(iter(networks)))
        self._richest = self._items / link.instance.couriers
        self._levels = float(PARAMS.levels[0])
        self._prizes: Ints

    def _first_prices(self, network: Network) -> Floats:
        """An item's shortest arcs, as a share of what the way there and back leaves of a tour."""
        budget = network.budget(self._highest) + 1
        paths = np.minimum(network.paths, budget) / budget
        np.fill_diagonal(paths, 1)
        nearest = (np.sort(paths, axis=0)[:2].sum(axis=0) + np.sort(paths)[:, :2].sum(axis=1))[:-1]
        trip = np.minimum(paths[-1, :-1] + paths[:-1, -1], 1)
        prices: Floats = (nearest + nearest.mean() / 4 + SLACK) / (1.2 - trip)
        return prices / float(prices.mean())

    def ascend(self) -> Iterator[None]:
        rise = PARAMS.first_rise
        master = Master(self._items, self._couriers)
        while rise >= PARAMS.last_rise:
            bounds = self._link.bounds()
            target = min(int(max(self.bound, bounds.lower) * (1 + rise)), bounds.limit)
            yield from self._attack(master, target)
            yield
            if self.bound <= target:  # its routes may be too long for a lower target
                rise, master = rise / 3, Master(self._items, self._couriers)

    def _attack(self, master: Master, target: int) -> Iterator[None]:
        """Improve the prices until they refute `target`, or show that they never will."""
        box, best = PARAMS.first_box, np.zeros(len(self._couriers))
        prices, known = self._centre, best
        while (routes := self._try(prices, target)) and self.bound <= target:
            # Rounded prizes may miss the richest route, so every route that is known counts.
            worth = np.maximum([(visits @ prices).max() for visits in routes], known)
            best = np.maximum([(visits @ self._centre).max() for visits in routes], best)
            better = bool(worth @ self._couriers < best @ self._couriers)
            if better:
                best, self._centre = worth, prices
            elif known.any() and (worth - known).max() < SLACK:
                return  # no route is missing, and rounding has lost what the prices had to spare
            box = np.clip(box * PARAMS.box_change[better], *PARAMS.box)
            self._add_richest(master, routes, prices)
            yield
            room = (self._centre + 1) / 2
            master.confine((self._centre - box * room).clip(0), self._centre + box * room)
            if not master.solve() or self._link.bounds().limit < target:
                return
            if master.share - master.slope(PARAMS.horizon * room) > PARAMS.hopeless:
                return
            prices, known = master.prices, master.worth
            doubt = float(best @ self._couriers) / self._items - min(master.share, 1)
            self._levels = np.clip(PARAMS.noise / max(doubt, SLACK), *PARAMS.levels)
            self._richest = max(best.max(), SLACK)
        if routes:
            self._centre = prices

    @staticmethod
    def _add_richest(master: Master, routes: list[Floats], prices: Floats) -> None:
        groups, visits = np.repeat(range(len(routes)), list(map(len, routes))), np.vstack(routes)
        richest = np.argsort(master.worth[groups] - visits @ prices)[: PARAMS.added]
        master.add(groups[richest], visits[richest])

    def _try(self, prices: Floats, target: int) -> list[Floats]:
        """Claim what the prices prove. Returns each network's richest routes within `target`."""
        limit = max(min(int(target * (1 + PARAMS.first_rise)), self._link.bounds().limit), target)
        if not self._collect(prices, target, limit):
            return []
        self._claim(limit)
        return [pricer.richest_routes() for pricer in self._pricers.values()]

    def _collect(self, prices: Floats, target: int, limit: int) -> bool:
        """Round the prices to whole prizes, coarser until no route passes the kernel's table."""
        scale = self._levels / self._richest
        while scale * prices.max() >= 1:
            self._prizes = np.rint(prices * scale).astype(np.int64)
            if all(each.collect(self._prizes, target, limit) for each in self._pricers.values()):
                return True
            scale /= 4
        return False

    def _surplus(self, limit: int) -> int:
        """What the couriers can collect within `limit`, beyond all the prizes."""
        most = (pricer.most(limit) for pricer in self._pricers.values())
        return sum(map(int.__mul__, most, self._couriers)) - int(self._prizes.sum())

    def _claim(self, limit: int) -> None:
        self.bound = bisect_left(range(limit + 1), 0, lo=self.bound, key=self._surplus)
        self._link.using("priced tours", "highs")
        self._link.refute(self.bound - 1)

    def quotas(self, limit: int) -> dict[Network, Quota]:
        """Those under the best prices so far, or none."""
        self._levels = PARAMS.levels[1]
        if not self._collect(self._centre, limit, limit):
            return {}
        surplus, quotas = max(self._surplus(limit), 0), {}
        for network, pricer in self._pricers.items():
            wanted = max(pricer.most(limit) - surplus, 0)
            quotas[network] = Quota(self._prizes, wanted, pricer.onward(wanted))
        return quotas
