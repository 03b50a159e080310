"""Distances that are worked out from coordinates on demand, where a matrix would be too large."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np

from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.fleet import MAX_ITEMS
from portfolio.problem.travel.geometries import Geometry, Norm, norms
from portfolio.problem.travel.neighbours import Spots
from portfolio.problem.travel.rounding import Rounding

MOST_AT_ONCE = 2**23
"""The distances that one look-up may ask for: 64 MB."""
_RELATIVE_NOISE = 1e-7
"""The share of a length by which floating point may move it. Arcs to the antipodes come closest."""


class NoMatrix(TypeError):
    """Code that needs a full matrix has met an instance without one."""


def fits_a_matrix(items: int) -> bool:
    return items <= MAX_ITEMS


@dataclass(frozen=True, eq=False)
class Points:
    """Stands in for a symmetric matrix: it has a `len`, and takes indices, index arrays and slices.

    For compiled code, two different nodes are `floor(factor * norm + offset)` apart, by the `norm`
    between their `places`. Floating point may rarely put that one off the true distance.
    """

    geometry: Geometry
    coordinates: Floats
    """A row for each node, as the geometry reads them."""
    scale: float = 1
    rounding: Rounding = Rounding.NEAREST
    open_end: bool = False
    """Whether one more node follows, which has no place and is 0 away from all."""

    def __reduce__(self) -> tuple[type[Points], tuple[object, ...]]:
        return Points, tuple(getattr(self, field.name) for field in fields(self))

    def __len__(self) -> int:
        return len(self.coordinates) + self.open_end

    def __getitem__(self, key: Any) -> Ints:
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        tails, heads = self._nodes[rows], self._nodes[columns]
        if isinstance(rows, slice) or isinstance(columns, slice):
            tails = tails.reshape(tails.shape + (1,) * heads.ndim)
        if np.broadcast(tails, heads).size > MOST_AT_ONCE:
            self._refuse()
        apart = tails != heads
        if self.open_end:
            apart = apart & (np.maximum(tails, heads) < len(self.coordinates))
        distances: Ints = self.rounding(self.exact(tails, heads)).astype(np.int64) * apart
        return distances

    def __array__(self, *_: object, **__: object) -> NoReturn:
        self._refuse()

    def __iter__(self) -> NoReturn:
        self._refuse()

    def as_distances(self) -> Ints:
        """For an `Instance`, whose users tell by its `points` whether they hold a true array."""
        return cast(Ints, self)

    def among(self, nodes: Ints | list[int]) -> Points:
        return replace(self, coordinates=self.coordinates[nodes], open_end=False)

    @cached_property
    def places(self) -> Floats:
        """A row of three for each node."""
        axes = self.geometry.places(self.coordinates)
        places = np.zeros((len(self.coordinates), 3))
        places[:, : len(axes)] = axes.T
        places.flags.writeable = False
        return places

    @property
    def norm(self) -> Norm:
        return self.geometry.norm

    @property
    def factor(self) -> float:
        return float(self.geometry.unit * self.scale)

    @property
    def offset(self) -> float:
        return float(self.rounding.value)

    def nearest(self, count: int) -> Ints:
        """A row for each place: its `count` nearest others, or all of them, nearest first."""
        return self._spots.nearest(min(count, len(self.coordinates) - 1))

    def exact(self, tails: Ints | int, heads: Ints | int) -> Floats:
        """The lengths at the scale, before rounding."""
        axes = self._axes
        return self.geometry.lengths(axes.take(tails, 1), axes.take(heads, 1)) * self.scale

    def at_least(self, exact: Floats) -> Floats:
        """What is sure to be left of these lengths, whatever floating point does."""
        return exact * (1 - _RELATIVE_NOISE) - 2 * self.geometry.noise * self.factor

    @cached_property
    def spacing(self) -> Floats:
        """From each node to the nearest that lies elsewhere, before rounding. 0 if none does."""
        return self.exact(self._nodes[: len(self.coordinates)], self._spots.nearest_apart())

    @property
    def distinct(self) -> Ints:
        """One node for each spot at which any lie."""
        return self._spots.firsts

    @cached_property
    def farthest(self) -> Floats:
        """For each node, a length that none from it passes before rounding."""
        axes = self.places.T
        low, high = axes.min(axis=1, keepdims=True), axes.max(axis=1, keepdims=True)
        corners = np.where(axes - low > high - axes, low, high)
        reach = norms(self.norm, axes, corners) * (1 + _RELATIVE_NOISE) + self.geometry.noise
        return reach * self.factor

    @cached_property
    def _nodes(self) -> Ints:
        return np.arange(len(self))

    @cached_property
    def _axes(self) -> Floats:
        return np.pad(self.geometry.axes(self.coordinates), ((0, 0), (0, int(self.open_end))))

    @cached_property
    def _spots(self) -> Spots:
        return Spots(self.places, self.norm)

    def _refuse(self) -> NoReturn:
        raise NoMatrix(
            f"these {len(self):,} nodes have no full matrix: look up at most {MOST_AT_ONCE:,} "
            "distances at a time, as [tails, heads]"
        )

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> NoReturn:
            hint = ": they stand in for a matrix that is too large" * hasattr(np.ndarray, name)
            raise AttributeError(f"Points have no {name!r}{hint}")
