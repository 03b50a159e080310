"""The table of stops."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.columns import SECONDS_IN, STOPS, unmodelled, words
from portfolio.formats.tables.parts import Stops
from portfolio.formats.tables.sheet import Sheet, Typed, some
from portfolio.formats.tables.table import Column, Table
from portfolio.problem.arrays import MAX_VALUE, Floats

_DEPOT_TYPES = ("depot", "base", "warehouse", "hub")
_STOP_TYPES = ("stop", "customer", "client", "delivery", "item", "job", "order", "drop", "dropoff")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.A)
_LIMITS = {"lon": 180, "lat": 90}


def read_stops(sheet: Sheet, *, needs_points: bool) -> Stops:
    table = Table(sheet, STOPS, "name, lat, lon and size")
    if table.ends_in_sums():
        table.origin.notice(
            "this looks like a row of totals, but counts as a stop", table.places[-1]
        )
    given = table.names()
    names = [name or str(number) for number, name in enumerate(given, 1)]
    geographic = table.has("lat") or table.has("lon")
    points = _points(table, ("lon", "lat") if geographic else ("x", "y"), needs_points)
    _refuse_repeats(table, names)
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
        points=points,
        geographic=geographic,
        is_depot=_types(table),
        sizes=sizes,
        service=service,
        service_seconds=seconds,
        needs=table.skills("needs"),
        extras=[(column.title, list(map(str, column.cells))) for column in table.leftovers()],
    )


def _refuse_repeats(table: Table, names: list[str]) -> None:
    first: dict[str, str] = {}
    for name, place in zip(names, table.places, strict=True):
        if name in first:
            cause = f"the name {quoted(name)} is used twice, here and in {first[name]}"
            raise table.origin.error(cause, place)
        first[name] = place


def _points(table: Table, axes: tuple[str, str], needed: bool) -> Floats | None:
    lacking = [axis for axis in axes if not table.has(axis)]
    if lacking and not needed:
        return None
    if lacking:
        wanted = f"column {lacking[0]}" if len(lacking) == 1 else "columns lat and lon, or x and y"
        raise table.origin.error(
            f"the stops need the {wanted}, or else --matrix FILE; "
            f"the header has {some(table.titles)}"
        )
    columns = [table.column(axis) for axis in axes]
    for row, place in enumerate(table.places):
        for column in columns:
            if not column.cells[row]:
                if needed:
                    raise table.error(column, row, "the coordinate is missing")
                table.origin.notice("a coordinate is missing, so no map can be drawn", place)
                return None
    return np.column_stack([_coordinates(table, column) for column in columns])


def _coordinates(table: Table, column: Column) -> list[float]:
    limit = _LIMITS.get(column.role or "", MAX_VALUE)
    in_degrees = column.role in _LIMITS
    # No angle runs into the thousands, so its mark is a decimal one.
    read = replace(column, cells=list(map(_angle, column.cells))) if in_degrees else column
    notation = table.notation(read)
    values = [float(table.number(read, row, notation)) for row in range(len(read.cells))]
    for row, value in enumerate(values):
        if abs(value) > limit:
            hint = ": are lat and lon swapped?" if abs(value) <= _LIMITS["lon"] else ""
            cause = f"{quoted(column.cells[row])} is not from -{limit:,} to {limit:,}{hint}"
            raise table.error(column, row, cause)
    return values


def _angle(cell: str) -> str:
    found = re.fullmatch(r"([-+\u2212]?\d+(?:[.,]\d+)?) ?\u00b0?", cell)
    return Typed(found[1]) if found else cell


def _service(table: Table, geographic: bool) -> tuple[list[float], int | None]:
    """The times, and the seconds in one unit of them. A cell may be h:mm:ss."""
    column = table.column("service")
    clocks = [_CLOCK.fullmatch(cell) for cell in column.cells]
    seconds = SECONDS_IN.get(column.unit, SECONDS_IN["min"] if geographic or any(clocks) else None)
    plain = ["" if clock else cell for cell, clock in zip(column.cells, clocks, strict=True)]
    times = [
        (int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])) / (seconds or 1)
        if clock
        else float(amount or 0)
        for clock, amount in zip(clocks, table.amounts(replace(column, cells=plain)), strict=True)
    ]
    return times, seconds


def _types(table: Table) -> list[bool | None]:
    column = table.column("type")
    kinds = [words(cell) for cell in column.cells]
    for row, kind in enumerate(kinds):
        if (rule := unmodelled(kind)) in ("pickups", "breaks"):
            cause = f"{quoted(column.cells[row])} is not depot or stop: {rule} are not supported"
            raise table.error(column, row, cause)
    known = ("", *_DEPOT_TYPES, *_STOP_TYPES)
    if others := dict.fromkeys(cell for cell in column.cells if words(cell) not in known):
        table.origin.notice(f"rows of these types are taken as stops: {some(others)}")
    return [kind in _DEPOT_TYPES if kind and kind in known else None for kind in kinds]
