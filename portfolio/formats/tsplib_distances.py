"""TSPLIB's distance functions and matrix layouts, as defined in Reinelt's TSPLIB 95."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from portfolio.formats.scanner import Span
from portfolio.formats.values import Values
from portfolio.problem.arrays import MAX_VALUE, Floats, Ints
from portfolio.problem.rounding import nearest_whole

# The standard's own constants: the published optima depend on these digits.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


def _euclidean(axes: Floats, node: int) -> Floats:
    lengths: Floats = np.sqrt(np.square(axes - axes[:, [node]]).sum(axis=0))
    return lengths


def _manhattan(axes: Floats, node: int) -> Floats:
    lengths: Floats = np.abs(axes - axes[:, [node]]).sum(axis=0)
    return lengths


def _maximum(axes: Floats, node: int) -> Floats:
    lengths: Floats = np.abs(axes - axes[:, [node]]).max(axis=0)
    return lengths


def _pseudo_euclidean(axes: Floats, node: int) -> Floats:
    lengths: Floats = np.sqrt(np.square(axes - axes[:, [node]]).sum(axis=0) / 10)
    return lengths


def _geographical(axes: Floats, node: int) -> Floats:
    """Coordinates are latitude and longitude, with degrees before the point and minutes after."""
    degrees = np.trunc(axes)
    latitude, longitude = _PI * (degrees + 5 * (axes - degrees) / 3) / 180
    q1 = np.cos(longitude[node] - longitude)
    q2 = np.cos(latitude[node] - latitude)
    q3 = np.cos(latitude[node] + latitude)
    lengths: Floats = _EARTH_RADIUS * np.arccos((((1 + q1) * q2 - (1 - q1) * q3) / 2).clip(-1, 1))
    return lengths


def _next_above(lengths: Floats) -> Floats:
    return np.floor(lengths + 1)


@dataclass(frozen=True)
class Metric:
    dimensions: int
    lengths: Callable[[Floats, int], Floats]
    rounding: Callable[[Floats], Floats] | None = nearest_whole
    """None where the format means the lengths to stay unrounded."""

    def matrix(self, points: Floats, scale: float | None, section: Span) -> Ints:
        """With a scale, the true lengths are multiplied first and rounded only then."""
        source, axes = section.text.source, np.ascontiguousarray(points.T)
        rounding = nearest_whole if scale or not self.rounding else self.rounding
        matrix = np.empty((len(points), len(points)), np.int64)
        for node in range(len(points)):
            lengths = self.lengths(axes, node) * (scale or 1)
            row = rounding(lengths)
            row[node] = lengths[node] = 0
            if not row.max() <= MAX_VALUE:
                scaled = "" if scale is None else f" at --scale {scale:g}"
                raise section.error(f"a distance is over the limit of 10^12{scaled}")
            matrix[node] = row
            source.rounding.see(lengths, row)
        if self.lengths is _geographical and (doubt := _doubt_on_degrees(points)):
            source.notice(doubt)
        if scale is None and self.rounding is None:
            source.notice("rounding the format's exact distances: --scale 100 keeps two decimals")
        return matrix

    def on_the_map(self, points: Floats) -> Floats:
        """Each point's x and y."""
        return points[:, [1, 0] if self.lengths is _geographical else [0, 1]]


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
    "EUC_2D": Metric(2, _euclidean),
    "EUC_3D": Metric(3, _euclidean),
    "EXACT_2D": Metric(2, _euclidean, None),
    "EXACT_3D": Metric(3, _euclidean, None),
    "CEIL_3D": Metric(3, _euclidean, np.ceil),
    "FLOOR_3D": Metric(3, _euclidean, np.floor),
    "CEIL_2D": Metric(2, _euclidean, np.ceil),
    "FLOOR_2D": Metric(2, _euclidean, np.floor),
    "MAN_2D": Metric(2, _manhattan),
    "MAN_3D": Metric(3, _manhattan),
    "MAX_2D": Metric(2, _maximum),
    "MAX_3D": Metric(3, _maximum),
    "ATT": Metric(2, _pseudo_euclidean, np.ceil),
    "GEO": Metric(2, _geographical, _next_above),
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
