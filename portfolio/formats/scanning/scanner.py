"""The first pass over a file: find where its lists of numbers lie, and count them.

Nothing is converted or stored yet, so a file that does not hold what its header promises is
refused at the speed of the disk, before any matrix is allocated.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError
from portfolio.formats.scanning.text import Block, Text
from portfolio.formats.source import quoted
from portfolio.problem.arrays import Ints
from portfolio.problem.fleet import MAX_BASES, MAX_POINT_ITEMS

LOOKAHEAD = 4_096
MAX_ROWS = MAX_POINT_ITEMS + MAX_BASES + 10
MAX_STATEMENTS = 1_000

_FEW_ROWS = 64


class Stop(NamedTuple):
    """What ends a span. The pattern is tried only on blocks that hold one of the `hints`."""

    pattern: re.Pattern[str]
    hints: str

    @classmethod
    def at(cls, characters: str) -> Stop:
        return cls(re.compile(f"[{re.escape(characters)}]"), characters)

    def find(self, text: str) -> int | None:
        found = any(hint in text for hint in self.hints) and self.pattern.search(text)
        return found.start() if found else None


@dataclass
class Span:
    """A stretch of the text that holds `count` words and starts on `line`."""

    text: Text
    separators: str
    start: int
    end: int
    line: int
    count: int = 0
    row_ends: list[int] = field(default_factory=list)
    """How many words lie before the end of each of the first `MAX_ROWS` rows that hold any."""
    block_starts: list[tuple[int, int]] = field(default_factory=list)
    """For each block, how many words lie before it, and its offset."""

    @property
    def row_lengths(self) -> list[int]:
        return [int(length) for length in np.diff([0, *self.row_ends])]

    def blocks(self) -> Iterator[Block]:
        return self.text.blocks(self.start, self.end)

    def head(self, length: int = LOOKAHEAD) -> str:
        """The span's first characters, trimmed."""
        blocks = self.text.blocks(self.start, min(self.end, self.start + length))
        return "".join(block.text for block in blocks).strip()

    def word(self, index: int) -> tuple[str, int]:
        """The word at `index`, and its line."""
        earlier = [(before, offset) for before, offset in self.block_starts if before <= index]
        before, offset = max(earlier, default=(0, self.start))
        index -= before
        for block in self.text.blocks(offset, self.end):
            starts = block.word_starts(self.separators)
            count = int(np.count_nonzero(starts))
            if index < count:
                rest = block.cut(int(np.flatnonzero(starts)[index]))
                length = np.argmin(np.append(rest.in_words(self.separators), False))
                return rest.text[:length], rest.line
            index -= count
        return "", self.line

    def error(self, cause: str, index: int | None = None) -> InputError:
        """An error on the line of the word at `index`, or on the span's first line."""
        return self.text.source.error(cause, self.line if index is None else self.word(index)[1])

    def row_error(self, cause: str, row: int) -> InputError:
        return self.error(cause, self.row_ends[row - 1] if row else 0)

    def check_rows(self, width: int, what: str) -> None:
        """Raise for the first row that does not hold `width` words."""
        for row, length in enumerate(self.row_lengths):
            if length != width:
                cause = f"row {row + 1} of {what} has {length:,} numbers instead of {width:,}"
                raise self.row_error(cause, row)


class Scanner:
    """A cursor that moves forward through the text."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.source = text.source
        self.offset = 0
        self.line = 1

    def skip(self, separators: str = "") -> bool:
        """Move to the next word, and say whether there is one."""
        for block in self.text.blocks(self.offset):
            inside = block.in_words(separators)
            found = bool(inside.any())
            blanks = int(inside.argmax()) if found else len(inside)
            self.offset, self.line = self.offset + blanks, block.line_at(blanks)
            if found:
                return True
        return False

    def statements(self, separators: str = "") -> Iterator[int]:
        """Stop before each statement, for the caller to read it, and give its line."""
        for _ in range(MAX_STATEMENTS):
            if not self.skip(separators):
                return
            yield self.line
        raise self.error(f"the file has more than {MAX_STATEMENTS:,} statements")

    def peek(self, length: int = LOOKAHEAD) -> str:
        return "".join(block.text for block in self.text.blocks(self.offset, self.offset + length))

    def take(self, pattern: str) -> re.Match[str] | None:
        """Move past `pattern` if it comes next, blanks aside."""
        self.skip()
        found = re.match(pattern, self.peek())
        if found:
            self.offset += found.end()
            self.line += found[0].count("\n")
        return found

    def expect(self, pattern: str, what: str) -> re.Match[str]:
        found = self.take(pattern)
        if not found:
            rest = self.peek().partition("\n")[0]
            raise self.error(
                f"expected {what}, not {quoted(rest) if rest else 'the end of the file'}"
            )
        return found

    def span(self, stop: Stop | None, separators: str = "", row_end: str = "") -> Span:
        """Move up to `stop` or the end of the file, and count the words and rows on the way."""
        span = Span(self.text, separators, self.offset, self.offset, self.line)
        block = None
        for whole in self.text.blocks(self.offset):
            end = stop.find(whole.text) if stop else None
            block = whole.cut(0, end)
            span.block_starts.append((span.count, span.end))
            _count_words(span, block, row_end)
            span.end += len(block.text)
            if end is not None:
                break
        if block:
            self.line = block.line_at(len(block.text))
        if span.count > max(span.row_ends, default=0) and len(span.row_ends) < MAX_ROWS:
            span.row_ends.append(span.count)
        self.offset = span.end
        return span

    def mention_rest(self, end: str) -> None:
        """Give notice of anything that follows the word `end`, at which reading stops."""
        if self.skip(";"):
            self.source.notice(f"ignoring what follows {end}, from line {self.line} on")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)


def _count_words(span: Span, block: Block, row_end: str) -> None:
    starts = block.word_starts(span.separators)
    room = MAX_ROWS - len(span.row_ends)
    count = int(np.count_nonzero(starts))
    if row_end and room and row_end in block.text:
        # A block without words can end one row at most, however many blank lines it has.
        marks = np.flatnonzero(block.codes == ord(row_end)) if count else np.zeros(1, np.int64)
        ends = span.count + _count_before(starts, marks)
        previous = span.row_ends[-1] if span.row_ends else 0
        span.row_ends += ends[np.diff(ends, prepend=previous) > 0][:room].tolist()
    span.count += count


def _count_before(flags: NDArray[np.bool_], places: Ints) -> Ints:
    """How many flags are set before each of the rising `places`."""
    if len(places) > _FEW_ROWS:
        return np.searchsorted(np.flatnonzero(flags), places)
    return np.cumsum([np.count_nonzero(part) for part in np.split(flags, places)[:-1]])
