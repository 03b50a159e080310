"""CSV files, in any encoding and with any separator."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from portfolio.formats.scanning.text import wide_encoding
from portfolio.formats.source import quoted
from portfolio.formats.tables.sheet import Origin, Row, Sheet, top_rows
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.titles.roles import Topic

_SEPARATORS = "\t;|,"
"""Likeliest first, where several split the rows: commas may be decimal marks."""
_TOP_LENGTH = 1 << 17
_MOSTLY_UTF8 = 3
"""Text is UTF-8 with stray bytes if at most one in so many of its non-ASCII letters is lost."""
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 932, 949, 950)] + ["gb18030"]
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*+(?=[\r\n])', re.I)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\ufeff\x1a]")
_NOT_WESTERN = re.compile(
    "[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[A-Za-z][\x80-\x89\x8b\xa1-\xb1\xb3\xb5-\xbf][A-Za-z]"
)
"""What text in Windows-1252 hardly has, in bytes that are read as Latin-1."""


def decoded(data: bytes, origin: Origin) -> str:
    if encoding := wide_encoding(data[:64]):
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _from_code_page(data, origin)
    if "\0" in text:
        raise origin.error("this is binary data, not text")
    return text if text.isascii() and "\x1a" not in text else _INVISIBLE.sub("", text)


def _from_code_page(data: bytes, origin: Origin) -> str:
    """No file says which code page it is in, so the user is shown a word to judge the guess by."""
    lenient = data.decode(errors="replace")
    strays = lenient.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", lenient)) >= _MOSTLY_UTF8 * strays:
        origin.notice(f"bytes that are not UTF-8 are shown as \ufffd, {strays} in all")
        return lenient
    encoding = "cp1252"
    if _NOT_WESTERN.search(data.decode("latin-1")):
        from charset_normalizer import from_bytes

        telling = b" ".join(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", data[:_TOP_LENGTH]))
        guess = from_bytes(telling, cp_isolation=_CODE_PAGES).best()
        encoding = guess.encoding if guess else encoding
    text = data.decode(encoding, "replace")
    if word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text):
        origin.notice(
            f"the file is not UTF-8, and is read as {encoding}: "
            f"if {quoted(word[0])} looks wrong, save it as CSV UTF-8"
        )
    return text


def csv_sheet(text: str, origin: Origin) -> Sheet:
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:_TOP_LENGTH], origin)
    return Sheet(origin, lambda: _rows(text, separator, origin), separator)


def _separator(top: str, origin: Origin) -> str:
    """The one that makes the best header, or else that splits most rows, or else a space."""

    def merit(separator: str) -> tuple[int, bool]:
        rows = top_rows(Sheet(origin, lambda: _rows(top, separator, origin)))
        split = [row.cells for row in rows if len(row.cells) > 1]
        known = [len(Glossary().roles(cells, topic)) for cells in split for topic in Topic]
        return max(known, default=0), 2 * len(split) > len(rows)

    merits = {separator: merit(separator) for separator in _SEPARATORS if separator in top}
    best = max(merits, key=merits.__getitem__, default=",")
    if any(merits.get(best, ())):
        return best
    return " " if re.search(r"\d +\d+(?:[.,]\d+)? *[\r\n]", top) else ","


def _rows(text: str, separator: str, origin: Origin) -> Iterator[Row]:
    padding = re.compile(rf'(?<=") +(?={re.escape(separator)}|[\r\n]|$)')
    lines = (line[0] for line in _LINE.finditer(text))
    if separator == " ":
        lines = (line.strip() for line in lines)
    elif '" ' in text:
        lines = (padding.sub("", line) for line in lines)
    # Strict, or else a quote that is never closed would swallow the rows below it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, raw in enumerate(reader, 1):
            if any(cells := list(map(str.strip, raw))):
                yield Row(f"row {number}", cells)
    except csv.Error as error:
        cause = f"a cell's double quotes do not pair up, or it is too long ({error!s:.60})"
        raise origin.error(" ".join(cause.split()), f"row {number + 1}") from None
