"""A batch while it runs: overall progress, the races under way, and a line for each that ends."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, TextIO

from rich.segment import Segment, Segments

from portfolio.batch.tasks import Ending, Outcome, Task
from portfolio.batch.venue import Standing
from portfolio.views.batch_table import status_of
from portfolio.views.measures import brief_length, full_length
from portfolio.views.names import author, winner_text
from portfolio.views.terminal import (
    BAD,
    BOUND,
    GOOD,
    PLAN,
    QUIET,
    Line,
    Pen,
    console_for,
    fit,
    span,
)
from portfolio.views.text import duration, percent, printable

if TYPE_CHECKING:
    from rich.live import Live

FRAME_SECONDS = 0.2
Races = Sequence[tuple[Task, Standing | None]]


class BatchProgress:
    """Draws live bars below the lines in a terminal, and only the lines elsewhere."""

    def __init__(self, tasks: Sequence[Task], stream: TextIO) -> None:
        self._console = console_for(stream)
        self._pen = Pen.of(self._console)
        self._total, self._done = len(tasks), 0
        self._with_keys = len({task.key for task in tasks}) > 1
        self._title_width = min(max(len(self._title(task)) for task in tasks), 28)
        self._started = time.monotonic()
        self._drawn = self._started - FRAME_SECONDS
        self._warned: set[str] = set()
        self._live: Live | None = None

    @contextmanager
    def shown(self) -> Iterator[None]:
        if self._console.is_terminal and not self._console.is_dumb_terminal:
            from rich.live import Live

            self._live = Live(console=self._console, auto_refresh=False, transient=True)
            self._live.start()
        try:
            yield
        finally:
            if self._live is not None:
                with suppress(OSError):
                    self._live.stop()

    def running(self, races: Races) -> None:
        if self._live is not None and time.monotonic() - self._drawn >= FRAME_SECONDS:
            self._drawn = time.monotonic()
            with suppress(OSError):
                self._live.update(self._frame(races), refresh=True)

    def ended(self, outcome: Outcome) -> None:
        if outcome.ending is Ending.NOT_RUN:
            return
        self._done += 1
        counter = f"[{self._done:>{len(str(self._total))}}/{self._total}]"
        if outcome.entry is not None:
            self._say(f"{counter} {self._title(outcome.task)}: {_verdict(outcome)}")
        if outcome.error is not None:
            self._say(f"{counter} error: {outcome.error}", BAD)

    def warn(self, message: str) -> None:
        """Each warning once, though `--solo` reads a file once per spec."""
        if message not in self._warned:
            self._warned.add(message)
            self._say(f"warning: {message}", BOUND)

    def _say(self, text: str, style: str = "") -> None:
        """Progress that nobody reads any more is no reason to stop racing."""
        with suppress(OSError):
            if self._live is None:
                print(printable(text), file=self._console.file, flush=True)
            else:
                self._console.print(self._pen.clean(text), style=style or None, soft_wrap=True)

    def _title(self, task: Task) -> str:
        return f"{task.name} ({task.key})" if self._with_keys else task.name

    def _frame(self, races: Races) -> Segments:
        width, height = self._console.size
        shown = races[: max(height - 4, 1)]
        lines = [[], *(self._race_line(*race) for race in shown), self._overall_line(len(races))]
        return Segments(
            segment for line in lines for segment in (*fit(line, width - 1), Segment.line())
        )

    def _overall_line(self, running: int) -> Line:
        elapsed = duration(time.monotonic() - self._started)
        return [
            *self._titled_bar("all races", "bold", self._done / self._total, GOOD),
            span(f" {elapsed:>7}  {self._done} of {self._total} done, {running} running"),
        ]

    def _race_line(self, task: Task, standing: Standing | None) -> Line:
        share = 0 if standing is None else standing.seconds / task.settings.time_limit
        line = self._titled_bar(self._title(task), "", min(share, 1), PLAN)
        if standing is None:
            return [*line, span(" starting", QUIET)]
        longest, bound = standing.objective, standing.lower_bound
        shown = partial(brief_length, scale=standing.scale, unit=standing.unit, digits=9)
        line.append(span(f" {duration(standing.seconds):>7}  "))
        plan = "no plan" if longest is None else f"longest tour {shown(longest)}"
        line.append(span(plan, PLAN))
        if bound is not None:
            line.append(span(f"  bound {shown(bound)}", BOUND))
        if longest is not None and bound is not None:
            line.append(span(f"  gap {percent((longest - bound) / max(longest, 1))}"))
        return [*line, span(f"  {self._pen.clean(author(standing.leader or ''))}", QUIET)]

    def _titled_bar(self, title: str, title_style: str, share: float, style: str) -> Line:
        title_width = max(self._title_width, len("all races"))
        bar_width = min(max(self._console.width - title_width - 66, 8), 40)
        title_cell = self._pen.cell(title, title_width, title_style)
        return [title_cell, span(" "), *self._pen.bar(share, bar_width, style)]


def _verdict(outcome: Outcome) -> str:
    entry = outcome.entry
    assert entry is not None
    parts = [status_of(outcome)]
    if entry.obj is not None:
        parts.append(f"longest tour {full_length(entry.obj, entry.scale, entry.unit)}")
    if not entry.optimal and entry.lower_bound is not None:
        parts.append(f"bound {full_length(entry.lower_bound, entry.scale, entry.unit)}")
    parts.append(duration(entry.seconds or 0))
    if entry.winner is not None:
        parts.append(f"won by {winner_text(entry.winner)}")
    if outcome.ending is Ending.RESUMED:
        parts.append("done earlier and skipped")
    return ", ".join(parts)
