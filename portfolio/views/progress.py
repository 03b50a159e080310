"""A plain line for each improvement, for pipes and logs."""

import contextlib
from typing import TextIO

from portfolio.race.result import Event, Result
from portfolio.views.measures import exact_length
from portfolio.views.names import author, stage_text
from portfolio.views.text import printable


class ProgressLines:
    """A race's observer that prints each event once, however many snapshots hold it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._printed: set[Event] = set()
        self._stage: str | None = None

    def __call__(self, result: Result) -> None:
        # A faulty worker's bounds are withdrawn from the events, so a count would lose its place.
        fresh = []
        for event in reversed(result.events):
            if event in self._printed:
                break
            fresh.append(event)
        self._printed.update(fresh)
        lines = [_line(event, result) for event in reversed(fresh)]
        if (stage := stage_text(result.second_stage, result.certifying)) not in (None, self._stage):
            self._stage = stage
            lines.append(f"{result.seconds:7.2f} s  {stage}\n")
        if lines:
            with contextlib.suppress(OSError):  # a reader who leaves must not end the race
                self._stream.write("".join(lines))
                self._stream.flush()


def _line(event: Event, result: Result) -> str:
    value = exact_length(event.value, result.scale, result.unit)
    return (
        f"{event.seconds:7.2f} s  {event.kind:<5} {value}  by {printable(author(event.worker))}\n"
    )
