"""The table of the fleet, and the options that stand in for one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from portfolio.formats.options import ReadOptions
from portfolio.formats.source import quoted
from portfolio.formats.tables.bases import Bases
from portfolio.formats.tables.parts import Fleet, Stops, Vehicle, told_apart
from portfolio.formats.tables.sheet import Origin, Sheet, some
from portfolio.formats.tables.table import Table
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.titles.roles import Topic
from portfolio.formats.tables.titles.units import KM_H_IN
from portfolio.problem.fleet import MAX_COURIERS
from portfolio.problem.provenance import ColumnReading

Capacities = dict[str, list[Decimal | None]]


def read_fleet(sheet: Sheet, bases: Bases, options: ReadOptions, glossary: Glossary) -> Fleet:
    """`--capacity` and `--speed` fill in what the table lacks. `bases` gains those that it adds."""
    table = Table(sheet, Topic.FLEET, glossary)
    names, skills = table.namings()[0], table.skills("skills")
    counts = [1 if count is None else count for count in _whole(table, "count")]
    if not 1 <= sum(counts) <= MAX_COURIERS:
        raise table.origin.error(f"there must be 1 to {MAX_COURIERS} couriers, not {sum(counts)}")
    capacities, speeds = _capacities(table, options, bases.stops), _speeds(table, options)
    labels = [name or place for name, place in zip(names, table.places, strict=True)]
    starts, ends = (
        bases.of_couriers(table, "start", labels),
        bases.of_couriers(table, "end", labels),
    )
    most_stops, reloads = _whole(table, "max_stops"), table.flags("reload")
    times = table.times("fleet")
    vehicles: list[Vehicle] = []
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
            times=times[row],
        )
        for copy in range(count):
            name = f"{names[row]} {copy + 1}" if count > 1 else names[row]
            name = name if names[row] else str(len(vehicles) + 1)
            vehicles.append(replace(vehicle, name=name if any(names) else ""))
    readings = [ColumnReading("fleet", *each) for each in table.readings(labels).items()]
    in_km_h = bool(table.column("speed").unit)
    return Fleet(table.origin, named_apart(vehicles, table.origin), in_km_h, readings)


def named_apart(vehicles: list[Vehicle], origin: Origin) -> list[Vehicle]:
    names = told_apart([vehicle.name for vehicle in vehicles], origin)
    return [replace(vehicle, name=name) for vehicle, name in zip(vehicles, names, strict=True)]


def equal_fleet(couriers: int, options: ReadOptions, stops: Stops) -> Fleet:
    capacity: dict[str, Decimal | None] = {}
    if options.capacity is not None:
        capacity[_unit_of_option(stops.sizes, stops.origin)] = Decimal(str(options.capacity))
    speed = None if options.speed is None else Fraction(str(options.speed))
    return Fleet(stops.origin, [Vehicle(capacity=capacity, speed=speed)] * couriers)


def opened(fleet: Fleet) -> Fleet:
    """With every tour ending at its last stop."""
    if any(vehicle.end is not None for vehicle in fleet.vehicles):
        fleet.origin.notice("--open overrides the couriers' ends")
    return replace(fleet, vehicles=[replace(v, end=None, open=True) for v in fleet.vehicles])


def _unit_of_option(units: Iterable[str], origin: Origin) -> str:
    """That of `--capacity`: the only one, or the one with no name."""
    units = list(units)
    if len(units) > 1 and "" not in units:
        raise origin.error(
            f"--capacity is one number, and there are the units {some(units)}: --ignore the "
            "columns of all but one, or give the fleet a capacity in each"
        )
    return units[0] if len(units) == 1 else ""


def _capacities(table: Table, options: ReadOptions, stops: Stops) -> Capacities:
    columns = table.per_unit("capacity")
    capacities = {unit: table.amounts(column, limits=True) for unit, column in columns.items()}
    if options.capacity is None:
        return capacities
    unit = _unit_of_option(columns or stops.sizes, table.origin)
    cells = columns[unit].cells if columns else [""] * len(table.places)
    if all(cells):
        raise table.origin.error(_overruled("--capacity", columns[unit].title))
    given = Decimal(str(options.capacity))
    filled = [capacities[unit][row] if cell else given for row, cell in enumerate(cells)]
    return capacities | {unit: filled}


def _speeds(table: Table, options: ReadOptions) -> list[Fraction | None]:
    column = table.column("speed")
    speeds = table.amounts(column)
    if 0 in speeds:
        raise table.error(column, speeds.index(Decimal(0)), "a speed must be above 0")
    if options.speed is not None and None not in speeds:
        raise table.origin.error(_overruled("--speed", column.title))
    given = None if options.speed is None else Fraction(str(options.speed))
    unit = KM_H_IN.get(column.unit, 1)
    return [given if speed is None else Fraction(speed) * unit for speed in speeds]


def _overruled(option: str, title: str) -> str:
    return (
        f"{option} only fills in what the fleet lacks, and each courier has its {quoted(title)}: "
        "drop the option, or --ignore that column"
    )


def _whole(table: Table, role: str) -> list[int | None]:
    column = table.column(role)
    amounts = table.amounts(column, limits=role != "count")
    for row, amount in enumerate(amounts):
        if amount and amount != int(amount):
            raise table.error(column, row, f"{quoted(column.cells[row])} is not a whole number")
    return [None if amount is None else int(amount) for amount in amounts]
