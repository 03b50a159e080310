"""Lower bounds with no matrix, in near-linear time. docs/internals/bounds.md has the proofs."""

import math
from collections.abc import Iterable
from functools import reduce

import numpy as np

from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.instance import Instance
from portfolio.problem.travel.points import Points

_SHARES = 1 - np.append(0, 0.5 ** np.arange(1, 20))
"""The shares of the straight line that are tried."""


class StraightLines:
    """Stands in for shortest paths, which many short legs that all round down can shorten.

    A leg keeps a share of its straight line, less a shortfall that is 0 unless the leg is short. A
    shortest path leaves each spot once at most, so it keeps that share of the straight line between
    its ends, less the sum of each spot's largest shortfall.
    """

    def __init__(self, points: Points) -> None:
        self._points = points
        spacing = points.spacing[points.distinct]
        loss = 1 - points.offset - float(points.at_least(np.zeros(1))[0])
        shortest = np.maximum(points.at_least(spacing), 0)
        self._shortfalls = np.maximum(loss - np.outer(1 - _SHARES, shortest), 0).sum(axis=1)

    def paths_from(self, sources: Iterable[int]) -> Ints:
        """For each node, no more than its shortest path from any of the sources."""
        points, nodes = self._points, np.arange(len(self._points))
        lines: Floats = reduce(np.minimum, (points.exact(source, nodes) for source in sources))
        # Once for the error in this line, and once for that in the legs.
        lines = points.at_least(points.at_least(lines))
        best = int((_SHARES * lines.max() - self._shortfalls).argmax())
        paths: Floats = np.ceil(_SHARES[best] * lines - self._shortfalls[best])
        return np.maximum(paths, 0).astype(np.int64)


def neighbour_bound(instance: Instance, points: Points) -> int:
    """Each item has half of two legs, at best to its two nearest, and the fleet shares them out."""
    items = instance.items
    if items < 2:
        return 0
    near = points.nearest(2)[:items]
    near[:, 1] = np.where(near[:, 0] >= items, near[:, 0], near[:, 1])  # to a base and back
    lengths = points.at_least(points.at_least(points.exact(np.arange(items)[:, None], near)))
    legs = np.maximum(np.floor(lengths + points.offset), 0).astype(np.int64)
    open_tours = sum(kind.end is None for kind in instance.fleet)
    spared = np.sort(legs.max(axis=1))[::-1][:open_tours]
    travel = -(-int(legs.sum() - spared.sum()) // 2)
    speeds = [kind.speed for kind in instance.fleet]
    return math.ceil((travel + min(speeds) * int(instance.service.sum())) / sum(speeds))
