"""Rows of cells, whether they come from a text file, a workbook or a DataFrame."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.formats.source import quoted

TOP_ROWS = 30
"""A header is looked for among this many rows."""


class Typed(str):
    """A cell that was stored as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


class Uncomputed(str):
    """A cell with a formula whose value was not saved, or with an error such as #N/A."""

    __slots__ = ()


class Row(NamedTuple):
    place: str
    """As the user finds it, such as "row 7"."""
    cells: list[str]


@dataclass(frozen=True)
class Origin:
    """Words the errors and the notices about one input. All inputs share one list of notices."""

    label: str
    notices: list[str]

    def error(self, cause: str, place: str | None = None) -> InputError:
        return InputError(self.about(place, cause))

    def notice(self, text: str, place: str | None = None) -> None:
        if (notice := self.about(place, text)) not in self.notices:
            self.notices.append(notice)

    def about(self, *parts: str | None) -> str:
        return ": ".join(part for part in (self.label, *parts) if part)


@dataclass(frozen=True)
class Sheet:
    origin: Origin
    rows: Callable[[], Iterator[Row]]
    """Goes through the rows that are not empty. A large matrix is never held as text cells."""
    separator: str | None = None
    """Of a text file."""


def number_cell(value: object) -> Typed:
    """With the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    return Typed(f"{value:.15g}" if isinstance(value, float) else str(value))


def trimmed(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return list(cells[:end])


def top_rows(sheet: Sheet) -> list[Row]:
    """The first rows, up to any that cannot be read."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(sheet.rows(), TOP_ROWS))
    return rows


def tidy(cell: str) -> str:
    """One spelling for texts that look the same."""
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def some(texts: Iterable[str], show: Callable[[str], str] = quoted, most: int = 6) -> str:
    """The first few, for a message."""
    every = list(texts)
    more = len(every) - most
    return ", ".join(map(show, every[:most])) + (f" and {more} more" if more > 0 else "")
