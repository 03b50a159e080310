"""The most that a route on one network can collect of the items' prizes."""

import numpy as np

from portfolio.approaches.modes.tours.network import BARRED, Network
from portfolio.kernels.bounds import ng_routes
from portfolio.kernels.bounds.ng_routes import LEVELS, NEIGHBOURS, UNREACHED
from portfolio.kernels.native import new_record
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints


class RoutePricer:
    """For limits up to `limit`. It knows no capacity.

    Routes are built backwards over shortest paths, whose work is divided and rounded down.
    """

    def __init__(self, network: Network, limit: int) -> None:
        self._network, self._unit = network, network.budget(limit) // UNREACHED + 1
        self._back = back = np.minimum(network.paths.T // self._unit, UNREACHED).astype(np.int32)
        np.fill_diagonal(back, UNREACHED)
        self._state = state = new_record(ng_routes.ROUTES)
        self._items = state.items = items = len(back) - 1
        state.outward[:items], state.homeward[:items] = back[-1, :-1], back[:-1, -1]
        self._join_neighbours(back[:-1, :-1].astype(np.int64))
        self._shortest: Ints

    def _join_neighbours(self, arcs: Ints) -> None:
        """An item's memory has a bit for each of its neighbours."""
        state, items = self._state, self._items
        detours = arcs + arcs.T - arcs.min(axis=0) - arcs.min(axis=0)[:, None]
        np.fill_diagonal(detours, 4 * UNREACHED)
        neighbours = detours.argsort()[:, : min(NEIGHBOURS, items - 1)]
        bit = np.zeros((items, items), np.int64)
        bit[np.arange(items)[:, None], neighbours] = 1 << np.arange(neighbours.shape[1])
        near = (bit + bit.T) > 0
        tails, heads = near.nonzero()
        memories = np.arange(2 ** neighbours.shape[1])
        holds = memories >> np.arange(neighbours.shape[1])[:, None] & 1
        recall = bit[heads[:, None], neighbours[tails]] @ holds + bit[heads, tails][:, None]
        barred = memories & bit[tails, heads][:, None]
        state.recall[: len(tails), : len(memories)] = np.where(barred, -1, recall)
        state.first[: items + 1] = tails.searchsorted(np.arange(items + 1))
        state.near_head[: len(tails)], state.near_work[: len(tails)] = heads, arcs[near]
        state.far[:items, :items] = np.where(near, UNREACHED, arcs)

    def _budget(self, limit: int) -> int:
        return self._network.budget(limit) // self._unit

    def collect(self, prizes: Ints, target: int, limit: int) -> bool:
        """Explore the routes within `limit`. False if one collects too much to be followed."""
        state = self._state
        state.prize[: self._items] = prizes
        state.target, state.budget = self._budget(target), self._budget(limit)
        ng_routes.collect(state, self._network.work)
        if state.top == LEVELS:
            return False
        self._shortest = (self._least() + self._back[:-1, -1]).min(axis=1)
        self._shortest[0] = 0
        return True

    def _least(self) -> Ints:
        return np.asarray(self._state.least[: self._state.top + 1, : self._items])

    def most(self, limit: int) -> int:
        """What no tour within `limit` can collect more than."""
        return int(np.flatnonzero(self._shortest <= self._budget(limit))[-1])

    def richest_routes(self) -> Floats:
        """The visits of the richest route within the target, for each item that it may start at."""
        visits = np.asarray(self._state.visits[: self._items, : self._items])
        return np.array(list({row.tobytes(): row for row in visits}.values()), float)

    def onward(self, wanted: int) -> Ints:
        """For each prize up to `wanted`, and item: the least work home that collects that much."""
        least = np.minimum.accumulate(self._least()[::-1])[::-1]
        ways = np.array([(row[:, None] + self._back[:-1, :-1]).min(axis=0) for row in least])
        onward: Ints = np.minimum(ways[: wanted + 1].astype(np.int64) * self._unit, BARRED)
        onward[0] = self._network.paths[:-1, -1]
        return onward
