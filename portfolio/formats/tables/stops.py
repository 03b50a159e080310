"""The table of stops."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

from portfolio.formats.source import quoted
from portfolio.formats.tables.coordinates import read_coordinates
from portfolio.formats.tables.numbers import seconds_of_service
from portfolio.formats.tables.parts import Stops, told_apart
from portfolio.formats.tables.sheet import Sheet, some
from portfolio.formats.tables.table import Table
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.titles.roles import Topic
from portfolio.formats.tables.titles.rules import is_pickup
from portfolio.formats.tables.titles.units import SECONDS_IN
from portfolio.formats.tables.titles.words import stands_for
from portfolio.problem.arrays import Floats
from portfolio.problem.provenance import ColumnReading


def read_stops(
    sheet: Sheet, glossary: Glossary, *, needs_points: bool, label: str = "stops"
) -> Stops:
    """`label` is what the summary calls the table."""
    table = Table(sheet, Topic.STOPS, glossary)
    given, *aliases = table.namings()
    names = told_apart([name or str(row) for row, name in enumerate(given, 1)], table.origin)
    geographic = table.has("lat") or table.has("lon")
    points = _points(table, ("lon", "lat") if geographic else ("x", "y"), needs_points)
    sizes = {
        unit: [size or Decimal(0) for size in table.amounts(column)]
        for unit, column in table.per_unit("size").items()
    }
    service, seconds = _service(table, geographic)
    return Stops(
        origin=table.origin,
        places=table.places,
        names=names,
        named=any(given),
        aliases=aliases,
        points=points,
        geographic=geographic,
        is_depot=_types(table),
        sizes=sizes,
        service=service,
        service_seconds=seconds,
        needs=table.skills("needs"),
        times=table.times(label),
        extras=[(column.title, list(map(str, column.cells))) for column in table.leftovers()],
        readings=[ColumnReading(label, *each) for each in table.readings(names).items()],
    )


def _points(table: Table, axes: tuple[str, str], needed: bool) -> Floats | None:
    lacking = [axis for axis in axes if not table.has(axis)]
    if lacking and not needed:
        return None
    if lacking:
        wanted = f"column {lacking[0]}" if len(lacking) == 1 else "columns lat and lon, or x and y"
        example = lacking[0] if len(lacking) == 1 else "lat"
        raise table.origin.error(
            f"the stops need coordinates, in the {wanted}, or else --matrix FILE; the header has "
            f"{table.titles}. If one of these is meant, add --column {example}=TITLE"
        )
    columns = [table.column(axis) for axis in axes]
    for row, place in enumerate(table.places):
        for column in columns:
            if not column.cells[row]:
                if needed:
                    cause = "the coordinate is missing: fill it in, or remove the row"
                    raise table.error(column, row, cause)
                table.origin.notice("a coordinate is missing, so no map can be drawn", place)
                return None
    return read_coordinates(table, columns)


def _service(table: Table, geographic: bool) -> tuple[list[float], int | None]:
    """The times, and the seconds in one unit of them. A cell may say its own, as 0:05:00 does."""
    column = table.column("service")
    clocks = [seconds_of_service(cell) for cell in column.cells]
    in_minutes = geographic or any(clock is not None for clock in clocks)
    seconds = SECONDS_IN.get(column.unit, SECONDS_IN["min"] if in_minutes else None)
    plain = [
        cell if clock is None else "" for cell, clock in zip(column.cells, clocks, strict=True)
    ]
    times = [
        float(amount or 0) if clock is None else clock / (seconds or 1)
        for clock, amount in zip(clocks, table.amounts(replace(column, cells=plain)), strict=True)
    ]
    return times, seconds


def _types(table: Table) -> list[bool | None]:
    """Whether each row is a depot, where its type or its `is_depot` tells."""
    column = table.column("type")
    kinds: dict[str, bool | None] = {}
    for cell in dict.fromkeys(column.cells):
        if is_pickup(cell) or stands_for(cell, "break"):
            rule = "pickups" if is_pickup(cell) else "breaks as stops"
            cause = (
                f"{quoted(cell)} is not depot or stop, and {rule} are not supported: "
                "remove the row, or --ignore the column to take it as a stop"
            )
            raise table.error(column, column.cells.index(cell), cause)
        is_stop = stands_for(cell, "stop", "order", "customer", "delivery")
        kinds[cell] = True if table.glossary.is_depot_type(cell) else False if is_stop else None
    if others := [cell for cell, kind in kinds.items() if cell and kind is None]:
        table.origin.notice(f"rows of these types are taken as stops: {some(others)}")
    marks = zip(table.flags("is_depot"), column.cells, strict=True)
    return [is_marked or kinds[cell] for is_marked, cell in marks]
