"""Excel workbooks."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections import defaultdict
from functools import cached_property
from typing import Any

from portfolio.formats.source import MAX_FILE_MB, quoted
from portfolio.formats.tables.sheet import Origin, Row, Sheet, Uncomputed, number_cell, some

ZIP_MARK = b"PK\x03\x04"
_BY_MEMBER = {
    "content.xml": "an OpenDocument file (.ods)",
    "Index/Document.iwa": "a Numbers document",
    "Index.zip": "a Numbers document",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
}


class Workbook:
    """`titles` are those of the sheets that hold anything, the visible ones first."""

    def __init__(self, data: bytes, origin: Origin) -> None:
        self._data, self.origin = data, origin
        _check_archive(data, origin)
        self._formulas = self._load(values=False)
        sheets = sorted(self._formulas.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        self.titles: list[str] = [sheet.title for sheet in sheets if any(_filled(sheet))]
        if not self.titles:
            raise origin.error("the workbook is empty")

    def titled(self, *names: str) -> str | None:
        """The sheet with the first of these names that the workbook has, in any letter case."""
        known = {title.strip().casefold(): title for title in self.titles}
        return next((known[name] for name in names if name in known), None)

    def sheet(self, title: str, *, remarks: bool = True) -> Sheet:
        origin = Origin(f"{self.origin.label}, sheet {quoted(title)}", self.origin.notices)
        sheet = self._formulas[title]
        found: dict[int, dict[int, str]] = defaultdict(dict)
        for cell in _filled(sheet):
            if text := self._text(title, cell):
                found[cell.row][cell.column] = text
        rows = [
            Row(f"row {number}", [cells.get(column + 1, "") for column in range(max(cells))])
            for number, cells in sorted(found.items())
        ]
        if remarks:
            _remark_on_layout(sheet, sorted(found), origin)
        return Sheet(origin, lambda: iter(rows))

    @cached_property
    def _values(self) -> Any:
        return self._load(values=True)

    def _load(self, values: bool) -> Any:
        import openpyxl

        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions that it drops
                return openpyxl.load_workbook(io.BytesIO(self._data), data_only=values)
        except TimeoutError:
            raise
        except Exception as error:  # openpyxl lets any error of its parsers through
            cause = f"the workbook is damaged ({type(error).__name__}): save it again"
            raise self.origin.error(cause) from None

    def _text(self, title: str, cell: Any) -> str:
        if cell.data_type == "f":
            formula, cell = cell.value, self._values[title].cell(cell.row, cell.column)
            if cell.value is None:
                is_empty_text = cell.data_type in ("s", "str")
                return "" if is_empty_text else Uncomputed(getattr(formula, "text", formula))
        value = cell.value
        if cell.data_type == "e":
            return Uncomputed(value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            return str(value).strip()
        text = number_cell(value)
        if text.isdecimal() and re.fullmatch("0{2,40}", cell.number_format):
            return text.zfill(len(cell.number_format))
        return text


def _filled(sheet: Any) -> list[Any]:
    """`iter_rows` would make every cell up to the last that has a colour, which may be millions."""
    return [cell for cell in sheet._cells.values() if cell.value is not None]


def _check_archive(data: bytes, origin: Origin) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {member.filename: member.file_size for member in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        kind = "a zip archive or a workbook, and damaged or cut short"
        raise origin.error(f"cannot read this format: the file is {kind}") from None
    if "xl/workbook.xml" not in sizes:
        kind = next(
            (f"{name}: save it as .xlsx or CSV" for m, name in _BY_MEMBER.items() if m in sizes),
            "a zip archive: unpack it",
        )
        raise origin.error(f"cannot read this format: the file is {kind}")
    if sum(sizes.values()) > MAX_FILE_MB << 20:
        raise origin.error(f"the workbook unpacks to more than the limit of {MAX_FILE_MB} MB")


def _remark_on_layout(sheet: Any, rows: list[int], origin: Origin) -> None:
    """On what the eye and the reader see differently."""
    if sheet.sheet_state != "visible":
        origin.notice("the sheet is hidden, and is read all the same")
    if hidden := [str(row) for row in rows if sheet.row_dimensions[row].hidden]:
        origin.notice(f"hidden or filtered rows are read like the others: {some(hidden, str)}")
    if columns := [name for name, column in sheet.column_dimensions.items() if column.hidden]:
        origin.notice(f"hidden columns are read like the others: {some(columns, str)}")
    if merged := sorted(str(c) for c in sheet.merged_cells.ranges if c.max_row > c.min_row):
        origin.notice(f"merged cells count for their first row alone: {some(merged, str)}")
