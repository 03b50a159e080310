"""What a MIP solver's floating-point answers amount to."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Generic

from portfolio.approaches.goal import Goal, Solution
from portfolio.problem.plan import PlanError

LARGEST = 10**5
"""With a tolerance of 10^-6, numbers up to here are off by no more than a tenth of a unit."""
SHORT_RUN = 1.0
"""Below so many seconds, restarts and sub-MIP heuristics cost more than they find."""
MARGIN = 0.25
"""A dual bound is trusted to within this much."""


class Report(Generic[Solution]):
    """Passes one run's solutions and bounds on to its goal. The run must keep to `limit`."""

    def __init__(self, goal: Goal[Solution], read: Callable[[Sequence[float]], Solution]) -> None:
        self.goal, self.limit, self._read = goal, max(goal.limit, 0), read

    def solution(self, values: Sequence[float]) -> None:
        """The value of each column. What passes only by the solver's tolerances is dropped."""
        with suppress(PlanError):
            self.goal.offer(self._read(values))

    def bound(self, dual: float) -> None:
        """A proved lower bound on the objective, infinite if there is no solution."""
        if dual > 0:
            self.goal.refute(math.ceil(min(dual, self.limit + 1) - MARGIN) - 1)
