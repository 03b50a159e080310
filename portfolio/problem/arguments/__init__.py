"""The arguments of `Instance`, checked and put in our order: the items, then the bases."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.problem.arguments.nodes import Matrix, Nodes, labels_of, scaled
from portfolio.problem.arrays import Floats, Ints, cell_namer, numeric_array, whole_numbers
from portfolio.problem.courier import Courier, Place, as_kind, as_skills
from portfolio.problem.fleet import (
    MAX_BASES,
    MAX_COURIERS,
    MAX_ITEMS,
    MAX_POINT_ITEMS,
    MAX_UNITS,
    Kind,
)


def check_scale(scale: object, option: str) -> None:
    if scale is not None and not (isinstance(scale, numbers.Real) and 0 < float(scale) < math.inf):
        raise InputError(f"{option} must be a number above 0, not {scale!r}")


def as_amounts(values: Any, what: str) -> Ints:
    """Sizes or capacities, with a column for each unit."""
    cell = cell_namer(what, None if labels_of(values) is None else list(values.index))
    rows = getattr(values, "ndim", 1) == 2 or (
        isinstance(values, Sequence) and bool(values) and np.ndim(values[0]) == 1
    )
    amounts = whole_numbers(numeric_array(values, what, 2 if rows else 1, cell), cell)
    if rows and not 1 <= amounts.shape[1] <= MAX_UNITS:
        raise InputError(f"{what} can be in 1 to {MAX_UNITS} units, not {amounts.shape[1]}")
    return amounts if rows else amounts[:, None]


def as_couriers(values: Any, sizes: Any) -> list[Courier]:
    """Each is a `Courier`, or only its capacity."""
    if isinstance(values, Sequence) and any(isinstance(value, Courier) for value in values):
        couriers = [value if isinstance(value, Courier) else Courier(value) for value in values]
    else:
        mine, theirs = labels_of(values, "columns"), labels_of(sizes, "columns")
        amounts = as_amounts(values, "capacities")
        if mine and theirs and sorted(mine) == sorted(theirs):
            amounts = amounts[:, [mine.index(unit) for unit in theirs]]
        couriers = [Courier(row) for row in amounts.tolist()]
    if not 1 <= len(couriers) <= MAX_COURIERS:
        raise InputError(f"there must be 1 to {MAX_COURIERS} couriers, not {len(couriers)}")
    return couriers


def find_nodes(
    matrix: Matrix, couriers: list[Courier], depot: Place | Sequence[Place] | None, sizes: Any
) -> Nodes:
    """The bases are the depots and the places that couriers name. The first is the default."""
    if depot is not None:
        named = [depot] if np.ndim(depot) == 0 else list(np.array(depot, object))
        bases = [matrix.row_of(place, "depot") for place in named]
    else:
        bases = matrix.find_depot(sizes)
    homeless = any(courier.start is None for courier in couriers)
    guessed = homeless and not bases
    bases += [matrix.shape[0] - 1] * guessed
    for number, courier in enumerate(couriers):
        for end in ("start", "end"):
            if (place := getattr(courier, end)) is not None:
                bases.append(matrix.row_of(place, f"capacities[{number}].{end}"))
    nodes = Nodes(matrix.shape[0], matrix.labels, tuple(dict.fromkeys(bases)))
    check_shape(matrix.shape, len(sizes), len(nodes.bases), may_include_bases=not guessed)
    if nodes.items > MAX_ITEMS or len(nodes.bases) > MAX_BASES:
        counts = (
            f"{MAX_ITEMS} items and {MAX_BASES} bases, not {nodes.items} and {len(nodes.bases)}"
        )
        advice = f"; read_instance takes {MAX_POINT_ITEMS} items as a DataFrame of coordinates"
        raise InputError(f"there can be at most {counts}{advice * (nodes.items > MAX_ITEMS)}")
    return nodes


def check_shape(shape: tuple[int, ...], sizes: int, bases: int, may_include_bases: bool) -> None:
    rows, columns = shape
    if rows == columns > 0 and rows in (sizes + bases, sizes * may_include_bases):
        return
    nodes = sizes + bases
    fault = f"distances must be {nodes} by {nodes} for {sizes} sizes"
    fault += f" and {bases} bases" * (bases > 1) + f", not {rows} by {columns}"
    if rows == columns == sizes:
        fault += ". If the sizes include the depot's, say which row it is, as in depot=0"
    raise InputError(f"{fault}. The depot is the last row unless depot= names another")


def as_fleet(couriers: list[Courier], units: int, matrix: Matrix, nodes: Nodes) -> tuple[Kind, ...]:
    def node_of(place: Place | None) -> int:
        row = nodes.bases[0] if place is None else matrix.row_of(place, "a place")
        return nodes.items + nodes.bases.index(row)

    return tuple(
        as_kind(courier, f"capacities[{number}]", units, node_of)
        for number, courier in enumerate(couriers)
    )


def item_values(given: Any, values: np.ndarray[Any, Any], what: str, nodes: Nodes) -> Any:
    """`values`, which holds `given`, for the items alone. A base may have a row of 0 in it."""
    if len(values) == nodes.items:
        return nodes.per_item(given, values, f"the {what}")
    if len(values) != nodes.count:
        raise InputError(
            f"{what} must hold a value for each of {nodes.items} items, not {len(values)}"
        )
    values = nodes.per_node(given, values, f"the {what}")
    for row, value in zip(nodes.bases, values[nodes.items :], strict=True):
        if np.any(value):
            raise InputError(
                f"row {row} is a depot, so its {what} must be 0, not {np.squeeze(value)}"
            )
    return values[: nodes.items]


def as_service(given: Any, nodes: Nodes, scale: float | None) -> Ints:
    """One time for each item, or one for all."""
    if given is None or np.ndim(given) == 0:
        given = [given or 0] * nodes.items
    cell = cell_namer("service", None if labels_of(given) is None else list(given.index))
    times = numeric_array(given, "service", 1, cell)
    whole = whole_numbers(times if scale is None else scaled(times, scale, cell)[1], cell)
    service: Ints = item_values(given, whole, "service", nodes)
    return service


def as_needs(given: Any, nodes: Nodes) -> tuple[frozenset[str], ...]:
    if given is None:
        return (frozenset(),) * nodes.items
    if isinstance(given, str) or not hasattr(given, "__len__"):
        raise InputError("needs must be a list, with the skills that each item needs")
    needs = np.empty(len(given), object)
    needs[:] = [as_skills(value, f"needs[{row}]") for row, value in enumerate(given)]
    return tuple(item_values(given, needs, "needs", nodes))


def as_coordinates(given: Any, nodes: Nodes) -> Floats | None:
    if given is None:
        return None
    try:
        points = np.array(given, np.float64)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape != (nodes.count, 2):
        raise InputError(f"coordinates must be {nodes.count} rows of x and y, as in distances")
    return nodes.per_node(given, points, "the coordinates")


def as_node_ids(given: Any, nodes: Nodes) -> tuple[int, ...] | None:
    if given is None:
        return None
    try:
        ids = [int(node) for node in given]
    except (TypeError, ValueError):
        ids = []
    if len(ids) != nodes.count:
        raise InputError(f"node_ids must hold {nodes.count} numbers, as distances has rows")
    return tuple(ids[row] for row in nodes.order)
