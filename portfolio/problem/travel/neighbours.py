"""Each point's nearest others, from a k-d tree."""

import numpy as np

from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.travel.geometries import Norm

_POWERS = {Norm.EUCLIDEAN: 2, Norm.MANHATTAN: 1, Norm.MAXIMUM: np.inf, Norm.ARC: 2}
"""Minkowski's p. Chords are in the same order as their arcs."""


class Spots:
    """Points, grouped by where they lie: a tree over many equal points is as slow as no tree."""

    def __init__(self, places: Floats, norm: Norm) -> None:
        self._members = np.lexsort(places.T)
        ordered = places[self._members]
        is_first = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
        self._starts = np.flatnonzero(is_first)
        self._sizes = np.diff(self._starts, append=len(places))
        self._places, self._power = ordered[is_first], _POWERS[norm]
        self._ranks = self._members.argsort()
        self._spot_of = (is_first.cumsum() - 1)[self._ranks]

    @property
    def firsts(self) -> Ints:
        """One point of each spot."""
        return self._members[self._starts]

    def nearest_apart(self) -> Ints:
        """For each point, the nearest that lies elsewhere, if any does."""
        spots: Ints = self._nearest_spots(1)[self._spot_of, -1]
        return self.firsts[spots]

    def nearest(self, count: int) -> Ints:
        """Each point reads a spot's points in a ring, from its own rank, so that none is a hub."""
        spots = self._nearest_spots(count)[self._spot_of]
        ends = np.minimum(self._sizes[spots].cumsum(axis=1), count + 1)
        taken = np.diff(ends, prepend=0).ravel()
        spot = spots.ravel().repeat(taken).reshape(-1, count + 1)
        first_column = (ends.ravel() - taken).repeat(taken).reshape(spot.shape)
        rank = self._ranks - self._starts[self._spot_of]
        turn = (rank[:, None] + np.arange(count + 1) - first_column) % self._sizes[spot]
        ranks: Ints = self._starts[spot] + turn
        return self._members[ranks[:, 1:]]

    def _nearest_spots(self, count: int) -> Ints:
        """Each spot itself, and then its `count` nearest, or all that there are."""
        from scipy.spatial import KDTree  # slow to load, and needed only without a matrix

        own = np.arange(len(self._places))[:, None]
        columns = range(1, min(count + 1, len(own)) + 1)
        found = KDTree(self._places).query(self._places, columns, p=self._power)[1]
        # A gap that is too small to square ties with the spot itself.
        others = np.take_along_axis(found, (found == own).argsort(axis=1, kind="stable"), axis=1)
        return np.hstack([own, others[:, :-1]])
