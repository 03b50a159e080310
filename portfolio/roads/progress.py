"""What the user is told while a map is prepared or a large table is measured."""

import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from contextvars import ContextVar

from portfolio.roads.context import holding

Progress = Callable[[str], None]

_FIRST_AFTER, _LONGEST_PAUSE = 1.0, 15.0  # seconds
_QUIET = ContextVar("quiet", default=False)


def quietly(quiet: bool) -> AbstractContextManager[None]:
    """Silence `on_stderr`, which also serves the maps that a reader opens."""
    return holding(_QUIET, quiet)


def on_stderr(text: str) -> None:
    if sys.stderr is not None and not _QUIET.get():
        with suppress(OSError):
            print(f"portfolio: {text}", file=sys.stderr, flush=True)


class Occasional:
    """Passes on nothing of quick work, and of long work a line at ever longer intervals."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._started = time.monotonic()
        self._due = _FIRST_AFTER

    def __call__(self, text: str) -> None:
        seconds = time.monotonic() - self._started
        if seconds >= self._due:
            self._due = seconds + min(seconds, _LONGEST_PAUSE)
            self._progress(f"{text}, {seconds:.0f} s")
