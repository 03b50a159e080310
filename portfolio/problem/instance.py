"""An instance: couriers' capacities, items' sizes and the distances between them."""

from __future__ import annotations

import hashlib
import math
import numbers
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from portfolio.errors import InputError
from portfolio.problem.arrays import (
    CLOSED,
    MAX_VALUE,
    Floats,
    Ints,
    cell_namer,
    numeric_array,
    whole_numbers,
)
from portfolio.problem.nodes import Matrix, Nodes, labels_of

__all__ = ["CLOSED", "MAX_COURIERS", "MAX_ITEMS", "MAX_VALUE", "Instance", "Ints"]

MAX_ITEMS = 5_000
MAX_COURIERS = 1_000

_DERIVED = ("symmetric", "has_closed_roads", "fingerprint")


class Instance:
    """A validated instance. Its arrays are read-only, and a new value for one is checked.

    `depot` is the depot's row in `distances`, from 0, or its label; by default the last. `sizes`
    leaves the depot out, or gives it 0 where `depot` or a label says which it is. `scale`
    multiplies the distances, which are then rounded. An infinite distance is a closed road.
    DataFrames and Series are matched by their labels.

    The attributes always have the depot last, the items from 0, a diagonal of 0, and `CLOSED` for
    a closed road. `coordinates` (a row of x and y per node), `node_ids` (the source file's own
    numbers) and `names` (the labels) follow that order and serve only for display.
    """

    name: str
    capacities: Ints
    sizes: Ints
    distances: Ints
    coordinates: Floats | None = None
    node_ids: tuple[int, ...] | None = None
    names: tuple[str, ...] | None = None
    scale: float | None = None

    def __init__(
        self,
        capacities: ArrayLike,
        sizes: ArrayLike,
        distances: ArrayLike,
        *,
        name: str = "instance",
        coordinates: ArrayLike | None = None,
        node_ids: Sequence[int] | None = None,
        depot: int | str | None = None,
        scale: float | None = None,
    ) -> None:
        check_scale(scale, "scale")
        self.name, self.capacities = name, capacities  # type: ignore[assignment]
        amounts = _amounts(sizes, "sizes")
        if len(amounts) > MAX_ITEMS + (depot is not None):
            raise InputError(f"there can be at most {MAX_ITEMS} items, not {len(amounts)}")
        matrix = Matrix(distances)
        told = matrix.find_depot(depot, sizes)
        _check_shape(matrix.shape, amounts, depot_is_known=told is not None)
        count = matrix.shape[0]
        nodes = Nodes(count, matrix.labels, count - 1 if told is None else told)
        self._store(
            sizes=_item_sizes(sizes, amounts, nodes),
            distances=matrix.distances(nodes.order, scale),
            coordinates=_coordinates(coordinates, nodes),
            node_ids=_node_ids(node_ids, nodes),
            names=nodes.names,
            scale=scale,
        )

    @classmethod
    def adopt(cls, capacities: Ints, sizes: Ints, distances: Ints, **display: Any) -> Instance:
        """Wrap arrays that are valid by construction, without a copy or a check.

        For sub-instances, whose merged sizes and distances may pass `MAX_VALUE`, and for arrays
        in shared memory. They must be C-ordered, and the diagonal must be 0.
        """
        self = cls.__new__(cls)
        arrays = {"capacities": capacities, "sizes": sizes, "distances": distances}
        self._store(**{"name": "instance", **arrays, **display})
        return self

    def __setattr__(self, attribute: str, value: Any) -> None:
        self._store(**{attribute: self._checked(attribute, value)})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy's arrays are read-only too."""
        self._store(**state)

    def _store(self, **values: Any) -> None:
        for derived in _DERIVED:
            self.__dict__.pop(derived, None)
        for value in values.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(values)

    def _checked(self, attribute: str, value: Any) -> Any:
        """A new value is in the attributes' own order, unless its labels say otherwise."""
        match attribute:
            case "name":
                return str(value)
            case "capacities":
                return _capacities(value)
            case "sizes":
                amounts = _amounts(value, "sizes")
                if len(amounts) != self.items:
                    raise InputError(f"sizes must hold {self.items} numbers, not {len(amounts)}")
                return _item_sizes(value, amounts, self._nodes)
            case "distances":
                matrix = Matrix(value)
                _check_shape(matrix.shape, self.sizes, depot_is_known=False)
                return matrix.distances(matrix.order_for(self.names), None)
            case "coordinates":
                return _coordinates(value, self._nodes)
            case "node_ids":
                return _node_ids(value, self._nodes)
        if hasattr(type(self), attribute):
            raise AttributeError(f"{attribute} cannot be set: make a new Instance")
        return value

    @property
    def _nodes(self) -> Nodes:
        return Nodes(self.items + 1, list(self.names or ()) or None, self.depot)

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
    def has_closed_roads(self) -> bool:
        return bool((self.distances == CLOSED).any())

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the numbers alone: equal for two files that hold the same instance."""
        digest = hashlib.sha256(f"{self.couriers} {self.items}".encode())
        for array in (self.capacities, self.sizes, self.distances):
            digest.update(array.astype("<i8", copy=False).data)
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.couriers} couriers, {self.items} items>"


def check_scale(scale: object, option: str) -> None:
    if scale is not None and not (isinstance(scale, numbers.Real) and 0 < float(scale) < math.inf):
        raise InputError(f"{option} must be a number above 0, not {scale!r}")


def _amounts(values: Any, what: str) -> Ints:
    labels = labels_of(values)
    cell = cell_namer(what, None if labels is None else list(values.index))
    return whole_numbers(numeric_array(values, what, 1, cell), cell)


def _capacities(values: Any) -> Ints:
    capacities = _amounts(values, "capacities")
    if not 1 <= len(capacities) <= MAX_COURIERS:
        raise InputError(f"there must be 1 to {MAX_COURIERS} couriers, not {len(capacities)}")
    return capacities


def _check_shape(shape: tuple[int, ...], sizes: Ints, depot_is_known: bool) -> None:
    rows, columns = shape
    if rows == columns and rows in (len(sizes) + 1, len(sizes) * depot_is_known) and rows:
        return
    nodes = len(sizes) + 1
    fault = f"distances must be {nodes} by {nodes} for {nodes - 1} sizes, not {rows} by {columns}"
    if rows == columns == len(sizes):
        fault += ". If the sizes include the depot's, say which row it is, as in depot=0"
    raise InputError(f"{fault}. The depot is the last row unless depot= names another")


def _item_sizes(given: Any, amounts: Ints, nodes: Nodes) -> Ints:
    if len(amounts) < nodes.count:
        return nodes.per_item(given, amounts, "the sizes")
    sizes = nodes.per_node(given, amounts, "the sizes")
    if sizes[-1]:
        raise InputError(f"the depot, row {nodes.depot}, has the size {sizes[-1]}: it must be 0")
    return sizes[:-1]


def _coordinates(given: Any, nodes: Nodes) -> Floats | None:
    if given is None:
        return None
    try:
        points = np.array(given, np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape != (nodes.count, 2):
        raise InputError(f"coordinates must be {nodes.count} rows of x and y, as in distances")
    return nodes.per_node(given, points, "the coordinates")


def _node_ids(given: Any, nodes: Nodes) -> tuple[int, ...] | None:
    if given is None:
        return None
    try:
        ids = [int(node) for node in given]
    except (TypeError, ValueError):
        ids = []
    if len(ids) != nodes.count:
        raise InputError(f"node_ids must hold {nodes.count} numbers, as distances has rows")
    return tuple(ids[row] for row in nodes.order)
