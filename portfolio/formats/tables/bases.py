"""The couriers' bases: rows of the stops, of a table of their own, or coordinates in the fleet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.coordinates import read_coordinates
from portfolio.formats.tables.depots import remark_on_cargo
from portfolio.formats.tables.parts import Stops, told_apart
from portfolio.formats.tables.sheet import tidy
from portfolio.formats.tables.table import Table
from portfolio.formats.tables.titles.words import folded

T = TypeVar("T")
Point = tuple[float, float]

_NOWHERE = ("none", "open")
_SAME_PLACE = 1e-6


class Bases:
    """Holds the stops, to which it adds a row for each base that they lack."""

    def __init__(self, stops: Stops, has_matrix: bool) -> None:
        self._stops, self.has_matrix = stops, has_matrix
        self._new: dict[tuple[str, Point], int] = {}
        """The rows of those from the fleet, by the name that it gives, if any, and their place."""
        self._labels: list[tuple[str, str]] = []

    @property
    def stops(self) -> Stops:
        if not self._new:
            return self._stops
        names, places = map(list, zip(*self._labels, strict=True))
        points = np.array([point for _, point in self._new])
        geographic = self._stops.geographic
        more = Stops(self._stops.origin, places, names, points=points, geographic=geographic)
        return _joined(self._stops, more, is_stated=False)

    def add_table(self, table: Stops) -> None:
        """Its rows are depots. One that the stops have by its name and place is not added again."""
        stops = self._stops
        has_points = stops.points is not None and table.points is not None
        if has_points and stops.geographic != table.geographic:
            raise table.origin.error(_other_axes(stops))
        remark_on_cargo(table, range(len(table.names)))
        if not table.named:
            table = replace(table, names=[f"base {name}" for name in table.names])
        known = enumerate(map(stops.row_of, table.names))
        twins = {
            new: old for new, old in known if old is not None and _same(stops, old, table, new)
        }
        types = list(stops.is_depot or [None] * len(stops.names))
        times = list(stops.times or [()] * len(stops.names))
        for new, row in twins.items():
            types[row], times[row] = True, table.times[new] or times[row]
        rest = [row for row in range(len(table.names)) if row not in twins]
        self._stops = _joined(
            replace(stops, is_depot=types, times=times), _among(table, rest), is_stated=True
        )

    def of_couriers(self, fleet: Table, role: str, couriers: Sequence[str]) -> list[int | None]:
        """Each courier's "start" or "end", as a row of `stops`. None where it gives none."""
        column, rows = fleet.column(role), []
        for k, (cell, point) in enumerate(
            zip(column.cells, self._points(fleet, role), strict=True)
        ):
            name, row = tidy(cell), self._row_of(tidy(cell), point)
            if row is None and role == "end" and folded(name) in _NOWHERE:
                point = None
            elif row is None and point is None and name:
                cause = (
                    f"the base {quoted(name)} is not a name in {self._stops.origin.label}: add it "
                    f"there or to a file for --bases, give its {role}_lat and {role}_lon, "
                    "or --ignore the column"
                )
                raise fleet.error(column, k, cause)
            if row is None and point is not None:
                row = self._at(point, name, f"{role} of {couriers[k]}", fleet, k)
            rows.append(row)
        return rows

    def _row_of(self, name: str, point: Point | None) -> int | None:
        """A base that is known by this name. A stop that lies elsewhere only shares the name."""
        stops = self._stops
        added = (row for (own, at), row in self._new.items() if own == name and point in (None, at))
        row = stops.row_of(name) if name else None
        if row is not None and (point is None or self.has_matrix or row in self._rows_at(point)):
            return row
        return next(added, None) if name else None

    def _points(self, fleet: Table, role: str) -> list[Point | None]:
        stops = self._stops
        sorts = [("lon", "lat"), ("x", "y")]
        axes, others = sorts if stops.geographic else sorts[::-1]
        if not any(fleet.has(f"{role}_{axis}") for axis in axes):
            if stops.points is not None and all(fleet.has(f"{role}_{axis}") for axis in others):
                raise fleet.origin.error(_other_axes(stops))
            return [None] * len(fleet.places)
        columns = [fleet.column(f"{role}_{axis}") for axis in axes]
        points = read_coordinates(fleet, columns)
        missing = np.isnan(points)
        for row, axis in np.argwhere(missing & ~missing[:, ::-1]).tolist():
            raise fleet.error(columns[axis], row, "the coordinate is missing")
        return [None if np.isnan(x) else (x, y) for x, y in points.tolist()]

    def _rows_at(self, point: Point) -> list[int]:
        if (points := self._stops.points) is None:
            return []
        return [
            int(row) for row in np.flatnonzero(np.abs(points - point).max(axis=1) < _SAME_PLACE)
        ]

    def _at(self, point: Point, name: str, fallback: str, fleet: Table, courier: int) -> int:
        """A depot that lies there, or a new one. A stop that lies there is still to be served."""
        stops, there = self._stops, self._rows_at(point)
        types = stops.is_depot or [None] * len(stops.names)
        depots = [row for row in there if types[row] or folded(stops.names[row]) == "depot"]
        if depots or (there and self.has_matrix):
            return (depots or there)[0]
        if self.has_matrix:
            cause = (
                f"the matrix has no row for the {fallback}, at which no stop lies: add it to the "
                "stops and the matrix, or --ignore the fleet's coordinates"
            )
            raise fleet.origin.error(cause, fleet.places[courier])
        if (name, point) not in self._new:
            if not name and (near := [row for (_, at), row in self._new.items() if at == point]):
                return near[0]
            self._new[name, point] = len(stops.names) + len(self._new)
            self._labels.append((name or fallback, f"the fleet's {fleet.places[courier]}"))
        return self._new[name, point]


