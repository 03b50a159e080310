"""Cells that hold times. What they mean depends on the unit of length, which is known later."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.numbers import Notation, is_number
from portfolio.formats.tables.sheet import Origin
from portfolio.formats.tables.titles.roles import (
    DURATIONS,
    RANGES,
    Certainty,
    Meaning,
    Topic,
)
from portfolio.formats.tables.titles.words import senses_in
from portfolio.problem.clock.texts import HOUR, means_no_limit, moment_in, seconds_in, windows_in

_SAMPLE = 200
_LONGEST_GUESS = 4 * HOUR
"""Under a title such as "break time", 12:00 is no duration."""
_AS_RANGE = {
    **dict.fromkeys(("earliest", "latest"), "window"),
    **dict.fromkeys(("shift_start", "shift_end", "max_length"), "shift"),
    **dict.fromkeys(("break", "break_from", "break_to"), "break_window"),
}
_OF_TIME = {"time", "duration", "hours", "minutes", "seconds"}
_OF_BASES = {"start": "shift_start", "end": "shift_end"}


@dataclass(frozen=True, eq=False)
class TimeColumn:
    origin: Origin
    table: str
    """As the summary calls it."""
    title: str
    meaning: Meaning
    notation: Notation

    @property
    def speaks_of_time(self) -> bool:
        """Whether the title rules out metres, as "max time" does and our own names do not."""
        is_ours = self.title.casefold() == self.meaning.role
        return bool(self.meaning.unit or (senses_in(self.title) & _OF_TIME and not is_ours))


class TimeCell(NamedTuple):
    """One that sets a limit."""

    column: TimeColumn
    place: str | None
    text: str

    def error(self, cause: str) -> InputError:
        where = self.place and f"{self.place}, column {quoted(self.column.title)}"
        return self.column.origin.error(cause, where)

    @property
    def parts(self) -> list[str]:
        """The texts of its times."""
        if self.column.meaning.role not in RANGES:
            return [self.text]
        windows = windows_in(self.text, is_number) or [(self.text, "")]
        return [text for window in windows for text in window if not means_no_limit(text)]


def by_its_cells(meaning: Meaning | None, cells: Sequence[str], topic: Topic) -> Meaning | None:
    """Opening hours may be a range, a fleet's start a time, and windows in any language."""
    filled = _filled(cells)[:_SAMPLE]
    if not filled or (meaning and meaning.certainty is Certainty.STATED):
        return meaning
    if meaning is None:
        is_window = topic is Topic.STOPS and all(map(_is_clock_range, filled))
        return Meaning("window", certainty=Certainty.LIKELY) if is_window else None
    if meaning.role in _OF_BASES and _are_mostly(_is_clock_time, filled):
        return meaning._replace(role=_OF_BASES[meaning.role])
    if meaning.role in _AS_RANGE and _are_mostly(_is_range, filled):
        return meaning._replace(role=_AS_RANGE[meaning.role])
    return meaning


def bear_out(meaning: Meaning, cells: Sequence[str]) -> bool:
    """Whether some cell reads as the role's times or, under a doubtful title, most clearly do."""
    filled, is_sure = _filled(cells), meaning.certainty is Certainty.SURE
    if not filled:
        return is_sure
    if meaning.role in RANGES:
        return any(map(_is_range, filled)) if is_sure else _are_mostly(_is_clock_range, filled)
    if meaning.role in DURATIONS:
        seconds = [0 if is_number(cell) else seconds_in(cell) for cell in filled]
        if is_sure:
            return any(each is not None for each in seconds)
        return all(each is not None and each < _LONGEST_GUESS for each in seconds)
    if not is_sure:
        return _are_mostly(_is_clock_time, filled)
    are_flags = set(filled) == {"0", "1"} or set(filled) == {"1"}
    return not are_flags and any(is_number(cell) or _is_clock_time(cell) for cell in filled)


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in cells if not means_no_limit(cell)]


def _are_mostly(test: Callable[[str], bool], cells: Sequence[str]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)


def _is_clock_time(cell: str) -> bool:
    """A workbook's date has a time of 00:00:00."""
    moment = moment_in(cell)
    return moment is not None and not (moment.days and moment.seconds == 0)


def _is_range(cell: str) -> bool:
    return moment_in(cell) is None and windows_in(cell, is_number) is not None


def _is_clock_range(cell: str) -> bool:
    return moment_in(cell) is None and windows_in(cell, lambda _: False) is not None
