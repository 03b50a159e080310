"""The forest bound, with the prices that gave it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.pool import CheckedPool
from portfolio.approaches.certifying.writer import OutOfTime, ProofWriter
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Problem
from portfolio.kernels.bounds.forest import SumBound
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.instance import Instance


def certify_by_forest(writer: ProofWriter) -> None:
    forest = _Forest(writer.instance, writer.top() + 1)
    with suppress(OutOfTime):
        for _ in forest.ascend(lambda: writer.known):
            writer.tick()
    writer.hand_in(forest.limit, forest.steps(writer.problem), forest.unit)


class _Forest(SumBound):
    """Only a few of the nested sets have a price."""

    limit = -1
    """The highest that it has refuted."""

    @property
    def unit(self) -> int:
        return 1 << int(self._graph.down)

    def _pool(self, instance: Instance) -> Pooled:
        return CheckedPool(instance)

    def _nest_sets(self) -> None:
        """Evenly spaced sets take over the others' widths, without which no price moves."""
        super()._nest_sets()
        inwards = self._widths.cumsum()
        marks = inwards[-1] * (np.arange(PARAMS.priced_sets) + 0.5) / PARAMS.priced_sets
        chosen = np.bincount(inwards.searchsorted(marks), minlength=self._items)
        self._widths = chosen * inwards[-1] / PARAMS.priced_sets

    def _prove(self) -> int:
        if (bound := super()._prove()) > self.limit + 1:
            self.limit = bound - 1
            self._crossings_within(self.limit)
            names = "leave", "enter", "set_price", "passages"
            self._kept = [self._field(name).copy() for name in names]
        return bound

    def steps(self, problem: Problem) -> Iterator[Step]:
        leave, enter, set_prices, passages = self._kept
        scale, priced = 1 << int(self._graph.up), list[tuple[int, int]]()

        def forest(items: list[int], most: int) -> Iterator[Step]:
            if problem.enough_to_carry(items, most):
                yield (
                    "forest",
                    most,
                    scale,
                    leave[items].tolist(),
                    enter[items].tolist(),
                    [],
                    priced,
                )

        for ring in np.flatnonzero(set_prices).tolist():
            items, count = self._order[: ring + 1].tolist(), int(passages[ring])
            yield "passages", count, items
            yield from forest(items, count - 1)
            priced = [*priced, (len(priced), int(set_prices[ring]))]
        yield ["total"]
        yield from forest(list(range(self._items)), self._pooled.trips)
