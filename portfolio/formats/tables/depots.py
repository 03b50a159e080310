"""Which of the stops are depots."""

from __future__ import annotations

from collections.abc import Sequence

from portfolio.formats.source import quoted
from portfolio.formats.tables.parts import Fleet, Stops
from portfolio.formats.tables.sheet import some
from portfolio.formats.tables.titles.words import folded


def find_depots(stops: Stops, fleet: Fleet, option: int | str | None) -> list[int]:
    """Their rows. Couriers without a start leave from the first."""
    types = stops.is_depot or [None] * len(stops.names)
    stated = [] if option is None else [_chosen(stops, option)]
    stated += [row for row, is_depot in enumerate(types) if is_depot]
    for names in (stops.names, *stops.aliases):
        if names is stops.names or not stated:
            stated += [
                row
                for row, name in enumerate(names)
                if types[row] is None and folded(name) == "depot"
            ]
    used = [v.start for v in fleet.vehicles] + [v.end for v in fleet.vehicles]
    depots = list(dict.fromkeys(stated + [row for row in used if row is not None]))
    homeless = any(vehicle.start is None for vehicle in fleet.vehicles)
    first = quoted(stops.names[depots[0] if depots else 0])
    if not depots:
        depots = [0]
        stops.origin.notice(f"taking the first row, {first}, as the depot; --depot names another")
    elif option is not None and not homeless:
        fleet.origin.notice(f"--depot makes {first} a depot, but each courier has its own start")
    elif option is None and homeless and len(set(stated)) != 1:
        stops.origin.notice(f"couriers without a start leave from {first}; --depot names another")
    remark_on_cargo(stops, depots)
    return depots


def _chosen(stops: Stops, option: int | str) -> int:
    """A name goes before a number."""
    text, count = str(option).strip(), len(stops.names)
    if (row := stops.row_of(text)) is not None:
        return row
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= count:
        return int(text) - 1
    raise stops.origin.error(
        f"--depot {quoted(text)} is neither a stop's name nor a number from 1 to {count}; "
        "a file of depots goes to --bases"
    )


def remark_on_cargo(stops: Stops, depots: Sequence[int]) -> None:
    columns: list[Sequence[object]] = [*stops.sizes.values(), stops.service, stops.needs]
    if laden := [row for row in depots if any(column[row] for column in columns if column)]:
        stops.origin.notice(
            "a depot is not delivered to, so the size, service and needs are ignored for "
            + some(stops.names[row] for row in laden),
            stops.places[laden[0]],
        )
