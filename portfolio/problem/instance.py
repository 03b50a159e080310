"""An instance: couriers' capacities, items' sizes and the distances between them."""

from __future__ import annotations

import hashlib
import numbers
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from portfolio.errors import InputError

MAX_ITEMS = 5_000
MAX_COURIERS = 1_000
MAX_VALUE = 10**12

Ints = NDArray[np.int64]


class Instance:
    """A validated, read-only instance.

    Items are numbered from 0 and the depot is the matrix's last row and column. The diagonal is
    ignored and stored as 0. `coordinates` (a row of x and y per node) and `node_ids` (the source
    file's own numbers) follow the matrix's order and serve only for display.
    """

    def __init__(
        self,
        capacities: ArrayLike,
        sizes: ArrayLike,
        distances: ArrayLike,
        *,
        name: str = "instance",
        coordinates: ArrayLike | None = None,
        node_ids: Sequence[int] | None = None,
    ) -> None:
        self.name = name
        self.capacities = _whole_numbers(_array(capacities, "capacities", 1), "capacities")
        self.sizes = _whole_numbers(_array(sizes, "sizes", 1), "sizes")
        if not 1 <= self.couriers <= MAX_COURIERS:
            raise InputError(f"there must be 1 to {MAX_COURIERS} couriers, not {self.couriers}")
        if self.items > MAX_ITEMS:
            raise InputError(f"there can be at most {MAX_ITEMS} items, not {self.items}")
        nodes = self.items + 1
        self.distances = _whole_numbers(_matrix(distances, nodes), "distances")
        self.coordinates = None if coordinates is None else np.array(coordinates, np.float64)
        self.node_ids = None if node_ids is None else tuple(int(node) for node in node_ids)
        if self.coordinates is not None and self.coordinates.shape != (nodes, 2):
            raise InputError(f"coordinates must be {nodes} rows of x and y, the depot last")
        if self.node_ids is not None and len(self.node_ids) != nodes:
            raise InputError(f"node_ids must hold {nodes} numbers, the depot's last")

    @classmethod
    def adopt(cls, capacities: Ints, sizes: Ints, distances: Ints) -> Instance:
        """Wrap arrays that are valid by construction, without a copy or a check.

        For sub-instances, whose merged sizes and distances may pass `MAX_VALUE`, and for arrays
        in shared memory. They must be C-ordered, and the diagonal must be 0.
        """
        self = cls.__new__(cls)
        self.name, self.coordinates, self.node_ids = "instance", None, None
        self.capacities, self.sizes, self.distances = capacities, sizes, distances
        return self

    @property
    def couriers(self) -> int:
        return len(self.capacities)

    @property
    def items(self) -> int:
        return len(self.sizes)

    @property
    def depot(self) -> int:
        """The depot's row and column in the matrix."""
        return len(self.sizes)

    @cached_property
    def symmetric(self) -> bool:
        return bool(np.array_equal(self.distances, self.distances.T))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the numbers alone: equal for two files that hold the same instance."""
        digest = hashlib.sha256(f"{self.couriers} {self.items}".encode())
        for array in (self.capacities, self.sizes, self.distances):
            digest.update(array.astype("<i8", copy=False).data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.couriers} couriers, {self.items} items>"


def _array(values: ArrayLike, what: str, dimensions: int) -> NDArray[np.generic]:
    shape = "a list of numbers" if dimensions == 1 else "rows of numbers, all of one length"
    try:
        array = np.array(values, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{what} must be {shape}") from None
    numeric = array.dtype.kind in "iuf" or (
        array.dtype.kind == "O" and all(isinstance(value, numbers.Real) for value in array.flat)
    )
    if array.ndim != dimensions or not numeric:
        raise InputError(f"{what} must be {shape}")
    return array


def _matrix(distances: ArrayLike, nodes: int) -> NDArray[np.generic]:
    matrix = _array(distances, "distances", 2)
    if matrix.shape != (nodes, nodes):
        rows, columns = matrix.shape
        raise InputError(
            f"distances must be {nodes} by {nodes} ({nodes - 1} items, then the depot), "
            f"not {rows} by {columns}"
        )
    np.fill_diagonal(matrix, 0)
    return matrix


def _whole_numbers(array: NDArray[np.generic], what: str) -> Ints:
    with np.errstate(invalid="ignore"):
        valid = np.greater_equal(array, 0) & np.less_equal(array, np.float64(MAX_VALUE))
        if array.dtype.kind not in "iu":
            valid &= np.equal(np.remainder(array, 1), 0)
    if not valid.all():
        place = np.unravel_index(np.argmin(valid), array.shape)
        index = "".join(f"[{axis}]" for axis in place)
        raise InputError(f"{what}{index} is {array[place]}, not a whole number from 0 to 10^12")
    whole = array.astype(np.int64, copy=False)
    whole.flags.writeable = False
    return whole
