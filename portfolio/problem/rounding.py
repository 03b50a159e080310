"""Rounding distances to whole numbers, and noticing when too little of them is left."""

import math

import numpy as np

from portfolio.problem.arrays import Floats

_TOLERATED_ERROR = 0.2
"""Of the short distances, which make up good tours. At 1 unit they are off by a quarter."""
_AMPLE_LENGTH = 10
"""A typical short distance, at the scale that is advised."""


def nearest_whole(lengths: Floats) -> Floats:
    return np.floor(lengths + 0.5)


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
