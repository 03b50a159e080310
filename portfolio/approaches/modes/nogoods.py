"""Why an assignment is no better plan: the sets of items that cannot be toured within a limit."""

import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from portfolio.approaches.clock import work_clock
from portfolio.kernels.prover.oracle import DEFAULT_EFFORT, TourOracle, Verdict
from portfolio.problem.bounds import closure
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Tours, tour_length


@dataclass(frozen=True)
class NoGood:
    """No courier may carry all of `items`."""

    items: tuple[int, ...]
    alone: bool = False
    """It bars only this very set: without the triangle inequality, one more item may shorten it."""
    proved: bool = True
    """False where the oracle did not know. The search moves on, but can refute nothing after."""


class Judge:
    """Routes the couriers' items on the true matrix, and learns on its shortest-path closure."""

    def __init__(self, instance: Instance, cache_bytes: int, rng: random.Random) -> None:
        self._distances, self._cache_bytes, self._rng = instance.distances, cache_bytes, rng

    def small_conflicts(self, limit: int, previous: int) -> list[tuple[int, ...]]:
        """The items and the pairs that are too long at `limit` but were not at `previous`."""
        paths = self._closure
        one_way = paths[-1, :-1, None] + paths[:-1, :-1] + paths[None, :-1, -1]
        shortest = np.minimum(one_way, one_way.T)
        pairs = np.argwhere(np.triu((limit < shortest) & (shortest <= previous)))
        return [tuple(sorted(set(pair))) for pair in pairs.tolist()]

    def route(self, loads: Tours) -> Tours:
        """A short tour for each load, though perhaps not the shortest."""
        return [self._oracle.shorten(load) for load in loads]

    def review(self, first: Tours, limit: int, seconds: float) -> tuple[Tours, list[NoGood]]:
        """The tours, brought within `limit` where they can be, and nogoods to the others.

        Up to about `seconds` go into further nogoods, which spares a slow solver many rounds.
        """
        tours = [list(tour) for tour in first]
        nogoods: list[NoGood] = []
        for courier, tour in enumerate(tours):
            if tour_length(self._distances, tour) <= limit:
                continue
            answer = self._oracle.ask(tour, limit)
            if answer.verdict is Verdict.UNKNOWN:
                answer = self._oracle.ask(tour, limit, 10 * DEFAULT_EFFORT)
            if answer.verdict is Verdict.FITS:
                tours[courier] = list(answer.tour)
            else:
                nogoods += self._object(tour, limit, answer.verdict, seconds / len(tours))
        return tours, [o for o in nogoods if o.proved] or nogoods

    def _object(
        self, items: list[int], limit: int, verdict: Verdict, seconds: float
    ) -> list[NoGood]:
        relaxed = self._relaxed_oracle
        on_closure = verdict if relaxed is self._oracle else relaxed.ask(items, limit).verdict
        if on_closure is not Verdict.TOO_LONG:
            return [NoGood(tuple(items), alone=True, proved=verdict is Verdict.TOO_LONG)]
        deadline = work_clock() + seconds
        first = relaxed.shrink(items, limit)
        subsets = [tuple(sorted(first))]
        for spared in self._rng.sample(first, len(first)):
            if work_clock() > deadline:
                break
            rest = [item for item in items if item != spared]
            if relaxed.ask(rest, limit).verdict is Verdict.TOO_LONG:
                subsets.append(tuple(sorted(relaxed.shrink(rest, limit))))
        return [NoGood(subset) for subset in dict.fromkeys(subsets)]

    @cached_property
    def _closure(self) -> Ints:
        return closure(self._distances, len(self._distances) - 1)

    @cached_property
    def _oracle(self) -> TourOracle:
        return TourOracle(self._distances, cache_bytes=self._cache_bytes)

    @cached_property
    def _relaxed_oracle(self) -> TourOracle:
        if np.array_equal(self._closure, self._distances):
            return self._oracle
        return TourOracle(self._closure, cache_bytes=self._cache_bytes)
