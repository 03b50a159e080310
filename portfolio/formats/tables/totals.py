"""Rows of totals, which are neither stops nor couriers."""

from __future__ import annotations

from collections.abc import Sequence

from portfolio.formats.tables.columns import AXES, Column
from portfolio.formats.tables.numbers import NotANumber, Notation, is_number
from portfolio.formats.tables.titles.roles import NAMING
from portfolio.formats.tables.titles.words import words_of

_ROUNDING = 0.001
"""The share by which a sum as it is shown may differ from the sum of what is shown."""


def rows_of_totals(columns: Sequence[Column], notation: Notation) -> set[int]:
    """A stop may be a filling station named Total, so a label alone does not make such a row.

    Two of three signs do: the label, no place where the others have one, and sums in the last row.
    In a table with no coordinates a bare label in the last row will do, and so will sums with no
    name.
    """
    last = len(columns[0].cells) - 1
    axes = [column for column in columns if column.role in AXES]
    names = [column for column in columns if column.role in NAMING and any(column.cells)]
    has_sums = any(_ends_in_its_sum(each.cells, notation) for each in columns if each.is_numeric)

    def is_totals(row: int) -> bool:
        if row != last and (not axes or any(is_number(axis.cells[row]) for axis in axes)):
            return False
        is_placed = any(is_number(axis.cells[row]) for axis in axes)
        labels = [words_of(column.cells[row]) for column in (*names, *axes, columns[0])]
        is_labelled = any("total" in word.senses for label in labels for word in label)
        is_bare = any(label and all("total" in w.senses for w in label) for label in labels)
        sums = has_sums and row == last
        if is_placed:
            return is_bare and sums
        is_nameless = bool(names or axes) and not any(column.cells[row] for column in names)
        return is_bare or (is_labelled and (sums or bool(axes))) or (is_nameless and sums)

    return set(filter(is_totals, range(1, last + 1)))


def _ends_in_its_sum(cells: Sequence[str], notation: Notation) -> bool:
    if not cells[-1]:
        return False
    try:
        *parts, total = (float(notation.number(cell)) for cell in cells if cell)
    except NotANumber:
        return False
    return sum(map(bool, parts)) > 1 and abs(sum(parts) - total) <= _ROUNDING * abs(total)
