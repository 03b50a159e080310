"""The second stage's tuning, and its clock.

Effort is counted in work and not in seconds, so that a busy machine gives the same plan.
"""

import time
from dataclasses import dataclass

from portfolio.kernels.search.annealer import Stage

Cooling = tuple[Stage, Stage]


@dataclass(frozen=True)
class DescentParams:
    growth: float = 4
    """Of the effort, from one pass to the next."""
    least_gain: float = 0.002
    """The search has stalled after a pass that shortens no tour by this share."""
    level: Cooling = (Stage(0.6, 2), Stage(0.03, 0.05))
    level_base_weight: float = 0.05
    level_batches: float = 3
    """For each free item, at the first level."""
    trial_share: float = 0.1
    """Of those, the share for a first try, which is enough where one far item sets the level."""
    least_batches: int = 6
    prover_slices: int = 600
    """At the first level."""
    prover_items: int = 150
    """The most free items on which the prover is tried."""
    decay: float = 2
    """Level `k` has the first one's batches over `k` to this power."""
    prover_decay: float = 5
    capped_shares: tuple[float, float] = (0.1, 0.5)
    """Of the free tours, the share that a level caps, if they are uneven and if they are even."""
    level_share: float = 0.5
    """The most of the time left that a level's annealing, or its proof, may take."""
    tighten: Cooling = (Stage(0.15, 1), Stage(0.01, 1))
    """The round that ends a pass for balance, in which no tour may grow."""
    tighten_batches: float = 0.15
    total: Cooling = (Stage(1, 1), Stage(0.02, 1))
    total_batches: float = 5
    slices: int = 12
    """The steps in which a round cools, and the most batches between two looks at the clock."""
    margin_seconds: float = 0.03
    margin_seconds_per_item: float = 5e-5
    """Kept back to polish the last plan and hand it in."""


@dataclass(frozen=True)
class TimedParams:
    """For `TimedDescent`. Those with no word here are as above."""

    batches: float = 2
    """For each item, at the first level of the first pass. Level `k` has one `k`th."""
    growth: float = 4
    least_gain: float = 0.002
    most_passes: int = 8
    temperatures: tuple[float, float] = (0.4, 0.02)
    costs: tuple[tuple[float, ...], ...] = ((0.4, 0.1), (0.1, 1, 0, 30), (0, 0, 0, 30))
    """For each of the search's goals: see `Costs`."""
    capped_share: float = 0.2
    level_share: float = 0.3
    last_share: float = 0.8
    """Of the time left, for a sum. The rest is for the travel."""
    slice: int = 2
    polished_items: int = 25
    polishing_width: int = 200
    most_paths: int = 1_000_000
    """Of the tours of up to a dozen items."""


PARAMS, TIMED = DescentParams(), TimedParams()


class Clock:
    """The stage must end within `seconds`. It begins no further pass after `spare_seconds`."""

    def __init__(self, seconds: float, spare_seconds: float, items: int) -> None:
        now, margin = time.monotonic(), PARAMS.margin_seconds_per_item * items
        self._end = now + seconds - PARAMS.margin_seconds - margin
        self._spare_end = min(now + spare_seconds, self._end)

    def left(self) -> float:
        return self._end - time.monotonic()

    def is_up(self) -> bool:
        return self.left() <= 0

    def has_spare_time(self) -> bool:
        return time.monotonic() < self._spare_end


@dataclass(frozen=True)
class Task:
    then: str
    limit: int
    """No tour may be longer."""
    proved: bool
    """Whether the instance has no plan within less."""
    clock: Clock
    seed: int = 0
