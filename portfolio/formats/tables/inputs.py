"""Opening a table or a matrix, in whichever form it is, and telling one from the other formats."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.formats.foreign import binary_format
from portfolio.formats.options import ReadOptions
from portfolio.formats.source import Source, open_source
from portfolio.formats.tables.columns import FLEET, STOPS, has_coordinates
from portfolio.formats.tables.delimited import csv_sheet, decoded, top_rows
from portfolio.formats.tables.documents import is_instance_json, is_json, parsed
from portfolio.formats.tables.frames import frame_sheet, is_frame
from portfolio.formats.tables.matrix import looks_like_matrix
from portfolio.formats.tables.numbers import is_number
from portfolio.formats.tables.sheet import Origin, Sheet, some
from portfolio.formats.tables.table import header_among
from portfolio.formats.tables.workbook import ZIP_MARK, Workbook
from portfolio.formats.text import wide_encoding

_GLANCE_BYTES = 1 << 13
_HEAD_BYTES = 1 << 18
"""Enough for the first rows of the largest matrix."""
FLEET_FILE = re.compile(r"(?is)(.+)\.fleet\.(?:csv|tsv|txt|xlsx|xlsm)(?:\.gz)?")
"""The name of a fleet that belongs to the stops beside it."""
FLEET_SHEETS = ("fleet", "couriers", "vehicles")


@dataclass(frozen=True)
class Request:
    """All that `read_instance` was given beside the stops, and the notices so far."""

    name: str
    folder: Path | None
    """That of the stops' file."""
    options: ReadOptions
    fleet: Any
    """A path, a DataFrame or None."""
    matrix: Any
    """A path, a DataFrame, an array or None."""
    notices: list[str]


@dataclass(frozen=True)
class Document:
    """Parsed JSON."""

    origin: Origin
    content: Any


Input = Sheet | Workbook | Document


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def load(source: Source, notices: list[str]) -> Input:
    origin, data = Origin(source.label, notices), source.whole()
    if data.startswith(ZIP_MARK):
        return Workbook(data, origin)
    if name := binary_format(data[:512]):
        raise origin.error(f"cannot read this format: the file is {name}")
    text = decoded(data, origin)
    return Document(origin, parsed(text, origin)) if is_json(text) else csv_sheet(text, origin)


def load_file(path: str | os.PathLike[str], notices: list[str]) -> Input:
    with open_source(path) as source:
        return load(source, notices)


def fleet_sheet(given: Any, notices: list[str]) -> Sheet:
    """From a file or a DataFrame."""
    if is_frame(given):
        return frame_sheet(given, Origin("the fleet", notices))
    found = load_file(given, notices)
    if isinstance(found, Document):
        raise found.origin.error("a fleet is a CSV or Excel table, not JSON")
    return one_sheet(found, FLEET_SHEETS)


def one_sheet(found: Sheet | Workbook, names: tuple[str, ...]) -> Sheet:
    """Of a workbook, the sheet with one of these names, or else its first."""
    if isinstance(found, Sheet):
        return found
    title = found.titled(*names)
    sheet = found.sheet(title or found.titles[0])
    if title is None and len(found.titles) > 1:
        sheet.origin.notice(f"no sheet is named {names[0]}; not read: {some(found.titles[1:])}")
    return sheet


def is_surely_table(source: Source) -> bool:
    """Whether it is a workbook, a JSON instance, or a header with coordinates above numbers."""
    if source.read(0, len(ZIP_MARK)) == ZIP_MARK or holds_instance_json(source):
        return True
    sheet = csv_sheet(_head(source, _GLANCE_BYTES), Origin("", []))
    rows = top_rows(sheet)
    top, found = header_among(rows, STOPS)
    return (
        has_coordinates(found)
        and sheet.separator != " "
        and not rows[top].cells[0].startswith(("#", "%", "/*"))
        and any(sum(map(is_number, row.cells)) > 1 for row in rows[top + 1 : top + 2])
    )


def may_be_table(source: Source, *, expected: bool) -> bool:
    """Whether a file that the other readers refuse has a header that we know, or is a matrix.

    Where a table is `expected`, one column will do.
    """
    head = _head(source, _HEAD_BYTES)
    sheet = csv_sheet(head, Origin("", []))
    rows = top_rows(sheet)
    if is_json(head) or "\0" in head:
        return False
    for vocabulary in (STOPS, FLEET):
        top, found = header_among(rows, vocabulary)
        if found and expected:
            return True
        widths = {len(row.cells) for row in rows[top : top + 2]}
        if found and min(widths) > 1 and (len(widths) == 1 or len(found) > 1):
            return sheet.separator != " " or has_coordinates(found) or looks_like_matrix(rows)
    return looks_like_matrix(rows)


def holds_instance_json(source: Source) -> bool:
    return is_json(_head(source, 256)) and is_instance_json(_head(source, _HEAD_BYTES))


def _head(source: Source, length: int) -> str:
    """Good enough to know a format by, whatever the code page."""
    data = source.read(0, length)
    decoder = codecs.getincrementaldecoder(wide_encoding(data[:64]) or "utf-8")("replace")
    return decoder.decode(data).lstrip("\ufeff")
