"""The routes as an Excel workbook."""

import io
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from xlsxwriter import Workbook

from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.rows import rows_of

_WIDEST_COLUMN, _FILTER_BUTTON, _WARNINGS_COLUMN = 40, 4, 120  # characters
_DAY = timedelta(days=1)


def render(tours: list[Itinerary], ground: Ground, warnings: Sequence[str]) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"author": "portfolio", "comments": ground.credit or ""})
        _add_routes(book, tours, ground)
        if warnings:
            _add_warnings(book, warnings)
    return content.getvalue()


def _add_routes(book: Any, tours: list[Itinerary], ground: Ground) -> None:
    rows, sheet = rows_of(ground.instance, tours), book.add_worksheet("routes")
    text, time = (book.add_format({"num_format": code}) for code in ("@", "[h]:mm:ss"))
    bold = book.add_format({"num_format": "@", "bold": True})
    for column, title in enumerate(rows[0]):
        values = [row[title] for row in rows]
        _write_text(sheet, 0, column, title, bold)
        for line, value in enumerate(values, 1):
            if isinstance(value, timedelta):
                sheet.write_number(line, column, value / _DAY, time)
            elif isinstance(value, int | float):
                sheet.write_number(line, column, value)
            elif value:
                _write_text(sheet, line, column, value, text)
        width = min(max(len(str(value)) for value in (title, *values)), _WIDEST_COLUMN)
        sheet.set_column(column, column, width + _FILTER_BUTTON)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(rows[0]) - 1)


def _add_warnings(book: Any, warnings: Sequence[str]) -> None:
    sheet = book.add_worksheet("warnings")
    sheet.set_tab_color("red")
    sheet.set_column(0, 0, _WARNINGS_COLUMN)
    wrapped = book.add_format({"num_format": "@", "text_wrap": True})
    for line, warning in enumerate(warnings):
        _write_text(sheet, line, 0, warning, wrapped)


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    """It stays text, even =1+1 or 007. XlsxWriter would take one within <r> and </r> for XML."""
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    if is_markup:
        sheet.write_rich_string(line, column, text[0], style, text[1:], style)
    else:
        sheet.write_string(line, column, text, style)
