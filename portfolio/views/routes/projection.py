"""The page's map in SVG's terms: y runs down, and the places span `SIDE` units."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from portfolio.problem.arrays import Floats

SIDE = 10_000
_METRES_PER_DEGREE = 111_195
_LEAST_DEGREES = 0.001


class Projection:
    """On the globe it is equirectangular, and true to scale at the places' mean latitude."""

    def __init__(self, places: Floats, on_globe: bool) -> None:
        self._origin, self._on_globe = places[-1], on_globe
        across = np.cos(np.radians(places[:, 1].mean())) if on_globe else 1
        self._stretch = np.array([across, -1.0])
        extent = float(np.ptp(self(places), axis=0).max())
        extent = max(extent, _LEAST_DEGREES) if on_globe else extent or 1
        self._stretch *= SIDE / extent
        self.metres_per_unit = _METRES_PER_DEGREE * extent / SIDE if on_globe else None

    def __call__(self, points: ArrayLike) -> Floats:
        offsets = np.asarray(points) - self._origin
        if self._on_globe:
            offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180  # the short way across the date line
        projected: Floats = offsets * self._stretch
        return projected

    def path(self, lines: Iterable[ArrayLike]) -> str:
        """An SVG path's `d`."""
        return "".join(
            "M" + " ".join(f"{value:.1f}" for value in self(line).ravel().tolist())
            for line in lines
        )
