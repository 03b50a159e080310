"""A sheet with a header: its columns by their roles, and their cells as numbers."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import NAMING, Vocabulary, meaning, roles, unmodelled, words
from portfolio.formats.tables.delimited import TOP_ROWS
from portfolio.formats.tables.numbers import NotANumber, Notation, is_number, means_unlimited
from portfolio.formats.tables.sheet import Row, Sheet, Uncomputed, some
from portfolio.problem.arrays import MAX_VALUE
from portfolio.problem.fleet import MAX_BASES, MAX_POINT_ITEMS

MAX_ROWS = MAX_POINT_ITEMS + MAX_BASES
_SUMS = ("total", "totals", "grand_total", "sum")
_NUMERIC = ("lat", "lon", "x", "y", "size", "service", "capacity", "speed")


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    role: str | None
    unit: str
    cells: list[str]


def header_among(rows: list[Row], vocabulary: Vocabulary) -> tuple[int, set[str]]:
    """The first of the top rows with the most titles that we know, and their roles."""
    found = [roles(row.cells, vocabulary) for row in rows[:TOP_ROWS]]
    return max(enumerate(found), key=lambda each: len(each[1]), default=(0, set()))


class Table:
    """Remembers which columns were asked for, so that the others can be reported."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, expected: str) -> None:
        """`expected` names some titles, for a sheet that has no header."""
        self.origin, self._separator = sheet.origin, sheet.separator
        rows = list(islice(sheet.rows(), TOP_ROWS + MAX_ROWS + 1))
        top, found = header_among(rows, vocabulary)
        if not found:
            raise self.origin.error(f"there is no header, with titles such as {expected}")
        header, body = rows[top], rows[top + 1 :]
        if not 1 <= len(body) <= MAX_ROWS:
            count = f"more than {MAX_ROWS:,} rows" if body else "no rows"
            raise self.origin.error(f"there are {count} below the header", header.place)
        for row in rows[:top]:
            if any(map(is_number, row.cells)):
                self.origin.notice("this stands above the header, and is ignored", row.place)
        self.places = [row.place for row in body]
        self._check_widths(header, body)
        self._columns = _columns(header, body, vocabulary)
        self._used: set[Column] = set()

    def has(self, role: str) -> bool:
        return any(column.role == role for column in self._columns)

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self._columns]

    def per_unit(self, role: str) -> dict[str, Column]:
        found: dict[str, Column] = {}
        for column in self._columns:
            if column.role == role and found.setdefault(column.unit, column) is not column:
                raise self._said_twice(found[column.unit], column)
        return {unit: self._use(column) for unit, column in found.items()}

    def column(self, role: str) -> Column:
        """Of empty cells, where the table lacks it."""
        found = [column for column in self._columns if column.role == role]
        if len(found) > 1 and role not in NAMING:
            raise self._said_twice(*found[:2])
        return self._use(found[0]) if found else Column(role, role, "", [""] * len(self.places))

    def names(self) -> list[str]:
        role = next((role for role in NAMING if self.has(role)), "name")
        return [tidy(cell) for cell in self.column(role).cells]

    def ends_in_sums(self) -> bool:
        return words(self._columns[0].cells[-1]) in _SUMS

    def skills(self, role: str) -> list[frozenset[str]]:
        """In lower case. Commas and semicolons separate them too."""
        cells = (tidy(cell).casefold() for cell in self.column(role).cells)
        return [frozenset(re.findall(r"[^\s,;|]+", cell)) - {"-", "none"} for cell in cells]

    def number(self, column: Column, row: int, notation: Notation) -> Decimal:
        try:
            return notation.number(column.cells[row])
        except NotANumber as fault:
            raise self.error(column, row, str(fault)) from None

    def notation(self, column: Column) -> Notation:
        """The column's own where it shows one, and otherwise the whole table's."""
        own = Notation(self._separator, column.cells)
        return own if own.has_evidence else self._notation

    def amounts(self, column: Column, *, limits: bool = False) -> list[Decimal | None]:
        """Numbers from 0. None for an empty cell and, among `limits`, for "inf" and its kin."""
        notation = self.notation(column)
        amounts = [
            self.number(column, row, notation)
            if cell and not (limits and means_unlimited(cell))
            else None
            for row, cell in enumerate(column.cells)
        ]
        for row, amount in enumerate(amounts):
            if amount and not 0 <= amount <= MAX_VALUE:
                raise self.error(column, row, f"{quoted(column.cells[row])} is not from 0 to 10^12")
        return amounts

    def error(self, column: Column, row: int, cause: str) -> InputError:
        return self.origin.error(cause, f"{self.places[row]}, column {quoted(column.title)}")

    def leftovers(self) -> list[Column]:
        """The columns that nobody asked for, with a notice on those that hold anything."""
        left = [column for column in self._columns if column not in self._used]
        others = []
        for column in left:
            if any(column.cells) and (rule := unmodelled(column.title)):
                self.origin.notice(
                    f"the plan ignores the column {quoted(column.title)}: {rule} are not supported"
                )
            elif any(column.cells) and column.role not in NAMING:
                others.append(column.title)
        if others:
            self.origin.notice(f"these columns have no effect on the plan: {some(others)}")
        return left

    @cached_property
    def _notation(self) -> Notation:
        numeric = (column for column in self._columns if column.role in _NUMERIC)
        return Notation(self._separator, (cell for column in numeric for cell in column.cells))

    def _use(self, column: Column) -> Column:
        self._used.add(column)
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Uncomputed):
                advice = "have a spreadsheet compute and save the workbook, or type the value in"
                raise self.error(column, row, f"{quoted(cell)} has no value: {advice}")
        return column

    def _said_twice(self, first: Column, second: Column) -> InputError:
        both = f"the columns {quoted(first.title)} and {quoted(second.title)}"
        return self.origin.error(f"{both} both give {first.role}: rename or remove one")

    def _check_widths(self, header: Row, body: list[Row]) -> None:
        """A separator too many has moved the cells behind it to other columns."""
        if self._separator is None:
            return
        width = len(header.cells)
        is_full = sum(len(row.cells) == width for row in body) > len(body) / 2
        for row in body:
            if any(row.cells[width:]) or (is_full and len(row.cells) > width):
                raise self.origin.error(
                    f"there are {len(row.cells)} cells, and the header has {width}: put double "
                    f"quotes around a cell with {self._separator!r} in it",
                    row.place,
                )


def tidy(cell: str) -> str:
    """One spelling for texts that look the same."""
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def _columns(header: Row, body: list[Row], vocabulary: Vocabulary) -> list[Column]:
    filled = {k for row in (header, *body) for k, cell in enumerate(row.cells) if cell}
    columns = []
    for k in sorted(filled):
        title, *cells = (row.cells[k] if k < len(row.cells) else "" for row in (header, *body))
        role, unit = meaning(title, vocabulary) or (None, "")
        columns.append(Column(tidy(title) or f"column {k + 1}", role, unit, cells))
    return columns
