"""Columns of coordinates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import Column
from portfolio.formats.tables.sheet import Typed
from portfolio.formats.tables.table import Table
from portfolio.problem.arrays import MAX_VALUE, Floats

_LIMITS = {"lon": 180, "lat": 90}
_ANGLE = re.compile(r"([-+\u2212]?\d+(?:[.,]\d+)?) ?\u00b0?")


def read_coordinates(table: Table, columns: Sequence[Column]) -> Floats:
    """A row for each of the table's, with nan for an empty cell."""
    return np.column_stack([_values(table, column) for column in columns])


def _values(table: Table, column: Column) -> list[float]:
    axis = (column.role or "").rpartition("_")[2]
    limit = _LIMITS.get(axis, MAX_VALUE)
    # No angle runs into the thousands, so its mark is a decimal one.
    read = replace(column, cells=list(map(_angle, column.cells))) if axis in _LIMITS else column
    notation = table.notation(read)
    values = [
        float(table.number(read, row, notation)) if cell else np.nan
        for row, cell in enumerate(read.cells)
    ]
    for row, value in enumerate(values):
        if abs(value) > limit:
            hint = ": are lat and lon swapped?" if abs(value) <= _LIMITS["lon"] else ""
            cause = f"{quoted(column.cells[row])} is not from -{limit:,} to {limit:,}{hint}"
            raise table.error(column, row, cause)
    return values


def _angle(cell: str) -> str:
    found = _ANGLE.fullmatch(cell)
    return Typed(found[1]) if found else cell
