"""A matrix in a sheet, a DataFrame or an array, with or without labels."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.numbers import NotANumber, Notation, is_entry, means_unlimited
from portfolio.formats.tables.parts import Matrices, Names
from portfolio.formats.tables.sheet import Origin, Row, Sheet, Uncomputed, tidy, trimmed
from portfolio.problem.arguments.nodes import labels_of
from portfolio.problem.arrays import MAX_VALUE, Floats, Ints
from portfolio.problem.fleet import MAX_BASES, MAX_ITEMS

MAX_ROWS = MAX_ITEMS + MAX_BASES
_NOT_PLAIN = {mark: re.compile(f"[^0-9{mark}\n]") for mark in ".,"}


def read_matrix(sheet: Sheet) -> Matrices:
    origin, notation = sheet.origin, Notation(sheet.separator)
    titles, margin = _frame_of(sheet)

    def rows() -> Iterator[Row]:
        return (Row(row.place, row.cells[margin:]) for row in islice(sheet.rows(), titles, None))

    firsts, diagonal, width = [], [], 0
    for k, row in enumerate(islice(rows(), MAX_ROWS + 2)):
        firsts.append(row.cells[0])
        diagonal += row.cells[k : k + 1]
        width = max(width, len(trimmed(row.cells)))
        notation.see(row.cells[1:] if k else ())
    if not 1 <= len(firsts) <= MAX_ROWS + 1:
        raise origin.error(f"a matrix must have 1 to {MAX_ROWS:,} rows of numbers")
    top = next(rows())
    notation.see(top.cells if is_entry(top.cells[-1]) else ())
    has_header, has_labels = _labelled(trimmed(top.cells), firsts, diagonal, width, origin)
    size = len(firsts) - has_header
    labels = [tidy(cell) for cell in firsts[has_header:]] if has_labels else None
    header = [tidy(cell) for cell in trimmed(top.cells)] if has_header else None
    if header and has_labels and (len(header) > size or not header[0]):
        header = header[1:]
    if size == 0 or (header and len(header) != size):
        raise origin.error(f"the matrix is not square: {size} rows, {len(header or ())} columns")
    columns = _column_order(labels, header, size, origin)
    matrix, looped = np.empty((size, size)), []
    for k, row in enumerate(islice(rows(), has_header, None)):
        cells = trimmed(row.cells)[has_labels:]
        if len(cells) > size or len(cells) < size - (columns[k] == size - 1):
            cause = f"a matrix of {size} rows needs {size} numbers in each, not {len(cells)}"
            raise origin.error(cause, row.place)
        own = slice(columns[k], columns[k] + 1)
        if any(re.search("[1-9]", cell) for cell in cells[own]):
            looped.append(row.place)
        cells[own] = ["0"]
        matrix[k] = _entries(Row(row.place, cells), notation, origin)[columns]
    if looped:
        origin.notice("the diagonal is not 0, and is ignored: is a column out of place?", looped[0])
    return Matrices(origin, {None: matrix}, labels or header)


def array_matrix(values: Any, origin: Origin) -> Matrices:
    """From a DataFrame, an array or lists."""
    labels, header = (_own_labels(values, axis) for axis in ("index", "columns"))
    if header and not labels and len(header) == len(values) + 1:
        labels = [tidy(str(label)) for label in values.iloc[:, 0]]
        values, header = values.iloc[:, 1:], header[1:]
    matrix = square(values.to_numpy() if hasattr(values, "to_numpy") else values, origin)
    matrix = matrix[:, _column_order(labels, header, len(matrix), origin)]
    return Matrices(origin, {None: checked(matrix, origin)}, labels or header)


def square(rows: Any, origin: Origin, place: str | None = None) -> Floats:
    """A copy of rows of numbers, in which None is a closed road."""
    is_list = isinstance(rows, list | tuple) or (isinstance(rows, np.ndarray) and rows.ndim > 0)
    if not is_list or not 1 <= len(rows) <= MAX_ROWS:
        raise origin.error(f"a matrix must be a list of 1 to {MAX_ROWS:,} rows", place)
    size = len(rows)
    for k, row in enumerate(rows):
        if not _is_row(row) or len(row) != size:
            raise origin.error(_not_square(rows, k), place)
    matrix = np.empty((size, size))
    for k, row in enumerate(rows):
        is_numeric = isinstance(row, np.ndarray) and row.dtype.kind in "iuf"
        try:
            if not is_numeric and (kinds := set(map(type, row))) - {int, float}:
                if any(issubclass(kind, str | bool) for kind in kinds):
                    raise TypeError
                row = [math.inf if value is None else float(value) for value in row]
            matrix[k] = row
        except (TypeError, ValueError, OverflowError):
            raise origin.error(f"row {k + 1} holds something other than numbers", place) from None
    return matrix


def _is_row(row: Any) -> bool:
    return isinstance(row, list | tuple) or getattr(row, "ndim", 0) == 1


def _not_square(rows: Any, faulty: int) -> str:
    widths = {len(row) if _is_row(row) else 0 for row in rows}
    if len(widths) > 1 or 0 in widths:
        return f"the matrix is not square: row {faulty + 1} is not a list of {len(rows)} numbers"
    return (
        f"the matrix is not square: it is {len(rows)} by {widths.pop()}, and every pair of places "
        "is needed, so ask for the table from all of them to all"
    )


def checked(matrix: Floats, origin: Origin, place: str | None = None) -> Floats:
    """With a diagonal of 0, and all else in range."""
    np.fill_diagonal(matrix, 0)
    for k, row in enumerate(matrix):
        _raise_to_zero(row, origin)
        if (column := _out_of_range(row)) is not None:
            cell = f"row {k + 1}, column {column + 1} is {row[column]:g}"
            raise origin.error(f"{cell}, not a number from 0 to 10^12", place)
    return matrix


def _raise_to_zero(row: Floats, origin: Origin) -> None:
    """A routing engine's rounding can leave a way just below 0."""
    if (slight := (row < 0) & (row > -1)).any():
        row[slight] = 0
        origin.notice("entries between -1 and 0 are taken as 0")


