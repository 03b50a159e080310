"""The routes as comma-separated text."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import timedelta

from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.rows import Cell, clock, rows_of

_FORMULA = re.compile(r"(?:^|(?<=[;\n]))(?=\s*(?:[=+@]|-(?![\d.]*$)))")
"""Where a spreadsheet would see a formula begin, also one that splits lines at semicolons."""


def render(tours: list[Itinerary], ground: Ground, warnings: Sequence[str]) -> bytes:
    """It has no place for the warnings, since every row is a visit."""
    rows, text = rows_of(ground.instance, tours), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_field, rows[0]))
    writer.writerows(map(_field, row.values()) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel guesses another encoding


def _field(cell: Cell) -> Cell:
    if isinstance(cell, timedelta):
        return clock(cell)
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell
