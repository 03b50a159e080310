"""A visit as a row of a table."""

import math
from datetime import timedelta

from portfolio.problem.clock.wording import time_text, windows_text
from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.naming import size_units
from portfolio.views.measures import length_text
from portfolio.views.routes.itinerary import Call, Itinerary, Visit, legible
from portfolio.views.times import wait_text

Cell = str | int | float | timedelta | None
Row = dict[str, Cell]


def rows_of(instance: Instance, tours: list[Itinerary]) -> list[Row]:
    return [row_of(instance, tour, visit) for tour in tours for visit in tour.visits]


def row_of(instance: Instance, tour: Itinerary, visit: Visit) -> Row:
    """Every row of an instance has the same titles."""
    row: Row = {
        "courier": tour.courier,
        "stop": visit.number,
        "type": visit.call.value,
        "name": visit.name,
    }
    times: dict[str, int | None] = {"arrival": visit.arrival, "departure": visit.departure}
    if instance.has_times_of_day:
        more = {"wait": visit.wait, "service_start": visit.start, "break_start": visit.break_start}
        times = dict.fromkeys(times | more) if visit.call is Call.IDLE else times | more
    if instance.unit == "s":
        row |= {title: None if t is None else elapsed(instance, t) for title, t in times.items()}
    for title, time in times.items():
        row[_titled(title, instance.unit)] = None if time is None else own_length(instance, time)
    for column, unit in enumerate(unit_names(instance)):
        row[_titled("size", unit)] = None if visit.size is None else visit.size[column]
        row[_titled("load", unit)] = visit.load[column]
    if instance.coordinates is not None:
        x, y = (v if math.isfinite(v) else None for v in instance.coordinates[visit.node].tolist())
        row |= {"lat": y, "lon": x} if instance.geographic else {"x": x, "y": y}
    for title, text in remarks(instance, visit):
        while title in row:
            title += " (input)"
        row[title] = text
    return row


def remarks(instance: Instance, visit: Visit) -> list[tuple[str, str]]:
    """The skills that the place needs, and the user's own columns, each with its title."""
    found = [(title, texts[visit.node]) for title, texts in instance.extras]
    if Feature.SKILLS in instance.features:
        needs = instance.needs[visit.node] if visit.call is Call.STOP else ()
        found.insert(0, ("needs", " ".join(sorted(needs))))
    return [(legible(title), legible(text)) for title, text in found]


def unit_names(instance: Instance) -> list[str]:
    """Several units that have no names get numbers."""
    names = [legible(name) for name, _ in size_units(instance)]
    return names if len(set(names)) == len(names) else [str(n + 1) for n in range(len(names))]


def own_length(instance: Instance, length: int) -> int | float:
    scale = instance.scale or 1
    return length if scale == 1 else length / scale


def elapsed(instance: Instance, length: int) -> timedelta:
    return timedelta(seconds=round(own_length(instance, length)))


def clock(time: timedelta) -> str:
    """As in 0:07:30 or 26:00:00."""
    minutes, seconds = divmod(round(time.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _titled(title: str, unit: str | None) -> str:
    return f"{title}_{unit}" if unit else title


def time_notes(instance: Instance, tour: Itinerary, visit: Visit) -> list[tuple[str, str]]:
    """The window, the wait and the break, as far as the visit has them."""
    window = windows_text(instance, instance.windows[visit.node]) if visit.call is Call.STOP else ""
    notes = {"window": window}
    if waiting := wait_text(instance, visit.wait):
        notes["wait"] = f"{waiting}, until {time_text(instance, visit.start)}"
    if visit.break_start is not None:
        when = "afterwards" if visit.break_start >= visit.departure else "before this"
        start, length = time_text(instance, visit.break_start), tour.break_length
        notes["break"] = (
            f"{length_text(length, instance.scale, instance.unit)} from {start}, {when}"
        )
    return [(title, text) for title, text in notes.items() if text]
