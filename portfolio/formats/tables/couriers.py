"""The table of the fleet, and the options that stand in for one."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from portfolio.formats.options import ReadOptions
from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import FLEET, words
from portfolio.formats.tables.parts import Fleet, Names, Stops, Vehicle
from portfolio.formats.tables.sheet import Sheet, some
from portfolio.formats.tables.table import Table, tidy
from portfolio.problem.fleet import MAX_COURIERS

_KM_IN_A_MILE = Fraction("1.609344")
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0", "")
_NOWHERE = ("none", "open")


def read_fleet(sheet: Sheet, stops: Stops) -> Fleet:
    table = Table(sheet, FLEET, "name, capacity, speed and start")
    if table.ends_in_sums():
        raise table.origin.error("a row of totals is no courier: remove it", table.places[-1])
    capacities = {
        unit: table.amounts(column, limits=True)
        for unit, column in table.per_unit("capacity").items()
    }
    names, skills, speeds = table.names(), table.skills("skills"), _speeds(table)
    starts, ends = _bases(table, "start", stops), _bases(table, "end", stops)
    counts, most_stops, reloads = _whole(table, "count"), _whole(table, "max_stops"), _reload(table)
    table.leftovers()
    total = sum(1 if count is None else count for count in counts)
    if not 1 <= total <= MAX_COURIERS:
        raise table.origin.error(f"there must be 1 to {MAX_COURIERS} couriers, not {total}")
    vehicles: dict[str, Vehicle] = {}
    for row, (place, count) in enumerate(zip(table.places, counts, strict=True)):
        vehicle = Vehicle(
            place=place,
            capacity={unit: amounts[row] for unit, amounts in capacities.items()},
            speed=speeds[row],
            start=starts[row],
            end=ends[row],
            open=ends[row] is None and bool(table.column("end").cells[row]),
            skills=skills[row],
            max_stops=most_stops[row],
            reload=reloads[row],
        )
        for copy in range(1 if count is None else count):
            name = f"{names[row]} {copy + 1}" if (count or 1) > 1 else names[row]
            name = name if names[row] else str(len(vehicles) + 1)
            if name in vehicles:
                cause = f"the name {quoted(name)} is used twice, here and in {vehicles[name].place}"
                raise table.origin.error(cause, place)
            vehicles[name] = replace(vehicle, name=name if any(names) else "")
    return Fleet(table.origin, list(vehicles.values()), bool(table.column("speed").unit))


def equal_fleet(couriers: int, options: ReadOptions, stops: Stops) -> Fleet:
    capacity: dict[str, Decimal | None] = {}
    if options.capacity is not None:
        if len(stops.sizes) > 1:
            raise stops.origin.error(
                f"--capacity is one number, and the sizes are in {some(stops.sizes)}: "
                "give --fleet FILE, with a capacity for each"
            )
        capacity[next(iter(stops.sizes), "")] = Decimal(str(options.capacity))
    speed = None if options.speed is None else Fraction(str(options.speed))
    return Fleet(stops.origin, [Vehicle(capacity=capacity, speed=speed)] * couriers)


def opened(fleet: Fleet) -> Fleet:
    """With every tour ending at its last stop."""
    if any(vehicle.end is not None for vehicle in fleet.vehicles):
        fleet.origin.notice("--open overrides the couriers' ends")
    return replace(fleet, vehicles=[replace(v, end=None, open=True) for v in fleet.vehicles])


def _speeds(table: Table) -> list[Fraction | None]:
    column = table.column("speed")
    speeds = table.amounts(column)
    if 0 in speeds:
        raise table.error(column, speeds.index(Decimal(0)), "a speed must be above 0")
    unit = _KM_IN_A_MILE if column.unit == "mph" else 1
    return [None if speed is None else Fraction(speed) * unit for speed in speeds]


def _whole(table: Table, role: str) -> list[int | None]:
    column = table.column(role)
    amounts = table.amounts(column, limits=role != "count")
    for row, amount in enumerate(amounts):
        if amount and amount != int(amount):
            raise table.error(column, row, f"{quoted(column.cells[row])} is not a whole number")
    return [None if amount is None else int(amount) for amount in amounts]


def _reload(table: Table) -> list[bool]:
    column = table.column("reload")
    for row, cell in enumerate(column.cells):
        if cell.casefold() not in _YES + _NO:
            raise table.error(column, row, f"{quoted(cell)} is not yes or no")
    return [cell.casefold() in _YES for cell in column.cells]


def _bases(table: Table, role: str, stops: Stops) -> list[int | None]:
    column, names = table.column(role), Names(stops.names)
    rows = [names.row_of(tidy(cell)) if cell else None for cell in column.cells]
    for row, cell in enumerate(column.cells):
        if cell and rows[row] is None and not (role == "end" and words(cell) in _NOWHERE):
            cause = f"the base {quoted(cell)} is not a name in {stops.origin.label}"
            raise table.error(column, row, cause)
    return rows
