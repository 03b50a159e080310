"""A result's tours as JSON, in the user's names and units."""

from typing import Any

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, own_sizes, size_units, stop_names
from portfolio.problem.tour import Schedule


def tour_json(schedule: Schedule) -> dict[str, Any]:
    """An idle courier has no times."""
    instance, timing, scale = schedule.instance, schedule.timing, schedule.instance.scale or 1
    names = stop_names(instance, schedule.courier, schedule.tour)

    def own(time: int | None) -> float | None:
        return time if time is None or scale == 1 else time / scale

    times = (map(own, each[1:]) for each in timing[:3])
    loads = (_load(instance, amounts) for amounts in schedule.on_board[1:].tolist())
    keys = "stop", "arrives", "starts", "ends", "load"
    return {
        "courier": courier_name(instance, schedule.courier),
        "stops": names,
        "length": own(schedule.length),
        "load": _load(instance, schedule.trip_loads.sum(axis=0).tolist()),
        "leaves": own(timing.departures[0]) if names else None,
        "ends": own(timing.departures[-1]) if names else None,
        "break": own(timing.break_start),
        "visits": [
            dict(zip(keys, visit, strict=True)) for visit in zip(names, *times, loads, strict=False)
        ],
    }


def _load(instance: Instance, amounts: list[int]) -> float | dict[str, float]:
    """With several units, each has its name or else its number, from 1."""
    own = own_sizes(instance, amounts)
    names = (name or str(unit) for unit, (name, _) in enumerate(size_units(instance), 1))
    return own[0] if instance.units == 1 else dict(zip(names, own, strict=True))
