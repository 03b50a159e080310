"""A new value for an attribute of an `Instance`."""

from dataclasses import dataclass, replace
from typing import Any

from portfolio.errors import InputError
from portfolio.problem import arguments
from portfolio.problem.arguments.nodes import Matrix, Nodes
from portfolio.problem.courier import Courier, as_kind
from portfolio.problem.fleet import MAX_ITEMS, Cargo, Kind


@dataclass(frozen=True)
class Current:
    """What a new value must agree with."""

    fleet: tuple[Kind, ...]
    cargo: Cargo
    nodes: Nodes
    has_matrix: bool
    has_courier_names: bool


def checked_change(current: Current, attribute: str, value: Any) -> dict[str, Any] | None:
    """What to store, or None if the attribute is no argument of `Instance`.

    The value is in the attributes' order, unless its labels say otherwise.
    """
    cargo, nodes = current.cargo, current.nodes
    items, units = cargo.sizes.shape
    match attribute:
        case "name":
            return {"name": str(value)}
        case "capacities":
            return {"fleet": _with_capacities(current, value)}
        case "sizes":
            amounts = arguments.as_amounts(value, "sizes")
            if amounts.shape != cargo.sizes.shape:
                shape = (items,) if units == 1 else (items, units)
                raise InputError(f"sizes must keep the shape {shape}")
            sizes = arguments.item_values(value, amounts, "sizes", nodes)
            return {"cargo": replace(cargo, sizes=sizes)}
        case "service":
            return {"cargo": replace(cargo, service=arguments.as_service(value, nodes, None))}
        case "needs":
            return {"cargo": replace(cargo, needs=arguments.as_needs(value, nodes))}
        case "distances":
            if not current.has_matrix:
                raise InputError(f"a matrix can hold {MAX_ITEMS:,} items, not {items:,}")
            matrix = Matrix(value)
            arguments.check_shape(matrix.shape, items, len(nodes.bases), may_include_bases=False)
            return {"distances": matrix.distances(matrix.order_for(nodes.labels), None)}
        case "coordinates":
            return {"coordinates": arguments.as_coordinates(value, nodes)}
        case "node_ids":
            return {"node_ids": arguments.as_node_ids(value, nodes)}
    return None


def _with_capacities(current: Current, value: Any) -> tuple[Kind, ...]:
    """The number of couriers can change only where nothing else tells them apart."""
    couriers, fleet = arguments.as_couriers(value, None), current.fleet
    units = current.cargo.sizes.shape[1]
    alike = len({replace(kind, capacity=()) for kind in fleet}) == 1
    resizable = alike and not current.has_courier_names
    if any(courier != Courier(courier.capacity) for courier in couriers) or not (
        resizable or len(couriers) == len(fleet)
    ):
        raise InputError(f"capacities must hold a capacity for each of {len(fleet)} couriers")
    return tuple(
        replace(
            fleet[0 if resizable else k],
            capacity=as_kind(courier, f"capacities[{k}]", units, lambda _: 0).capacity,
        )
        for k, courier in enumerate(couriers)
    )
