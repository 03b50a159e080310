"""What a tour is: the schedule that a courier keeps along a sequence, and the rules that it obeys.

The kernels and the certificates' checker have their own sums, and are tested against these.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from portfolio.problem.clock.timing import Call, Late, Timing, best_timing
from portfolio.problem.clock.windows import Windows
from portfolio.problem.features import TIMED, Feature, lacking
from portfolio.problem.instance import CLOSED, Instance, Ints

RELOAD = -1
"""Stands in a tour where the courier goes back to its start. In `routes` it is 0."""

Tours = Sequence[Sequence[int]]
"""One list of items per courier, in visiting order, numbered from 0, without its start and end."""


class PlanError(ValueError):
    """A plan breaks a rule. The text numbers couriers and items from 1."""


@dataclass(frozen=True)
class Schedule:
    """A courier's way along `tour`. Asking for a time raises `Late` if a window cannot be kept.

    The lists of `timing`, and `on_board`, have a row for each of `nodes`. With no clock, the
    courier leaves at 0.
    """

    instance: Instance
    courier: int
    tour: Sequence[int]

    @cached_property
    def nodes(self) -> Ints:
        """Rows of the matrix: the start, the items and reloads, and the end."""
        start = self.instance.fleet[self.courier].start
        nodes = np.array([start, *self.tour, self.instance.ends[self.courier]])
        nodes[nodes == RELOAD] = start
        return nodes

    @cached_property
    def legs(self) -> Ints:
        """The travel from each node to the next. An idle courier goes nowhere."""
        legs: Ints = self.instance.travel_of(self.courier)[self.nodes[:-1], self.nodes[1:]]
        return legs if len(self.tour) else np.zeros_like(legs)

    @cached_property
    def timing(self) -> Timing:
        kind = self.instance.fleet[self.courier]
        if self._is_timed:
            calls = map(Call, [0, *self.legs.tolist()], self.halts.tolist(), self.windows)
            return best_timing(list(calls), kind.speed.as_integer_ratio(), kind.rest)
        departures = kind.lengths(np.append(0, self.legs).cumsum(), self.halts.cumsum())
        arrivals = (departures - self.halts).tolist()
        return Timing(arrivals, arrivals, departures.tolist(), None)

    @property
    def windows_kept(self) -> list[int]:
        """For each node, the index of the window in which it is served or left."""
        pairs = zip(self.windows, self.timing.starts, strict=True)
        return [sum(latest < start for _, latest in windows) for windows, start in pairs]

    @property
    def call_after_break(self) -> int | None:
        """The index of the first node that follows the break, or else the number of nodes."""
        timing, rest = self.timing, self.instance.fleet[self.courier].rest
        if rest is None or timing.break_start is None:
            return None
        return bisect_left(timing.starts, timing.break_start + rest.length)

    @property
    def rests_within(self) -> bool:
        return self.call_after_break not in (None, 0, len(self.nodes))

    @property
    def waits(self) -> list[int]:
        """At each node, from arriving to starting, less a break that is taken there."""
        timing, rest = self.timing, self.instance.fleet[self.courier].rest
        waits = [start - arrival for arrival, start in zip(*timing[:2], strict=True)]
        if rest and (call := self.call_after_break) and call < len(waits):
            waits[call] -= rest.length * (timing.arrivals[call] <= (timing.break_start or 0))
        return waits

    @property
    def travel(self) -> int:
        return int(self.legs.sum())

    @property
    def length(self) -> int:
        if self._is_timed:
            return self.timing.departures[-1] - self.timing.departures[0]
        return self.instance.fleet[self.courier].length(self.travel, int(self.halts.sum()))

    @cached_property
    def trip_loads(self) -> Ints:
        """A row for each trip, and a column for each unit."""
        sizes = self.instance.cargo.sizes
        return np.array([sizes[trip].sum(axis=0) for trip in trips_of(self.tour)])

    @property
    def on_board(self) -> Ints:
        """On leaving, with a column for each unit."""
        sizes, rows = self.instance.cargo.sizes, []
        for trip, load in zip(trips_of(self.tour), self.trip_loads, strict=True):
            rows += [load, *(load - sizes[trip].cumsum(axis=0))]
        return np.array([*rows, rows[-1]])

    @property
    def first_closed_leg(self) -> int | None:
        closed = self.legs == CLOSED
        return int(closed.argmax()) if closed.any() else None

    @cached_property
    def halts(self) -> Ints:
        """At each node: its service, or the time to reload."""
        service, at_item = np.zeros_like(self.nodes), self.nodes < self.instance.items
        service[at_item] = self.instance.service[self.nodes[at_item]]
        service[1:-1][~at_item[1:-1]] = self.instance.fleet[self.courier].reload_time
        return service

    @property
    def _is_timed(self) -> bool:
        return bool(len(self.tour)) and self.instance.has_clock

    @property
    def windows(self) -> list[Windows]:
        """For each node, when its halt may start."""
        kind, windows = self.instance.fleet[self.courier], self.instance.windows
        stops = (kind.start_hours if item == RELOAD else windows[item] for item in self.tour)
        return [kind.leaving, *stops, kind.ending]


def schedule_of(instance: Instance, courier: int, tour: Sequence[int]) -> Schedule:
    """The tour's schedule, or `PlanError` for the first rule that it breaks."""
    if reason := lacking("the check of plans", instance.features, TIMED):
        raise PlanError(reason)
    schedule = Schedule(instance, courier, tour)
    for rule in (_overload, _too_many_stops, _lacking_skill, _closed_road, _out_of_time):
        if fault := rule(schedule):
            raise PlanError(f"courier {courier + 1} {fault}")
    return schedule


