"""Tiny instances with a clock, and exact answers from trying every order at every departure."""

import functools
import itertools
import random
from dataclasses import replace

import numpy as np

from portfolio.problem.clock.windows import ALWAYS, NEVER, Break, united
from portfolio.problem.features import CLOCK, SUMS, Feature
from portfolio.problem.instance import CLOSED
from portfolio.problem.plan import RELOAD
from tests.fleets import random_fleet

LAST_OPENING = 160


def random_day(seed, features=None, **shape):
    """With all of `features`, or with a random mix that has a clock. It may have no plan."""
    rng = random.Random(f"day {seed}")
    if features is None:
        features = rng.sample(sorted(CLOCK), rng.randint(1, 5)) + rng.sample(sorted(SUMS), seed % 4)
    features = {*features, *[Feature.RELOADS] * (Feature.RELOAD_TIMES in features)}
    shape = {"items": rng.randint(3, 4 if Feature.RELOADS in features else 5)} | shape
    while True:
        plain = random_fleet(rng.getrandbits(30), features & SUMS, **shape)
        if (instance := _with_clock(rng, plain, features)).features == features:
            return instance


def _with_clock(rng, instance, features):
    def pick(feature, value, otherwise):
        return value if feature in features and rng.random() < 0.75 else otherwise

    def windows(*widths):
        starts = (rng.randint(0, LAST_OPENING - 40) for _ in range(rng.choice((1, 1, 2, 3))))
        return united((start, start + rng.choice(widths)) for start in starts)

    def times():
        start, noon = rng.randint(0, 40), rng.randint(10, 100)
        return {
            "shift_start": pick(Feature.SHIFTS, start, 0),
            "leave_by": pick(Feature.SHIFTS, start + rng.choice((0, 15, 100)), NEVER),
            "shift_end": pick(Feature.SHIFTS, rng.randint(110, 260), NEVER),
            "max_length": pick(Feature.MAX_LENGTH, rng.randint(45, 170), NEVER),
            "rest": pick(
                Feature.BREAKS, Break(rng.randint(5, 35), noon, noon + rng.choice((0, 20))), None
            ),
            "reload_time": pick(Feature.RELOAD_TIMES, rng.randint(1, 12), 0),
        }

    bases = range(instance.items, len(instance.distances))
    hours = {
        base: pick(Feature.HOURS, united([*windows(30, 90), (150, 250)]), ALWAYS) for base in bases
    }
    usual, fleet = times(), []
    for kind in instance.fleet:
        own = usual if rng.random() < 0.6 else times()
        own = own | {"reload_time": own["reload_time"] * kind.reload}
        ends = {"start_hours": hours[kind.start], "end_hours": hours.get(kind.end, ALWAYS)}
        fleet.append(replace(kind, **own, **ends))
    stops = [pick(Feature.WINDOWS, windows(0, 15, 40, 90), ALWAYS) for _ in range(instance.items)]
    return instance.derive(fleet=fleet, cargo=instance.cargo.within(stops))


