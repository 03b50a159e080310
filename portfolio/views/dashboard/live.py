"""Keeps the dashboard on the terminal's alternate screen, within a budget of CPU time."""

import contextlib
import time
from typing import Self, TextIO

from rich.control import Control
from rich.segment import Segment, Segments

from portfolio.race.result import Result
from portfolio.views.dashboard.frame import draw_frame
from portfolio.views.dashboard.workers import CpuMeter
from portfolio.views.terminal import Line, Pen, console_for

CPU_BUDGET = 0.01
"""The share of one core that drawing may take."""
SHORTEST_PAUSE = 0.18
LONGEST_PAUSE = 3.0


class Dashboard:
    """A race's observer. Leaving the context restores the screen and the cursor."""

    def __init__(self, stream: TextIO) -> None:
        self._console = console_for(stream)
        self._pen = Pen.of(self._console)
        self._meter = CpuMeter()
        self._due = 0.0
        self._on_screen = False
        self._stage: str | None = None

    @staticmethod
    def suits(stream: TextIO) -> bool:
        """Whether `stream` is a terminal that can move its cursor."""
        return stream.isatty() and not console_for(stream).is_dumb_terminal

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._on_screen:
            with contextlib.suppress(OSError):
                self._take_screen(False)

    def __call__(self, result: Result) -> None:
        if time.monotonic() < self._due and result.second_stage == self._stage:
            return
        self._stage = result.second_stage
        before = time.thread_time()
        with contextlib.suppress(OSError):  # a lost terminal must not end the race
            self._draw(result)
        pause = (time.thread_time() - before) / CPU_BUDGET
        self._due = time.monotonic() + min(max(pause, SHORTEST_PAUSE), LONGEST_PAUSE)

    def _draw(self, result: Result) -> None:
        if not self._on_screen:
            self._take_screen(True)
        width, height = self._console.size
        lines = draw_frame(result, self._meter.read(result), self._pen, width, height)
        self._console.print(Segments(_placed(lines)), end="", crop=False)

    def _take_screen(self, taken: bool) -> None:
        self._on_screen = taken
        self._console.set_alt_screen(taken)
        self._console.show_cursor(not taken)


def _placed(lines: list[Line]) -> list[Segment]:
    """Each line is sent to its row, so a window that has just shrunk spoils one frame at most."""
    return [
        segment
        for row, line in enumerate(lines)
        for segment in (Control.move_to(0, row).segment, *line)
    ]
