"""What a reader finds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.fleet import Cargo, Kind
from portfolio.problem.instance import Instance


@dataclass
class Contents:
    """A file's arrays, already checked, with the bases last and a diagonal of 0.

    A format that has features gives `fleet` and `cargo`. `capacities` and `sizes` then only repeat
    their first unit.
    """

    capacities: Ints
    sizes: Ints
    distances: Ints
    coordinates: Floats | None = None
    node_ids: tuple[int, ...] | None = None
    fleet: list[Kind] | None = None
    cargo: Cargo | None = None

    @classmethod
    def of(
        cls,
        fleet: list[Kind],
        cargo: Cargo,
        distances: Ints,
        coordinates: Floats | None,
        node_ids: tuple[int, ...],
    ) -> Contents:
        capacities = np.array([kind.capacity[0] for kind in fleet])
        return cls(capacities, cargo.sizes[:, 0], distances, coordinates, node_ids, fleet, cargo)

    def to_instance(self, name: str, scale: float | None) -> Instance:
        """Hand the arrays over: a copy of the largest matrix would take another 290 MB."""
        display = {"coordinates": self.coordinates, "node_ids": self.node_ids, "scale": scale}
        if self.fleet is not None and self.cargo is not None:
            return Instance.assemble(self.fleet, self.cargo, self.distances, name=name, **display)
        return Instance.adopt(self.capacities, self.sizes, self.distances, name=name, **display)


def numbered_nodes(order: Ints, first: int = 1) -> tuple[int, ...] | None:
    """The file's own numbers for the nodes in `order`, where the depot has moved to the end."""
    return None if order[-1] == len(order) - 1 else tuple((order + first).tolist())
