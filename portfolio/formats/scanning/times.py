"""A span's numbers as times, which `--scale` multiplies as it does the distances."""

from itertools import pairwise

import numpy as np

from portfolio.formats.scanning.scanner import Span
from portfolio.formats.source import quoted
from portfolio.problem.arrays import MAX_VALUE, Floats, Ints
from portfolio.problem.clock.windows import MAX_WINDOWS, NEVER, Windows, united
from portfolio.problem.travel.rounding import nearest_whole


class Times:
    """`words` holds the span's numbers from the one with the index `first` on."""

    def __init__(self, span: Span, words: Floats, scale: float | None, first: int = 0) -> None:
        self._span, self._words, self._scale, self._first = span, words.ravel(), scale, first

    def at(self, places: slice, what: str, endless: bool = False) -> Ints:
        """If `endless`, inf is no limit."""
        times = self._words[places]
        is_endless = (times == np.inf) & endless
        whole = nearest_whole(np.where(is_endless, 0, times) * (self._scale or 1))
        advice = "--scale K multiplies it and the distances by K, and rounds them"
        faults = {
            "is negative": times < 0,
            "is over the limit of 10^12": whole > MAX_VALUE,
            f"is not a whole number: {advice}": (whole != times) & ~is_endless & (not self._scale),
        }
        for fault, found in faults.items():
            if found.any():
                index = self._index(places, int(found.argmax()))
                cause = f"the {what} {quoted(self._span.word(index)[0])} {fault}"
                raise self._span.error(cause, index)
        return np.where(is_endless, NEVER, whole).astype(np.int64)

    def windows(self, start: int, stop: int) -> Windows:
        """Pairs of an earliest and a latest time."""
        index = self._first + start
        if (stop - start) % 2 or stop - start > 2 * MAX_WINDOWS:
            cause = f"a row must have up to {MAX_WINDOWS} windows, each of two times"
            raise self._span.error(cause, index)
        times = self.at(slice(start, stop), "time", endless=True).tolist()
        pairs = list(pairwise(times))[::2]
        if any(earliest > latest or earliest == NEVER for earliest, latest in pairs):
            raise self._span.error("a time window ends before it starts", index)
        return united(pairs)

    def _index(self, places: slice, place: int) -> int:
        return self._first + range(len(self._words))[places][place]
