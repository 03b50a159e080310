"""The latest warnings and improvements, the newest first."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from rich.segment import Segment

from portfolio.race.result import Event, EventKind, Result
from portfolio.views.measures import brief_length
from portfolio.views.names import author
from portfolio.views.terminal import BAD, BOUND, PLAN, QUIET, Line, Pen, span
from portfolio.views.text import duration


def events_panel(result: Result, pen: Pen, width: int, height: int) -> list[Line]:
    lines = [pen.heading("Events", width, span(f"{len(result.events)} ", QUIET))]
    for warning in result.warnings[-(height // 4) :]:
        lines.append([pen.cell(f"! {warning}", width, BAD)])
    rows = list(islice(_merged(result.events), height))
    values = [
        brief_length(
            event.value, result.instance.scale, result.instance.unit, 16 if width > 40 else 8
        )
        for event, _ in rows
    ]
    digits = max(map(len, values), default=0)
    for (event, times), value in zip(rows, values, strict=True):
        style = PLAN if event.kind == EventKind.PLAN else BOUND
        line = [
            span(f"{duration(event.seconds):>6} ", QUIET),
            span(f"{event.kind:<5} {value:>{digits}} ", style),
        ]
        who = author(event.worker) + (f" x{times}" if times > 1 else "")
        lines.append([*line, pen.cell(who, width - Segment.get_line_length(line))])
    return lines


def _merged(events: Sequence[Event]) -> Iterator[tuple[Event, int]]:
    """A run of bounds with no plan among them is its last bound and their number."""
    for kind, run in groupby(reversed(events), lambda event: event.kind):
        if kind == EventKind.BOUND:
            yield next(run), 1 + sum(1 for _ in run)
        else:
            yield from ((event, 1) for event in run)
