"""Telling a table of stops from a matrix, and both from the other formats, by their first rows."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from itertools import islice, pairwise

from portfolio.formats.scanning.text import wide_encoding
from portfolio.formats.source import Source
from portfolio.formats.tables.delimited import csv_sheet
from portfolio.formats.tables.documents import is_instance_json, is_json
from portfolio.formats.tables.numbers import is_entry, is_number
from portfolio.formats.tables.sheet import Origin, Row, Sheet, top_rows, trimmed
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.titles.roles import Topic, has_coordinates
from portfolio.formats.tables.workbook import ZIP_MARK

_GLANCE_BYTES = 1 << 13
_HEAD_BYTES = 1 << 18
"""Enough for the first rows of the largest matrix."""
_MISSING_ROWS = 0.1
"""The share of its rows that a matrix may lack or have to spare, and still be refused as one."""
_TABLE_FILE = re.compile(r"(?is).*\.[ct]sv(?:\.gz)?'?")
_STATEMENT = re.compile(r"[=\[{]|^:|:$|^(?:#|%|/\*|param\b|set\b)")
"""What the lines of other formats have, and titles hardly do."""


def is_surely_table(source: Source, glossary: Glossary) -> bool:
    """Whether it is a workbook, a JSON instance, or a header with coordinates above numbers."""
    if source.read(0, len(ZIP_MARK)) == ZIP_MARK or holds_instance_json(source):
        return True
    sheet = csv_sheet(_head(source, _GLANCE_BYTES), Origin("", []))
    rows = top_rows(sheet)
    top, found = glossary.header_among(rows, Topic.STOPS)
    return (
        has_coordinates(found)
        and sheet.separator != " "
        and not rows[top].cells[0].startswith(("#", "%", "/*"))
        and any(sum(map(is_number, row.cells)) > 1 for row in rows[top + 1 : top + 2])
    )


def is_titled_grid(source: Source) -> bool:
    """Whether the rows have equally many cells under a row of texts, as in no other format."""
    sheet = csv_sheet(_head(source, _HEAD_BYTES), Origin("", []))
    rows = top_rows(sheet)
    top, _ = Glossary().header_among(rows, Topic.STOPS)
    titles = trimmed(rows[top].cells) if rows else []
    below = [row.cells for row in rows[top + 1 : top + 4]]
    return (
        sheet.separator != " "
        and len(titles) > 1
        and not any(is_number(title) or _STATEMENT.search(title) for title in titles[:2])
        and {len(cells) for cells in below} == {len(rows[top].cells)}
        and not any(_STATEMENT.search(cells[0]) for cells in below)
        and not _starts_with_counts(rows)
    )


def may_be_table(source: Source, glossary: Glossary, *, expected: bool) -> bool:
    """Whether a file that is not in the course's format has the look of a table or a matrix.

    Where a table is `expected`, one title that we know will do.
    """
    head = _head(source, _HEAD_BYTES)
    sheet = csv_sheet(head, Origin("", []))
    rows = top_rows(sheet)
    if is_json(head) or "\0" in head or not rows:
        return False
    for topic in Topic:
        top, found = glossary.header_among(rows, topic)
        if found and expected:
            return True
        widths = {len(row.cells) for row in rows[top : top + 2]}
        is_grid = found and min(widths) > 1 and (len(widths) == 1 or len(found) > 1)
        if is_grid and (sheet.separator != " " or has_coordinates(found)):
            return True
    if _looks_like_matrix(rows):
        return True
    [(width, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    is_grid = sheet.separator != " " and width > 1 and 2 * count > len(rows) > 1
    return bool(is_grid or _TABLE_FILE.fullmatch(source.label)) and not _starts_with_counts(rows)


def is_matrix(sheet: Sheet, glossary: Glossary) -> bool:
    """Zeros can fall on a diagonal by chance, so there the header and the shape have their say."""
    rows = top_rows(sheet)
    top, found = glossary.header_among(rows, Topic.STOPS)
    if has_coordinates(found) or not _looks_like_matrix(rows):
        return False
    titles, below = rows[top].cells, [row.cells for row in rows[top + 1 :]]
    is_header = not any(map(is_number, titles)) and [len(titles)] == list(map(len, below[:1]))
    if _is_labelled_twice(rows) or not is_header:
        return True
    margin = min(next(k for k, cell in enumerate(cells) if cell) for cells in below)
    width = len(trimmed(titles)) - margin
    height = sum(1 for _ in islice(sheet.rows(), top + 1, top + 2 * width + 2))
    is_square = abs(height + 0.5 - width) <= 0.5 + _MISSING_ROWS * width
    has_words = any(
        not is_entry(cell) for cells in below for cell in cells[margin + 1 : margin + 9]
    )
    return is_square and not (found and has_words)


def holds_instance_json(source: Source) -> bool:
    return is_json(_head(source, 256)) and is_instance_json(_head(source, _HEAD_BYTES))


def _starts_with_counts(rows: list[Row]) -> bool:
    """Whether the first numbers stand as the course's numbers of couriers and items do."""
    numeric = [
        " ".join(row.cells).split() for row in rows if is_number(row.cells[0].partition(" ")[0])
    ]
    if not numeric or len(numeric[0]) == 1:
        return bool(numeric)
    return not any(re.match(r"\s*[^\W\d]", cell) for row in rows for cell in row.cells) and (
        len({len(words) for words in numeric}) > 1 or len(numeric) == 1
    )


def _is_labelled_twice(top: list[Row]) -> bool:
    """Whether a row holds the labels that the rows below it begin with."""
    return any(
        all(not is_entry(row.cells[0]) and row.cells[0] in header.cells[1:] for row in below)
        for header, *below in zip(top, top[1:], top[2:], strict=False)
    )


def _looks_like_matrix(top: list[Row]) -> bool:
    """By its labels, or by first rows of numbers that are equally long, with a diagonal of 0."""
    rows = [trimmed(row.cells) for row in top if any(map(is_number, row.cells[-9:]))]
    for first, second in pairwise(rows[:3]):
        for k in range(min(len(first), len(second), 9) - 1):
            is_diagonal = all(re.fullmatch(r"[-0.,]*", cell) for cell in (first[k], second[k + 1]))
            if is_diagonal and len(first) == len(second) and len(rows[0]) >= len(first) - 1:
                return True
    return _is_labelled_twice(top)


def _head(source: Source, length: int) -> str:
    """Good enough to know a format by, whatever the code page."""
    data = source.read(0, length)
    decoder = codecs.getincrementaldecoder(wide_encoding(data[:64]) or "utf-8")("replace")
    return decoder.decode(data).lstrip("\ufeff")
