"""A cell's saved value as the text that a table would hold."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property

from portfolio.formats.tables.sheet import Uncomputed, number_cell
from portfolio.formats.tables.workbook.archive import MAX_STYLES_MB, Archive

_ESCAPE = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', re.I)
"""What a number format shows as it stands, and its colours and locales."""
_BUILT_IN = dict.fromkeys((14, 15, 16, 17, 22), "d") | dict.fromkeys(
    (18, 19, 20, 21, 45, 46, 47), "h"
)
"""The formats that a workbook does not spell out, as far as they show dates or times."""
_LEAP_DAY = 60
"""Excel counts a 29 February 1900."""


class Values:
    """The shared texts and the number formats are read when, and as far as, a cell needs them."""

    def __init__(self, archive: Archive, parts: dict[str, str], from_1904: bool) -> None:
        self._archive, self._parts, self._from_1904 = archive, parts, from_1904
        self._texts: list[str] = []
        self._more_texts = self._shared_texts()

    def text(self, kind: str, value: str, style: str) -> str:
        """`kind` and `style` are the cell's `t` and `s`. Raises `ValueError` on nonsense."""
        match kind:
            case "n":
                return self._number(value, style) if value else ""
            case "s":
                return self._shared(int(value)) if value else ""
            case "e":
                return Uncomputed(value)
            case "b":
                return str(bool(int(value))) if value else ""
            case "d":
                return value.replace("T", " ").strip(" Z")
        return unescaped(value).strip()

    def _number(self, value: str, style: str) -> str:
        number = int(value) if value.isdecimal() else float(value)
        text, shown = number_cell(number), self._formats.get(style, "")
        if not shown:
            return text
        if shown.startswith("0"):
            return text.zfill(len(shown)) if text.isdecimal() else text
        try:
            time = timedelta(milliseconds=round(number * 86_400_000))
            if shown == "h" or (0 <= number < 1):
                return _duration(time)
            first = (1904, 1, 1) if self._from_1904 else (1899, 12, 30 + (number < _LEAP_DAY))
            return str(datetime(*first) + time)
        except OverflowError:
            return Uncomputed("#VALUE!")

    def _shared(self, index: int) -> str:
        while len(self._texts) <= index and (text := next(self._more_texts, None)) is not None:
            self._texts.append(text)
        if not 0 <= index < len(self._texts):
            raise ValueError
        return self._texts[index]

    def _shared_texts(self) -> Iterator[str]:
        runs: list[str] = []
        part = self._parts.get("sharedStrings", "")
        for tag, _, text in self._archive.elements(part, "the list of texts"):
            if tag == "t":
                runs.append(text)
            elif tag == "rPh":  # the last text was a hint at the pronunciation
                del runs[-1:]
            elif tag == "si":
                yield unescaped("".join(runs)).strip()
                runs.clear()

    @cached_property
    def _formats(self) -> dict[str, str]:
        """The styles that show a date, as "d", a time, as "h", or leading zeros, as "000"."""
        if "styles" not in self._parts:
            return {}
        kinds, styles = {str(key): kind for key, kind in _BUILT_IN.items()}, []
        for tag, attributes, _ in self._archive.elements(
            self._parts["styles"], "the style sheet", MAX_STYLES_MB
        ):
            if tag == "numFmt":
                kinds[attributes.get("numFmtId", "")] = _kind(attributes.get("formatCode", ""))
            elif tag == "xf":
                styles.append(attributes.get("numFmtId", ""))
            elif tag == "cellStyleXfs":  # those so far were no cells' own
                styles.clear()
            elif tag == "cellXfs":
                break
        return {str(style): kinds[key] for style, key in enumerate(styles) if kinds.get(key)}


def unescaped(text: str) -> str:
    """XML cannot hold every character, so a workbook writes `_x000D_` for a carriage return."""

    def decoded(found: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", found[0])).decode("utf-16-be", "replace")

    return _ESCAPE.sub(decoded, text) if "_x" in text else text


def _kind(code: str) -> str:
    if re.fullmatch("0{2,40}", code):
        return code
    marks = _LITERAL.sub("", code[:255]).partition(";")[0].casefold()
    if re.search("[hs]", marks) and not re.search("[dy]", marks):
        return "h"
    return "h" if "[m" in marks else "d" if re.search("[dmy]", marks) else ""


def _duration(time: timedelta) -> str:
    """As in 08:30:00 or 26:00:00."""
    minutes, seconds = divmod(abs(time) // timedelta(seconds=1), 60)
    fraction = f".{abs(time).microseconds:06}" * bool(time.microseconds)
    return f"{'-' * (time.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{fraction}"
