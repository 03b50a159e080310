"""Cutting a line where it crosses 180°, so that a map does not draw it round the world."""

from itertools import pairwise

from portfolio.problem.arrays import Floats

Point = list[float]


def cut_at_date_line(line: Floats) -> list[list[Point]]:
    """The parts of a line of longitudes and latitudes. Each leg goes the short way round."""
    points = line.tolist()
    parts = [points[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            share = (edge - lon) / (next_lon + 2 * edge - lon or 1)
            crossing = round(lat + share * (next_lat - lat), 7)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts
