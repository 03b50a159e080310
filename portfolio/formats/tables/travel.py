"""The one matrix of an instance, and what the couriers' speeds mean on it."""

from __future__ import annotations

import os
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from portfolio.formats.options import MATRIX_UNITS, ReadOptions
from portfolio.formats.source import quoted
from portfolio.formats.tables.geometry import between, distance_matrix, geometry_of
from portfolio.formats.tables.parts import Fleet, Matrices, Names, Stops
from portfolio.formats.tables.plausibility import check_matrix
from portfolio.formats.tables.sheet import some
from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.travel.points import Points, fits_a_matrix

KM_H = Fraction(5, 18)
"""In metres a second."""
DEFAULT_PROFILE = "car"
_DETOURS = (0.95, 3)
"""How many times as long as the great circle a typical road may be."""
_SNAPPED_METRES = 1_000
"""A routing engine moves a stop to the nearest road, but hardly further than this."""


@dataclass
class Travel:
    matrix: Floats | Points
    """In the instance's order, with inf for a closed road. Nobody else holds it."""
    unit: str | None
    """Of the matrix: on "m", speeds are km/h, and on the others they are divisors."""
    is_metric: bool = False
    usual_speed: Fraction | None = None
    """In km/h, for the couriers that have none."""
    roads: tuple[str, str] | None = None
    traffic: str | None = None


def find_travel(
    stops: Stops,
    fleet: Fleet,
    matrices: Matrices | None,
    items: list[int],
    depots: list[int],
    options: ReadOptions,
    as_released: bool,
) -> Travel:
    order = items + depots
    if matrices is not None:
        return _from_matrices(stops, fleet, matrices, order, options.matrix_unit)
    assert stops.points is not None
    if options.roads is not None:
        return _on_roads(stops, fleet, order, len(items), options, as_released)
    points = Points(geometry_of(stops.geographic), stops.points[order])
    matrix = distance_matrix(points) if fits_a_matrix(len(items)) else points
    return Travel(matrix, "m" if stops.geographic else None, is_metric=True)


def _on_roads(
    stops: Stops,
    fleet: Fleet,
    order: list[int],
    items: int,
    options: ReadOptions,
    as_released: bool,
) -> Travel:
    from portfolio.roads import RoadMap

    if stops.points is None or not stops.geographic:
        raise stops.origin.error("--roads needs the columns lat and lon")
    names = [stops.names[row] for row in order]
    path, profile = str(options.roads), options.profile or DEFAULT_PROFILE
    # Release 60950ba drove on the left everywhere, and put places on any road.
    road_map = RoadMap(
        path, profile, traffic="left" if as_released else options.traffic, any_road=as_released
    )
    seconds, metres = road_map.table(stops.points[order], names, range(items, len(order)))
    travel = partial(Travel, roads=(os.path.abspath(path), profile), traffic=road_map.traffic)
    lacking = [vehicle for vehicle in fleet.vehicles if vehicle.speed is None]
    if len(lacking) == len(fleet.vehicles):
        return travel(np.array(seconds, float, order="C"), "s")
    usual = None
    if lacking:
        is_open = np.isfinite(seconds)
        mean = metres.sum(where=is_open) / (seconds.sum(where=is_open) or 1) / float(KM_H)
        usual = Fraction(max(round(float(mean) * 10), 1), 10)
        fleet.origin.notice(
            f"couriers without a speed go at {float(usual)} km/h, the mean of the profile "
            f"{profile} on these roads: {some(v.name or v.place or '' for v in lacking)}"
        )
    return travel(np.array(metres, float, order="C"), "m", usual_speed=usual)


def _from_matrices(
    stops: Stops, fleet: Fleet, matrices: Matrices, order: list[int], stated: str | None
) -> Travel:
    rows = np.array(matrices.rows or _rows_of(stops, matrices))[order]
    has_speeds = any(vehicle.speed is not None for vehicle in fleet.vehicles)
    unit = None
    if None not in matrices.by_unit:
        if stated is not None:
            raise matrices.origin.error("--matrix-unit cannot apply: the file has its own units")
        unit = _choose(matrices, has_speeds, stops.geographic or fleet.in_km_h)
    matrix = matrices.by_unit[unit][np.ix_(rows, rows)]
    check_matrix(matrix, stops, order, matrices.origin)
    if unit is not None:
        return Travel(matrix, unit)
    if stated is None and stops.geographic and (has_speeds or any(stops.service)):
        stated = _evident_unit(stops, matrices, matrix, order, has_speeds)
    if stated is None:
        return Travel(matrix, None)
    unit, factor = MATRIX_UNITS[stated]
    if unit == "s" and has_speeds and (stops.geographic or fleet.in_km_h):
        raise matrices.origin.error(
            "speeds in km/h cannot apply to times: give distances, or no speeds"
        )
    matrix *= factor
    return Travel(matrix, unit)


