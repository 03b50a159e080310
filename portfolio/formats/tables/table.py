"""A sheet with a header: its columns by their roles, and their cells as numbers."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal
from itertools import islice

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import Column, read_columns
from portfolio.formats.tables.numbers import NotANumber, Notation, is_number, means_unlimited
from portfolio.formats.tables.remarks import not_kept, read_as
from portfolio.formats.tables.sheet import TOP_ROWS, Row, Sheet, Uncomputed, some, tidy
from portfolio.formats.tables.times.cells import TimeCell, TimeColumn
from portfolio.formats.tables.titles.glossary import MOST_TITLES, Glossary
from portfolio.formats.tables.titles.roles import NAMING, TIMES, Certainty, Meaning, Topic
from portfolio.formats.tables.titles.words import yes_or_no
from portfolio.formats.tables.totals import rows_of_totals
from portfolio.problem.arrays import MAX_VALUE
from portfolio.problem.clock.texts import means_no_limit
from portfolio.problem.fleet import MAX_BASES, MAX_POINT_ITEMS
from portfolio.problem.provenance import CARRIED, IGNORED

MAX_ROWS = MAX_POINT_ITEMS + MAX_BASES
_EXAMPLES = {Topic.STOPS: ("name", "lat", "lon", "size"), Topic.FLEET: ("name", "capacity")}


class Table:
    """Remembers which columns were asked for, so that the others can be reported."""

    def __init__(self, sheet: Sheet, topic: Topic, glossary: Glossary) -> None:
        self.origin, self._separator = sheet.origin, sheet.separator
        self._topic, self.glossary = topic, glossary
        rows = list(islice(sheet.rows(), TOP_ROWS + MAX_ROWS + 1))
        top, found = glossary.header_among(rows, topic)
        if not found:
            raise self._no_header(rows[top].cells if rows else [])
        header, body = rows[top], rows[top + 1 :]
        if not 1 <= len(body) <= MAX_ROWS:
            count = f"more than {MAX_ROWS:,} rows" if body else "no rows"
            advice = ": split the work into several files" * bool(body)
            raise self.origin.error(f"there are {count} below the header{advice}", header.place)
        for row in rows[:top]:
            if any(map(is_number, row.cells)):
                self.origin.notice("this stands above the header, and is ignored", row.place)
        self.places = [row.place for row in body]
        self._check_widths(header, body)
        self.columns = read_columns(header, body, topic, glossary, self.origin)
        numbers = (cell for column in self.columns if column.is_numeric for cell in column.cells)
        self._notation = Notation(self._separator, numbers)
        self._used: set[Column] = set()
        if not glossary.as_released:
            self._drop_totals()

    def has(self, role: str) -> bool:
        return any(column.role == role for column in self.columns)

    @property
    def titles(self) -> str:
        """All of them, for a message."""
        return some(dict.fromkeys(column.title for column in self.columns), most=MOST_TITLES)

    def per_unit(self, role: str) -> dict[str, Column]:
        return {column.unit: self._use(column) for column in self.columns if column.role == role}

    def column(self, role: str) -> Column:
        """Of empty cells, where the table lacks it."""
        found = next((column for column in self.columns if column.role == role), None)
        return self._use(found) if found else Column(role, Meaning(role), [""] * len(self.places))

    def namings(self) -> list[list[str]]:
        """The cells of each column that can name the rows. The first does.

        That is the one that `--column` names, or else the best in which no name repeats.
        """

        def rank(column: Column) -> tuple[bool, bool, int]:
            assert column.meaning is not None
            names = [tidy(cell) for cell in column.cells if cell]
            is_stated = column.meaning.certainty is Certainty.STATED
            return not is_stated, len(set(names)) < len(names), NAMING.index(column.meaning.role)

        naming = sorted((column for column in self.columns if column.role in NAMING), key=rank)
        naming[:1] = [self._use(naming[0]) if naming else self.column("name")]
        shown = naming[:1] if self.glossary.as_released else naming
        return [[tidy(cell) for cell in column.cells] for column in shown]

    def flags(self, role: str) -> list[bool]:
        column = self.column(role)
        answers = [yes_or_no(cell) for cell in column.cells]
        if None in answers:
            row = answers.index(None)
            raise self.error(column, row, f"{quoted(column.cells[row])} is not yes or no")
        return [bool(answer) for answer in answers]

    def skills(self, role: str) -> list[frozenset[str]]:
        """In lower case. Commas and semicolons separate them too."""
        cells = (tidy(cell).casefold() for cell in self.column(role).cells)
        return [frozenset(re.findall(r"[^\s,;|]+", cell)) - {"-", "none"} for cell in cells]

    def times(self, label: str) -> list[tuple[TimeCell, ...]]:
        """For each row, its cells that set a limit. `label` is what the summary calls the table."""
        columns = {
            TimeColumn(self.origin, label, c.title, c.meaning, self.notation(c)): self._use(c).cells
            for c in self.columns
            if c.meaning and c.role in TIMES
        }
        return [
            tuple(
                TimeCell(column, place, cells[row])
                for column, cells in columns.items()
                if not means_no_limit(cells[row])
            )
            for row, place in enumerate(self.places)
        ]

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
                cause = f"{quoted(column.cells[row])} is not from 0 to 10^12"
                if amount < 0 and column.role == "size":
                    cause += ", and pickups are not supported: write it as 0, or remove the row"
                raise self.error(column, row, cause)
        return amounts

    def error(self, column: Column, row: int, cause: str) -> InputError:
        return self.origin.error(cause, f"{self.places[row]}, column {quoted(column.title)}")

    def leftovers(self) -> list[Column]:
        """Those that the route files repeat: the unused ones, and the times as they were typed."""
        return [each for each in self.columns if each not in self._used or each.role in TIMES]

    def readings(self, names: list[str]) -> dict[str, str]:
        """To be called last. What each title was read as, with notices on the leftovers."""
        readings: dict[str, str] = {}
        idle = []
        for column in self.columns:
            if column in self._used:
                reading = read_as(column, self.origin)
            elif self.glossary.is_ignored(column.title):
                reading = IGNORED
            else:
                reading = not_kept(column, names, self._topic, self.origin) or CARRIED
            if reading == CARRIED and any(column.cells) and column.role not in NAMING:
                idle.append(column.title)
            before = readings.get(column.title)
            readings[column.title] = f"{before}, {reading}" if before else reading
        if idle:
            listed = some(idle, most=MOST_TITLES)
            self.origin.notice(f"these columns have no effect on the plan: {listed}")
        return readings

    def _no_header(self, cells: list[str]) -> InputError:
        examples = _EXAMPLES[self._topic]
        if not cells or any(map(is_number, cells)):
            return self.origin.error(f"there is no header: add a row such as {','.join(examples)}")
        lack = "a fleet needs a column such as capacity"
        if self._topic is Topic.STOPS:
            lack = "the stops need coordinates, as lat and lon or x and y, or a name and --matrix"
        return self.origin.error(
            f"{lack}; the header has {some(filter(None, cells), most=MOST_TITLES)}: "
            f"say what they mean, as in --column {examples[1]}=TITLE"
        )

    def _drop_totals(self) -> None:
        if not (totals := rows_of_totals(self.columns, self._notation)):
            return

        def kept(cells: list[str]) -> list[str]:
            return [cell for row, cell in enumerate(cells) if row not in totals]

        places = some((self.places[row] for row in sorted(totals)), str)
        self.origin.notice("this is a row of totals, and is left out", places)
        self.places = kept(self.places)
        self.columns = [replace(column, cells=kept(column.cells)) for column in self.columns]

    def _use(self, column: Column) -> Column:
        self._used.add(column)
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Uncomputed):
                advice = "open the workbook in a spreadsheet and save it, or type the value in"
                raise self.error(column, row, f"{quoted(cell)} has no value: {advice}")
        return column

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
