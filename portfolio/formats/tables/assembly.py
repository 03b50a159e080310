"""An instance from stops, a fleet and perhaps a matrix."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.options import ReadOptions
from portfolio.formats.overrides import with_times
from portfolio.formats.tables.couriers import opened
from portfolio.formats.tables.depots import find_depots
from portfolio.formats.tables.geometry import check_strays
from portfolio.formats.tables.loads import whole_loads
from portfolio.formats.tables.parts import Fleet, Matrices, Stops, Vehicle
from portfolio.formats.tables.plausibility import check_plane
from portfolio.formats.tables.scale import TOLERANCE, Lengths, Precision, rounded_in_place
from portfolio.formats.tables.times.reading import TableTimes
from portfolio.formats.tables.travel import KM_H, Travel, find_travel
from portfolio.problem.arrays import Floats
from portfolio.problem.courier import FASTEST, SLOWEST
from portfolio.problem.fleet import MAX_BASES, MAX_ITEMS, MAX_POINT_ITEMS, Cargo, Kind, as_speed
from portfolio.problem.instance import Instance
from portfolio.problem.provenance import Provenance
from portfolio.problem.travel.rounding import nearest_whole


def assemble(
    name: str,
    stops: Stops,
    fleet: Fleet,
    matrices: Matrices | None,
    options: ReadOptions,
    as_released: bool,
) -> Instance:
    fleet = opened(fleet) if options.open else fleet
    depots = find_depots(stops, fleet, options.depot)
    items = sorted(set(range(len(stops.names))) - set(depots))
    _check_size(stops, len(items), len(depots), matrices is not None or options.roads is not None)
    order = items + depots
    node_of = {row: node for node, row in enumerate(order)}
    check_strays(stops, refuse=matrices is None)
    if matrices is None:
        check_plane(stops)
    loads = whole_loads(stops, fleet, items)
    travel = find_travel(stops, fleet, matrices, items, depots, options, as_released)
    speeds, unit = _speeds(fleet, travel)
    kinds = [
        _kind(vehicle, capacity, speed, node_of, depots[0])
        for vehicle, capacity, speed in zip(fleet.vehicles, loads.capacities, speeds, strict=True)
    ]
    service = _service(stops, items, unit)
    times = TableTimes(stops, fleet, order, unit, options.leave_at)
    day = times.day()
    lengths = Lengths(travel.matrix, service, kinds, travel.is_metric, np.array(day.numbers()))
    scale = _scale(lengths, stops, options.scale)
    needs = [stops.needs[row] for row in items] if stops.needs else None
    points, geographic = stops.points, stops.geographic
    if points is None and matrices is not None and matrices.points is not None:
        points, geographic = matrices.points, True
    courier_names = tuple(vehicle.name for vehicle in fleet.vehicles)
    cargo = Cargo.of(loads.sizes, nearest_whole(service * scale).astype(np.int64), needs)
    instance = Instance.assemble(
        *day.applied(kinds, cargo, scale),
        rounded_in_place(travel.matrix, scale),
        name=name,
        coordinates=None if points is None else points[order],
        geographic=geographic and points is not None,
        names=tuple(stops.names[row] for row in order),
        courier_names=courier_names if any(courier_names) else None,
        scale=scale,
        unit=unit,
        size_units=loads.units,
        extras=tuple((title, tuple(cells[row] for row in order)) for title, cells in stops.extras),
        roads=travel.roads,
        traffic=travel.traffic,
        provenance=Provenance(
            columns=times.readings([*stops.readings, *fleet.readings]),
            places=tuple(stops.places[row] for row in items),
        ),
    )
    try:
        instance = with_times(instance, replace(options, leave_at=None))
        instance.check_range()
    except InputError as error:
        raise stops.origin.error(str(error)) from None
    return instance


def _check_size(stops: Stops, items: int, depots: int, has_matrix: bool) -> None:
    most = MAX_ITEMS if has_matrix else MAX_POINT_ITEMS
    if items > most or depots > MAX_BASES:
        why = f": only coordinates, with no matrix or --roads, allow {MAX_POINT_ITEMS:,} stops"
        raise stops.origin.error(
            f"there can be at most {most:,} stops and {MAX_BASES:,} depots, "
            f"not {items:,} and {depots:,}{why * (has_matrix and items > most)}"
        )


def _kind(
    vehicle: Vehicle,
    capacity: tuple[int, ...],
    speed: Fraction,
    node_of: dict[int, int],
    depot: int,
) -> Kind:
    start = node_of[depot if vehicle.start is None else vehicle.start]
    end = None if vehicle.open else start if vehicle.end is None else node_of[vehicle.end]
    return Kind(capacity, start, end, speed, vehicle.skills, vehicle.max_stops, vehicle.reload)


def _speeds(fleet: Fleet, travel: Travel) -> tuple[list[Fraction], str | None]:
    """What each courier's travel is divided by, and the unit of the lengths that result."""
    has_speeds = any(v.speed is not None or v.factor != 1 for v in fleet.vehicles)
    in_km_h = has_speeds and travel.unit == "m"
    if has_speeds and fleet.in_km_h and travel.unit is None:
        fleet.origin.notice("the distances have no known unit, so they are divided by the speeds")
    speeds = []
    for vehicle in fleet.vehicles:
        given = vehicle.speed or travel.usual_speed
        if in_km_h and given is None:
            cause = "there is no speed, and so no time to compare with others': give --speed KM/H"
            raise fleet.origin.error(cause, vehicle.place)
        speed = (given or 1) * vehicle.factor
        if not SLOWEST <= speed <= FASTEST:
            cause = f"the speed {float(speed):g} is not from {SLOWEST} to {FASTEST:,}"
            raise fleet.origin.error(cause, vehicle.place)
        speeds.append(as_speed(speed * KM_H if in_km_h else speed))
    return speeds, "s" if in_km_h else travel.unit


def _service(stops: Stops, items: list[int], unit: str | None) -> Floats:
    """The items' service times, in the unit of length."""
    times: Floats = np.array([stops.service[row] if stops.service else 0 for row in items], float)
    if not times.any():
        return times
    if stops.service_seconds is None:
        if unit is not None:
            stops.origin.notice(
                f"without lat and lon, service is in the unit of length, {unit}; "
                "a column service_min is in minutes"
            )
        return times
    if unit == "m":
        raise stops.origin.error(
            "service times cannot be added to distances in metres: give the couriers' speeds, "
            "with --speed KM/H or the fleet's column speed, or take times from --roads or --matrix"
        )
    if unit is None:
        stops.origin.notice("the distances have no known unit, so service is added as it stands")
        return times
    return times * stops.service_seconds


def _scale(lengths: Lengths, stops: Stops, given: float | None) -> float:
    precision = Precision(lengths)
    scale = given or precision.best_scale()
    if not precision.fits(scale):
        raise stops.origin.error(
            f"at the scale {scale:g} the lengths are too large: give a smaller --scale, "
            "and inf for closed roads"
        )
    if (error := precision.error(scale)) > TOLERANCE:
        why = "without --scale, a finer one is chosen" if given else "a finer one would overflow"
        stops.origin.notice(
            f"at the scale {scale:g}, rounding may move a short tour's length by "
            f"{min(error, 1):.2%}; {why}"
        )
    return scale
