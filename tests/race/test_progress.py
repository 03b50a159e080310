import pytest

from portfolio.race.progress import Progress


def after(*reaches):
    """A worker that had proved these bounds after each second of its time."""
    progress = Progress()
    for seconds, reach in enumerate(reaches, 1):
        progress.mark(seconds, reach)
    return progress


def test_the_pace_is_the_share_of_the_gap_closed_in_the_later_half():
    assert after(100, 800, 850, 900).pace(900, 1000) == pytest.approx(0.5)
    assert after(100, 900, 900, 900).pace(900, 1000) == 0


def test_a_bound_below_the_race_s_counts_only_while_it_is_catching_up():
    assert after(700, 700, 750, 800).pace(900, 1000) > 0
    assert after(700, 790, 795, 800).pace(900, 1000) == 0


def test_a_shorter_plan_counts():
    progress = Progress()
    progress.shortened(30)
    progress.mark(1, 0)
    assert progress.pace(900, 1000) == pytest.approx(0.3)
