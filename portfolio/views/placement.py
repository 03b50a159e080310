"""Where to draw the items: at their coordinates, or where the distances suggest.

Points are placed by landmark MDS (de Silva and Tenenbaum): classical scaling of a few far-flung
nodes, then every other node from its distances to those.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.bounds import paths_from
from portfolio.problem.instance import Instance
from portfolio.views.history import Floats

ESTIMATED = "No coordinates: the points are placed from the distance matrix."

_FEWEST_LANDMARKS, _MOST_LANDMARKS = 6, 40
_LANDMARK_BUDGET = 6_000
"""Landmarks times nodes; each landmark costs a run of Dijkstra's algorithm."""
_CLOSED_ROAD_JUMP = 1_000
_SAMPLED_ROWS = 50
_MOST_LABELS = 30

Roads = NDArray[np.float32]


@dataclass(frozen=True)
class Placement:
    points: Floats
    """A row of x and y per node, the bases last."""
    estimated: bool
    geographic: bool = False
    """Whether the points are longitudes and latitudes."""

    @property
    def flat(self) -> Floats:
        """The points at one scale in both directions."""
        return _projected(self.points) if self.geographic else self.points


def place(instance: Instance) -> Placement:
    coordinates = instance.coordinates
    if coordinates is not None and np.isfinite(coordinates).all():
        return Placement(coordinates, estimated=False, geographic=instance.geographic)
    landmarks, reach = _survey(_two_way_roads(instance))
    return Placement(_triangulate(landmarks, reach), estimated=True)


def labelled_nodes(instance: Instance) -> list[int]:
    """The items if they are few, and likewise the bases, except a lone depot with no name."""
    items, bases = range(instance.items), range(instance.items, len(instance.distances))
    groups = (items, bases) if instance.names or instance.bases > 1 else (items,)
    return [node for group in groups if len(group) <= _MOST_LABELS for node in group]


def _projected(degrees: Floats) -> Floats:
    """The equirectangular projection, true at the middle latitude and across the date line."""
    longitude, latitude = degrees.T
    east = (longitude - longitude[-1] + 180) % 360 - 180
    middle = np.radians((latitude.min() + latitude.max()) / 2)
    return np.column_stack([east * np.cos(middle), latitude])


def _two_way_roads(instance: Instance) -> Roads:
    """The shorter direction of each road, unless only that one is free, as on open routes."""
    roads = instance.distances.astype(np.float32)
    if instance.symmetric:
        return roads
    back = np.ascontiguousarray(roads.T)
    both = (roads > 0) & (back > 0)
    np.minimum(roads, back, out=roads, where=both)
    np.maximum(roads, back, out=roads, where=~both)
    return roads


def _survey(roads: Roads) -> tuple[list[int], Floats]:
    """Landmarks, each as far as can be from the earlier ones, and their distances to all nodes."""
    nodes = len(roads)
    wanted = min(max(_LANDMARK_BUDGET // nodes, _FEWEST_LANDMARKS), _MOST_LANDMARKS, nodes)
    longest_open = _longest_open_road(roads)
    landmarks, rows = [], []
    nearest = np.full(nodes, np.inf)
    landmark = nodes - 1
    for _ in range(wanted):
        row = paths_from(roads, landmark).astype(np.float64)
        cut_off = row > _CLOSED_ROAD_JUMP * longest_open
        row[cut_off] = max(row[~cut_off].max(), longest_open)
        landmarks.append(landmark)
        rows.append(row)
        nearest = np.minimum(nearest, row)
        landmark = int(nearest.argmax())
    return landmarks, np.array(rows)


def _longest_open_road(roads: Roads) -> float:
    """The longest of the sampled roads below the first huge jump in their lengths."""
    lengths = np.unique(roads[:: max(len(roads) // _SAMPLED_ROWS, 1)])
    lengths = lengths[lengths > 0]
    jumps = np.flatnonzero(lengths[1:] > _CLOSED_ROAD_JUMP * lengths[:-1])
    return float(lengths[jumps[0]] if len(jumps) else lengths.max(initial=1))


def _triangulate(landmarks: list[int], reach: Floats) -> Floats:
    squares = reach**2
    between = (squares[:, landmarks] + squares[:, landmarks].T) / 2
    centring = np.eye(len(landmarks)) - 1 / len(landmarks)
    spreads, axes = np.linalg.eigh(-centring @ between @ centring / 2)
    points = np.zeros((reach.shape[1], 2))
    for axis, (spread, direction) in enumerate(zip(spreads[:-3:-1], axes.T[::-1], strict=False)):
        if spread > 1e-9 * max(spreads[-1], 1):
            points[:, axis] = (between.mean(axis=1) - squares.T) @ direction / (2 * spread**0.5)
    return points
