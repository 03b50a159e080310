"""A map of the tests' own: a grid of streets, with a catch of each kind around it."""

import os
import sys

import numpy as np
import pytest

from portfolio.roads import engine

BLOCK = 200
"""Metres between the grid's streets, which run from 0 to 7 each way. Row 0 is one-way, eastward."""
_ORIGIN = np.array([10.1, 50.1])
_DEGREES = BLOCK / 111_319.5 / np.array([np.cos(np.radians(_ORIGIN[1])), 1])

needs_valhalla = pytest.mark.skipif(
    engine.remedy() is not None and not (os.environ.get("CI") and sys.version_info >= (3, 12)),
    reason=f"needs {engine.remedy()}",
)


def at(east, north):
    """The longitude and latitude of a point that is given in blocks."""
    return _ORIGIN + _DEGREES * (east, north)


def ways():
    street = {"highway": "residential"}
    for line in range(8):
        yield [(x, line) for x in range(8)], street | {"oneway": "no" if line else "yes"}
        yield [(line, y) for y in range(8)], street
    yield [(2, 2), (3, 3)], {"highway": "footway"}
    yield [(7, 7), (7, 10), (7, 11)], {"highway": "footway"}
    yield [(12, 0), (13, 0), (14, 0)], street  # an island
    yield [(4.4, 4.2), (4.6, 4.2)], street  # a yard that leads nowhere
    yield [(0, 7), (0.5, 6.2), (1.5, 6.2), (2, 7)], street | {"tunnel": "yes", "layer": "-1"}


def write_map(path, roads=None):
    import osmium

    roads = list(ways() if roads is None else roads)
    points = dict.fromkeys(point for line, _ in roads for point in line)
    ids = {point: number for number, point in enumerate(points, 1)}
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf")) as writer:
        for point, number in ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=tuple(at(*point))))
        for number, (line, tags) in enumerate(roads, 1):
            nodes = [ids[point] for point in line]
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    return path


def metres_along(line):
    return float(np.hypot(*(np.diff(line, axis=0) / _DEGREES).T).sum() * BLOCK)
