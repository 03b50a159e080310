"""A file's bytes as text without comments, a block at a time, however it was saved."""

from __future__ import annotations

import codecs
import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from portfolio.formats.source import Source

BLOCK_BYTES = 1 << 18
LONGEST_WORD = 4_000

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WIDE_LINE_END = re.compile("[\x85\u2028\u2029]")
# U+DCA0 is what decoding makes of the no-break space of the legacy code pages.
_WIDE_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000\ufeff\udca0]")
_LINE_COMMENT = re.compile("#.*")
_COMMENT = re.compile(r"#.*|/\*(?s:.*?)(?:(?P<closed>\*/)|(?P<star>\*?)\Z)")


@dataclass(frozen=True)
class Block:
    """Text that splits no word. `codes` holds its characters as ASCII, with ? for the others."""

    text: str
    codes: NDArray[np.uint8]
    line: int

    def line_at(self, position: int) -> int:
        return self.line + int(np.count_nonzero(self.codes[:position] == ord("\n")))

    def cut(self, start: int, end: int | None = None) -> Block:
        return Block(self.text[start:end], self.codes[start:end], self.line_at(start))

    def in_words(self, separators: str) -> NDArray[np.bool_]:
        """Which characters are neither blank nor one of `separators`."""
        inside = self.codes > ord(" ")
        for separator in separators:
            if separator in self.text:
                inside &= self.codes != ord(separator)
        return inside

    def word_starts(self, separators: str) -> NDArray[np.bool_]:
        starts = self.in_words(separators)
        starts[1:] = starts[1:] > starts[:-1]
        return starts


class _Bookmark(NamedTuple):
    """All that is needed to go on decoding from one place in the file."""

    offset: int = 0
    line: int = 1
    byte: int = 0
    decoder: tuple[bytes, int] = (b"", 0)
    unfinished: str = ""
    """The start of a word, or the opening of a comment, that the last block ended in."""
    at_end: bool = False


class Text:
    """Random access to the text. It holds bookmarks only, so a file of any size takes no memory.

    Offsets count the characters that are left without the comments. Every line end is kept, as \\n.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._decoder = _decoder(source.read(0, 64))
        self._bookmarks = [_Bookmark()]

    def blocks(self, start: int, end: int | None = None) -> Iterator[Block]:
        while end is None or start < end:
            mark = self._bookmarks[bisect_right(self._bookmarks, start, key=lambda m: m.offset) - 1]
            if mark.at_end:
                return
            block, after = self._read_block(mark)
            if mark is self._bookmarks[-1]:
                self._bookmarks.append(after)
            elif after.offset <= start:
                raise self.source.error("the file changed while it was read")
            if after.offset > start:
                yield block.cut(start - mark.offset, None if end is None else end - mark.offset)
                start = after.offset

    def _read_block(self, mark: _Bookmark) -> tuple[Block, _Bookmark]:
        data = self.source.read(mark.byte, BLOCK_BYTES)
        at_end = len(data) < BLOCK_BYTES
        text, unfinished = _strip_comments(mark.unfinished + self._decode(mark, data, at_end))
        if not unfinished and not at_end:
            cut = max(text.rfind(separator) for separator in " \t\n,;|") + 1
            text, unfinished = text[:cut], text[cut:]
        block = Block(text, np.frombuffer(text.encode("ascii", "replace"), np.uint8), mark.line)
        line = block.line_at(len(text))
        if len(unfinished) > LONGEST_WORD:
            raise self.source.error(f"a word is over {LONGEST_WORD:,} characters long", line)
        if at_end and unfinished.startswith("/*"):
            raise self.source.error("the file ends inside a /* comment", line)
        offset, byte = mark.offset + len(text), mark.byte + len(data)
        return block, _Bookmark(offset, line, byte, self._decoder.getstate(), unfinished, at_end)

    def _decode(self, mark: _Bookmark, data: bytes, at_end: bool) -> str:
        self._decoder.setstate(mark.decoder)
        text = self._decoder.decode(data, at_end)
        if "\0" in text:
            line = mark.line + text.count("\n", 0, text.index("\0"))
            raise self.source.error("this is binary data, not text", line)
        if text.isascii():
            return text
        return _WIDE_SPACE.sub(" ", _WIDE_LINE_END.sub("\n", text))


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file with these first bytes is in either."""
    encoding = next((e for mark, e in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if encoding is None and abs(even - odd) > len(start) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return encoding


def _decoder(start: bytes) -> io.IncrementalNewlineDecoder:
    """Legacy code pages pass as UTF-8: they differ from it only in titles and comments."""
    encoding = wide_encoding(start)
    errors = "replace" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    return io.IncrementalNewlineDecoder(decoder, translate=True)


def _strip_comments(text: str) -> tuple[str, str]:
    """The text without #, % and /* */ comments, and the opening of one that it ends in."""
    text = text.replace("%", "#")
    if "*" in text and "/*" in text:
        return _strip_mixed_comments(text)
    if "#" not in text:
        return text, ""
    return _LINE_COMMENT.sub("", text), "#" if text.rfind("#") > text.rfind("\n") else ""


def _strip_mixed_comments(text: str) -> tuple[str, str]:
    unfinished = ""

    def blank(comment: re.Match[str]) -> str:
        nonlocal unfinished
        if comment.end() == len(text) and not comment["closed"]:
            unfinished = "#" if comment["star"] is None else "/*" + comment["star"]
        return "\n" * comment[0].count("\n") + (" " if comment["closed"] else "")

    stripped = _COMMENT.sub(blank, text)
    return stripped, unfinished
