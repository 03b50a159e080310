"""A VROOM request, as far as its rules are ours."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.couriers import named_apart
from portfolio.formats.tables.documents import is_location, json_matrices
from portfolio.formats.tables.numbers import Notation
from portfolio.formats.tables.parts import Fleet, Matrices, Stops, Vehicle
from portfolio.formats.tables.sheet import Origin, some
from portfolio.formats.tables.times.cells import TimeCell, TimeColumn
from portfolio.formats.tables.times.reading import REQUEST
from portfolio.formats.tables.titles.roles import Meaning
from portfolio.problem.arrays import MAX_VALUE
from portfolio.problem.fleet import MAX_COURIERS

_REQUEST_KEYS = "vehicles jobs matrices matrix options description"
_VEHICLE_KEYS = (
    "id description profile type start start_index end end_index capacity skills speed_factor "
    "max_tasks time_window breaks"
)
_JOB_KEYS = "id description location location_index delivery amount service skills time_windows"
_BREAK_KEYS = "id description time_windows service"
_TIME_KEYS = {
    "window": "time_windows",
    "shift": "time_window",
    "break": "service",
    "break_window": "time_windows",
}
_ALWAYS = [0, 2**32 - 1]
_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("shipments", "pickup", "priority", "setup", "steps"), 0),
    **dict.fromkeys(("setup_per_type", "service_per_type"), 0),
    "costs": {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0},
}
"""The keys that we lack, each with the value at which it asks for nothing."""

Spot = tuple[int | None, tuple[float, float] | None]
"""A row of the matrix, and a longitude and latitude."""


def is_request(document: Any) -> bool:
    return isinstance(document, dict) and bool({"vehicles", "jobs", "shipments"} & set(document))


@dataclass(frozen=True)
class _Object:
    origin: Origin
    place: str | None
    values: dict[str, Any]

    def error(self, cause: str) -> InputError:
        return self.origin.error(cause, self.place)

    def allow(self, keys: str) -> None:
        known = keys.split()
        asked = (k for k, v in self.values.items() if not _is_default(v, _DEFAULTS.get(k)))
        if others := [key for key in asked if key not in known]:
            raise self.error(f"not supported: {some(others)}; remove that to plan without it")

    def children(self, key: str, keys: str) -> list[_Object]:
        values = self.values.get(key)
        if not (isinstance(values, list) and values and all(isinstance(v, dict) for v in values)):
            raise self.error(f"a VROOM request needs {key}, as a list of objects")
        children = [_Object(self.origin, f"{key}[{k}]", each) for k, each in enumerate(values)]
        ids: set[str] = set()
        for child in children:
            child.allow(keys)
            if not child.text("id") or child.text("id") in ids:
                raise child.error(f"the id is {'used twice' if child.text('id') else 'missing'}")
            ids.add(child.text("id"))
        return children

    def text(self, key: str) -> str:
        value = self.values.get(key)
        return "" if value is None else _as_text(value)

    def number(self, key: str) -> Decimal | None:
        return None if (value := self.values.get(key)) is None else self._number(key, value)

    def whole(self, key: str) -> int | None:
        if (number := self.number(key)) and number != int(number):
            raise self.error(f"{key} must be a whole number, not {number}")
        return None if number is None else int(number)

    def amounts(self, key: str) -> list[Decimal]:
        return [self._number(key, value) for value in self._list(key)]

    def skills(self) -> frozenset[str]:
        return frozenset(map(_as_text, self._list("skills")))

    def windows(self, key: str, is_one: bool = False) -> list[str]:
        """Each as a table's cell would have it. The default one sets no limit, and is left out."""
        windows = self._list(key)
        texts = []
        for window in [windows] if is_one and windows else windows:
            if not (isinstance(window, list) and len(window) == 2):
                raise self.error(f"{key} must hold {'a pair' if is_one else 'pairs'} of times")
            start, end = (self._number(key, time) for time in window)
            if start > end:
                raise self.error(f"{key} has a window that ends before it starts")
            if window == _ALWAYS:
                return []
            texts.append(f"{start:f} to {'none' if end == _ALWAYS[1] else format(end, 'f')}")
        return texts

    def spot(self, key: str, rows: int | None) -> Spot | None:
        """`rows` is the size of the request's matrix, if it has one."""
        index, location = self.whole(f"{key}_index"), self.values.get(key)
        if index is None and location is None:
            return None
        if location is not None and not is_location(location):
            raise self.error(f"{key} must be [longitude, latitude]")
        if rows is None and location is None:
            raise self.error(f"{key}_index needs matrices; without them, give {key}")
        if rows is not None and (index is None or index >= rows):
            raise self.error(f"{key}_index must be a row of the matrix, from 0 to {rows - 1}")
        return None if rows is None else index, location and tuple(location)

    def _list(self, key: str) -> list[Any]:
        values = self.values.get(key)
        if not isinstance(values, list | None):
            raise self.error(f"{key} must be a list")
        return values or []

    def _number(self, key: str, value: Any) -> Decimal:
        if type(value) not in (int, float) or not 0 <= value <= MAX_VALUE:
            raise self.error(f"{key} has {quoted(str(value))}, not a number from 0 to 10^12")
        return Decimal(str(value))


