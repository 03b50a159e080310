"""The two bounds over time, as every chart draws them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from portfolio.race.result import Event, EventKind
from portfolio.views.axis import round_lengths
from portfolio.views.text import compact

Floats = NDArray[np.float64]

_EARLIEST = 0.01
_LEAD_IN = 1.25
"""The axis starts no earlier than the time of the first move, divided by this."""
_GAPS_IN_VIEW = 2.5
_LABEL_WIDTH = 8
_ROUND_TIMES = (1, 2, 5, 3, 4, 6, 8, 7, 1.5, 2.5, 1.2)
"""The ticks within each power of ten, the roundest first."""


@dataclass(frozen=True)
class Tick:
    value: float
    place: float
    """From 0 to 1 along the axis."""
    label: str


@dataclass(frozen=True)
class Steps:
    """A bound that takes each of `values` at the matching one of `seconds`, and keeps it."""

    seconds: Floats
    values: Floats

    @classmethod
    def of(cls, events: Sequence[Event], kind: EventKind) -> "Steps":
        moves = [event for event in events if event.kind == kind]
        return cls(
            np.array([max(event.seconds, _EARLIEST) for event in moves], float),
            np.array([event.value for event in moves], float),
        )

    @property
    def moves(self) -> Floats:
        """The times at which the bound differs from its first value."""
        moves: Floats = self.seconds[self.values != self.values[:1]]
        return moves

    def at(self, seconds: Floats) -> Floats:
        """The bound at each of these times; NaN before it had a value."""
        index = np.searchsorted(self.seconds, seconds, side="right")
        values: Floats = np.concatenate([[np.nan], self.values])[index]
        return values


@dataclass(frozen=True)
class History:
    """Both bounds, and the window to draw them in.

    Time runs from `start` to `end` on a logarithmic axis, since most moves come early. Values run
    from `low` to `high`, which cuts off first plans so poor that they would flatten the rest.
    """

    plan: Steps
    bound: Steps
    start: float
    end: float
    low: float
    high: float

    @classmethod
    def of(cls, events: Sequence[Event], seconds: float) -> "History | None":
        """None while there is nothing to draw."""
        if not events:
            return None
        plan, bound = Steps.of(events, EventKind.PLAN), Steps.of(events, EventKind.BOUND)
        times = np.concatenate([plan.seconds, bound.seconds])
        values = np.concatenate([plan.values, bound.values])
        low, high = float(values.min()), float(values.max())
        if len(plan.values):
            best = float(plan.values.min())
            high = min(high, best + max(2 * (best - low), best, 1))
        margin = max(low / 10**14, 1)  # floats cannot tell the largest numbers one apart
        if high - low < 2 * margin:
            low, high = max(low - margin, 0), max(high, 0) + margin
        moves = np.concatenate([plan.moves, bound.moves])
        start = float(max(times.min(), moves.min() / _LEAD_IN if len(moves) else 0))
        end = max(seconds, float(times.max()) * 1.05, start * 1.5)
        return cls(plan, bound, start, end, low, high)

    def zoomed(self) -> "History":
        """The window narrowed round the present gap, so that a few rows can still show it."""
        if not (len(self.plan.values) and len(self.bound.values)):
            return self
        best, lower = float(self.plan.values[-1]), float(self.bound.values[-1])
        reach = _GAPS_IN_VIEW * max(best - lower, 1)
        return replace(self, low=max(self.low, lower - reach), high=min(self.high, best + reach))

    def sample(self, points: int) -> tuple[Floats, Floats]:
        """The heights of the plan and the bound at `points` even steps along the axis."""
        seconds = np.geomspace(self.start, self.end, points)
        plan, bound = (self.height(steps.at(seconds)) for steps in (self.plan, self.bound))
        return plan, bound

    def place(self, seconds: Floats) -> Floats:
        """Where these times lie on the axis, from 0 to 1."""
        return np.clip(np.log(seconds / self.start) / math.log(self.end / self.start), 0, 1)

    def height(self, values: Floats) -> Floats:
        """Where these values lie on the axis: from 0 to 1 if they are in the window."""
        return (values - self.low) / (self.high - self.low)

    def time_ticks(self, most: int) -> list[Tick]:
        """The roundest times that lie far enough apart for `most` labels to fit the axis."""
        powers = range(math.floor(math.log10(self.start)), math.floor(math.log10(self.end)) + 1)
        times = np.array([multiple * 10.0**power for multiple in _ROUND_TIMES for power in powers])
        times = times[(self.start <= times) & (times <= self.end)]
        ticks: list[Tick] = []
        for time, place in zip(times.tolist(), self.place(times).tolist(), strict=True):
            if all(abs(place - tick.place) * most > 1 for tick in ticks):
                ticks.append(Tick(time, place, f"{time:g} s"))
        return sorted(ticks, key=lambda tick: tick.place)

    def value_ticks(
        self, most: int, scale: float | None = None, unit: str | None = None
    ) -> list[Tick]:
        """Up to `most` values that are round in the user's unit.

        Plain numbers are written short, unless two would then read the same.
        """
        if unit or scale not in (None, 1):
            marks = round_lengths(self.low, self.high, most, scale or 1, unit)
            heights = self.height(np.array([value for value, _ in marks])).clip(0, 1).tolist()
            return [Tick(v, at, label) for (v, label), at in zip(marks, heights, strict=True)]
        steps = (multiple * 10**power for power in itertools.count() for multiple in (1, 2, 5))
        step = next(step for step in steps if step * most > self.high - self.low)
        values = range(math.ceil(self.low / step) * step, int(self.high) + 1, step)
        labels = [compact(value, _LABEL_WIDTH) for value in values]
        if len(set(labels)) < len(labels):
            labels = list(map(str, values))
        return list(map(Tick, values, self.height(np.array(values, float)).tolist(), labels))