def _overload(schedule: Schedule) -> str | None:
    instance, loads = schedule.instance, schedule.trip_loads
    kind = instance.fleet[schedule.courier]
    if not (over := loads > kind.capacity).any():
        return None
    trip, unit = map(int, np.argwhere(over)[0])
    where = f" in unit {unit + 1}" * (instance.units > 1) + f" on trip {trip + 1}" * kind.reload
    return f"carries {loads[trip, unit]}{where}, over its capacity of {kind.capacity[unit]}"


def _too_many_stops(schedule: Schedule) -> str | None:
    if (most := schedule.instance.fleet[schedule.courier].max_stops) is None:
        return None
    stops = schedule.instance.cargo.stops[items_of(schedule.tour)].sum()
    return f"makes {stops} stops, over its most of {most}" if stops > most else None


def _lacking_skill(schedule: Schedule) -> str | None:
    instance = schedule.instance
    if Feature.SKILLS not in instance.features:
        return None
    items = items_of(schedule.tour)
    if (skilled := instance.skilled[schedule.courier, items]).all():
        return None
    item = items[skilled.argmin()]
    skill = min(instance.needs[item] - instance.fleet[schedule.courier].skills)
    return f"lacks the skill {skill!r:.40}, which item {item + 1} needs"


def _closed_road(schedule: Schedule) -> str | None:
    if (leg := schedule.first_closed_leg) is None:
        return None
    base = "the depot" if schedule.instance.bases == 1 else "its base"
    stops = (base if item == RELOAD else f"item {item + 1}" for item in schedule.tour)
    places = [base, *stops, base]
    return f"takes the closed road from {places[leg]} to {places[leg + 1]}"


def _out_of_time(schedule: Schedule) -> str | None:
    most, tour = schedule.instance.fleet[schedule.courier].max_length, schedule.tour
    if not schedule.instance.has_clock:
        return None
    try:
        length = schedule.length
    except Late as late:
        if late.call is None:
            return "has no time for its break"
        stops = ("reload" if item == RELOAD else f"serve item {item + 1}" for item in tour)
        return f"cannot {['leave', *stops, 'end its tour'][late.call]} in time"
    return f"has a tour of {length}, over its longest of {most}" if length > most else None


def items_of(tour: Sequence[int]) -> list[int]:
    return [item for item in tour if item != RELOAD]


def trips_of(tour: Sequence[int]) -> list[list[int]]:
    """The items between reloads. All trips but the last lead back to the start."""
    trips: list[list[int]] = [[]]
    for item in tour:
        if item == RELOAD:
            trips.append([])
        else:
            trips[-1].append(item)
    return trips


def joined(trips: Tours) -> list[int]:
    """The tour of these trips. An empty one is left out, unless it is the way to the end."""
    *returning, last = trips
    return [*(item for trip in returning if trip for item in (*trip, RELOAD)), *last]
