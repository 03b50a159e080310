"""Tours to choose from, and the prices that rule most of them out."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from portfolio.approaches.modes.tours.master import SLACK, Master
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Instance, Ints

_PRECISION = 2**30


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Each tour has at least one item, and belongs to one of `instance.kind_of`."""

    instance: Instance
    kinds: Ints
    sizes: Ints
    stops: Ints
    """All the tours' items, one tour after another."""

    @classmethod
    def of(cls, instance: Instance, tours: Sequence[tuple[int, Sequence[int]]]) -> Catalogue:
        """Each tour comes with its kind."""
        kinds, sizes = [kind for kind, _ in tours], [len(tour) for _, tour in tours]
        stops = [item for _, tour in tours for item in tour]
        return cls(instance, *(np.array(each, np.int64) for each in (kinds, sizes, stops)))

    def __len__(self) -> int:
        return len(self.kinds)

    @cached_property
    def _firsts(self) -> Ints:
        firsts: Ints = self.sizes.cumsum() - self.sizes
        return firsts

    @cached_property
    def couriers(self) -> list[int]:
        """The number of each kind."""
        counts: list[int] = np.bincount(self.instance.kind_of).tolist()
        return counts

    def tour(self, index: int) -> list[int]:
        tour: list[int] = self.stops[self._firsts[index] :][: self.sizes[index]].tolist()
        return tour

    def owners(self) -> Ints:
        """The tour that each of `stops` belongs to."""
        return np.arange(len(self)).repeat(self.sizes)

    def only(self, indices: Ints) -> Catalogue:
        kept = np.zeros(len(self), bool)
        kept[indices] = True
        stops = self.stops[kept.repeat(self.sizes)]
        return Catalogue(self.instance, self.kinds[kept], self.sizes[kept], stops)

    def promising(self, overlap: bool) -> Generator[None, None, Ints]:
        """The tours that a choice can have, the likeliest first. Every item is to be delivered
        once or, with `overlap`, at least once. The linear program only suggests the prices.
        """
        items = self.instance.items
        if len(np.unique(self.stops)) < items:
            return np.zeros(0, np.int64)
        master, least = Master(items, self.couriers), 0 if overlap else -items
        master.confine(least, items)
        while True:
            yield
            gains = np.add.reduceat(master.prices[self.stops], self._firsts)
            gains -= master.worth[self.kinds]
            rich = np.flatnonzero(gains > 100 * SLACK)
            rich = np.sort(rich[np.argsort(-gains[rich])[: PARAMS.added]])
            visits = np.zeros((len(rich), items))
            chosen = self.only(rich)
            visits[chosen.owners(), chosen.stops] = 1
            master.add(chosen.kinds, visits)
            if not (len(rich) and master.solve()):
                return self._within_surplus(master.prices.clip(least, items))

    def _within_surplus(self, prices: Floats) -> Ints:
        """A choice collects all prices, so no tour falls short of its kind's richest by more than
        the richest tours together have to spare.
        """
        prizes = np.rint(prices * _PRECISION).astype(np.int64)
        worth = np.add.reduceat(prizes[self.stops], self._firsts)
        richest = np.zeros(len(self.couriers), np.int64)
        np.maximum.at(richest, self.kinds, worth)
        surplus = int(richest @ self.couriers - prizes.sum())
        shortfall = richest[self.kinds] - worth
        kept = np.flatnonzero(shortfall <= surplus)
        return kept[shortfall[kept].argsort()]
