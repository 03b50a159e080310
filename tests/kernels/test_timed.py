"""The kernels for a clock, against brute force."""

import random

import numpy as np
import pytest

from portfolio import generate
from portfolio.kernels.timed import timetable
from portfolio.kernels.timed.annealer import Costs, TimedAnnealer
from portfolio.kernels.timed.orderer import Orderer
from portfolio.kernels.timed.pricer import Pricer
from portfolio.problem.clock.windows import MAX_WINDOWS
from portfolio.problem.plan import check_plan, check_tour
from tests.days import by_set, random_day, solved_day
from tests.fleets import submasks
from tests.kernels.checked import repeats

MEMORY, WIDE = 50 << 20, 10_000


def days(count):
    for seed in range(repeats(count)):
        instance = random_day(seed, closed=0.1 * (seed % 2))
        yield instance, by_set(instance, 0), Orderer(instance, MEMORY)


def subsets(instance):
    for mask in submasks((1 << instance.items) - 1):
        yield [item for item in range(instance.items) if mask >> item & 1]


def test_the_records_hold_as_many_windows_as_an_instance():
    assert timetable.HOURS["window"].shape[0] == MAX_WINDOWS


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_best_order_from_either_end(mirrored):
    for instance, sets, orderer in days(150):
        for items in subsets(instance):
            if not orderer.can_carry(0, items):
                assert frozenset(items) not in sets
                continue
            best = min(sets.get(frozenset(items), [[None]]))[0]
            tour, complete, _ = orderer.search(0, items, 10**6, WIDE, mirrored=mirrored)
            assert complete and (tour and check_tour(instance, 0, tour)[0]) == best
            if best:
                assert orderer.search(0, items, best, WIDE, mirrored=mirrored).tour
                assert orderer.search(0, items, best - 1, WIDE, mirrored=mirrored).is_refuted


def test_a_set_has_a_tour_on_the_shortest_paths_if_any_larger_one_has_a_tour():
    shortcuts = 0
    for instance, sets, orderer in days(150):
        for items in subsets(instance):
            if larger := [min(tours)[0] for whole, tours in sets.items() if whole >= set(items)]:
                assert orderer.decide(0, items, min(larger), WIDE, relaxed=True).tour
                shortcuts += orderer.decide(0, items, min(larger), WIDE).is_refuted
    assert shortcuts


def test_a_narrow_search_refutes_nothing_that_has_a_tour():
    instance = generate(1, 40, features="windows")
    orderer, items = Orderer(instance, MEMORY), range(instance.items)
    tour = orderer.decide(0, items, instance.ceiling, WIDE).tour
    order = orderer.search(0, items, check_tour(instance, 0, tour)[0] * 2, 1)
    assert not order.complete


def test_the_sets_within_a_limit_with_their_least_lengths_and_travels():
    for _, sets, orderer in days(100):
        listed = {}
        for row, *measures in zip(*orderer.sets(0, 90, WIDE, by_travel=True), strict=True):
            listed.setdefault(frozenset(np.flatnonzero(row).tolist()), set()).add(tuple(measures))
        within = {items: {t for t in tours if t[0] <= 90} for items, tours in sets.items() if items}
        assert listed.keys() == {items for items, tours in within.items() if tours}
        for items, tours in listed.items():
            for key in (None, lambda measures: measures[::-1]):
                assert min(tours, key=key) == min(within[items], key=key)


def test_no_tour_collects_more_than_the_pricer_says_or_is_shorter():
    exact = 0
    for instance, sets, orderer in days(150):
        prizes = np.random.RandomState(exact).randint(0, 9, instance.items)
        tours = [(prizes[list(s)].sum(), min(t)[0]) for s, t in sets.items() if min(t)[0] <= 110]
        wanted = max(max(tours)[0] - 3, 0)
        shortest = min([length for prize, length in tours if prize > wanted], default=111)
        for found in Pricer(instance, orderer.paths, MEMORY).bounds(0, prizes, 110, wanted):
            assert found.most >= max(tours)[0] and found.shortest <= shortest
        exact += (found.most, found.shortest) == (max(tours)[0], shortest)
    assert exact > repeats(150) / 2


@pytest.mark.parametrize("features", ["windows,service", "clock,service,speeds"])
def test_merged_and_guided_paths_bound_the_listed_tours(features):
    """With more items than a path remembers, and more paths than the first lists hold."""
    for seed in range(repeats(6)):
        instance = generate(6, 26, seed, features=features, kind="clustered")
        orderer, limit = Orderer(instance, 4 * MEMORY), 1500
        prizes = np.random.RandomState(seed).randint(1, 1000, instance.items)
        richest = int((orderer.sets(0, limit, 10**6).members @ prizes).max())
        pricer = Pricer(instance, orderer.paths, MEMORY)
        *merged, last = pricer.bounds(0, prizes, limit, richest - 1)
        assert richest <= last.most == (last.visits @ prizes).max() < merged[0].most
        assert last.most <= min(found.most for found in merged)
        assert (pricer.quick_routes(0, prizes, limit, seed % 2) @ prizes).max() > 0.7 * richest


def test_the_search_reaches_the_optimum_and_knows_its_length():
    days = (solved_day(seed) for seed in range(repeats(100)))
    for instance, optimum in (day for day in days if day[1] is not None):
        annealer = TimedAnnealer(instance, 0)
        annealer.start_from([], Costs(0.3, 0.1))
        for temperature in (3, 1, 0.3):
            annealer.run(25, temperature)
        assert annealer.record == check_plan(instance, annealer.best()).objective == optimum


@pytest.mark.parametrize("features", ["clock,all", "windows,service,open", "breaks,shifts,reloads"])
def test_the_search_keeps_its_books_on_many_items(features):
    instance = generate(8, 140, random.Random(features).randrange(99), features=features)
    annealer = TimedAnnealer(instance, 0)
    annealer.start_from([], Costs(0.3, 0.1))
    while annealer.record is None:
        annealer.run(5, 0.5)
    first = annealer.record
    annealer.run(repeats(100), 0.2)
    assert check_plan(instance, annealer.best()).objective <= annealer.record < first
