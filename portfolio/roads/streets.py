"""The lines of a map's roads, read from its tiles."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.roads import engine

Box = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""
Line = list[tuple[float, float]]

_MOST_POINTS = 150_000
"""Of each class of road. A box that has more is too large for that class to be seen."""
_MAIN_LEVELS, _LOCAL_LEVELS = [0, 1], [2]


class Streets(NamedTuple):
    main: list[Line]
    local: list[Line]


def streets_within(tiles: Path, box: Box) -> Streets:
    from valhalla.baldr.utils import GraphUtils

    graph = engine.opened(GraphUtils, tiles)
    return Streets(*(_lines(graph, tiles, box, each) for each in (_MAIN_LEVELS, _LOCAL_LEVELS)))


def _lines(graph: Any, tiles: Path, box: Box, levels: list[int]) -> list[Line]:
    west, south, east, north = box
    lines, points = [], 0
    for line in _edges(graph, tiles, box, levels):
        # Each road is there in both directions.
        if line <= line[::-1] and any(west <= x <= east and south <= y <= north for x, y in line):
            lines.append(line)
            if (points := points + len(line)) > _MOST_POINTS:
                return []
    return lines


def _edges(graph: Any, tiles: Path, box: Box, levels: list[int]) -> Iterator[Line]:
    from valhalla.baldr.utils import get_tile_ids_from_bbox

    for tile in get_tile_ids_from_bbox(*box, levels):
        if (tiles / tile).exists():
            for number in range(graph.get_graph_tile_header(tile).directededgecount):
                yield graph.get_edge_shape(tile + number)