class Walk:
    """For each tick at which the courier may leave: the first time that it can be done so far."""

    def __init__(self, instance, courier):
        self.instance, self.kind = instance, instance.fleet[courier]
        kind, self.ticks = self.kind, self.kind.speed.numerator
        ticks = np.arange(LAST_OPENING * self.ticks + 1.0)
        is_open = self.first_within(ticks, kind.start_hours) == ticks
        is_open &= (kind.shift_start * self.ticks <= ticks) & (ticks <= kind.leave_by * self.ticks)
        self.departures = ticks[is_open]
        self.rest, self.opens, self.closes = (t * self.ticks for t in kind.rest or (0, 0, NEVER))
        rested = np.where(self.departures >= self.opens + self.rest, self.departures, np.inf)
        self.start = np.array([self.departures, rested])

    def first_within(self, times, windows):
        starts = [
            np.where(times <= last * self.ticks, np.maximum(times, first * self.ticks), np.inf)
            for first, last in windows
        ]
        return np.min([times + np.inf, *starts], axis=0)

    def travel(self, tail, head):
        travel = 0 if head is None else int(self.instance.distances[tail, head])
        return np.inf if travel == CLOSED else travel

    def onward(self, times, tail, head, windows, service):
        """`times` has a row for before the break, and one for after it."""
        arrivals = times + self.travel(tail, head) * self.kind.speed.denominator
        begins = np.maximum(times[0], self.opens)
        over = np.where(begins <= self.closes, np.maximum(arrivals[0], begins) + self.rest, np.inf)
        arrivals[1] = np.minimum(arrivals[1], over)
        return self.first_within(arrivals, windows) + service * self.ticks

    def visit(self, times, tail, stop):
        if stop == RELOAD:
            kind = self.kind
            return self.onward(times, tail, kind.start, kind.start_hours, kind.reload_time)
        windows, service = self.instance.windows[stop], self.instance.service[stop]
        return self.onward(times, tail, stop, windows, service)

    def finish(self, times, tail):
        """The least length in ticks, and the first departure that has it. None if there is none."""
        due, rested = self.onward(times, tail, self.kind.end, self.kind.end_hours, 0)
        ends = np.minimum(np.where(due <= self.closes, due, np.inf), rested)
        lengths = np.where(ends <= self.kind.shift_end * self.ticks, ends - self.departures, np.inf)
        if lengths.min(initial=np.inf) > self.kind.max_length * self.ticks:
            return None
        return int(lengths.min()), int(self.departures[lengths.argmin()])

    def along(self, tour):
        times, tail = self.start, self.kind.start
        for stop in tour:
            times, tail = self.visit(times, tail, stop), self.kind.start if stop == RELOAD else stop
        return self.finish(times, tail)


@functools.lru_cache(64)
def all_tours(instance, courier):
    """Each tour that breaks no rule, with its length and its travel."""
    walk, kind, found = Walk(instance, courier), instance.fleet[courier], {(): (0, 0)}
    sizes, most = instance.cargo.sizes, kind.max_stops

    def extend(tour, times, tail, load, travel):
        if tour and (best := walk.finish(times, tail)):
            found[tour] = -(-best[0] // walk.ticks), travel + walk.travel(tail, kind.end)
        items = [item for item in range(instance.items) if item not in tour]
        if most is not None and instance.items - len(items) >= most:
            items = []
        for stop in items + [RELOAD] * (kind.reload and tail < instance.items):
            head, more = (kind.start, 0 * load) if stop == RELOAD else (stop, load + sizes[stop])
            is_able = stop == RELOAD or instance.needs[stop] <= kind.skills
            fits = is_able and (more <= kind.capacity).all()
            if fits and np.isfinite(then := walk.visit(times, tail, stop)).any():
                extend((*tour, stop), then, head, more, travel + walk.travel(tail, head))

    extend((), walk.start, kind.start, 0 * sizes[0], 0)
    return found


def by_set(instance, courier):
    """For each set of items, the lengths and travels of its tours."""
    sets = {}
    for tour, measures in all_tours(instance, courier).items():
        sets.setdefault(frozenset(tour) - {RELOAD}, set()).add(measures)
    return sets


def all_plans(instance):
    """Each plan's lengths, longest first, and its travel."""
    sets = [by_set(instance, courier) for courier in range(instance.couriers)]
    for owners in itertools.product(range(instance.couriers), repeat=instance.items):
        loads = (frozenset(i for i, k in enumerate(owners) if k == own) for own in range(len(sets)))
        for tours in itertools.product(
            *(s.get(load, ()) for s, load in zip(sets, loads, strict=True))
        ):
            lengths, travels = zip(*tours, strict=True)
            yield tuple(sorted(lengths, reverse=True)), sum(travels)


def best_of(instance):
    """The optimum, or None."""
    return min((lengths[0] for lengths, _ in all_plans(instance)), default=None)


@functools.cache
def solved_day(seed, *features):
    """A fifth have closed roads."""
    instance = random_day(seed, set(features) or None, closed=0.15 * (seed % 5 == 0))
    return instance, best_of(instance)
