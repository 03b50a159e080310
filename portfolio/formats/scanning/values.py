"""The second pass over a file: turn a span's words into checked numbers, a block at a time."""

from __future__ import annotations

import math
import re
import sys
from decimal import Decimal, InvalidOperation

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError
from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.text import Block
from portfolio.formats.source import quoted
from portfolio.problem.arrays import CLOSED, MAX_VALUE, Floats, Ints
from portfolio.problem.travel.rounding import nearest_whole

NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?|(?i:inf(?:inity)?))"
DISTANCE = "distance"

_FINE_DIGITS = re.compile(r"\.(?:\d{12,}[1-9]|(?<=\d{4}\.)\d{3,}[1-9])")


class Values:
    """The numbers of a span, in order.

    They pass through floats, which hold every whole number up to the limit exactly. `scale`
    applies to distances only, and an infinite distance is `CLOSED`. With `gaps`, a lone dot is
    read as NaN.
    """

    def __init__(self, span: Span, scale: float | None = None, *, gaps: bool = False) -> None:
        self.span = span
        self.taken = 0
        self._scale = scale
        self._gaps = gaps
        self._blocks = span.blocks()
        self._ready: Floats = np.empty(0)
        self._parsed = 0

    def take(self, count: int) -> Floats:
        parts = [self._ready]
        while self._parsed < self.taken + count:
            block = next(self._blocks, None)
            if block is None:
                raise self.span.error("a number is missing")
            parts.append(self._parse(block))
            self._parsed += len(parts[-1])
        ready = np.concatenate(parts) if len(parts) > 1 else self._ready
        self._ready = ready[count:]
        self.taken += count
        return ready[:count]

    def take_whole(self, count: int, what: str) -> Ints:
        first = self.taken
        return self.whole(self.take(count), what, first)

    def take_distances(self, count: int, diagonal: int) -> Ints:
        """Part of a matrix's row. The number at `diagonal`, if there is one, may be anything."""
        first = self.taken
        row = self.take(count)
        if 0 <= diagonal < count:
            row[diagonal] = 0
        return self.whole(row, DISTANCE, first)

    def take_matrix(self, places: Ints) -> Ints:
        """A full matrix, with each of the file's nodes moved to its entry of `places`."""
        nodes, order = len(places), np.argsort(places)
        matrix = np.empty((nodes, nodes), np.int64)
        for node, place in enumerate(places):
            matrix[place] = self.take_distances(nodes, node)[order]
        return matrix

    def whole(self, values: Floats, what: str, first: int, step: int = 1) -> Ints:
        """Check `values`, which are every `step`th word of the span from word `first` on."""
        scale = self._scale if what == DISTANCE else None
        rounded = np.floor(values) if scale is None else nearest_whole(values * scale)
        valid = (values >= 0) & (rounded <= MAX_VALUE)
        if scale is None:
            valid &= rounded == values
        else:
            self.span.text.source.rounding.see(values * scale, rounded)
        if what == DISTANCE and not valid.all():
            closed = values == math.inf
            rounded[closed], valid[closed] = CLOSED, True
        if not valid.all():
            bad = int(np.argmin(valid))
            index = first + bad * step
            word, line = self.span.word(index)
            cause = f"the {what} {quoted(word)} {_fault(float(values[bad]), what, scale)}"
            raise self.span.text.source.error(cause, line)
        return rounded.astype(np.int64)

    def _parse(self, block: Block) -> Floats:
        inside = block.in_words(self.span.separators)
        if not inside.any():
            return np.empty(0)
        words = np.maximum(block.codes * inside, ord(" ")).tobytes().decode()
        try:
            values = np.loadtxt([self._mark_gaps(words)], comments=None, ndmin=1)
        except ValueError:
            raise self._not_a_number(words) from None
        if ("a" in words or "A" in words) and np.isnan(values).any():
            raise self._not_a_number(words)
        if np.isinf(values).any():
            _restore_overflows(values, words)
        if self._scale is None and _may_hide_fractions(words, inside):
            _restore_fractions(values, words)
        return values

    def _mark_gaps(self, words: str) -> str:
        if not self._gaps or "." not in words:
            return words
        return f" {words} ".replace(" . ", " nan ").replace(" . ", " nan ")

    def _not_a_number(self, words: str) -> InputError:
        allowed = re.compile(NUMBER + (r"|\." if self._gaps else ""))
        bad = next((i for i, word in enumerate(words.split()) if not allowed.fullmatch(word)), 0)
        word, line = self.span.word(self._parsed + bad)
        return self.span.text.source.error(not_a_number(word), line)


def not_a_number(word: str) -> str:
    cause = f"{quoted(word)} is not a number"
    if any(character.isdigit() and not character.isascii() for character in word):
        return f"{cause}: write it with the digits 0 to 9"
    if re.fullmatch(r"\d++(?:[.,'_\u2019]\d++)++", word):
        return f"{cause}: write it without thousands separators, and with a point for decimals"
    return cause


def read_count(span: Span, what: str, lowest: int, highest: int) -> int:
    """The single number of `span`, which says how many couriers, items or nodes there are."""
    if span.count != 1:
        raise span.error(f"{what} must be one number, not {quoted(span.head())}")
    values = Values(span)
    value = values.take(1)
    if value[0] > highest:
        raise span.error(f"{what}, {quoted(span.word(0)[0])}, is over the limit of {highest}", 0)
    count = int(values.whole(value, what.removeprefix("the "), 0)[0])
    if count < lowest:
        raise span.error(f"{what} must be at least {lowest}, not {count}", 0)
    return count


def _fault(value: float, what: str, scale: float | None) -> str:
    if math.isnan(value):
        return "is missing"
    if value < 0:
        return "is negative"
    if scale is not None:
        return f"is over the limit of 10^12 at --scale {scale:g}"
    if value > MAX_VALUE:
        return "is over the limit of 10^12" + ": inf closes a road" * (what == DISTANCE)
    if what == DISTANCE:
        return "is not a whole number: --scale K multiplies the distances by K and rounds them"
    return "is not a whole number, and --scale applies to distances only"


def _may_hide_fractions(words: str, inside: NDArray[np.bool_]) -> bool:
    """Whether a word has a negative exponent, or more digits than a float has room for."""
    if "-" in words and ("e-" in words or "E-" in words):
        return True
    if "." not in words:
        return False
    for length in (1, 2, 4, 8):  # Leaves the starts of the runs of 16 characters.
        inside = inside[:-length] & inside[length:]
    return bool(inside.any() and _FINE_DIGITS.search(words))


def _restore_fractions(values: Floats, words: str) -> None:
    """Move each fraction that became whole as a float, such as 1e-999, off that whole number."""
    for index, word in enumerate(words.split()):
        value = float(values[index])
        try:
            exact = not value.is_integer() or Decimal(word) == int(value)
        except InvalidOperation:
            exact = False
        if not exact:
            values[index] = math.nextafter(value, math.inf)


def _restore_overflows(values: Floats, words: str) -> None:
    """Only the word inf closes a road. A number such as 1e999 stays a number that is too large."""
    for index, word in enumerate(words.split()):
        if word[-1] not in "fFyY" and math.isinf(values[index]):
            values[index] = math.copysign(sys.float_info.max, values[index])
