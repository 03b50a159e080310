"""Names, numbers and times as text."""

import re
import unicodedata
from collections.abc import Iterable

_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f"  # control characters
    "\u2028-\u202e\u2066-\u2069"  # line separators, and overrides of the writing direction
    "\ud800-\udfff\ufffe\uffff]"  # undecodable bytes of file names, and what XML forbids
)


def printable(text: str) -> str:
    """`text` on one line, with what could steer a terminal or fail to encode made visible."""
    return _UNPRINTABLE.sub(lambda match: _escape(match[0]), text)


def shortened(text: str, width: int) -> str:
    """`text` made printable, and cut to about `width` letters. A wide character counts as two."""
    text, used = printable(text), 0
    for place, character in enumerate(text):
        used += 1 + (unicodedata.east_asian_width(character) in "WF")
        if used > width:
            return f"{text[: max(place - 1, 1)]}~"
    return text


def _escape(character: str) -> str:
    if "\udc80" <= character <= "\udcff":
        return f"\\x{ord(character) - 0xDC00:02x}"
    return ascii(character)[1:-1]


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def compact(number: int, width: int) -> str:
    """`number` in full where it fits `width`, and otherwise rounded, as in 1.25e14."""
    text = str(number)
    for digits in range(min(width, 6), -1, -1):
        if len(text) <= width:
            break
        mantissa, exponent = f"{number:.{digits}e}".split("e")
        text = f"{float(mantissa):.7g}e{int(exponent)}"
    return text


def duration(seconds: float) -> str:
    """A time as 0.42 s, 12.3 s, 4:05 or 1:04:05."""
    if seconds < 59.95:
        return f"{seconds:.2f} s" if seconds < 9.995 else f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"


def percent(share: float) -> str:
    """A gap, which reads 0% only when it is closed."""
    if share == 0:
        return "0%"
    if share < 0.0001:
        return "<0.01%"
    return f"{share:.2%}" if share < 0.1 else f"{share:.1%}"


def ruler(marks: Iterable[tuple[int, str]], width: int) -> str:
    """Labels at their columns, without those that would touch the one before or pass `width`."""
    text = ""
    for column, label in marks:
        if (column > len(text) or not text) and column + len(label) <= width:
            text = text.ljust(column) + label
    return text


def megabytes(amount: float) -> str:
    return f"{amount:.0f} MB" if amount < 999.5 else f"{amount / 1024:.1f} GB"
