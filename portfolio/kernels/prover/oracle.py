"""The tour oracle: can this set of items be toured within this limit?"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, new_record
from portfolio.kernels.prover.exact_tour import EXACT, FITS, TOO_LONG, UNKNOWN, decide
from portfolio.kernels.prover.polish import length_of, polish
from portfolio.kernels.prover.set_cache import (
    AT_LEAST,
    AT_MOST,
    SET_CACHE,
    TRIED_EFFORT,
    TRIED_LIMIT,
    row_of,
    size_cache,
)
from portfolio.problem.instance import Ints

DEFAULT_EFFORT = 2000
"""The branches that one question may take."""

ORACLE = layout(exact=EXACT, cache=SET_CACHE)
_QUESTION = layout(oracle=ORACLE, tour=("i4", NODES), count="i8", limit="i8", effort="i8")


def prepare_oracle(oracle: Record, distances: Ints, cache_bytes: int) -> None:
    oracle.exact.tree.symmetric = np.array_equal(distances, distances.T)
    size_cache(oracle.cache, len(distances), cache_bytes)


@kernel
def judge(
    oracle: Record, d: Ints, tour: Record, count: int, limit: int, effort: int, show: bool
) -> int:
    """The verdict on the items of `tour`, which is reordered. If `show`, a fit is left in it."""
    if length_of(d, tour, count) <= limit:
        return FITS
    if count <= 1 or limit < 0:
        return TOO_LONG
    facts, row = oracle.cache.table, row_of(oracle.cache, tour, count)
    oracle.exact.tree.work += 10 * count
    if facts[row + AT_LEAST] > limit:
        return TOO_LONG
    if facts[row + AT_MOST] <= limit and not show:
        return FITS
    if facts[row + TRIED_LIMIT] <= limit and facts[row + TRIED_EFFORT] >= effort and not show:
        return UNKNOWN
    oracle.exact.tree.work += 10 * count * count
    verdict = FITS
    if polish(d, tour, count, limit) > limit:
        verdict = decide(oracle.exact, d, tour, count, limit, effort)
    facts[row + AT_MOST] = min(facts[row + AT_MOST], length_of(d, tour, count))
    if verdict == TOO_LONG:
        facts[row + AT_LEAST] = limit + 1
    elif verdict == UNKNOWN:
        facts[row + TRIED_LIMIT], facts[row + TRIED_EFFORT] = limit, effort
    return verdict


@entry(_QUESTION)
def _ask(asked: Record, d: Ints) -> int:
    if asked.effort < 0:
        return polish(d, asked.tour, asked.count, asked.limit)
    return judge(asked.oracle, d, asked.tour, asked.count, asked.limit, asked.effort, True)


class Verdict(IntEnum):
    UNKNOWN = UNKNOWN
    """The effort ran out. It never counts as too long."""
    FITS = FITS
    TOO_LONG = TOO_LONG


@dataclass(frozen=True)
class Answer:
    verdict: Verdict
    tour: list[int]
    """The shortest order seen, which is within the limit if the verdict is FITS."""


class TourOracle:
    """Exact on any matrix whose last node is the depot. For one thread at a time."""

    def __init__(self, distances: Ints, cache_bytes: int = 16 << 20) -> None:
        self.distances = np.ascontiguousarray(distances, np.int64)
        self._asked = new_record(_QUESTION)
        self._tour = self._asked.tour
        prepare_oracle(self._asked.oracle, self.distances, cache_bytes)

    def ask(self, items: Iterable[int], limit: int, effort: int = DEFAULT_EFFORT) -> Answer:
        """The order of `items` is the first guess at a tour."""
        verdict, tour = self._call(items, limit, max(effort, 0))
        return Answer(Verdict(verdict), tour)

    def shorten(self, items: Iterable[int]) -> list[int]:
        """The tour after a quick local search, which proves nothing."""
        return self._call(items, limit=0, effort=-1)[1]

    def shrink(self, items: Iterable[int], limit: int) -> list[int]:
        """Drop items from a too-long set, smallest detour first, while it stays too long."""
        tour, d = self.shorten(items), self.distances
        untried = set(tour)
        while untried:
            stops = np.array([len(d) - 1, *tour, len(d) - 1])
            before, at, after = stops[:-2], stops[1:-1], stops[2:]
            detours = d[before, at] + d[at, after] - d[before, after]
            item = next(item for item in at[detours.argsort()].tolist() if item in untried)
            untried.remove(item)
            rest = [other for other in tour if other != item]
            if self.ask(rest, limit, effort=50).verdict is Verdict.TOO_LONG:
                tour = rest
        return tour

    def _call(self, items: Iterable[int], limit: int, effort: int) -> tuple[int, list[int]]:
        tour, asked = list(items), self._asked
        if tour and not 0 <= min(tour) <= max(tour) < len(self.distances) - 1:
            raise ValueError("an item is not in the matrix")
        self._tour[: len(tour)] = tour
        asked["count"], asked["limit"], asked["effort"] = len(tour), min(limit, 2**61), effort
        return _ask(asked, self.distances), self._tour[: len(tour)].tolist()
