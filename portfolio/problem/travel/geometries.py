"""How coordinates give lengths, before any rounding.

A matrix and `Points` both take their lengths from here, so they agree to the last digit.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

import numpy as np

from portfolio.problem.arrays import Floats

EARTH_RADIUS = 6_371_008.8
"""The mean radius in metres."""
# TSPLIB's own constants: the published optima depend on these digits.
_TSPLIB_PI = 3.141592
_TSPLIB_RADIUS = 6378.388


class Norm(IntEnum):
    EUCLIDEAN = 0
    MANHATTAN = 1
    MAXIMUM = 2
    ARC = 3
    """Between places on the unit sphere: 2 asin(chord / 2)."""


def _by_axis(coordinates: Floats) -> Floats:
    return np.ascontiguousarray(coordinates.T)


@dataclass(frozen=True)
class Geometry:
    """A length is `unit` times the `norm` between two `places`. `lengths` has the exact recipe."""

    name: str
    """Part of a fingerprint."""
    lengths: Callable[[Floats, Floats], Floats]
    """From each point to its partner. Both are as `axes` gives them, and are broadcast."""
    norm: Norm
    unit: float = 1.0
    axes: Callable[[Floats], Floats] = _by_axis
    """Takes a row for each point, and gives a row for each axis."""
    places: Callable[[Floats], Floats] = _by_axis
    """Likewise."""
    noise: float = 0.0
    """The most by which floating point moves the norm of two points that are close."""

    def between(self, first: Floats, second: Floats) -> Floats:
        """From each point to its partner, with a row for each point."""
        return self.lengths(self.axes(first), self.axes(second))


def norms(norm: Norm, first: Floats, second: Floats) -> Floats:
    """Each has a row for each axis."""
    return _NORMS[norm](first, second)


def _gaps(first: Floats, second: Floats) -> Iterator[Floats]:
    return (a - b for a, b in zip(first, second, strict=True))


def _squares(first: Floats, second: Floats) -> Floats:
    squares: Floats = reduce(np.add, (gap * gap for gap in _gaps(first, second)))
    return squares


def _euclidean(first: Floats, second: Floats) -> Floats:
    return np.sqrt(_squares(first, second))


def _manhattan(first: Floats, second: Floats) -> Floats:
    return reduce(np.add, map(np.abs, _gaps(first, second)))


def _maximum(first: Floats, second: Floats) -> Floats:
    return reduce(np.maximum, map(np.abs, _gaps(first, second)))


def _arc(first: Floats, second: Floats) -> Floats:
    arcs: Floats = 2 * np.arcsin(np.minimum(_euclidean(first, second) / 2, 1))
    return arcs


def _pseudo_euclidean(first: Floats, second: Floats) -> Floats:
    return np.sqrt(_squares(first, second) / 10)


def _great_circle(first: Floats, second: Floats) -> Floats:
    return EARTH_RADIUS * _arc(first, second)


def _on_unit_sphere(lon: Floats, lat: Floats) -> Floats:
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _globe_places(degrees: Floats) -> Floats:
    return _on_unit_sphere(*np.radians(degrees).T)


def _tsplib_radians(coordinates: Floats) -> Floats:
    """Latitude and longitude are written with degrees before the point and minutes after."""
    axes = _by_axis(coordinates)
    degrees = np.trunc(axes)
    return _TSPLIB_PI * (degrees + 5 * (axes - degrees) / 3) / 180


def _tsplib_places(coordinates: Floats) -> Floats:
    return _on_unit_sphere(*_tsplib_radians(coordinates)[::-1])


def _tsplib_circle(first: Floats, second: Floats) -> Floats:
    q1 = np.cos(first[1] - second[1])
    q2 = np.cos(first[0] - second[0])
    q3 = np.cos(first[0] + second[0])
    lengths: Floats = _TSPLIB_RADIUS * np.arccos((((1 + q1) * q2 - (1 - q1) * q3) / 2).clip(-1, 1))
    return lengths


_NORMS: dict[Norm, Callable[[Floats, Floats], Floats]] = {
    Norm.EUCLIDEAN: _euclidean,
    Norm.MANHATTAN: _manhattan,
    Norm.MAXIMUM: _maximum,
    Norm.ARC: _arc,
}

EUCLIDEAN = Geometry("euclidean", _euclidean, Norm.EUCLIDEAN)
MANHATTAN = Geometry("manhattan", _manhattan, Norm.MANHATTAN)
MAXIMUM = Geometry("maximum", _maximum, Norm.MAXIMUM)
TSPLIB_ATT = Geometry("att", _pseudo_euclidean, Norm.EUCLIDEAN, 0.1**0.5)
TSPLIB_GEO = Geometry(
    "geo", _tsplib_circle, Norm.ARC, _TSPLIB_RADIUS, _tsplib_radians, _tsplib_places, noise=1e-7
)
GLOBE = Geometry(
    "globe", _great_circle, Norm.ARC, EARTH_RADIUS, _globe_places, _globe_places, noise=1e-14
)
"""Great circles in metres, from longitude and latitude."""
