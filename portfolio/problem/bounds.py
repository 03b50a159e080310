"""The simple lower bound, and the shortest paths behind it."""

import numpy as np

from portfolio.problem.instance import Instance, Ints

_SETTLED = 2**62


def simple_bound(instance: Instance) -> int:
    """The longest round trip from the depot to one item, over shortest paths."""
    return int(round_trips(instance).max())


def round_trips(instance: Instance) -> Ints:
    """For each node, a length that no tour through it can beat."""
    outward = paths_from_depot(instance.distances)
    homeward = outward if instance.symmetric else paths_from_depot(instance.distances.T)
    return outward + homeward


def paths_from_depot(distances: Ints) -> Ints:
    """Dijkstra's algorithm from the last node."""
    reach: Ints = distances[-1].copy()
    settled = np.zeros_like(reach)
    for _ in range(len(reach)):
        node = (reach + settled).argmin()
        settled[node] = _SETTLED
        np.minimum(reach, distances[node] + reach[node], out=reach)
    return reach


def closure(distances: Ints) -> Ints:
    """All shortest paths: the largest matrix below `distances` with the triangle inequality."""
    paths = distances.copy()
    for via in range(len(paths)):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths
