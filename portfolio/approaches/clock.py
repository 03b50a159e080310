"""Time as a worker experiences it: the work that it has done, not the time it was suspended."""

import time
from collections.abc import Iterator

TICK = 0.01
"""Seconds between two looks at a solver that runs in another thread or process."""

_children = 0.0


def work_clock() -> float:
    """This process's CPU seconds, plus those that it spent waiting for a solver's process."""
    return time.process_time() + _children


def count_child_work(seconds: float) -> None:
    global _children
    _children += seconds


def child_ticks() -> Iterator[float]:
    """Endless short waits for a solver's process, each counted as work when the next is drawn.

    A wait that took far longer than asked was a suspension, of the solver too.
    """
    while True:
        before = time.monotonic()
        yield TICK
        count_child_work(min(time.monotonic() - before, 3 * TICK))
