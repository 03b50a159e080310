"""A mode whose work is written as a generator, which yields wherever it may be interrupted."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link, is_open
from portfolio.problem.features import Features

LEADING_TURNS, TRAILING_TURNS = 25.0, 0.5
"""A mode's time in `auto` while it may give the best bound, and once it has fallen behind."""


class Stepwise(ABC):
    name: str
    """The value of the option `mode` that asks for it."""
    features: Features

    def __init__(self, link: Link) -> None:
        self._link, self._deadline = link, 0.0
        self.finished, self.turns = False, LEADING_TURNS

    @abstractmethod
    def _steps(self) -> Iterator[None]: ...

    @cached_property
    def _running(self) -> Iterator[None]:
        return self._steps()

    def advance(self, seconds: float) -> None:
        self._deadline = work_clock() + seconds
        while not self.finished and work_clock() < self._deadline:
            self.finished = not is_open(self._link) or next(self._running, self) is self

    def give_way(self) -> None:
        """End this turn at the next step, and ask for short ones from now on."""
        self._deadline, self.turns = 0.0, TRAILING_TURNS
