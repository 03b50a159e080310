"""Shared memory: the instance and the current bounds, and the tours that workers show each other.

Nothing here takes a lock or waits, so a suspended or killed worker holds nobody up.
"""

import mmap
import os
import pickle
import tempfile
import zlib
from dataclasses import dataclass

import numpy as np

from portfolio.approaches.contract import Bounds
from portfolio.problem.instance import Instance
from portfolio.race.ring import TourRing

_SLOT = np.dtype(
    [
        ("cores", "i8"),
        ("limit", "i8"),
        ("reach", "i8"),
        ("proof_seconds", "f8"),
        ("activity", "S96"),
    ]
)


@dataclass(frozen=True)
class Layout:
    """Where things lie: a header, a slot per worker, the pickled bounds, the ring, the instance."""

    couriers: int
    items: int
    slots: int
    nodes: int
    """The side of the matrix, or 0. After it lie the other parts of the instance, pickled."""

    @property
    def bounds_at(self) -> int:
        return 24 + self.slots * _SLOT.itemsize

    @property
    def ring_at(self) -> int:
        return self.bounds_at + 1024 + 16 * self.items + 40 * self.couriers

    @property
    def instance_at(self) -> int:
        end = self.ring_at + TourRing.BYTES
        return end + -end % mmap.ALLOCATIONGRANULARITY


class Board:
    """One race's shared memory. A worker's slot holds its grant and what it says of itself."""

    def __init__(self, descriptor: int, layout: Layout) -> None:
        self.descriptor, self.layout = descriptor, layout
        self._memory = mmap.mmap(descriptor, layout.instance_at)
        self._header = np.frombuffer(self._memory, np.int64, 3)  # version, size, checksum
        self.slots = np.frombuffer(self._memory, _SLOT, layout.slots, offset=24)
        self.ring = TourRing(memoryview(self._memory)[layout.ring_at :])
        self._version = 0

    @classmethod
    def create(cls, instance: Instance, slots: int) -> "Board":
        matrix = instance.matrix if instance.points is None else np.empty(0, np.int64)
        layout = Layout(instance.couriers, instance.items, slots, len(matrix))
        descriptor = _nameless_file()
        with open(descriptor, "wb", closefd=False) as file:
            file.seek(layout.instance_at)
            file.write(matrix.data)
            parts = instance.fleet, instance.cargo, len(instance.distances), instance.points
            pickle.dump(
                (*parts, {"coordinates": instance.coordinates, "scale": instance.scale}), file
            )
        board = cls(descriptor, layout)
        board.slots["limit"], board.slots["proof_seconds"] = -1, np.inf
        return board

    def instance(self) -> Instance:
        """The instance, whose matrix is read-only and not copied."""
        offset, nodes = self.layout.instance_at, self.layout.nodes
        memory = mmap.mmap(self.descriptor, 0, access=mmap.ACCESS_READ, offset=offset)
        matrix = np.frombuffer(memory, np.int64, nodes * nodes).reshape(nodes, nodes)
        fleet, cargo, places, points, drawn = pickle.loads(memory[matrix.nbytes :])
        if points is not None:
            return Instance.assemble(fleet, cargo, points)
        return Instance.assemble(fleet, cargo, matrix[:places, :places], matrix=matrix, **drawn)

    def post(self, bounds: Bounds) -> None:
        data, start = pickle.dumps(bounds), self.layout.bounds_at
        self._memory[start : start + len(data)] = data
        self._header[1:] = len(data), zlib.crc32(data)
        self._header[0] += 1

    def news(self) -> Bounds | None:
        """The bounds, if they have changed. A half-written post is left for the next call."""
        version, size, checksum = self._header.tolist()
        if version == self._version:
            return None
        data = self._memory[self.layout.bounds_at : self.layout.bounds_at + size]
        if zlib.crc32(data) != checksum:
            return None
        self._version = version
        bounds: Bounds = pickle.loads(data)
        return bounds

    def close(self) -> None:
        os.close(self.descriptor)


def _nameless_file() -> int:
    if hasattr(os, "memfd_create"):
        return os.memfd_create("portfolio")
    with tempfile.TemporaryFile() as file:
        return os.dup(file.fileno())
