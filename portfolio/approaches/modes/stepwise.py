"""A mode whose work is written as a generator, which yields wherever it may be interrupted."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link, is_open


class Stepwise(ABC):
    def __init__(self, link: Link) -> None:
        self._link, self.finished, self._deadline = link, False, 0.0

    @abstractmethod
    def _steps(self) -> Iterator[None]: ...

    @cached_property
    def _running(self) -> Iterator[None]:
        return self._steps()

    def advance(self, seconds: float) -> None:
        self._deadline = work_clock() + seconds
        while not self.finished and work_clock() < self._deadline and is_open(self._link):
            self.finished = next(self._running, self) is self

    def rest(self) -> None:
        """End this turn at the next step."""
        self._deadline = 0.0