def _choose(matrices: Matrices, has_speeds: bool, in_km_h: bool) -> str:
    """Durations, unless there are speeds to turn distances into times."""
    origin, units = matrices.origin, matrices.by_unit
    if "m" in units and (has_speeds or "s" not in units):
        if has_speeds:
            origin.notice("using the distances, in metres, at the couriers' speeds in km/h")
        return "m"
    if has_speeds and in_km_h:
        raise origin.error(
            "speeds in km/h need distances, and there are only durations: drop the speeds, "
            "or ask OSRM for annotations=distance"
        )
    if has_speeds:
        origin.notice("using the durations, in seconds, divided by each courier's speed")
    elif "m" in units:
        origin.notice("using the durations, in seconds; with speeds, the distances are used")
    return "s"


def _evident_unit(
    stops: Stops, matrices: Matrices, matrix: Floats, order: list[int], has_speeds: bool
) -> str:
    """Minutes and km/h need the matrix's unit. That of distances shows beside the great circles."""
    if has_speeds and stops.points is not None:
        direct = between(stops.points[order], stops.points[order[-1:]], geographic=True)
        apart = (direct > 0) & np.isfinite(matrix[-1])
        ratio = np.median(matrix[-1][apart] / direct[apart]) if apart.any() else 0
        for unit in ("m", "km"):
            if _DETOURS[0] <= ratio * MATRIX_UNITS[unit][1] <= _DETOURS[1]:
                matrices.origin.notice(f"taking the numbers as {unit}, which fits the coordinates")
                return unit
    raise matrices.origin.error(
        f"{'speeds in km/h' if has_speeds else 'service times in minutes'} need the matrix's unit: "
        f"add --matrix-unit, with one of {', '.join(MATRIX_UNITS)}"
    )


def _rows_of(stops: Stops, matrices: Matrices) -> Ints:
    """Each stop's row, by its name where both sides have names, and otherwise by its position."""
    origin, labels, count = matrices.origin, matrices.labels, len(stops.names)
    if labels and stops.named:
        known = Names(labels)
        choices = (
            [known.row_of(name) for name in names] for names in (stops.names, *stops.aliases)
        )
        rows = min(choices, key=lambda rows: rows.count(None))
        counted = [[str(k) for k in range(first, first + count)] for first in (0, 1)]
        if any(row is not None for row in rows) or labels not in counted:
            return _matched(stops, matrices, rows)
    if matrices.size != count:
        raise origin.error(
            f"the matrix has {matrices.size} rows and {stops.origin.label} has {count}, "
            "with no names to match them by: give it a row for each, depots included, or labels"
        )
    if labels:
        origin.notice("the labels are no stop's names, so the rows are taken in the stops' order")
    if matrices.points is not None and stops.points is not None and stops.geographic:
        apart = between(matrices.points, stops.points, geographic=True)
        if apart.max() > _SNAPPED_METRES:
            row = int(apart.argmax())
            origin.notice(
                f"source {row + 1} is {apart[row] / 1000:,.1f} km from {quoted(stops.names[row])}: "
                "was the table made for these stops, in this order?"
            )
    return np.arange(count)


def _matched(stops: Stops, matrices: Matrices, rows: list[int | None]) -> Ints:
    taken: set[int] = set()
    for row, name, place in zip(rows, stops.names, stops.places, strict=True):
        if row is None or row in taken:
            cause = f"{quoted(name)} is not among the labels of {matrices.origin.label}"
            raise stops.origin.error(cause, place)
        taken.add(row)
    if spare := [label for row, label in enumerate(matrices.labels or ()) if row not in taken]:
        matrices.origin.notice(f"these are not among the stops, and are left out: {some(spare)}")
    return np.array(rows)
