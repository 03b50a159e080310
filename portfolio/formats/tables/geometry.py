"""Distances between points, on the globe or in the plane."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.parts import Stops
from portfolio.formats.tables.sheet import some
from portfolio.problem.arrays import Floats
from portfolio.problem.travel.geometries import EUCLIDEAN, GLOBE, Geometry
from portfolio.problem.travel.points import Points

_BLOCK_CELLS = 1 << 15
_FAR_METRES = 50_000
_FAR_TIMES = 20
"""A stop is far if it is this many times as far from the middle as the typical stop."""


def blocks(rows: int) -> Iterator[slice]:
    """Rows of a square matrix, so few at a time that the temporaries stay in the cache."""
    step = max(1, _BLOCK_CELLS // rows)
    return (slice(start, start + step) for start in range(0, rows, step))


def geometry_of(geographic: bool) -> Geometry:
    return GLOBE if geographic else EUCLIDEAN


def between(first: Floats, second: Floats, geographic: bool) -> Floats:
    """From each point to its partner. Great circles, in metres, if they are lon and lat."""
    return geometry_of(geographic).between(first, second)


def distance_matrix(points: Points) -> Floats:
    """Unrounded."""
    axes = points.geometry.axes(points.coordinates)
    matrix = np.empty((len(points), len(points)))
    for rows in blocks(len(points)):
        matrix[rows] = points.geometry.lengths(axes[:, rows, None], axes[:, None, :])
    return matrix


def check_strays(stops: Stops, *, refuse: bool) -> None:
    """Name the stops that are far from all others. With `refuse`, a clear slip is an error."""
    points = stops.points
    if points is None or len(points) < 3:
        return
    middle = np.median(points, axis=0)[None]
    away = between(points, middle, stops.geographic)
    reach = _FAR_TIMES * float(np.median(away))
    far = np.flatnonzero(away > (max(reach, _FAR_METRES) if stops.geographic else reach or np.inf))
    for row in far.tolist() if stops.geographic and refuse else []:
        swapped = between(points[[row], ::-1], middle, geographic=True)[0]
        if swapped * _FAR_TIMES < away[row] or swapped < reach or not points[row].any():
            slip = "lat and lon seem swapped" if points[row].any() else "0, 0 is in the ocean"
            where = f"{quoted(stops.names[row])} is {away[row] / 1000:,.0f} km from the others"
            raise stops.origin.error(f"{where}: {slip}", stops.places[row])
    if len(far):
        listed = some((f"{stops.places[row]} ({quoted(stops.names[row])})" for row in far), str)
        stops.origin.notice(f"far from the other stops, so check the coordinates: {listed}")
