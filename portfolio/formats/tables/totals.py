"""Rows of totals, which are neither stops nor couriers."""

from __future__ import annotations

from collections.abc import Sequence

from portfolio.formats.tables.columns import AXES, Column
from portfolio.formats.tables.numbers import NotANumber, Notation, is_number
from portfolio.formats.tables.titles.roles import NAMING
from portfolio.formats.tables.titles.words import senses_in, words_of

_IN_LABELS = {"total", "gross", "filler", "stops", "couriers"}
_ROUNDING = 0.001
"""The share by which a sum as it is shown may differ from the sum of what is shown."""


def rows_of_totals(columns: Sequence[Column], notation: Notation) -> set[int]:
    """A stop may be a filling station named Total, so with coordinates it must hold the sums too.

    Without them, a row holds totals if its label says nothing else, or if it is the last, holds the
    sums, and has no name or one with that word. Where no row has coordinates, only the last can.
    """
    last = len(columns[0].cells) - 1
    axes = [column for column in columns if column.role in AXES]
    names = [column for column in columns if column.role in NAMING and any(column.cells)]
    has_sums = any(_ends_in_its_sum(each.cells, notation) for each in columns if each.is_numeric)

    def is_totals(row: int) -> bool:
        is_placed = any(is_number(axis.cells[row]) for axis in axes)
        if row != last and (is_placed or not axes):
            return False
        cells = (column.cells[row] for column in (*names, *axes, columns[0]))
        labels = [cell for cell in cells if "total" in senses_in(cell)]
        is_bare, sums = any(map(_says_only_total, labels)), has_sums and row == last
        if is_placed:
            return is_bare and sums
        is_nameless = bool(names or axes) and not any(column.cells[row] for column in names)
        return is_bare or (sums and (is_nameless or bool(labels)))

    return set(filter(is_totals, range(1, last + 1)))


def _says_only_total(label: str) -> bool:
    return all(word.senses & _IN_LABELS or word.text.isdecimal() for word in words_of(label))


def _ends_in_its_sum(cells: Sequence[str], notation: Notation) -> bool:
    if not cells[-1]:
        return False
    try:
        *parts, total = (float(notation.number(cell)) for cell in cells if cell)
    except NotANumber:
        return False
    return sum(map(bool, parts)) > 1 and abs(sum(parts) - total) <= _ROUNDING * abs(total)
