"""The time by which a search plans its rounds: the true one, or one that counts its steps."""

import time
from typing import Protocol

from portfolio.approaches.contract import Link
from portfolio.approaches.lns.params import THREADS

_STEP_SECONDS = 2**-10  # about what a step takes


class Clock(Protocol):
    margin: float
    """The seconds at the end that no round is planned for."""

    def now(self) -> float: ...

    def left(self) -> float: ...

    def count(self, steps: float) -> None:
        """So many batches of moves, or their worth of other work, have been done."""


class WallClock:
    margin = THREADS.margin_seconds

    def __init__(self, link: Link) -> None:
        self.now, self.left = time.monotonic, link.seconds_left

    def count(self, steps: float) -> None:
        """The time has passed by itself."""


class StepClock:
    margin = 0.0

    def __init__(self, steps: int) -> None:
        self._steps, self._done = steps, 0.0

    def now(self) -> float:
        return self._done * _STEP_SECONDS

    def left(self) -> float:
        return max(self._steps - self._done, 0) * _STEP_SECONDS

    def count(self, steps: float) -> None:
        self._done += steps
