"""How fast a worker is closing the gap."""

from collections import deque
from dataclasses import dataclass

_LEAST_SECONDS = 1.0
_CATCHING_UP = 3
"""A bound below the race's counts if so many times its late rise would take it there."""


@dataclass(frozen=True)
class _Mark:
    cpu_seconds: float
    shortened: int
    reach: int


class Progress:
    """Looks at the later half of the worker's CPU time, and at least at its last second."""

    def __init__(self) -> None:
        self._marks = deque([_Mark(0, 0, 0)])
        self._shortened = self._first_reach = 0

    def shortened(self, by: int) -> None:
        """The worker has found a plan that is shorter than the race's best."""
        self._shortened += by

    def mark(self, cpu_seconds: float, reach: int) -> None:
        """`reach` is the best bound that the worker has proved by itself, or 0."""
        if cpu_seconds == self._marks[-1].cpu_seconds and len(self._marks) > 1:
            self._marks.pop()
        self._marks.append(_Mark(cpu_seconds, self._shortened, reach))
        self._first_reach = self._first_reach or reach
        since = min(cpu_seconds / 2, cpu_seconds - _LEAST_SECONDS)
        while self._marks[1].cpu_seconds <= since:
            self._marks.popleft()

    def pace(self, lower: int, upper: int) -> float:
        """The share of the gap between these that it closes in a second."""
        then, now = self._marks[0], self._marks[-1]
        rise = now.reach - max(then.reach, self._first_reach)
        rise *= now.reach + _CATCHING_UP * rise >= lower
        seconds = max(now.cpu_seconds - then.cpu_seconds, _LEAST_SECONDS)
        return (rise + now.shortened - then.shortened) / seconds / max(upper - lower, 1)
