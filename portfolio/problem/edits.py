"""A new value for an attribute of an `Instance`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from portfolio.errors import InputError
from portfolio.problem import arguments
from portfolio.problem.courier import Courier, as_kind
from portfolio.problem.fleet import MAX_ITEMS, Kind
from portfolio.problem.nodes import Matrix, Nodes

if TYPE_CHECKING:
    from portfolio.problem.instance import Instance


def checked_change(instance: Instance, attribute: str, value: Any) -> dict[str, Any]:
    """What to store. The value is in the attributes' order, unless its labels say otherwise."""
    count = len(instance.distances)
    nodes = Nodes(count, list(instance.names or ()) or None, tuple(range(instance.items, count)))
    match attribute:
        case "name":
            return {"name": str(value)}
        case "capacities":
            return {"fleet": _with_capacities(instance, value)}
        case "sizes":
            amounts = arguments.as_amounts(value, "sizes")
            if amounts.shape != instance.cargo.sizes.shape:
                raise InputError(f"sizes must keep the shape {instance.sizes.shape}")
            sizes = arguments.item_values(value, amounts, "sizes", nodes)
            return {"cargo": replace(instance.cargo, sizes=sizes)}
        case "service":
            return {
                "cargo": replace(instance.cargo, service=arguments.as_service(value, nodes, None))
            }
        case "needs":
            return {"cargo": replace(instance.cargo, needs=arguments.as_needs(value, nodes))}
        case "distances":
            if instance.points is not None:
                raise InputError(f"a matrix can hold {MAX_ITEMS:,} items, not {instance.items:,}")
            matrix = Matrix(value)
            arguments.check_shape(
                matrix.shape, instance.items, instance.bases, may_include_bases=False
            )
            return {"distances": matrix.distances(matrix.order_for(instance.names), None)}
        case "coordinates":
            return {"coordinates": arguments.as_coordinates(value, nodes)}
        case "node_ids":
            return {"node_ids": arguments.as_node_ids(value, nodes)}
    if hasattr(instance, attribute) and attribute in (*dir(type(instance)), "fleet", "cargo"):
        raise AttributeError(f"{attribute} cannot be set: make a new Instance")
    return {attribute: value}


def _with_capacities(instance: Instance, value: Any) -> tuple[Kind, ...]:
    """The number of couriers can change only where nothing else tells them apart."""
    couriers = arguments.as_couriers(value, None)
    alike = len({replace(kind, capacity=()) for kind in instance.fleet}) == 1
    resizable = alike and instance.courier_names is None
    if any(courier != Courier(courier.capacity) for courier in couriers) or not (
        resizable or len(couriers) == instance.couriers
    ):
        raise InputError(
            f"capacities must hold a capacity for each of {instance.couriers} couriers"
        )
    return tuple(
        replace(
            instance.fleet[0 if resizable else k],
            capacity=as_kind(courier, f"capacities[{k}]", instance.units, lambda _: 0).capacity,
        )
        for k, courier in enumerate(couriers)
    )
