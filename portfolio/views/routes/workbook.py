"""The routes as an Excel workbook."""

import io
from datetime import timedelta

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.rows import rows_of

_WIDEST_COLUMN, _FILTER_BUTTON = 40, 4  # characters


def render(tours: list[Itinerary], ground: Ground) -> bytes:
    rows, book = rows_of(ground.instance, tours), Workbook()
    book.properties.creator, book.properties.description = "portfolio", ground.credit
    sheet = book.worksheets[0]
    sheet.title = "routes"
    for column, title in enumerate(rows[0], 1):
        values = [title, *(row[title] for row in rows)]
        for line, value in enumerate(values, 1):
            if value is None or value == "":
                continue
            cell = sheet.cell(line, column, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"  # text, even =1+1 or 007
            elif isinstance(value, timedelta):
                cell.number_format = "[h]:mm:ss"
        sheet.cell(1, column).font = Font(name="Calibri", size=11, bold=True)
        width = min(max(len(str(value)) for value in values), _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column)].width = width + _FILTER_BUTTON
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
