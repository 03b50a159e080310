"""Each courier's day, place by place: when it gets there, and what it then carries."""

import colorsys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import count

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, own_sizes, place_name
from portfolio.problem.plan import Plan
from portfolio.problem.tour import RELOAD, Schedule
from portfolio.views import palette
from portfolio.views.text import printable

_GOLDEN_TURN = 0.381966
"""Steps of this share of the colour wheel never come back to an earlier hue."""

Amounts = list[int | float]


class Call(StrEnum):
    """Why a courier is at a place."""

    START = "start"
    STOP = "stop"
    RELOAD = "reload"
    END = "end"
    IDLE = "idle"


@dataclass(frozen=True)
class Visit:
    call: Call
    node: int
    name: str
    number: int | None
    """Counts a tour's stops from 1. A base has none."""
    arrival: int
    start: int
    departure: int
    """With times of day these count from the first midnight, and otherwise from leaving."""
    wait: int
    break_start: int | None
    """Of a break before this visit's start or, at the last visit, perhaps after the tour."""
    size: Amounts | None
    load: Amounts
    """What is on board on leaving. Both are in the user's units."""


@dataclass(frozen=True)
class Itinerary:
    """An idle courier has one visit, at its start. An open tour has no `END`."""

    courier: str
    colour: str
    visits: list[Visit]
    break_length: int = 0

    @property
    def length(self) -> int:
        return self.visits[-1].departure - self.visits[0].departure

    @property
    def stops(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.call is Call.STOP]


def itineraries(instance: Instance, plan: Plan) -> list[Itinerary]:
    colours = _colours()
    return [
        Itinerary(
            legible(courier_name(instance, courier)),
            next(colours),
            list(_visits(instance, courier, tour)),
            kind.rest.length if kind.rest else 0,
        )
        for courier, (kind, tour) in enumerate(zip(instance.fleet, plan.tours, strict=False))
    ]


def legible(text: str) -> str:
    """The user's text with its line breaks, and without what XML or UTF-8 cannot hold."""
    return text if text.isprintable() else "\n".join(map(printable, text.splitlines()))


def _visits(instance: Instance, courier: int, tour: Sequence[int]) -> Iterator[Visit]:
    schedule, numbers = Schedule(instance, courier, tour), count(1)
    calls = [Call.START if tour else Call.IDLE]
    calls += [Call.RELOAD if item == RELOAD else Call.STOP for item in tour]
    if tour and instance.fleet[courier].end is not None:
        calls.append(Call.END)
    timing, rests_at = schedule.timing, min(schedule.call_after_break or 0, len(calls) - 1)
    columns = schedule.nodes.tolist(), *timing[:3], schedule.waits, schedule.on_board.tolist()
    rows = zip(calls, *columns, strict=False)
    for place, (call, node, arrival, start, departure, wait, load) in enumerate(rows):
        is_stop = call is Call.STOP
        yield Visit(
            call,
            node,
            legible(place_name(instance, node)),
            number=next(numbers) if is_stop else None,
            arrival=arrival,
            start=start,
            departure=departure,
            wait=wait,
            break_start=timing.break_start if place == rests_at else None,
            size=own_sizes(instance, instance.cargo.sizes[node].tolist()) if is_stop else None,
            load=own_sizes(instance, load),
        )


def _colours() -> Iterator[str]:
    """The plot's colours and, where those would repeat, ever new ones."""
    number = 0
    while number == 0 or palette.colour(number) != palette.colour(0):
        yield palette.colour(number)
        number += 1
    while True:
        parts = colorsys.hls_to_rgb(number * _GOLDEN_TURN % 1, 0.3 + number % 3 * 0.08, 0.7)
        yield "#" + bytes(round(255 * part) for part in parts).hex()
        number += 1
