"""Where a batch's races run, and what passes between the batch and a race."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.race.result import Result
from portfolio.race.settings import Settings


@dataclass(frozen=True)
class Order:
    """All that a race needs. It names no file, so any machine can take it."""

    instance: Instance
    settings: Settings
    initial: Tours | None = None
    seconds_spent: float = 0.0
    """The time that reading took, which counts against the limit."""


@dataclass(frozen=True)
class Standing:
    """A glance at a running race."""

    seconds: float = 0.0
    objective: int | None = None
    lower_bound: int | None = None
    leader: str | None = None
    scale: float | None = None
    unit: str | None = None

    @classmethod
    def of(cls, result: Result) -> Self:
        measure = result.instance.scale, result.instance.unit
        return cls(result.seconds, result.objective, result.lower_bound, result.found_by, *measure)


class VenueLost(RuntimeError):
    """No more races can run there. The text says why."""


class Venue(Protocol):
    def slots(self) -> int:
        """How many races can run at once just now. May raise `VenueLost`."""

    def race(
        self, order: Order, watch: Callable[[Standing], None], stop: threading.Event
    ) -> Result | None:
        """Run one race in the calling thread. None if `stop` came before it could begin."""
