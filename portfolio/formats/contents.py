"""What a reader is asked for, and what it finds."""

from __future__ import annotations

import numbers
from dataclasses import dataclass

from portfolio.errors import InputError
from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.instance import MAX_COURIERS, Instance, check_scale


@dataclass(frozen=True)
class ReadOptions:
    couriers: int | None = None
    scale: float | None = None
    depot: int | None = None

    def __post_init__(self) -> None:
        couriers, depot = self.couriers, self.depot
        if couriers is not None and not (
            isinstance(couriers, numbers.Integral) and 1 <= couriers <= MAX_COURIERS
        ):
            raise InputError(f"--couriers must be from 1 to {MAX_COURIERS}, not {couriers!r}")
        check_scale(self.scale, "--scale")
        if depot is not None and not (isinstance(depot, numbers.Integral) and depot >= 0):
            raise InputError(f"--depot must be a node's number, from 1, not {depot!r}")


@dataclass
class Contents:
    """A file's arrays, already checked, with the depot last and a diagonal of 0."""

    capacities: Ints
    sizes: Ints
    distances: Ints
    coordinates: Floats | None = None
    node_ids: tuple[int, ...] | None = None

    def to_instance(self, name: str, scale: float | None) -> Instance:
        """Hand the arrays over: a copy of the largest matrix would take another 200 MB."""
        display = {"coordinates": self.coordinates, "node_ids": self.node_ids, "scale": scale}
        return Instance.adopt(self.capacities, self.sizes, self.distances, name=name, **display)


def numbered_nodes(order: Ints, first: int = 1) -> tuple[int, ...] | None:
    """The file's own numbers for the nodes in `order`, where the depot has moved to the end."""
    return None if order[-1] == len(order) - 1 else tuple((order + first).tolist())
