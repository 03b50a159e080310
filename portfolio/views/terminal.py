"""What a terminal can show, and lines of exact width to fill it with.

The dashboard lays out rich's segments itself: tables and panels cost ten times more a frame.
"""

import locale
import os
import sys
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import TextIO

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from portfolio.race.result import WorkerState
from portfolio.views.text import printable

Line = list[Segment]

PLAN = "cyan"
BOUND = "yellow"
LOAD = "magenta"
GOOD = "green"
BAD = "red"
QUIET = "dim"

FAULTY = (WorkerState.FAILED, WorkerState.OUT_OF_MEMORY)
"""The states that are shown as `BAD`."""


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Let the error through, where rich would exit at once with status 1."""
        raise BrokenPipeError


def console_for(stream: TextIO) -> Console:
    """A console that takes no text for markup, and writes no codes into a pipe."""
    return _Console(
        file=stream, force_terminal=stream.isatty(), markup=False, highlight=False, emoji=False
    )


@dataclass(frozen=True)
class Pen:
    """Draws for one console. Where `fancy` is false it adds nothing but ASCII."""

    encoding: str = "utf-8"
    fancy: bool = True

    @classmethod
    def of(cls, console: Console) -> "Pen":
        return cls(console.encoding, console.encoding.startswith("utf") and _locale_is_unicode())

    def pick(self, fancy: str, plain: str) -> str:
        return fancy if self.fancy else plain

    def clean(self, text: str) -> str:
        """Users' text exactly as it will be written, so that its width can be measured."""
        return printable(text).encode(self.encoding, "backslashreplace").decode(self.encoding)

    def clip(self, text: str, width: int) -> str:
        text = self.clean(text)
        if cell_len(text) <= width:
            return text
        return set_cell_size(text, width - 1) + self.pick("…", "~") if width > 0 else ""

    def cell(self, text: str, width: int, style: str = "", *, right: bool = False) -> Segment:
        """`text` clipped or padded to `width`."""
        text = self.clip(text, width)
        padding = " " * (width - cell_len(text))
        return span(padding + text if right else text + padding, style)

    def bar(self, share: float, width: int, style: str) -> Line:
        """A horizontal bar on a faint track. Any share above 0 shows."""
        halves = min(max(round(2 * width * share), share > 0), 2 * width)
        filled = self.pick("━", "#") * (halves // 2) + self.pick("╸", "=") * (halves % 2)
        return [span(filled, style), span(self.pick("─", ".") * (width - len(filled)), QUIET)]

    def heading(self, title: str, width: int, *remarks: Segment) -> Line:
        line = [span(f"{title} ", "bold"), *remarks]
        rest = width - Segment.get_line_length(line)
        return fit([*line, span(self.pick("─", "-") * rest, QUIET)], width)


def span(text: str, style: str = "") -> Segment:
    return Segment(text, Style.parse(style) if style else None)


def blank(width: int) -> Segment:
    return Segment(" " * width)


def fit(line: Line, width: int) -> Line:
    """`line` cropped or padded to `width`."""
    return Segment.adjust_line_length(line, max(width, 0))


def aligned(rows: Sequence[Line], right: Container[int] = ()) -> list[Line]:
    """Rows of one segment a cell, padded into columns. Nothing is cut or wrapped.

    The columns numbered in `right` are flush right.
    """
    widths = [max(cell.cell_length for cell in column) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        line = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = blank(width - cell.cell_length)
            line += [padding, cell, blank(2)] if column in right else [cell, padding, blank(2)]
        lines.append(line)
    return lines


def show(console: Console, lines: Iterable[Line]) -> None:
    """Print whole lines, however long, without their trailing blanks."""
    segments = []
    for line in lines:
        last = max((place for place, cell in enumerate(line) if cell.text.strip()), default=-1)
        segments += [*line[: last + 1], Segment.line()]
    console.print(Segments(segments), end="", crop=False)


def _locale_is_unicode() -> bool:
    """Python writes UTF-8 even in the C locale, so the stream's encoding does not tell."""
    if sys.platform == "win32":
        return True
    coerced = sys.flags.utf8_mode and os.environ.get("LANG") in ("C", "POSIX")
    return not coerced and locale.getencoding().lower().startswith("utf")
