"""Sets of items that cannot share a courier within a limit."""

import random
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portfolio.kernels.timed.orderer import Order, Orderer
from portfolio.kernels.timed.view import BARRED
from portfolio.problem.clock.windows import hull
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.likeness import driving_alike

Mask = NDArray[np.bool_]

_CACHED_ORDERS = 200_000
_CORE_WIDTH = 256  # of the searches that shrink a set
_CLIQUE_STARTS = 60
_MOST_TRIPLES = 10_000_000  # ordered, over all ways to drive


class Conflict(NamedTuple):
    """No courier of the kind has a tour of these items within `limit`, nor of more unless `alone`.

    Without the triangle inequality, one more item may be a shortcut.
    """

    kind: int
    items: tuple[int, ...]
    limit: int
    alone: bool = False


class Conflicts:
    """Finds them, and keeps those that it has found for each later model."""

    def __init__(self, orderer: Orderer, seed: int) -> None:
        self.orderer, self.instance, self._rng = orderer, orderer.instance, random.Random(seed)
        self.known: list[Conflict] = []
        self.order = lru_cache(_CACHED_ORDERS)(self._order)

    def _order(
        self, kind: int, items: tuple[int, ...], limit: int, width: int, relaxed: bool = False
    ) -> Order:
        courier = self.instance.courier_of_kind[kind]
        if not self.orderer.can_carry(courier, items):
            return Order(None, True, items)
        return self.orderer.decide(courier, items, limit, width, relaxed)

    def behind(
        self, kind: int, items: tuple[int, ...], limit: int, core: Sequence[int]
    ) -> Conflict:
        """Of items that have no tour: a part of them that has none either, and is small."""
        if not (core or self.orderer.is_metric or self._is_conflict(kind, items, limit)):
            conflict = Conflict(kind, items, limit, alone=True)
        else:
            kept = sorted(core or items)
            for item in self._rng.sample(kept, len(kept)):
                rest = [other for other in kept if other != item]
                kept = rest if rest and self._is_conflict(kind, tuple(rest), limit) else kept
            conflict = Conflict(kind, tuple(kept), limit)
        self.known.append(conflict)
        return conflict

    def _is_conflict(self, kind: int, items: tuple[int, ...], limit: int) -> bool:
        return self.order(kind, items, limit, _CORE_WIDTH, True).is_refuted

    @cached_property
    def _drivers(self) -> list["_Driver"]:
        """For each courier. Those that drive alike share one."""
        groups = driving_alike(self.instance.fleet)
        each = {k: group[0] for group in groups for k in group}
        made = {first: _Driver(self.instance, self.orderer.paths, first) for first, *_ in groups}
        return [made[each[courier]] for courier in range(self.instance.couriers)]

    def clashes(self, courier: int, limit: int) -> Mask:
        """For two items, whether the courier cannot take both. For one, whether it cannot."""
        able = self.instance.able[courier]
        clashes: Mask = (self._drivers[courier].pairs > limit) | ~able | ~able[:, None]
        return clashes

    def triples(self, courier: int, limit: int) -> Ints:
        """A row for each three items that it cannot take, though it can any two of them."""
        if len(set(self._drivers)) * self.instance.items**3 > _MOST_TRIPLES:
            return np.zeros((0, 3), np.int64)
        return self._drivers[courier].triples(limit)

    def clique(self, limit: int) -> list[int]:
        """Many items of which no courier can take two, by greedy choices from several starts."""
        couriers = self.instance.courier_of_kind.values()
        clashes = reduce(np.logical_and, (self.clashes(courier, limit) for courier in couriers))
        edges = (clashes & ~np.eye(len(clashes), dtype=bool)).astype(np.float32)
        starts = np.argsort(-edges.sum(axis=1), kind="stable")[:_CLIQUE_STARTS].tolist()
        return max((list(_grown(edges, start)) for start in starts), key=len)


def _grown(edges: NDArray[np.float32], item: int) -> Iterator[int]:
    candidates = np.arange(len(edges))
    while True:
        yield item
        candidates = candidates[edges[item, candidates] > 0]
        if not len(candidates):
            return
        item = int(candidates[edges[np.ix_(candidates, candidates)].sum(axis=1).argmax()])


class _Driver:
    """Least lengths of two or three stops. It knows no break, and no gap between two windows."""

    def __init__(self, instance: Instance, paths: Ints, courier: int) -> None:
        kind, items = instance.fleet[courier], instance.items
        (self._above, below), self._most = kind.speed.as_integer_ratio(), kind.max_length
        nodes = [*range(items), kind.start, instance.ends[courier]]
        longest = instance.ceiling * self._above + 1
        travel = paths[np.ix_(nodes, nodes)]
        self._legs = np.where(travel < CLOSED, np.minimum(travel * below, longest), longest)
        hulls = [hull(each) for each in (*instance.windows, kind.leaving, kind.ending)]
        self._opens, self._closes = np.array(hulls).T * self._above
        self._service = np.append(instance.service, [0, 0]) * self._above
        self.triples = lru_cache(2)(self._triples)
        first, second = np.ogrid[:items, :items]
        self.pairs = np.minimum(self._length(first, second), self._length(second, first))
        np.fill_diagonal(self.pairs, self._length(np.arange(items)))

    def _triples(self, limit: int) -> Ints:
        fits, rows = self.pairs <= limit, [np.zeros((0, 3), np.int64)]
        for first in range(len(fits)):
            later = fits[first] & (np.arange(len(fits)) > first)
            second, third = np.nonzero(np.triu(fits & later & later[:, None], 1))
            trio = np.full_like(second, first), second, third
            shortest = reduce(np.minimum, (self._length(*order) for order in permutations(trio)))
            rows.append(np.column_stack(trio)[shortest > limit])
        return np.vstack(rows)

    def _length(self, *stops: Ints) -> Ints:
        """Of the tours through these stops, in this order. BARRED where there is none."""
        tail, end = np.array(-2), np.array(-1)
        work, ready, latest = np.array(0), self._opens[tail], self._closes[tail]
        is_late = ready > latest
        for head in (*stops, end):
            work, ready = work + self._legs[tail, head], ready + self._legs[tail, head]
            is_late = is_late | (ready > self._closes[head])
            latest = np.minimum(latest, self._closes[head] - work)
            ready = np.maximum(ready, self._opens[head]) + self._service[head]
            work, tail = work + self._service[head], head
        lengths = -(-np.maximum(work, ready - latest) // self._above)
        return np.where(is_late | (lengths > self._most), BARRED, lengths)
