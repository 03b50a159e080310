import numpy as np
import pytest

from portfolio.race.result import Event, EventKind
from portfolio.views.history import History


def history(plans, bounds=(), seconds=10):
    events = [Event(time, "lns", EventKind.PLAN, value) for time, value in plans]
    events += [Event(time, "bnb", EventKind.BOUND, value) for time, value in bounds]
    return History.of(events, seconds)


def test_a_bound_keeps_its_value_until_the_next_event():
    steps = history([(1, 50), (4, 40)]).plan
    np.testing.assert_equal(steps.at(np.array([0.5, 1, 3.9, 4, 9])), [np.nan, 50, 50, 40, 40])


def test_a_first_plan_over_a_closed_road_does_not_flatten_the_chart():
    drawn = history([(0.1, 10**12), (1, 300)], [(0.1, 250)])
    assert (drawn.low, drawn.high) == (250, 600)


def test_the_wait_for_the_first_move_does_not_fill_the_chart():
    assert history([(0.01, 50), (5, 40)], [(0.01, 30)]).start == 4


def test_time_ticks_do_not_crowd_below_a_power_of_ten():
    ticks = history([(0.69, 5)], seconds=1.6).time_ticks(6)
    assert [tick.label for tick in ticks] == ["0.8 s", "1 s", "1.2 s", "1.5 s"]


def test_zooming_keeps_a_small_gap_visible():
    drawn = history([(1, 900), (2, 510)], [(1, 100), (2, 500)]).zoomed()
    assert (drawn.low, drawn.high) == (475, 535)


def test_ticks_are_round_and_time_is_logarithmic():
    drawn = history([(0.1, 612)], [(0.1, 292)], seconds=10)
    assert [tick.label for tick in drawn.time_ticks(3)] == ["0.1 s", "1 s", "10 s"]
    assert [tick.place for tick in drawn.time_ticks(3)] == pytest.approx([0, 0.5, 1])
    assert [tick.label for tick in drawn.value_ticks(5)] == ["300", "400", "500", "600"]


@pytest.mark.parametrize("value", [0, 7, 5 * 10**15, 10**29])
def test_a_race_that_closes_at_once_still_has_a_window(value):
    drawn = history([(0, value)], [(0, value)], seconds=0)
    labels = [tick.label for tick in drawn.value_ticks(5)]
    assert drawn.start < drawn.end and drawn.low < drawn.high
    assert len(set(labels)) == len(labels) > 1
