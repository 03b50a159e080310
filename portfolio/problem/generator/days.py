"""Random times for a generated instance. They fit round a plan that is planted in it."""

from dataclasses import replace

import numpy as np

from portfolio.problem.arrays import Ints
from portfolio.problem.clock.windows import ALWAYS, Break, Windows, united
from portfolio.problem.features import Feature, Features
from portfolio.problem.fleet import Kind
from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD
from portfolio.problem.tour import Schedule

_RELOAD_TIME = 60
_PARTS = 16
"""Of the longest planted tour. A break takes one, and a window two to six."""
_OPEN_ODDS, _SECOND_WINDOW_ODDS = 5, 4
"""One in so many items has no window, and has two."""


def with_clock(
    instance: Instance, features: Features, owners: Ints, rng: np.random.RandomState
) -> Instance:
    """`owners` has the planted courier of each item."""
    if Feature.RELOAD_TIMES in features:
        fleet = [replace(kind, reload_time=_RELOAD_TIME) for kind in instance.fleet]
        instance = instance.derive(fleet=fleet)
    tours = [_planted(instance, k, np.flatnonzero(owners == k)) for k in range(instance.couriers)]
    longest = max(Schedule(instance, k, tour).length for k, tour in enumerate(tours))
    part = max(longest // _PARTS, int(instance.service.max()), _RELOAD_TIME) + 1
    fleet = [_timed(kind, k, features, part) for k, kind in enumerate(instance.fleet)]
    instance = instance.derive(fleet=fleet)
    if Feature.WINDOWS not in features:
        return instance
    windows = [ALWAYS] * instance.items
    for courier, tour in enumerate(tours):
        for stop, start in zip(
            tour, Schedule(instance, courier, tour).timing.starts[1:], strict=False
        ):
            if stop != RELOAD:
                windows[stop] = _around(start, part, rng)
    return instance.derive(cargo=instance.cargo.within(windows))


def _planted(instance: Instance, courier: int, items: Ints) -> list[int]:
    """Always on to the nearest item, with a reload where it does not fit."""
    kind, tour = instance.fleet[courier], list[int]()
    at, room = kind.start, np.array(kind.capacity)
    while len(items):
        place = int(instance.distances[at, items].argmin())
        at, items = int(items[place]), np.delete(items, place)
        if (instance.cargo.sizes[at] > room).any():
            tour.append(RELOAD)
            room = np.array(kind.capacity)
        tour.append(at)
        room -= instance.cargo.sizes[at]
    return tour


def _timed(kind: Kind, courier: int, features: Features, part: int) -> Kind:
    """Every other courier has the late shift, and the higher limit."""
    is_late, day = courier % 2, _PARTS * part
    if Feature.HOURS in features:
        hours = ((part, 2 * day),)
        kind = replace(kind, start_hours=hours, end_hours=ALWAYS if kind.end is None else hours)
    if Feature.SHIFTS in features:
        start = (1 + 4 * is_late) * part
        kind = replace(kind, shift_start=start, leave_by=start + 2 * part)
        kind = replace(kind, shift_end=start + day + 4 * part)
    if Feature.BREAKS in features:
        kind = replace(kind, rest=Break(part, day // 2, day // 2 + 3 * part))
    if Feature.MAX_LENGTH in features:
        kind = replace(kind, max_length=day + (2 + is_late) * part)
    return kind


def _around(time: int, part: int, rng: np.random.RandomState) -> Windows:
    width, lead, is_open, has_two = (
        int(rng.randint(low, high, dtype=np.int64))
        for low, high in ((2, 7), (0, 100), (0, _OPEN_ODDS), (0, _SECOND_WINDOW_ODDS))
    )
    if is_open == 0:
        return ALWAYS
    first = max(time - width * part * lead // 100, 0)
    other = (first + _PARTS // 2 * part) % (_PARTS * part)
    return united((start, start + width * part) for start in (first, other)[: 1 + (has_two == 0)])
