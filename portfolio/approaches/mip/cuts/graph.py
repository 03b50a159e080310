"""The graph on which the cuts are stated, under one limit, and the cuts themselves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from portfolio.kernels.bounds.passages import WORK_BITS
from portfolio.kernels.bounds.separation import LENGTH, PARTITION
from portfolio.problem.arrays import Floats
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.instance import Ints
from portfolio.problem.plan import Tours

Arc = tuple[int, int]
"""A tail and a head. On a symmetric graph it is an edge, with the lower node as its tail."""


@dataclass(frozen=True, eq=False)
class Cut:
    """The arcs' coefficients add up to at least `least` in every plan within the limit."""

    kind: int
    inside: NDArray[np.bool_]
    """By node. The depot is never inside."""
    least: int
    teeth: tuple[Arc, ...] = ()
    """A blossom's pairs of items, whose arcs in both directions count against it."""
    parts: tuple[int, ...] = ()
    """For a partition cut, each node's trip. The depot has none, and -1."""
    up_to: float = math.inf
    """The highest limit under which it is known to hold."""

    @cached_property
    def key(self) -> int:
        return hash((self.kind, self.inside.tobytes(), self.least, self.teeth, self.parts))

    @classmethod
    def against(cls, trips: Tours, items: int, limit: int) -> "Cut":
        """Rules out the plans whose trips are exactly these sets, and no other.

        Each set has two arcs on its border or more, and some set has more or an arc to another.
        """
        parts = np.full(items + 1, -1)
        for part, trip in enumerate(trips):
            parts[list(trip)] = part
        return cls(PARTITION, parts >= 0, 2 * len(trips) + 1, (), tuple(parts.tolist()), limit)

    def between_parts(self, tails: Ints, heads: Ints) -> Ints:
        """What a partition cut adds to the coefficients of the crossings of its border."""
        parts = np.array(self.parts)
        apart = (parts[tails] != parts[heads]) & (np.minimum(parts[tails], parts[heads]) >= 0)
        added: Ints = 3 * apart
        return added


class Graph:
    """Work is divided by `unit` and rounded down, which loses no plan."""

    def __init__(self, pooled: Pooled, limit: int) -> None:
        self.pooled, self.limit, self.symmetric = pooled, limit, pooled.symmetric
        self.items, self.trips = pooled.items, pooled.trips
        budget = pooled.budgets(limit)[1]
        self.unit = (budget >> WORK_BITS) + 1
        self.budget = budget // self.unit
        """The most work of one trip."""
        self.work, self.outward, self.homeward = (
            np.minimum(work // self.unit, self.budget + 1)
            for work in (pooled.work, pooled.outward, pooled.homeward)
        )

    def total_within(self, limit: int) -> int:
        """The most work of all trips together."""
        return self.pooled.budgets(limit)[-1] // self.unit

    def limit_for(self, total: int) -> int:
        """A limit below which no plan has so much work."""
        return self.pooled.limit_for(total * self.unit)

    def most_uses(self) -> Ints:
        """How often a plan can take each arc. A trip to one item takes its edge twice.

        An arc is out if no trip along it keeps within the budget, or no courier can take both ends.
        """
        through = self.outward[:, None] + self.work + self.homeward
        uses: Ints = (through <= self.budget).astype(np.int64)
        able = np.unique(self.pooled.instance.able, axis=0).astype(float)
        uses[:-1, :-1] *= able.T @ able > 0
        np.fill_diagonal(uses, 0)
        if self.symmetric:
            uses = np.triu(uses)
            uses[:, -1] *= 2
        return uses

    def coefficients(self, cuts: Sequence[Cut], tails: Ints, heads: Ints) -> Floats:
        """A row for each cut and a column for each arc, with a length cut's divided by `scale`."""
        inside = np.array([cut.inside for cut in cuts], bool).reshape(len(cuts), self.items + 1)
        leaves, enters = inside[:, tails], inside[:, heads]
        rows: Floats = (leaves ^ enters).astype(float)
        if lengths := [row for row, cut in enumerate(cuts) if cut.kind == LENGTH]:
            leaves, enters = leaves[lengths], enters[lengths]
            span = (leaves | enters) * self.work[tails, heads]
            span += (enters & ~leaves) * self.outward[tails]
            span += (leaves & ~enters) * self.homeward[heads]
            rows[lengths] = (rows[lengths] * self.budget - 2 * span) / self.scale
        for index, cut in enumerate(cuts):
            if cut.parts:
                rows[index] += cut.between_parts(tails, heads)
        teeth = [(row, *tooth) for row, cut in enumerate(cuts) for tooth in cut.teeth]
        if teeth:
            column = np.full(self.work.shape, -1, np.int32)
            column[tails, heads] = np.arange(len(tails))
            row, one, other = np.array(teeth).T
            for columns in (column[one, other], column[other, one]):
                rows[row[columns >= 0], columns[columns >= 0]] = -1
        return rows

    @property
    def scale(self) -> int:
        return max(self.budget, 1)

    def charges(self, cuts: Sequence[Cut], prices: Ints) -> Ints:
        """For every arc, the sum of the cuts' whole coefficients times their prices.

        The prices must total less than 2^53, so that doubles hold every sum of them exactly.
        """
        inside = np.array([cut.inside for cut in cuts], float).reshape(len(cuts), self.items + 1)
        is_length = np.array([cut.kind == LENGTH for cut in cuts], bool)

        def sharing(chosen: NDArray[np.bool_]) -> tuple[Ints, Ints, Ints]:
            """For each arc, the prices of the sets that it leaves, enters and lies in."""
            both = ((inside[chosen].T * prices[chosen]) @ inside[chosen]).astype(np.int64)
            return both.diagonal()[:, None] - both, both.diagonal() - both, both

        leaving, entering, _ = sharing(~is_length)
        charges, nodes = leaving + entering, np.arange(self.items + 1)
        if is_length.any():
            leaving, entering, within = sharing(is_length)
            charges += leaving * (self.budget - 2 * self.homeward)
            charges += entering * (self.budget - 2 * self.outward[:, None])
            charges -= 2 * (leaving + entering + within) * self.work
        for cut, price in zip(cuts, prices.tolist(), strict=True):
            if cut.parts:
                charges += price * cut.between_parts(nodes[:, None], nodes)
            for one, other in cut.teeth:
                charges[one, other] -= 2 * price
                charges[other, one] -= 2 * price
        return charges
