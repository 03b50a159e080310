"""A plain line for each improvement, for pipes and logs."""

import contextlib
from typing import TextIO

from portfolio.race.result import Event, Result
from portfolio.views.names import author, in_both_units
from portfolio.views.text import printable


class ProgressLines:
    """A race's observer that prints each event once, however many snapshots hold it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._printed: set[Event] = set()

    def __call__(self, result: Result) -> None:
        # A faulty worker's bounds are withdrawn from the events, so a count would lose its place.
        fresh = []
        for event in reversed(result.events):
            if event in self._printed:
                break
            fresh.append(event)
        if fresh:
            self._printed.update(fresh)
            with contextlib.suppress(OSError):  # a reader who leaves must not end the race
                self._stream.write(
                    "".join(_line(event, result.instance.scale) for event in reversed(fresh))
                )
                self._stream.flush()


def _line(event: Event, scale: float | None) -> str:
    value = in_both_units(event.value, scale)
    return (
        f"{event.seconds:7.2f} s  {event.kind:<5} {value}  by {printable(author(event.worker))}\n"
    )
