"""Excel workbooks."""

from __future__ import annotations

from portfolio.formats.source import quoted
from portfolio.formats.tables.sheet import Origin, Sheet
from portfolio.formats.tables.workbook.archive import BOOK, Archive
from portfolio.formats.tables.workbook.cells import Values, unescaped
from portfolio.formats.tables.workbook.rows import TRUE, SheetRows

ZIP_MARK = b"PK\x03\x04"
MAX_SHEETS = 1_000


class Workbook:
    """`titles` are those of the sheets that hold anything, the visible ones first.

    A program that cannot work formulas out saves 0 for each, and asks for the workbook to be
    calculated on loading. Such zeros have no value, unless the reading `trusts_zeros`.
    """

    def __init__(self, data: bytes, origin: Origin, trusts_zeros: bool = False) -> None:
        self.origin, archive = origin, Archive(data, origin)
        related, sheets = archive.related(), []
        settings: dict[str, str] = {}
        for tag, attributes, _ in archive.elements(BOOK, "the list of sheets"):
            if tag == "sheet":
                sheets.append(attributes)
            elif tag in ("workbookPr", "calcPr"):
                settings |= attributes
        if len(sheets) > MAX_SHEETS:
            cause = f"the workbook has more than the limit of {MAX_SHEETS:,} sheets: delete some"
            raise origin.error(cause)
        values = Values(archive, dict(related.values()), settings.get("date1904") in TRUE)
        doubts_zeros = settings.get("fullCalcOnLoad") in TRUE and not trusts_zeros
        self._rows: dict[str, SheetRows] = {}
        self._hidden: set[str] = set()
        for sheet in sheets:
            title = unescaped(sheet.get("name", ""))
            key = next((value for name, value in sheet.items() if name.endswith(":id")), "")
            kind, part = related.get(key, ("worksheet", ""))
            if kind == "worksheet":
                self._rows[title] = SheetRows(archive, part, values, doubts_zeros)
            if sheet.get("state", "visible") != "visible":
                self._hidden.add(title)
        filled = (title for title, rows in self._rows.items() if next(rows(), None))
        self.titles = sorted(filled, key=self._hidden.__contains__)
        if not self.titles:
            raise origin.error("the workbook is empty")

    def titled(self, *names: str) -> str | None:
        """The sheet with the first of these names that the workbook has, in any letter case."""
        known = {title.strip().casefold(): title for title in self.titles}
        return next((known[name] for name in names if name in known), None)

    def sheet(self, title: str, *, remarks: bool = True) -> Sheet:
        origin = Origin(f"{self.origin.label}, sheet {quoted(title)}", self.origin.notices)
        if remarks:
            self._rows[title].listener = origin
            if title in self._hidden:
                origin.notice("the sheet is hidden, and is read all the same")
        return Sheet(origin, self._rows[title])
