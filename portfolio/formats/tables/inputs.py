"""Opening a table or a matrix, in whichever form it is."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from portfolio.formats.foreign import binary_format
from portfolio.formats.options import ReadOptions
from portfolio.formats.source import Source, open_source
from portfolio.formats.tables.delimited import csv_sheet, decoded
from portfolio.formats.tables.documents import is_json, parsed
from portfolio.formats.tables.frames import frame_sheet, is_frame
from portfolio.formats.tables.sheet import Origin, Sheet
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.workbook import ZIP_MARK, Workbook


@dataclass(frozen=True)
class Request:
    """All that `read_instance` was given beside the stops, and the notices so far."""

    name: str
    path: Path | None
    """Of the stops' file."""
    options: ReadOptions
    fleet: Any
    bases: Any
    """Each is a path, a DataFrame or None."""
    matrix: Any
    """A path, a DataFrame, an array or None."""
    glossary: Glossary
    notices: list[str]

    def given(self) -> dict[str, Any]:
        """The options, with the tables that are no paths."""
        tables = {"fleet": self.fleet, "bases": self.bases, "matrix": self.matrix}
        return self.options.given() | {k: table for k, table in tables.items() if table is not None}


@dataclass(frozen=True)
class Document:
    """Parsed JSON."""

    origin: Origin
    content: Any


Input = Sheet | Workbook | Document


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def load(source: Source, notices: list[str], as_released: bool = False) -> Input:
    origin, data = Origin(source.label, notices), source.whole()
    if data.startswith(ZIP_MARK):
        return Workbook(data, origin, trusts_zeros=as_released)
    if name := binary_format(data[:512]):
        raise origin.error(f"cannot read this format: the file is {name}")
    text = decoded(data, origin)
    return Document(origin, parsed(text, origin)) if is_json(text) else csv_sheet(text, origin)


def load_file(path: str | os.PathLike[str], request: Request) -> Input:
    with open_source(path) as source:
        return load(source, request.notices, request.glossary.as_released)


def load_table(given: Any, what: str, request: Request) -> Sheet | Workbook:
    """From a file or a DataFrame. `what` is "the fleet" or "the bases"."""
    if is_frame(given):
        return frame_sheet(given, Origin(what, request.notices))
    found = load_file(given, request)
    if isinstance(found, Document):
        raise found.origin.error(f"{what} must be a CSV or Excel table, not JSON")
    return found
