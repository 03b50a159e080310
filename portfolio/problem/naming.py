"""An instance's places, couriers and sizes as its user knows them.

The names are the user's own text, which the caller must make safe for where it goes.
"""

from collections.abc import Sequence

from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, nodes_of


def courier_name(instance: Instance, courier: int) -> str:
    return instance.courier_names[courier] if instance.courier_names else str(courier + 1)


def place_name(instance: Instance, node: int) -> str:
    """Without names, an item has its number in `routes`."""
    if instance.names:
        return instance.names[node]
    if node < instance.items:
        return str(node + 1)
    return "depot" if instance.bases == 1 else f"base {node - instance.items + 1}"


def item_in_words(instance: Instance, item: int) -> str:
    """As in "item 2 (Mill)"."""
    return f"item {item + 1}" + (f" ({instance.names[item]})" if instance.names else "")


def stop_names(instance: Instance, courier: int, tour: Sequence[int]) -> list[str]:
    """A reload has the name of the courier's start."""
    start = instance.fleet[courier].start
    return [place_name(instance, start if stop == RELOAD else stop) for stop in tour]


def size_units(instance: Instance) -> tuple[tuple[str, int], ...]:
    """Each unit's name, which may be empty, and the number that its sizes were multiplied by."""
    return instance.size_units or (("", 1),) * instance.units


def own_sizes(instance: Instance, amounts: Sequence[int]) -> list[int | float]:
    """An amount in each unit, as the user's file would have it."""
    return [
        int(amount) // factor if amount % factor == 0 else int(amount) / factor
        for amount, (_, factor) in zip(amounts, size_units(instance), strict=True)
    ]


def path_of(instance: Instance, courier: int, tour: Sequence[int]) -> list[int]:
    """The nodes that a tour passes, with its start, its reloads and its end, if it has one."""
    nodes: list[int] = nodes_of(instance, courier, tour).tolist()
    return nodes[:-1] if instance.fleet[courier].end is None else nodes
