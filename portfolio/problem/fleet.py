"""What sets couriers and items apart, in the solver's own terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any

import numpy as np

from portfolio.problem.arrays import CLOSED, MAX_VALUE, Ints
from portfolio.problem.clock.windows import ALWAYS, NEVER, Break, Windows, between
from portfolio.problem.features import SUMS, Feature, rule

MAX_ITEMS = 6_000
"""With a full matrix of distances."""
MAX_POINT_ITEMS = 20_000
"""From coordinates. Past `MAX_ITEMS`, their distances are worked out on demand."""
MAX_COURIERS = 1_000
MAX_BASES = MAX_COURIERS
MAX_UNITS = 4
UNLIMITED = MAX_VALUE * 5_000
"""The capacity of a courier that has no limit. Fingerprints hold it, so it must not change."""
SPEED_TERMS = 2**14
"""A speed is a fraction whose numerator and denominator are at most this."""
NO_LIMIT = 2**53
"""Longer than any tour can be. Refuting it proves that the instance has no plan."""
MAX_TOUR = 2**46
"""With any feature, no tour's travel or length may reach this, so that speeds fit 64 bits."""
ALL_FEATURES = SUMS
"""Those of release 60950ba, for workers that were written against it."""


@dataclass(frozen=True)
class Kind:
    """All that there is to a courier but its name. `start` and `end` are rows of the matrix."""

    capacity: tuple[int, ...]
    """In each unit, and for each trip between two reloads."""
    start: int
    end: int | None
    """None where the tour ends at its last item."""
    speed: Fraction = rule(Feature.SPEEDS, Fraction(1))
    skills: frozenset[str] = frozenset()
    max_stops: int | None = None
    reload: bool = rule(Feature.RELOADS, False)
    reload_time: int = rule(Feature.RELOAD_TIMES, 0)
    shift_start: int = rule(Feature.SHIFTS, 0)
    leave_by: int = rule(Feature.SHIFTS, NEVER)
    shift_end: int = rule(Feature.SHIFTS, NEVER)
    start_hours: Windows = rule(Feature.HOURS, ALWAYS)
    """When its start is open, to leave it and to begin a reload."""
    end_hours: Windows = rule(Feature.HOURS, ALWAYS)
    max_length: int = rule(Feature.MAX_LENGTH, NEVER)
    rest: Break | None = rule(Feature.BREAKS, None)

    @property
    def leaving(self) -> Windows:
        return between(self.start_hours, self.shift_start, self.leave_by)

    @property
    def ending(self) -> Windows:
        return between(self.end_hours, latest=self.shift_end)

    def opened(self) -> Kind:
        """With a tour that ends at its last item."""
        return replace(self, end=None, end_hours=ALWAYS)

    def length(self, travel: int, service: int) -> int:
        """The length of a tour with no wait, rounded up. No speed shortens a closed road."""
        if travel >= CLOSED:
            return travel + service
        return -(-travel * self.speed.denominator // self.speed.numerator) + service

    def lengths(self, travel: Ints, service: Ints | int) -> Ints:
        """As `length`, for arrays."""
        if self.speed == 1:
            return travel + service
        driving = -(-np.minimum(travel, CLOSED) * self.speed.denominator // self.speed.numerator)
        lengths: Ints = np.where(travel >= CLOSED, travel, driving).astype(np.int64) + service
        return lengths

    def travel_within(self, limit: int, service: int) -> int:
        """The most travel with which `length` keeps within `limit`. It may be below 0."""
        if self.speed == 1:
            return limit - service
        return min((limit - service) * self.speed.numerator // self.speed.denominator, CLOSED - 1)


def as_speed(value: float | Fraction) -> Fraction:
    """The nearest speed with small terms. It is exact for any of up to four digits."""
    speed = Fraction(value)
    if speed <= 1:
        return speed.limit_denominator(SPEED_TERMS)
    return 1 / (1 / speed).limit_denominator(SPEED_TERMS)


@dataclass(frozen=True, eq=False)
class Cargo:
    """All that there is to the items but their places. Each field has a row per item."""

    sizes: Ints
    """A column for each unit."""
    service: Ints
    needs: tuple[frozenset[str], ...]
    stops: Ints
    """1, except where an item stands for several."""
    windows: tuple[Windows, ...] | None = rule(Feature.WINDOWS, None)
    """When each service may start."""

    def __post_init__(self) -> None:
        for values in vars(self).values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False

    def __reduce__(self) -> tuple[type[Cargo], tuple[object, ...]]:
        """A copy's arrays are read-only too."""
        return type(self), tuple(vars(self).values())

    @classmethod
    def of(
        cls,
        sizes: Ints,
        service: Ints | None = None,
        needs: Sequence[frozenset[str]] | None = None,
    ) -> Cargo:
        """`sizes` may be a plain list, where there is one unit."""
        items = len(sizes)
        return cls(
            sizes[:, None] if sizes.ndim == 1 else sizes,
            np.zeros(items, np.int64) if service is None else service,
            (frozenset(),) * items if needs is None else tuple(needs),
            np.ones(items, np.int64),
        )

    def within(self, windows: Sequence[Windows]) -> Cargo:
        return replace(self, windows=tuple(windows) if set(windows) - {ALWAYS} else None)

    def among(self, items: list[int]) -> Cargo:
        def picked(rows: Any) -> Any:
            return rows[items] if isinstance(rows, np.ndarray) else tuple(rows[k] for k in items)

        present = (each.name for each in fields(self) if getattr(self, each.name) is not None)
        return replace(self, **{name: picked(getattr(self, name)) for name in present})

    def merged(self, groups: Sequence[Sequence[int]]) -> Cargo:
        """An item for each group of these items. It knows only the features that are `SUMS`."""

        def totals(values: Ints) -> Ints:
            sums = [values[list(group)].sum(axis=0) for group in groups]
            return np.array(sums, np.int64).reshape(len(groups), *values.shape[1:])

        needs = [frozenset().union(*(self.needs[item] for item in group)) for group in groups]
        return Cargo(totals(self.sizes), totals(self.service), tuple(needs), totals(self.stops))