def read_request(document: dict[str, Any], origin: Origin) -> tuple[Stops, Fleet, Matrices | None]:
    request = _Object(origin, None, document)
    request.allow(_REQUEST_KEYS)
    couriers = request.children("vehicles", _VEHICLE_KEYS)
    jobs = request.children("jobs", _JOB_KEYS)
    if len(couriers) > MAX_COURIERS:
        raise origin.error(f"there can be at most {MAX_COURIERS} vehicles, not {len(couriers)}")
    matrices = _matrices(request, couriers)
    rows = matrices.size if matrices else None
    sizes = [_delivery(job) for job in jobs]
    units = max(map(len, sizes))
    bases: dict[Any, tuple[int, Spot, str]] = {}

    def base(courier: _Object, key: str) -> int | None:
        if (spot := courier.spot(key, rows)) is None:
            return None
        found = (len(jobs) + len(bases), spot, f"{courier.place}.{key}")
        return bases.setdefault(spot[0] if matrices else spot[1], found)[0]

    times = _Times(origin)
    vehicles = [
        replace(_vehicle(c, units, base(c, "start"), base(c, "end")), times=times.of_vehicle(c))
        for c in couriers
    ]
    spots = []
    for job, size in zip(jobs, sizes, strict=True):
        if (spot := job.spot("location", rows)) is None:
            raise job.error("there is no location or location_index")
        if len(size) not in (0, units):
            raise job.error(f"the delivery has {len(size)} numbers, and another job's has {units}")
        spots.append(spot)
    spots += [spot for _, spot, _ in bases.values()]
    if matrices:
        matrices.rows = [index or 0 for index, _ in spots]
    located = all(location for _, location in spots)
    names = ["depot"] if len(bases) == 1 else [f"base {k + 1}" for k in range(len(bases))]
    notes = [job.text("description") for job in jobs] + [""] * len(bases)
    stops = Stops(
        origin=origin,
        places=[job.place or "" for job in jobs] + [place for _, _, place in bases.values()],
        names=[job.text("id") for job in jobs] + names,
        points=np.array([location for _, location in spots], float) if located else None,
        geographic=located,
        is_depot=[False] * len(jobs) + [True] * len(bases),
        sizes={
            _unit(k, units): [size[k] if size else Decimal(0) for size in sizes + [[]] * len(bases)]
            for k in range(units)
        },
        service=[float(job.number("service") or 0) for job in jobs] + [0] * len(bases),
        service_seconds=1,
        needs=[job.skills() for job in jobs] + [frozenset()] * len(bases),
        times=[times.of_job(job) for job in jobs] + [()] * len(bases),
        extras=[("description", notes)] if any(notes) else [],
    )
    return stops, Fleet(origin, named_apart(vehicles, origin), in_km_h=True), matrices


