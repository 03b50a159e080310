"""The lazy mode's subproblem: sets of items that a courier cannot tour within a limit."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from portfolio.approaches.clock import work_clock
from portfolio.kernels.prover.oracle import DEFAULT_EFFORT, TourOracle, Verdict
from portfolio.problem.bounds import closure
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.likeness import driving_alike
from portfolio.problem.plan import Tours, length_of

_SECOND_EFFORT = 10 * DEFAULT_EFFORT


@dataclass(frozen=True)
class NoGood:
    """`courier` may not carry all of `items`, and nor may any courier that it outruns."""

    courier: int
    items: tuple[int, ...]
    alone: bool = False
    """It bars only this very set: without the triangle inequality, one more item may shorten it."""
    proved: bool = True
    """False where the oracle did not know. The search moves on, but can refute nothing after."""


class Subproblem:
    """Routes the couriers' items on the true matrix, and learns on its shortest-path closure."""

    def __init__(self, instance: Instance, cache_bytes: int, rng: random.Random) -> None:
        self._instance, self._cache_bytes, self._rng = instance, cache_bytes, rng

    def small_conflicts(self, limit: int, previous: int) -> Iterator[NoGood]:
        """The items and the pairs that are too long at `limit` but were not at `previous`."""
        instance, paths, items = self._instance, self._closure, slice(self._instance.items)
        service = instance.service[:, None] + instance.service - np.diag(instance.service)
        for courier, *_ in driving_alike(instance.fleet):
            kind, end = instance.fleet[courier], instance.ends[courier]
            one_way = paths[kind.start, items, None] + paths[items, items] + paths[items, end]
            shortest = kind.lengths(np.minimum(one_way, one_way.T), service)
            for pair in np.argwhere(np.triu((limit < shortest) & (shortest <= previous))).tolist():
                yield NoGood(courier, tuple(sorted(set(pair))))

    def route(self, loads: Tours) -> Tours:
        """A short tour for each load, though perhaps not the shortest."""
        return [self._oracle.shorten(courier, load) for courier, load in enumerate(loads)]

    def review(self, first: Tours, limit: int, seconds: float) -> tuple[Tours, list[NoGood]]:
        """The tours, brought within `limit` where they can be, and no-goods for the others.

        Up to about `seconds` go into further no-goods, which spares a slow solver many rounds.
        """
        tours = [list(tour) for tour in first]
        nogoods: list[NoGood] = []
        for courier, tour in enumerate(tours):
            if length_of(self._instance, courier, tour) <= limit:
                continue
            answer = self._oracle.ask(courier, tour, limit)
            if answer.verdict is Verdict.UNKNOWN:
                answer = self._oracle.ask(courier, tour, limit, _SECOND_EFFORT)
            if answer.verdict is Verdict.FITS:
                tours[courier] = list(answer.tour)
            else:
                nogoods += self._explain(courier, tour, limit, answer.verdict, seconds / len(tours))
        return tours, [nogood for nogood in nogoods if nogood.proved] or nogoods

    def _explain(
        self, courier: int, items: list[int], limit: int, verdict: Verdict, seconds: float
    ) -> list[NoGood]:
        relaxed = self._relaxed_oracle
        same = relaxed is self._oracle
        if (
            verdict if same else relaxed.ask(courier, items, limit).verdict
        ) is not Verdict.TOO_LONG:
            return [NoGood(courier, tuple(items), alone=True, proved=verdict is Verdict.TOO_LONG)]
        deadline = work_clock() + seconds
        first = relaxed.shrink(courier, items, limit)
        subsets = [tuple(sorted(first))]
        for spared in self._rng.sample(first, len(first)):
            if work_clock() > deadline:
                break
            rest = [item for item in items if item != spared]
            if relaxed.ask(courier, rest, limit).verdict is Verdict.TOO_LONG:
                subsets.append(tuple(sorted(relaxed.shrink(courier, rest, limit))))
        return [NoGood(courier, subset) for subset in dict.fromkeys(subsets)]

    @cached_property
    def _closure(self) -> Ints:
        return closure(self._instance.matrix, self._instance.items)

    @cached_property
    def _oracle(self) -> TourOracle:
        return TourOracle(self._instance, cache_bytes=self._cache_bytes)

    @cached_property
    def _relaxed_oracle(self) -> TourOracle:
        if np.array_equal(self._closure, self._instance.matrix):
            return self._oracle
        return TourOracle(self._instance, self._closure, self._cache_bytes)