def _out_of_range(row: Floats) -> int | None:
    valid = ((row >= 0) & (row <= MAX_VALUE)) | (row == np.inf)
    return None if valid.all() else int(valid.argmin())


def _own_labels(values: Any, axis: str) -> list[str] | None:
    labels = labels_of(values, axis)
    is_default = not labels or labels == [str(k) for k in range(len(labels))]
    return None if is_default else [tidy(label) for label in labels or ()]


def _frame_of(sheet: Sheet) -> tuple[int, int]:
    """How many rows of titles stand above the matrix, and how many empty columns to its left."""
    top = [row.cells for row in islice(sheet.rows(), 12)]
    counts = [sum(map(bool, cells)) for cells in top]
    titles = 0
    while titles + 1 < len(top) and counts[titles] < max(2, counts[-1] - 1):
        if all(map(is_entry, top[titles])):
            break
        titles += 1
    indents = (next(k for k, cell in enumerate(cells) if cell) for cells in top[titles:])
    return titles, min(indents, default=0)


def _labelled(
    top: list[str], firsts: list[str], diagonal: list[str], width: int, origin: Origin
) -> tuple[bool, bool]:
    """Whether the first row holds labels, and whether the first column does."""
    height = len(firsts)
    has_header = not all(map(is_entry, top[1:]))
    has_labels = not all(map(is_entry, firsts[1:]))
    if has_header or has_labels:
        if has_header and has_labels:
            return True, True
        return has_header or height == width, has_labels or height == width
    # Any labels are numbers, so only the shape and the corner can tell.
    if height != width:
        return height == width + 1, width == height + 1
    if top == firsts[1:]:
        return True, True
    is_corner = not is_entry(top[0]) or not top[0]
    if not top[0] and not any(diagonal):
        counted = [[str(k) for k in range(start, start + width - 1)] for start in (0, 1)]
        is_corner = top == firsts
        if is_corner and top[1:] not in counted:
            raise origin.error("the first row may be labels or distances: put 0 on the diagonal")
    return is_corner, is_corner


def _column_order(
    labels: list[str] | None, header: list[str] | None, size: int, origin: Origin
) -> Ints:
    """For each row, its own column."""
    for names in (labels or [], header or []):
        seen: set[str] = set()
        for name in names:
            if name in seen or not name:
                cause = f"the label {quoted(name)} is used twice" if name else "a label is missing"
                raise origin.error(cause)
            seen.add(name)
    if labels is None or header is None:
        return np.arange(size)
    known = Names(header)
    columns = [known.row_of(label) for label in labels]
    uses = Counter(columns)
    for label, column in zip(labels, columns, strict=True):
        if column is None or uses[column] > 1:
            raise origin.error(f"the row {quoted(label)} has no column with the same label")
    return np.array(columns)


def _entries(row: Row, notation: Notation, origin: Origin) -> Floats:
    values = _plain_entries(row.cells, notation)
    if values is None:
        values = np.array([_entry(row, k, notation, origin) for k in range(len(row.cells))])
    _raise_to_zero(values, origin)
    if (k := _out_of_range(values)) is not None:
        cause = f"{quoted(row.cells[k])} is not a number from 0 to 10^12"
        raise origin.error(cause, f"{row.place}, number {k + 1}")
    return values


def _plain_entries(cells: list[str], notation: Notation) -> Floats | None:
    """A whole row at once, if it is only digits and the decimal mark."""
    text = "\n".join(cells)
    mark = "," if "," in text else "."
    if _NOT_PLAIN[mark].search(text) or (mark in text and not notation.is_decimal(mark)):
        return None
    try:
        return np.array([cell.replace(",", ".") for cell in cells] if mark == "," else cells, float)
    except ValueError:
        return None


def _entry(row: Row, k: int, notation: Notation, origin: Origin) -> float:
    cell, place = row.cells[k], f"{row.place}, number {k + 1}"
    if not cell or isinstance(cell, Uncomputed):
        raise origin.error("the cell has no value: write a number, or inf for no road", place)
    try:
        return math.inf if means_unlimited(cell) else float(notation.number(cell))
    except NotANumber as fault:
        raise origin.error(str(fault), place) from None
