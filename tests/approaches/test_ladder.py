import math

import pytest

from portfolio.approaches.proving.ladder import Ladder


def climb(seconds_for, top, rungs):
    ladder, lower, times = Ladder(), 0, []
    for _ in range(rungs):
        limit = ladder.next_limit(lower, top)
        assert lower <= limit <= top
        times.append(seconds_for(limit))
        ladder.refuted(limit, times[-1])
        lower = limit + 1
    return ladder, times


def test_rungs_settle_at_a_few_times_the_last_and_foretell_the_proof():
    def seconds_for(limit):
        return 0.02 * math.exp(limit / 300)

    ladder, times = climb(seconds_for, top=4000, rungs=8)
    assert 2 < times[-1] / times[-2] < 3
    assert ladder.seconds_to(4000) == pytest.approx(seconds_for(4000))


def test_a_rung_that_takes_far_too_long_is_lowered_and_dims_the_outlook():
    ladder, _ = climb(lambda limit: 0.001, top=1000, rungs=2)
    assert ladder.seconds_to(1000) < 1
    assert not ladder.overdue(0.05)
    assert ladder.overdue(5)
    assert 440 <= ladder.step_back(440, 580, 5) < 580
    assert ladder.seconds_to(1000) > 1000
