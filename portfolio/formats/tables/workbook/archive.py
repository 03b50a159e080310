"""A workbook's parts as streams of XML elements, within limits.

A library would load each sheet whole, and make a cell for every one that is only coloured or
merged. A stream can stop at a limit, and tells a formula from its saved value in one pass.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from typing import NoReturn
from xml.parsers import expat

from portfolio.errors import InputError
from portfolio.formats.tables.sheet import Origin

MAX_SHEET_MB = 256
MAX_STYLES_MB = 8
"""Unpacked."""
MAX_EMPTY = 500_000
"""Of empty cells, empty rows and other XML elements, beyond what the filled cells allow."""
EMPTY_PER_FILLED = 16

_CHUNK_BYTES = 1 << 15
_LONGEST_ELEMENT = 1 << 20
"""In bytes. Excel's cells hold 32,767 characters."""
_WAY_OUT = "copy the table to a new workbook, or save it as CSV"
_BY_MEMBER = {
    "content.xml": "an OpenDocument file (.ods)",
    "Index/Document.iwa": "a Numbers document",
    "Index.zip": "a Numbers document",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
}
_ZIP_FAULTS = (zipfile.BadZipFile, ValueError, NotImplementedError, RuntimeError, EOFError)

BOOK = "xl/workbook.xml"

Element = tuple[str, dict[str, str], str]
"""Its tag, less the namespace, which differs in Strict Open XML; its attributes; and its text."""


class Archive:
    def __init__(self, data: bytes, origin: Origin) -> None:
        self._origin, self._room = origin, MAX_EMPTY
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_FAULTS:
            kind = "a zip archive or a workbook, and damaged or cut short"
            raise origin.error(f"cannot read this format: the file is {kind}") from None
        self._members = {member.filename.casefold(): member for member in self._zip.infolist()}
        if BOOK not in self._members:
            known = (kind for name, kind in _BY_MEMBER.items() if name.casefold() in self._members)
            advised = (f"{kind}: save it as .xlsx or CSV" for kind in known)
            kind = next(advised, "a zip archive: unpack it")
            raise origin.error(f"cannot read this format: the file is {kind}")

    def related(self) -> dict[str, tuple[str, str]]:
        """The parts that the workbook refers to, by their ids: each one's kind and its name."""
        parts = {}
        for tag, attributes, _ in self.elements("xl/_rels/workbook.xml.rels"):
            if tag == "Relationship":
                name = posixpath.normpath(posixpath.join("/xl", attributes.get("Target", "")))
                kind = attributes.get("Type", "").rpartition("/")[2]
                parts[attributes.get("Id", "")] = kind, name.lstrip("/")
        return parts

    def elements(
        self, name: str, what: str = "a part", most_mb: int = MAX_SHEET_MB
    ) -> Iterator[Element]:
        """Each as it ends, so after those within it. `what` names the part for the user."""
        if (member := self._members.get(name.casefold())) is None:
            raise self.damaged(f"{what} is missing")
        if member.file_size > most_mb << 20:
            cause = f"{what} unpacks to more than the limit of {most_mb} MB: {_WAY_OUT}"
            raise self._origin.error(cause)
        collector, quiet = _Collector(), 0
        try:
            with self._zip.open(member) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    opened, ended = collector.feed(chunk)
                    quiet = 0 if opened else quiet + len(chunk)
                    if quiet > _LONGEST_ELEMENT:
                        raise ValueError
                    self.count(empty=opened)
                    yield from ended
            yield from collector.feed(b"")[1]
        except InputError:
            raise
        except (*_ZIP_FAULTS, LookupError, zlib.error, expat.ExpatError):
            raise self.damaged(f"{what} cannot be read") from None

    def count(self, empty: int = 0, filled: int = 0) -> None:
        self._room += EMPTY_PER_FILLED * filled - empty
        if self._room < 0:
            raise self._origin.error(
                f"the workbook has more empty cells, rows and formats than the limit of "
                f"{MAX_EMPTY:,}, and {EMPTY_PER_FILLED} for each filled cell: {_WAY_OUT}"
            )

    def damaged(self, how: str) -> InputError:
        return self._origin.error(f"the workbook is damaged, as {how}: open it and save it again")


class _Collector:
    def __init__(self) -> None:
        self._open: list[dict[str, str]] = []
        self._texts: list[str] = []
        self._ended: list[Element] = []
        self._opened = 0
        parser = self._parser = expat.ParserCreate()
        parser.buffer_text, parser.CharacterDataHandler = True, self._texts.append
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = _refuse_doctype

    def feed(self, chunk: bytes) -> tuple[int, list[Element]]:
        """How many elements begin in the chunk, and those that end. An empty chunk is the last."""
        self._opened, self._ended = 0, []
        self._parser.Parse(chunk, not chunk)
        return self._opened, self._ended

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._opened += 1
        self._open.append(attributes)
        self._texts.clear()

    def _end(self, tag: str) -> None:
        self._ended.append((tag.rpartition(":")[2], self._open.pop(), "".join(self._texts)))
        self._texts.clear()


def _refuse_doctype(*_: object) -> NoReturn:
    """No workbook has one, and its entities could unfold without end."""
    raise ValueError
