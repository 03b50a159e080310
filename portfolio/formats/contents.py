"""What a reader is asked for, and what it finds."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass

from portfolio.errors import InputError
from portfolio.formats.values import Floats
from portfolio.problem.instance import MAX_COURIERS, Instance, Ints


@dataclass(frozen=True)
class ReadOptions:
    couriers: int | None = None
    scale: float | None = None

    def __post_init__(self) -> None:
        couriers, scale = self.couriers, self.scale
        if couriers is not None and not (
            isinstance(couriers, numbers.Integral) and 1 <= couriers <= MAX_COURIERS
        ):
            raise InputError(f"--couriers must be from 1 to {MAX_COURIERS}, not {couriers!r}")
        if scale is not None and not (isinstance(scale, numbers.Real) and 0 < scale < math.inf):
            raise InputError(f"--scale must be a number above 0, not {scale!r}")


@dataclass
class Contents:
    """A file's arrays, already checked, with the depot last and a diagonal of 0."""

    capacities: Ints
    sizes: Ints
    distances: Ints
    coordinates: Floats | None = None
    node_ids: tuple[int, ...] | None = None

    def to_instance(self, name: str) -> Instance:
        """Hand the arrays over: a copy of the largest matrix would take another 200 MB."""
        for array in (self.capacities, self.sizes, self.distances):
            array.flags.writeable = False
        instance = Instance.adopt(self.capacities, self.sizes, self.distances)
        instance.name = name
        instance.coordinates, instance.node_ids = self.coordinates, self.node_ids
        return instance
