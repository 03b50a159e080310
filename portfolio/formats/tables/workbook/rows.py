"""One sheet's rows, read as far as they are asked for."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import count
from string import ascii_uppercase

from portfolio.errors import InputError
from portfolio.formats.tables.sheet import Origin, Row, Uncomputed, some
from portfolio.formats.tables.workbook.archive import Archive
from portfolio.formats.tables.workbook.cells import Values

TRUE = ("1", "true")
_MOST_COLUMNS = 16_384
_FREE_GAPS = 200
"""The cells that a row may leave out before they count as empty ones."""


class SheetRows:
    """Calling it goes through the rows that are not empty. Each is parsed once.

    With `doubts_zeros`, a formula that is saved as 0 has not been worked out.
    """

    def __init__(self, archive: Archive, part: str, values: Values, doubts_zeros: bool) -> None:
        self._archive, self._part, self._values = archive, part, values
        self._doubts_zeros = doubts_zeros
        self._rows: list[Row] = []
        self._unread = self._parsed()
        self._fault: InputError | None = None
        self._hidden_rows: list[str] = []
        self._hidden_columns: list[str] = []
        self._merged: list[str] = []
        self.listener: Origin | None = None
        """Is told, at the sheet's end, what the eye and the reader see differently."""

    def __call__(self) -> Iterator[Row]:
        for place in count():
            if place == len(self._rows) and not self._read_on():
                break
            yield self._rows[place]
        if self.listener is not None:
            self._remark_on_layout(self.listener)

    def _read_on(self) -> bool:
        if self._fault is None:
            try:
                self._rows.append(next(self._unread))
            except StopIteration:
                return False
            except InputError as error:
                self._fault = error
            except (ValueError, OverflowError):
                self._fault = self._archive.damaged("a cell makes no sense")
        if self._fault is not None:  # again and again, or else the sheet would seem to end here
            raise self._fault
        return True

    def _parsed(self) -> Iterator[Row]:
        cells: dict[int, str] = {}
        runs: list[str] = []
        value: str | None = None
        formula: str | None = None
        row = column = 0
        for tag, attributes, text in self._archive.elements(self._part, "a sheet"):
            if tag == "v":
                value = text
            elif tag == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = _number_of(letters) if letters else column + 1
                if runs or value is not None or formula is not None:
                    saved = "".join(runs) if runs else value
                    if cell := self._cell(attributes, saved, formula):
                        cells[column] = cell
                    runs, value, formula = [], None, None
            elif tag == "t":
                runs.append(text)
            elif tag == "rPh":
                del runs[-1:]
            elif tag == "f":
                formula = text
            elif tag == "row":
                row, column = int(float(attributes.get("r", row + 1))), 0
                if cells:
                    yield self._row(row, cells, attributes)
                    cells = {}
            elif tag == "col" and attributes.get("hidden") in TRUE:
                self._hidden_columns.append(_letters_of(int(attributes.get("min", 1))))
            elif tag == "mergeCell":
                first, _, last = attributes.get("ref", "").partition(":")
                if last and first.lstrip(ascii_uppercase) != last.lstrip(ascii_uppercase):
                    self._merged.append(f"{first}:{last}")

    def _cell(self, attributes: dict[str, str], value: str | None, formula: str | None) -> str:
        kind = attributes.get("t", "n")
        is_missing = not value and kind not in ("s", "str")
        if formula is not None and (is_missing or (self._doubts_zeros and value == "0")):
            return Uncomputed(f"={formula}")
        return self._values.text(kind, value or "", attributes.get("s", "0"))

    def _row(self, number: int, cells: dict[int, str], attributes: dict[str, str]) -> Row:
        width = max(cells)
        self._archive.count(empty=max(width - _FREE_GAPS - len(cells), 0), filled=len(cells))
        if attributes.get("hidden") in TRUE:
            self._hidden_rows.append(str(number))
        return Row(f"row {number}", [cells.get(column + 1, "") for column in range(width)])

    def _remark_on_layout(self, origin: Origin) -> None:
        remarks = {
            "hidden or filtered rows are read like the others": self._hidden_rows,
            "hidden columns are read like the others": self._hidden_columns,
            "merged cells count for their first row alone": sorted(self._merged),
        }
        for remark, places in remarks.items():
            if places:
                origin.notice(f"{remark}: {some(places, lambda text: repr(text[:24])[1:-1])}")


@cache
def _number_of(letters: str) -> int:
    """Of a column, from 1."""
    number = 0
    for letter in letters.upper():
        number = number * len(ascii_uppercase) + ascii_uppercase.index(letter) + 1
        if number > _MOST_COLUMNS:
            raise ValueError
    return number


def _letters_of(number: int) -> str:
    rest, last = divmod(min(number, _MOST_COLUMNS) - 1, len(ascii_uppercase))
    return _letters_of(rest) + ascii_uppercase[last] if number > 0 else ""
