"""Tours to choose from, and the prices that rule most of them out."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from portfolio.approaches.modes.tours.master import SLACK, Master
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.problem.instance import Instance, Ints

_PRECISION = 2**30


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Each tour has at least one item, and belongs to a kind of courier."""

    instance: Instance
    kinds: Ints
    sizes: Ints
    stops: Ints
    """All the tours' items, one tour after another."""
    kind_of: Sequence[int] | None = field(default=None, kw_only=True)
    """Each courier's kind, where these are finer than the instance's."""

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
        counts: list[int] = np.bincount(self.kind_of or self.instance.kind_of).tolist()
        return counts

    @property
    def covers_all(self) -> bool:
        return len(np.unique(self.stops)) == self.instance.items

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
        return Catalogue(
            self.instance, self.kinds[kept], self.sizes[kept], stops, kind_of=self.kind_of
        )

    def promising(self, overlap: bool) -> Generator[None, None, Ints]:
        """The tours that a choice can have, the likeliest first. Every item is to be delivered
        once or, with `overlap`, at least once. The linear program only suggests the prices.
        """
        if not self.covers_all:
            return np.zeros(0, np.int64)
        surplus, shortfall = self.weigh((yield from self.prizes(overlap)))
        kept = np.flatnonzero(shortfall <= surplus)
        return kept[shortfall[kept].argsort()]

    def prizes(self, overlap: bool) -> Generator[None, None, Ints]:
        """Whole prices on the items, of which the couriers can collect as little as may be."""
        items = self.instance.items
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
                prices = master.prices.clip(least, items)
                prizes: Ints = np.rint(prices * _PRECISION).astype(np.int64)
                return prizes

    def weigh(self, prizes: Ints) -> tuple[int, Ints]:
        """What the richest tours together have to spare, and what each tour lacks of its kind's.

        A choice collects all prizes, so none of its tours lacks more than that surplus.
        """
        worth = np.add.reduceat(prizes[self.stops], self._firsts)
        richest = np.zeros(len(self.couriers), np.int64)
        np.maximum.at(richest, self.kinds, worth)
        return int(richest @ self.couriers - prizes.sum()), richest[self.kinds] - worth
