"""The pooled instance just as the checker states it."""

from functools import cached_property

import numpy as np

from portfolio.problem.bounds.pooled import Pooled, one_depot
from portfolio.problem.instance import Ints


class CheckedPool(Pooled):
    """It does without the race's refinements, each of which would lengthen the checker."""

    def _measure(self) -> tuple[Ints, int, bool]:
        halts = self._halts()
        work = 2 * one_depot(self.instance) + halts + halts[:, None]
        np.fill_diagonal(work, 0)
        return work, 2, np.array_equal(work, work.T)

    @cached_property
    def _grain(self) -> int:
        return 1
