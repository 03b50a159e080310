"""Tours in shared memory, of which the oldest are overwritten."""

import numpy as np

from portfolio.problem.plan import Tours

_STOPS = 2**19
_BREAK = -2
"""Lies before and after each tour."""


class TourRing:
    """Nothing takes a lock, so writers may overwrite each other: a tour that is read is a guess."""

    BYTES = 8 + 2 * _STOPS

    def __init__(self, memory: memoryview) -> None:
        self._written = np.frombuffer(memory, np.int64, 1)
        self._stops = np.frombuffer(memory, np.int16, _STOPS, offset=8)
        self._read = 0

    def write(self, tours: Tours) -> None:
        stops = [_BREAK, *(stop for tour in tours for stop in (*tour, _BREAK))]
        start = int(self._written[0])
        self._stops.put(np.arange(start, start + len(stops)), stops, mode="wrap")
        self._written[0] = start + len(stops)

    def read(self) -> list[tuple[int, ...]]:
        """The tours that were written since the last call, and are still there."""
        end = int(self._written[0])
        stops = self._stops.take(np.arange(max(self._read, end - _STOPS), end), mode="wrap")
        self._read = end
        pieces = np.split(stops, np.flatnonzero(stops == _BREAK))[1:-1]
        return [tuple(piece[1:].tolist()) for piece in pieces if len(piece) > 1]
