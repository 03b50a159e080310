"""TSPLIB's distance functions and matrix layouts, as defined in Reinelt's TSPLIB 95."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.values import Values
from portfolio.problem.arrays import MAX_VALUE, Floats, Ints
from portfolio.problem.travel.geometries import (
    EUCLIDEAN,
    MANHATTAN,
    MAXIMUM,
    TSPLIB_ATT,
    TSPLIB_GEO,
    Geometry,
)
from portfolio.problem.travel.points import Points, fits_a_matrix
from portfolio.problem.travel.rounding import Rounding


@dataclass(frozen=True)
class Metric:
    dimensions: int
    geometry: Geometry
    rounding: Rounding | None = Rounding.NEAREST
    """None where the format means the lengths to stay unrounded."""

    def distances(self, coordinates: Floats, items: int, scale: float | None, span: Span) -> Ints:
        """With a scale, the true lengths are multiplied first and rounded only then."""
        source = span.text.source
        rounding = Rounding.NEAREST if scale or not self.rounding else self.rounding
        points = Points(self.geometry, coordinates, scale or 1, rounding)
        distances = (_matrix if fits_a_matrix(items) else _on_demand)(points, scale, span)
        if self.geometry is TSPLIB_GEO and (doubt := _doubt_on_degrees(coordinates)):
            source.notice(doubt)
        if scale is None and self.rounding is None:
            source.notice("rounding the format's exact distances: --scale 100 keeps two decimals")
        return distances

    def on_the_map(self, points: Floats) -> Floats:
        """Each point's x and y."""
        return points[:, [1, 0] if self.geometry is TSPLIB_GEO else [0, 1]]


def _matrix(points: Points, scale: float | None, span: Span) -> Ints:
    geometry, matrix = points.geometry, np.empty((len(points), len(points)), np.int64)
    axes = geometry.axes(points.coordinates)
    for node in range(len(points)):
        lengths = geometry.lengths(axes[:, node], axes) * points.scale
        row = points.rounding(lengths)
        row[node] = lengths[node] = 0
        if not row.max() <= MAX_VALUE:
            raise _too_far("a distance", scale, span)
        matrix[node] = row
        span.text.source.rounding.see(lengths, row)
    return matrix


def _on_demand(points: Points, scale: float | None, span: Span) -> Ints:
    if not points.farthest.max() <= MAX_VALUE:
        raise _too_far("the distance across the map", scale, span)
    span.text.source.rounding.see_shortest(points.spacing, points.rounding(points.spacing))
    return points.as_distances()


def _too_far(what: str, scale: float | None, span: Span) -> InputError:
    scaled = "" if scale is None else f" at --scale {scale:g}"
    return span.error(f"{what} is over the limit of 10^12{scaled}")


def _doubt_on_degrees(points: Floats) -> str | None:
    """What shows that these are not latitudes and longitudes in degrees and minutes."""
    advice = "decimal degrees belong in a table with the columns lat and lon"
    for axis, name, most in ((0, "latitude", 90), (1, "longitude", 360)):
        if len(beyond := points[abs(points[:, axis]) > most, axis]):
            return f"GEO has the latitude first, and no {name} is {beyond[0]:g}: {advice}"
    minutes = (abs(points) % 1 * 100).round(6)
    if (minutes >= 60).any():
        value, most = points.flat[minutes.argmax()], minutes.max()
        return f"GEO reads {value:g} as degrees and {most:g} minutes: {advice}"
    return None


METRICS = {
    "EUC_2D": Metric(2, EUCLIDEAN),
    "EUC_3D": Metric(3, EUCLIDEAN),
    "EXACT_2D": Metric(2, EUCLIDEAN, None),
    "EXACT_3D": Metric(3, EUCLIDEAN, None),
    "CEIL_3D": Metric(3, EUCLIDEAN, Rounding.UP),
    "FLOOR_3D": Metric(3, EUCLIDEAN, Rounding.DOWN),
    "CEIL_2D": Metric(2, EUCLIDEAN, Rounding.UP),
    "FLOOR_2D": Metric(2, EUCLIDEAN, Rounding.DOWN),
    "MAN_2D": Metric(2, MANHATTAN),
    "MAN_3D": Metric(3, MANHATTAN),
    "MAX_2D": Metric(2, MAXIMUM),
    "MAX_3D": Metric(3, MAXIMUM),
    "ATT": Metric(2, TSPLIB_ATT, Rounding.UP),
    "GEO": Metric(2, TSPLIB_GEO, Rounding.ABOVE),
}


@dataclass(frozen=True)
class Triangle:
    """Half of a symmetric matrix, row by row."""

    upper: bool
    diagonal: bool

    def count(self, nodes: int) -> int:
        return nodes * (nodes - 1) // 2 + nodes * self.diagonal

    def matrix(self, values: Values, places: Ints) -> Ints:
        nodes = len(places)
        matrix = np.zeros((nodes, nodes), np.int64)
        for node, place in enumerate(places):
            start = node + 1 - self.diagonal if self.upper else 0
            end = nodes if self.upper else node + self.diagonal
            row = values.take_distances(end - start, node - start)
            matrix[place, places[start:end]] = matrix[places[start:end], place] = row
        return matrix


# One triangle's columns are the other's rows.
TRIANGLES = {
    "UPPER_ROW": Triangle(upper=True, diagonal=False),
    "LOWER_COL": Triangle(upper=True, diagonal=False),
    "LOWER_ROW": Triangle(upper=False, diagonal=False),
    "UPPER_COL": Triangle(upper=False, diagonal=False),
    "UPPER_DIAG_ROW": Triangle(upper=True, diagonal=True),
    "LOWER_DIAG_COL": Triangle(upper=True, diagonal=True),
    "LOWER_DIAG_ROW": Triangle(upper=False, diagonal=True),
    "UPPER_DIAG_COL": Triangle(upper=False, diagonal=True),
}
