"""Each tour by itself made short, with no item moved to another courier."""

from collections.abc import Sequence

from portfolio.kernels.prover.oracle import TourOracle
from portfolio.kernels.prover.small import SmallSolver
from portfolio.kernels.prover.subsets import DOZEN
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, items_of


class Polisher:
    """Optimal up to a dozen items, and beyond that a local optimum of 2-opt and Or-opt."""

    def __init__(self, instance: Instance) -> None:
        self._small, self._oracle = SmallSolver(instance), TourOracle(instance, cache_bytes=0)
        self._last: dict[int, list[int]] = {}

    def tour(self, courier: int, tour: Sequence[int]) -> list[int]:
        if self._last.get(courier) != list(tour):
            items = items_of(tour)
            self._last[courier] = (
                self._small.tour(courier, items)
                if len(items) <= DOZEN
                else self._oracle.shorten(courier, tour)
            )
        return self._last[courier]

    def plan(self, tours: Tours) -> list[list[int]]:
        return [self.tour(courier, tour) for courier, tour in enumerate(tours)]
