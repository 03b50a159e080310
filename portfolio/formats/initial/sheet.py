"""The plan in a sheet that `--routes` wrote, which its user may have edited since."""

from __future__ import annotations

from collections.abc import Iterable

from portfolio.formats.source import Source
from portfolio.formats.tables.inputs import Document, load
from portfolio.formats.tables.sheet import Row, top_rows
from portfolio.formats.tables.workbook import Workbook

_COLUMNS = ("courier", "name")
_NO_CALLS = ("start", "end", "idle")


def tours_in_sheet(source: Source) -> dict[str, list[str]] | None:
    """Each courier's stops by name, in the rows' order. None unless it is such a sheet."""
    found = load(source, notices=[])
    if isinstance(found, Document):
        return None
    sheet = (
        found.sheet(found.titled("routes") or found.titles[0])
        if isinstance(found, Workbook)
        else found
    )
    headers = (row for row in top_rows(sheet) if set(_COLUMNS) <= set(_titles(row)))
    if (header := next(headers, None)) is None:
        return None
    rows = sheet.rows()
    while next(rows) != header:
        pass
    return _tours(_titles(header), rows)


def _titles(row: Row) -> list[str]:
    return [cell.casefold() for cell in row.cells]


def _tours(titles: list[str], rows: Iterable[Row]) -> dict[str, list[str]]:
    tours: dict[str, list[str]] = {}
    for row in rows:
        cells = dict(reversed(list(zip(titles, row.cells, strict=False))))
        if courier := cells.get("courier"):
            tour = tours.setdefault(courier, [])
            if cells.get("name") and cells.get("type", "").casefold() not in _NO_CALLS:
                tour.append(cells["name"])
    return tours
