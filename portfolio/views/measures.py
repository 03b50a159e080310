"""An instance's places, couriers, lengths and loads as its user knows them.

The names are the user's own text, which the caller must make safe for where it goes.
"""

from collections.abc import Sequence

from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, nodes_of
from portfolio.views.names import in_own_unit
from portfolio.views.text import compact


def courier_name(instance: Instance, courier: int) -> str:
    return instance.courier_names[courier] if instance.courier_names else str(courier + 1)


def place_name(instance: Instance, node: int) -> str:
    """Without names, an item has its number in `routes`."""
    if instance.names:
        return instance.names[node]
    if node < instance.items:
        return str(node + 1)
    return "depot" if instance.bases == 1 else f"base {node - instance.items + 1}"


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


def length_text(length: float, scale: float | None, unit: str | None) -> str:
    """As in 1 h 05 min, 12 min 30 s, 12.4 km or 850 m, or a number in the file's own unit."""
    own = length / (scale or 1)
    if unit == "m":
        return f"{own:.0f} m" if own < 999.5 else f"{own / 1000:.{1 + (own < 9995)}f} km"
    if unit == "s":
        minutes, seconds = divmod(round(own), 60)
        if minutes < 60:
            return f"{minutes} min {seconds:02} s" if minutes else f"{seconds} s"
        hours, minutes = divmod(round(own / 60), 60)
        return f"{hours} h {minutes:02} min"
    return in_own_unit(length, scale) or str(length)


def brief_length(length: int, scale: float | None, unit: str | None, digits: int) -> str:
    """For a narrow column: in its unit if it has one, and else in `digits` places."""
    return length_text(length, scale, unit) if unit else compact(length, digits)


def converted(length: float, scale: float | None, unit: str | None) -> str | None:
    """The length in the user's unit, or None where the whole number says it all."""
    return length_text(length, scale, unit) if unit else in_own_unit(length, scale)


def exact_length(length: float, scale: float | None, unit: str | None) -> str:
    """For logs and comparisons, where near lengths must differ: `39012 (1 h 05 min)`."""
    own = converted(length, scale, unit)
    return str(length) if own is None else f"{length} ({own})"


def full_length(length: float, scale: float | None, unit: str | None) -> str:
    """`1 h 05 min` where the unit is known, and else as `exact_length`."""
    return length_text(length, scale, unit) if unit else exact_length(length, scale, unit)


def path_of(instance: Instance, courier: int, tour: Sequence[int]) -> list[int]:
    """The nodes that a tour passes, with its start, its reloads and its end, if it has one."""
    nodes: list[int] = nodes_of(instance, courier, tour).tolist()
    return nodes[:-1] if instance.fleet[courier].end is None else nodes