class _Times:
    """Seconds, as the cells of a table."""

    def __init__(self, origin: Origin) -> None:
        self._columns = {
            role: TimeColumn(origin, REQUEST, key, Meaning(role, "s"), Notation(None))
            for role, key in _TIME_KEYS.items()
        }

    def of_job(self, job: _Object) -> tuple[TimeCell, ...]:
        return self._cells(job, window=job.windows("time_windows"))

    def of_vehicle(self, courier: _Object) -> tuple[TimeCell, ...]:
        shift = self._cells(courier, shift=courier.windows("time_window", is_one=True))
        if _is_default(courier.values.get("breaks"), 0):
            return shift
        rest, *others = courier.children("breaks", _BREAK_KEYS)
        if others or len(windows := rest.windows("time_windows")) > 1:
            raise courier.error("not supported: several breaks, or several windows for one")
        courier.origin.notice("unlike in VROOM, a break may fall before or after its tour")
        length = [f"{rest.number('service') or 0:f}"]
        return shift + self._cells(rest, break_window=windows, **{"break": length})

    def _cells(self, owner: _Object, **texts: list[str]) -> tuple[TimeCell, ...]:
        filled = ((role, "; ".join(parts)) for role, parts in texts.items() if parts)
        return tuple(TimeCell(self._columns[role], owner.place, text) for role, text in filled)


def _is_default(value: Any, default: Any, depth: int = 0) -> bool:
    if value is None or default is None or depth > 1:
        return value is None
    if value == default or value in ([], {}):
        return True
    if isinstance(value, dict):
        inner = (default.get(key) if isinstance(default, dict) else default for key in value)
        return all(
            _is_default(*pair, depth + 1) for pair in zip(value.values(), inner, strict=True)
        )
    return isinstance(value, list) and all(_is_default(each, default, depth + 1) for each in value)


def _as_text(value: Any) -> str:
    """3.0 is the same id or skill as 3. JSON can spell half a character, which cannot be shown."""
    is_whole = isinstance(value, float) and value.is_integer()
    return str(int(value) if is_whole else value).encode(errors="replace").decode().strip()


def _unit(k: int, units: int) -> str:
    return f"unit {k + 1}" if units > 1 else ""


def _delivery(job: _Object) -> list[Decimal]:
    delivery, amount = job.amounts("delivery"), job.amounts("amount")
    if delivery and any(amount) and delivery != amount:
        job.origin.notice(
            "where a job has both delivery and amount, the delivery counts, as in VROOM"
        )
    return delivery or amount


def _vehicle(courier: _Object, units: int, start: int | None, end: int | None) -> Vehicle:
    if start is None:
        raise courier.error("not supported: a vehicle without a start")
    capacity, factor = courier.amounts("capacity"), courier.number("speed_factor")
    if units and len(capacity) != units:
        raise courier.error(f"the capacity has {len(capacity)} numbers, and a delivery {units}")
    if factor == 0:
        raise courier.error("speed_factor must be above 0")
    return Vehicle(
        place=courier.place,
        name=courier.text("description") or courier.text("id"),
        capacity={_unit(k, units): capacity[k] for k in range(units)},
        factor=Fraction(factor or 1),
        start=start,
        end=end,
        open=end is None,
        skills=courier.skills(),
        max_stops=courier.whole("max_tasks"),
    )


def _matrices(request: _Object, couriers: list[_Object]) -> Matrices | None:
    profile, *others = dict.fromkeys(courier.text("profile") or "car" for courier in couriers)
    if others:
        raise request.error(f"not supported: several profiles, {some([profile, *others])}")
    by_profile, bare = request.values.get("matrices"), request.values.get("matrix")
    if by_profile and bare is not None:
        raise request.error("there are both matrix and matrices")
    if not by_profile:
        return None if bare is None else json_matrices({"durations": bare}, request.origin)
    if not isinstance(by_profile, dict) or not isinstance(by_profile.get(profile), dict):
        raise request.error(f"matrices has nothing for the vehicles' profile, {quoted(profile)}")
    _Object(request.origin, "matrices", by_profile[profile]).allow("durations distances")
    return json_matrices(by_profile[profile], request.origin, "matrices.")
