"""A tour's times, against trying every departure, and against the rules as they are worded."""

import itertools
import random

import pytest

from portfolio import Courier, Instance
from portfolio.problem.clock.relaxing import simplest
from portfolio.problem.clock.windows import NEVER
from portfolio.problem.features import Feature
from portfolio.problem.plan import (
    RELOAD,
    PlanError,
    check_plan,
    joined,
    length_if_allowed,
    trips_of,
)
from portfolio.problem.tour import Schedule
from tests.days import Walk, all_plans, all_tours, random_day

LINE = [[0, 10, 10], [10, 0, 20], [10, 20, 0]]
"""The depot is last."""


def timing_of(courier, tour=(0, 1), **times):
    instance = Instance([courier], [1, 1], LINE, service=5, **times)
    return Schedule(instance, 0, tour).timing


def test_every_sequence_is_allowed_and_measured_as_by_brute_force():
    allowed = 0
    for seed in range(120):
        instance, rng = random_day(seed, closed=0.1), random.Random(seed)
        tours, stops = all_tours(instance, 0), [*range(instance.items)]
        stops += [RELOAD] * instance.fleet[0].reload
        for _ in range(12):
            tour = tuple(joined(trips_of(rng.sample(stops, rng.randint(1, len(stops))))))
            assert length_if_allowed(instance, 0, tour) == tours.get(tour, [float("inf")])[0]
            allowed += tour in tours
    assert 400 < allowed < 1200


def test_the_times_keep_every_rule_and_leave_as_early_as_the_least_length_allows():
    rests = set()
    for seed in range(120):
        instance = random_day(seed)
        kind = instance.fleet[0]
        for tour in filter(None, itertools.islice(all_tours(instance, 0), 0, None, 7)):
            schedule = Schedule(instance, 0, tour)
            arrivals, starts, departures, rest = schedule.timing
            assert departures[0] == Walk(instance, 0).along(tour)[1] // kind.speed.numerator
            for start, windows in zip(starts, schedule.windows, strict=True):
                assert any(first <= start <= last for first, last in windows)
            assert [b - a for a, b in zip(starts, departures, strict=True)] == list(schedule.halts)
            gaps = zip(departures, arrivals[1:], starts[1:], schedule.legs, strict=False)
            within = False
            for left, arrival, start, leg in gaps:
                rests_here = kind.rest and left <= rest <= start - kind.rest.length
                within |= bool(rests_here)
                assert left + leg / kind.speed < arrival + 1 and arrival <= start
                assert not rests_here or left + leg / kind.speed + kind.rest.length < start + 1
            if kind.rest:
                where = rest + kind.rest.length <= departures[0], within, rest >= departures[-1]
                assert kind.rest.earliest <= rest <= kind.rest.latest and any(where)
                rests.add(where.index(True))
    assert rests == {0, 1, 2}


def test_a_courier_leaves_late_to_save_a_wait_unless_it_must_leave():
    assert timing_of(Courier(), earliest=[None, 100]).departures == [75, 90, 105, 125]
    fixed = timing_of(Courier(leave_by=0), earliest=[None, 100])
    assert (fixed.arrivals, fixed.starts) == ([0, 10, 25, 125], [0, 10, 100, 125])


def test_a_later_window_is_kept_where_the_first_is_missed():
    assert timing_of(Courier(leave_by=0), window=[None, "0-20; 60-70"]).starts[2] == 60


def test_finish_by_bounds_the_end_of_the_service():
    assert Instance([2], [1, 1], LINE, service=5, finish_by=[30, None]).windows[0] == ((0, 25),)


@pytest.mark.parametrize(
    ("window", "start", "end"),
    [((200, 300), 200, 50), ((18, 18), 18, 80), ((11, 15), 15, 80), ((0, 0), 0, 80)],
)
def test_a_break_follows_the_tour_or_interrupts_a_drive_but_no_service(window, start, end):
    timing = timing_of(Courier(leave_by=0, break_length=30, break_window=window))
    assert (timing.break_start, timing.departures[-1]) == (start, end)


def test_a_break_within_a_wait_costs_nothing():
    courier = Courier(leave_by=0, break_length=30, break_window=(40, 50))
    timing = timing_of(courier, earliest=[None, 100])
    assert (timing.arrivals[2], timing.break_start, timing.departures[-1]) == (25, 40, 125)


def test_an_open_tour_ends_with_its_last_service():
    assert timing_of(Courier(open=True, shift_end=30)).departures[-1] == 30


@pytest.mark.parametrize(
    ("courier", "times", "fault"),
    [
        (Courier(), {"latest": [None, 24]}, "cannot serve item 2 in time"),
        (Courier(shift_end=49), {}, "cannot end its tour in time"),
        (Courier(leave_by=5), {"earliest": [None, None, 6]}, "cannot leave in time"),
        (Courier(max_length=49), {}, "has a tour of 50, over its longest of 49"),
        (
            Courier(shift_end=70, break_length=30, break_window=(5, 9)),
            {},
            "has no time for its break",
        ),
    ],
)
def test_a_broken_rule_is_named(courier, times, fault):
    with pytest.raises(PlanError, match=f"courier 1 {fault}"):
        check_plan(Instance([courier], [1, 1], LINE, service=5, **times), [[0, 1]])


@pytest.mark.parametrize(
    "features", [["SHIFTS"], ["MAX_LENGTH"], ["SHIFTS", "MAX_LENGTH", "SPEEDS"]]
)
def test_the_simplest_form_has_the_same_plans(features):
    limits = set()
    for seed in range(15):
        instance = random_day(seed, {Feature[name] for name in features})
        simple, limit = simplest(instance)
        assert {plan for plan in all_plans(simple) if plan[0][0] <= limit} == {*all_plans(instance)}
        limits.add(limit < NEVER and not simple.has_clock)
    assert limits == {True, False}
