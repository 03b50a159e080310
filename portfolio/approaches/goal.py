"""What one run of a solver is to achieve, and what it has achieved so far."""

from collections.abc import Callable
from typing import Generic, TypeVar

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link

Solution = TypeVar("Solution")


class Goal(Generic[Solution]):
    """A solver minimises: it offers solutions within `limit` and refutes limits, until `over`.

    `measure` gives a solution's value. `seconds` is the work that the run may take.
    """

    def __init__(
        self, link: Link, seconds: float, limit: int, measure: Callable[[Solution], int]
    ) -> None:
        self.best: Solution | None = None
        self.refuted = -1
        self._link, self._limit, self._measure = link, limit, measure
        self._deadline = work_clock() + seconds

    @property
    def limit(self) -> int:
        """The largest value that is still of interest. It only falls."""
        return self._limit

    @property
    def lower(self) -> int:
        """The least value worth trying. It guides a search, and no proof may rest on it."""
        return self.refuted + 1

    @property
    def closed(self) -> bool:
        return self.lower > self.limit

    @property
    def seconds(self) -> float:
        """The work that is left to this run, which is 0 once there is no point in going on."""
        if self.closed or self._link.bounds().closed:
            return 0.0
        return max(0.0, min(self._deadline - work_clock(), self._link.seconds_left()))

    @property
    def over(self) -> bool:
        return self.seconds == 0

    def offer(self, solution: Solution) -> None:
        value = self._measure(solution)
        if value <= self._limit:
            self.best, self._limit = solution, value - 1

    def refute(self, limit: int) -> None:
        """Record that a complete search found no solution within `limit`."""
        self.refuted = max(self.refuted, limit)


Search = Callable[[Goal[Solution]], None]
"""A model in a solver. It may be run again, on a goal whose limit is no higher than before."""