def _other_axes(stops: Stops) -> str:
    axes = "lat and lon" if stops.geographic else "x and y"
    return f"the stops have {axes}, so the bases need those too: --column says which they are"


def _same(stops: Stops, row: int, others: Stops, other: int) -> bool:
    if stops.points is None or others.points is None:
        return True
    return bool(np.abs(stops.points[row] - others.points[other]).max() < _SAME_PLACE)


def _among(stops: Stops, rows: list[int]) -> Stops:
    """All that a base has use for."""

    def picked(values: Sequence[T]) -> list[T]:
        return [values[row] for row in rows]

    return Stops(
        stops.origin,
        [f"the bases' {place}" for place in picked(stops.places)],
        picked(stops.names),
        aliases=list(map(picked, stops.aliases)),
        points=None if stops.points is None else stops.points[rows],
        times=picked(stops.times),
        extras=[(title, picked(cells)) for title, cells in stops.extras],
        readings=stops.readings,
    )


def _joined(stops: Stops, bases: Stops, is_stated: bool) -> Stops:
    """Unless they are stated, the bases count as depots only for the couriers that name them."""
    before, count = len(stops.names), len(bases.names)

    def padded(values: Sequence[T], blank: T) -> list[T]:
        return [*values, *[blank] * count] if values else []

    points = None
    if stops.points is not None and bases.points is not None:
        points = np.vstack([stops.points, bases.points])
    notes = dict(bases.extras)
    extras = [(title, cells + notes.pop(title, [""] * count)) for title, cells in stops.extras]
    return replace(
        stops,
        places=stops.places + bases.places,
        names=told_apart(stops.names + bases.names, bases.origin),
        aliases=[padded(names, "") for names in stops.aliases]
        + [[""] * before + names for names in (bases.names, *bases.aliases)],
        points=points if count else stops.points,
        is_depot=[*(stops.is_depot or [None] * before), *[is_stated] * count],
        sizes={unit: padded(sizes, Decimal(0)) for unit, sizes in stops.sizes.items()},
        service=padded(stops.service, 0),
        needs=padded(stops.needs, frozenset()),
        times=(stops.times or [()] * before) + (bases.times or [()] * count),
        extras=extras + [(title, [""] * before + cells) for title, cells in notes.items()],
        readings=stops.readings + bases.readings,
    )
