"""The tour oracle: can this set of items be toured within this limit?"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, new_record
from portfolio.kernels.prover.exact_tour import EXACT, FITS, TOO_LONG, UNKNOWN, decide
from portfolio.kernels.prover.polish import Ends, polish, travel_of
from portfolio.kernels.prover.set_cache import (
    AT_LEAST,
    AT_MOST,
    SET_CACHE,
    TRIED_EFFORT,
    TRIED_LIMIT,
    row_of,
    size_cache,
)
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import joined, trips_of

DEFAULT_EFFORT = 2000
"""The branches that one question may take."""

ORACLE = layout(exact=EXACT, cache=SET_CACHE)
_QUESTION = layout(
    oracle=ORACLE,
    start="i8",
    end="i8",
    tour=("i4", NODES),
    count="i8",
    limit="i8",
    effort="i8",
    only_polish="i8",
)
_SHRINKING_EFFORT = 50
_ANY_LENGTH = 2**61


def prepare_oracle(oracle: Record, matrix: Ints, items: int, cache_bytes: int) -> None:
    oracle.exact.symmetric = np.array_equal(matrix, matrix.T)
    size_cache(oracle.cache, items, len(matrix), cache_bytes)


@kernel
def judge(
    oracle: Record,
    d: Ints,
    ends: Ends,
    tour: Record,
    count: int,
    limit: int,
    effort: int,
    show: bool,
) -> int:
    """Whether the items of `tour`, which is reordered, take at most `limit` of travel.

    If `show`, a fit is left in `tour`.
    """
    if travel_of(d, ends, tour, count) <= limit:
        return FITS
    if count <= 1 or limit < 0:
        return TOO_LONG
    facts, row = oracle.cache.table, row_of(oracle.cache, ends, tour, count)
    oracle.exact.tree.work += 10 * count
    if facts[row + AT_LEAST] > limit:
        return TOO_LONG
    if facts[row + AT_MOST] <= limit and not show:
        return FITS
    if facts[row + TRIED_LIMIT] <= limit and facts[row + TRIED_EFFORT] >= effort and not show:
        return UNKNOWN
    oracle.exact.tree.work += 10 * count * count
    verdict = FITS
    if polish(d, ends, tour, count, limit) > limit:
        verdict = decide(oracle.exact, d, ends, tour, count, limit, effort)
    facts[row + AT_MOST] = min(facts[row + AT_MOST], travel_of(d, ends, tour, count))
    if verdict == TOO_LONG:
        facts[row + AT_LEAST] = limit + 1
    elif verdict == UNKNOWN:
        facts[row + TRIED_LIMIT], facts[row + TRIED_EFFORT] = limit, effort
    return verdict


@entry(_QUESTION)
def _ask(asked: Record, d: Ints) -> int:
    ends = asked.start, asked.end
    if asked.only_polish:
        return polish(d, ends, asked.tour, asked.count, asked.limit)
    return judge(asked.oracle, d, ends, asked.tour, asked.count, asked.limit, asked.effort, True)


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
    """Exact on any matrix, for a courier's bases, speed and service times.

    It knows no capacity or skill, and serves one thread at a time. `matrix` stands in for the
    instance's, as its closure may.
    """

    def __init__(
        self, instance: Instance, matrix: Ints | None = None, cache_bytes: int = 16 << 20
    ) -> None:
        self._instance = instance
        self._matrix = instance.matrix if matrix is None else matrix
        self._asked = new_record(_QUESTION)
        self._tour = self._asked.tour
        prepare_oracle(self._asked.oracle, self._matrix, instance.items, cache_bytes)

    def ask(
        self, courier: int, items: Iterable[int], limit: int, effort: int = DEFAULT_EFFORT
    ) -> Answer:
        """Whether one trip can take them within `limit`. Their order is the first guess at it."""
        tour, asked = self._checked(items), self._asked
        service = int(self._instance.service[tour].sum())
        travel = self._instance.fleet[courier].travel_within(min(limit, _ANY_LENGTH), service)
        asked["limit"], asked["effort"], asked["only_polish"] = travel, effort, False
        verdict, tour = self._call(self._ends(courier), tour)
        return Answer(Verdict(verdict), tour)

    def shorten(self, courier: int, tour: Iterable[int]) -> list[int]:
        """The tour after a quick local search on each of its trips, which proves nothing."""
        self._asked["limit"], self._asked["only_polish"] = 0, True
        *returning, last = map(self._checked, trips_of(list(tour)))
        start, end = self._ends(courier)
        trips = [self._call((start, start), trip)[1] for trip in returning]
        return joined([*trips, self._call((start, end), last)[1]])

    def shrink(self, courier: int, items: Iterable[int], limit: int) -> list[int]:
        """Drop items from a too-long set, smallest detour first, while it stays too long."""
        tour, d, (start, end) = self.shorten(courier, items), self._matrix, self._ends(courier)
        untried = set(tour)
        while untried:
            stops = np.array([start, *tour, end])
            before, at, after = stops[:-2], stops[1:-1], stops[2:]
            travel = d[before, at] + d[at, after] - d[before, after]
            detours = self._instance.fleet[courier].lengths(travel, self._instance.service[at])
            item = next(item for item in at[detours.argsort()].tolist() if item in untried)
            untried.remove(item)
            rest = [other for other in tour if other != item]
            if self.ask(courier, rest, limit, _SHRINKING_EFFORT).verdict is Verdict.TOO_LONG:
                tour = rest
        return tour

    def _ends(self, courier: int) -> Ends:
        return self._instance.fleet[courier].start, int(self._instance.ends[courier])

    def _checked(self, items: Iterable[int]) -> list[int]:
        tour = list(items)
        if tour and not 0 <= min(tour) <= max(tour) < self._instance.items:
            raise ValueError("an item is not in the instance")
        return tour

    def _call(self, ends: Ends, tour: list[int]) -> tuple[int, list[int]]:
        asked = self._asked
        self._tour[: len(tour)] = tour
        asked["start"], asked["end"], asked["count"] = *ends, len(tour)
        return _ask(asked, self._matrix), self._tour[: len(tour)].tolist()
