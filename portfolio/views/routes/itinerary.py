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
    departure: int
    """The tour's length so far, without this place's service time and with it."""
    size: Amounts | None
    load: Amounts
    """What is on board on leaving. Both are in the user's units."""


@dataclass(frozen=True)
class Itinerary:
    """An idle courier has one visit, at its start. An open tour has no `END`."""

    courier: str
    colour: str
    visits: list[Visit]

    @property
    def length(self) -> int:
        return self.visits[-1].departure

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
        )
        for courier, tour in enumerate(plan.tours)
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
    timing = schedule.timing
    columns = (
        schedule.nodes.tolist(),
        timing.arrivals,
        timing.departures,
        schedule.on_board.tolist(),
    )
    rows = zip(calls, *columns, strict=False)
    for call, node, arrival, departure, load in rows:
        is_stop = call is Call.STOP
        yield Visit(
            call,
            node,
            legible(place_name(instance, node)),
            number=next(numbers) if is_stop else None,
            arrival=arrival,
            departure=departure,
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
