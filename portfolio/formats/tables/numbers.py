"""Numbers as people write them: with a decimal point or comma, and with thousands grouped."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

from portfolio.formats.source import quoted
from portfolio.formats.tables.sheet import Typed
from portfolio.problem.clock.texts import HOUR, seconds_in

_PLAIN = re.compile(r"[-+]?(?:\d{1,40}\.?\d{0,40}|\.\d{1,40})(?:[eE][-+]?\d{1,2})?", re.A)
_IN_DOUBT = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_LONGEST_SERVICE = 4 * HOUR
_SHOWS_DECIMALS = {
    mark: re.compile(
        rf"(?m)^(?![-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$)[-+]?[\d {other}]*+[{mark}]\d++$"
    )
    for mark, other in (".,", ",.")
}


class NotANumber(ValueError):
    """Its text follows the name of the cell in a message."""


class Notation:
    """What the cells seen so far tell about 1,200 and 1.200, which have two readings."""

    def __init__(self, separator: str | None, cells: Iterable[str] = ()) -> None:
        self._separator = separator
        self._marks: set[str] = set()
        self.see(cells)

    def see(self, cells: Iterable[str]) -> None:
        text = "\n".join(cell for cell in cells if not isinstance(cell, Typed))
        for mark, shown in _SHOWS_DECIMALS.items():
            if mark not in self._marks and mark in text and shown.search(text):
                self._marks.add(mark)

    @property
    def has_evidence(self) -> bool:
        return bool(self._marks)

    def is_decimal(self, mark: str) -> bool | None:
        """Whether the mark in a doubtful number stands before decimals. None if nothing tells."""
        # Semicolons are the separator of the countries that write decimal commas.
        commas_likely = self._separator == ";"
        if not self._marks:
            return True if mark == "." and not commas_likely else None
        if self._marks == {mark}:
            return True
        return None if len(self._marks) > 1 or (mark == "," and commas_likely) else False

    def number(self, cell: str) -> Decimal:
        text = cell.replace("\u2212", "-")
        if not isinstance(cell, Typed) and (doubt := _IN_DOUBT.fullmatch(text)):
            mark = doubt[1]
            if (is_decimal := self.is_decimal(mark)) is None:
                raise NotANumber(
                    f"{quoted(cell)} is ambiguous: write {text.replace(mark, '')} for thousands, "
                    f"or {text}0 for decimals"
                )
            text = text.replace(mark, "." if is_decimal else "")
        elif not isinstance(cell, Typed) and (grouped := _GROUPED.fullmatch(text)):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
        if not _PLAIN.fullmatch(text):
            raise NotANumber(f"{quoted(cell)} is not a number")
        return Decimal(text)


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell.replace(",", ".")) or _GROUPED.fullmatch(cell))


def is_entry(cell: str) -> bool:
    """Whether it can stand in a matrix."""
    return is_number(cell) or means_unlimited(cell) or cell in ("", "-")


def seconds_of_service(cell: str) -> float | None:
    """Of a duration that says its unit. 8:30 is more likely a time of day, and so is none."""
    seconds = seconds_in(cell)
    may_be_time = cell.count(":") == 1 and seconds is not None and seconds >= _LONGEST_SERVICE
    return None if seconds is None or may_be_time else float(seconds)


def means_unlimited(cell: str) -> bool:
    return cell.casefold() in ("inf", "+inf", "infinity", "\u221e", "unlimited", "none", "null")
