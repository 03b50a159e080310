"""Rounding distances to whole numbers, and noticing when too little of them is left."""

import math
from enum import Enum

import numpy as np

from portfolio.problem.arrays import Floats

_TOLERATED_ERROR = 0.2
"""Of the short distances, which make up good tours. At 1 unit they are off by a quarter."""
_AMPLE_LENGTH = 10
"""A typical short distance, at the scale that is advised."""


def nearest_whole(lengths: Floats) -> Floats:
    return np.floor(lengths + 0.5)


class Rounding(Enum):
    """Each value is what to add to a length before rounding it down."""

    DOWN = 0.0
    NEAREST = 0.5
    UP = 1 - 1e-6
    """Nearly: the call itself is exact."""
    ABOVE = 1.0

    def __call__(self, lengths: Floats) -> Floats:
        return np.ceil(lengths) if self is Rounding.UP else np.floor(lengths + self.value)


class RoundingLoss:
    """Is shown a matrix row by row, and keeps what rounding did to each row's shortest distance."""

    def __init__(self) -> None:
        self._shortest: list[float] = []
        self._error = 0.0

    def see(self, exact: Floats, rounded: Floats) -> None:
        lengths = np.where(exact > 0, exact, np.inf)
        if lengths.min(initial=np.inf) < np.inf:
            nearest = lengths.argmin()
            self._shortest.append(float(exact[nearest]))
            self._error += abs(float(rounded[nearest] - exact[nearest]))

    def see_shortest(self, exact: Floats, rounded: Floats) -> None:
        """In place of the rows, the shortest distance of each that is not 0."""
        self._shortest += exact[exact > 0].tolist()
        self._error += float(np.abs(rounded - exact)[exact > 0].sum())

    def warning(self, scale: float | None, option: str) -> str | None:
        """`option` is how the user writes a scale, up to its number."""
        if not self._shortest:
            return None
        typical = max(float(np.median(self._shortest)), 1e-100)
        if self._error <= _TOLERATED_ERROR * typical * len(self._shortest):
            return None
        better = (scale or 1) * 10 ** max(math.ceil(math.log10(_AMPLE_LENGTH / typical)), 1)
        return (
            f"rounding to whole numbers wipes out much of the short distances, which are about "
            f"{typical / (scale or 1):.2g}: {option}{better:.12g} keeps them"
        )
