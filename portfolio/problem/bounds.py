"""The simple lower bound, and the shortest paths behind it."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.instance import CLOSED, Instance, Ints

Number = TypeVar("Number", np.int64, np.float32)

_SETTLED = 2**62


def simple_bound(instance: Instance) -> int:
    """The longest round trip from the depot to one item, over shortest paths."""
    return int(round_trips(instance).max())


def cut_off_item(instance: Instance) -> int | None:
    """An item to which, or from which, no open road leads."""
    cut_off = round_trips(instance) >= CLOSED
    return int(cut_off.argmax()) if instance.has_closed_roads and cut_off.any() else None


def round_trips(instance: Instance) -> Ints:
    """For each node, a length that no tour through it can beat."""
    outward = paths_from(instance.distances, instance.depot)
    if instance.symmetric:
        return 2 * outward
    return outward + paths_from(instance.distances.T, instance.depot)


def paths_from(distances: NDArray[Number], source: int) -> NDArray[Number]:
    """Dijkstra's algorithm."""
    reach: NDArray[Number] = distances[source].copy()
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
