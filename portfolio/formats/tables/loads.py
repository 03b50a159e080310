"""Sizes and capacities, paired by their units and made whole numbers."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from portfolio.formats.tables.parts import Fleet, Stops
from portfolio.formats.tables.sheet import some
from portfolio.formats.tables.titles.units import measure_of
from portfolio.problem.arrays import MAX_VALUE, Ints
from portfolio.problem.fleet import MAX_UNITS, UNLIMITED

_MOST_DECIMALS = 9


class Loads(NamedTuple):
    sizes: Ints
    capacities: list[tuple[int, ...]]
    units: tuple[tuple[str, int], ...]
    """Each unit's name, and the power of ten that made its numbers whole."""


def whole_loads(stops: Stops, fleet: Fleet, items: list[int]) -> Loads:
    if len(stops.sizes) > MAX_UNITS:
        cause = f"sizes can be in at most {MAX_UNITS} units, not in {some(stops.sizes)}"
        raise stops.origin.error(f"{cause}: --ignore the others' columns")
    partners = _partners(stops, fleet)
    sizes, capacities, units = [], [], []
    for unit, column in (stops.sizes or {"": [Decimal(0)] * len(stops.names)}).items():
        amounts = [column[row] for row in items]
        limits = [
            v.capacity.get(partners[unit]) if unit in partners else None for v in fleet.vehicles
        ]
        factor = _factor(amounts + [limit for limit in limits if limit is not None])
        rate = _rate(partners.get(unit, unit), unit) * factor
        exact = [Fraction(amount) * factor for amount in amounts]
        if rounded := [row for row, size in zip(items, exact, strict=True) if size.denominator > 1]:
            text = f"sizes with this many digits are rounded up, to steps of {1 / factor:g}"
            stops.origin.notice(text, stops.places[rounded[0]])
        sizes.append([math.ceil(size) for size in exact])
        capacities.append([UNLIMITED if c is None else _whole(c, rate) for c in limits])
        units.append((unit or partners.get(unit, ""), factor))
    by_item = np.ascontiguousarray(np.array(sizes, np.int64).T)
    return Loads(by_item, list(zip(*capacities, strict=True)), tuple(units))


def _rate(capacity: str, size: str) -> Fraction:
    """How many of the size's unit one of the capacity's is."""
    theirs, ours = measure_of(capacity).worth, measure_of(size).worth
    return theirs / ours if theirs and ours else Fraction(1)


def _whole(capacity: Decimal, rate: Fraction) -> int:
    return min(int(Fraction(capacity) * rate), UNLIMITED)


def _factor(amounts: list[Decimal]) -> int:
    exponents = [int(amount.normalize().as_tuple().exponent) for amount in amounts]
    factor: int = 10 ** min(-min([0, *exponents]), _MOST_DECIMALS)
    largest = max(amounts, default=0)
    while factor > 1 and largest * factor > MAX_VALUE:
        factor //= 10
    return factor


def _partners(stops: Stops, fleet: Fleet) -> dict[str, str]:
    """For each unit of the sizes that is limited, the unit of the capacity that limits it."""
    limited = list(
        dict.fromkeys(
            unit for v in fleet.vehicles for unit, limit in v.capacity.items() if limit is not None
        )
    )
    partners = {unit: unit for unit in stops.sizes if unit in limited}
    for fits in (_same_measure, lambda size, capacity: "" in (size, capacity)):
        pairs = [
            (size, capacity)
            for size in stops.sizes
            for capacity in limited
            if size not in partners and capacity not in partners.values() and fits(size, capacity)
        ]
        if all(len(set(side)) == len(pairs) for side in zip(*pairs, strict=True)):
            partners.update(pairs)
    free = [_title("size", unit) for unit in stops.sizes if unit not in partners]
    idle = [_title("capacity", unit) for unit in limited if unit not in partners.values()]
    if free and idle:
        raise fleet.origin.error(
            f"{some(idle)} and the stops' {some(free)} do not pair up: "
            "give them the same units, as with --column size_kg=TITLE and --column "
            "capacity_kg=TITLE, or --ignore a column"
        )
    if idle:
        fleet.origin.notice(f"{some(idle)} has no effect, since the stops have no such size")
    if loose := [_title("size", u) for u, s in stops.sizes.items() if u not in partners and any(s)]:
        stops.origin.notice(
            f"no capacity limits the stops' {some(loose)}, so a courier may carry any amount: "
            "give --capacity C, or the fleet a column of capacities"
        )
    return partners


def _same_measure(size: str, capacity: str) -> bool:
    return bool(size and capacity) and measure_of(size).of == measure_of(capacity).of


def _title(role: str, unit: str) -> str:
    return f"{role}_{unit}" if unit else role
