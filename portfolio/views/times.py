"""A tour's times of day, for the summary and the dashboard."""

from functools import lru_cache

from portfolio.problem.clock.wording import minute_text
from portfolio.problem.instance import MAX_COURIERS, Instance
from portfolio.problem.tour import Schedule
from portfolio.views.measures import length_text
from portfolio.views.terminal import BOUND, PLAN, QUIET, Line, Pen, span

WAIT, REST = QUIET, BOUND


@lru_cache(MAX_COURIERS)
def kept_schedule(instance: Instance, courier: int, tour: tuple[int, ...]) -> Schedule:
    """Most tours outlast many frames."""
    return Schedule(instance, courier, tour)


def span_text(schedule: Schedule) -> str:
    """From leaving to ending, as in 08:00-12:30."""
    times = schedule.timing.departures
    ends = (minute_text(schedule.instance, time) for time in (times[0], times[-1]))
    return "-".join(ends) if schedule.tour else ""


def wait_text(instance: Instance, wait: int) -> str:
    """Empty for none, and for less than a second."""
    is_seen = wait >= ((instance.scale or 1) if instance.unit == "s" else 1)
    return length_text(wait, instance.scale, instance.unit) if is_seen else ""


def timeline(schedule: Schedule, day: tuple[int, int], width: int, pen: Pen) -> Line:
    """A cell for each equal part of the day: at work, waiting, resting or off."""
    timing, rest = schedule.timing, schedule.instance.fleet[schedule.courier].rest
    cells = [(" ", "")] * width

    def paint(first: int, last: int, mark: str, style: str) -> None:
        start, end = (
            round((time - day[0]) * width / max(day[1] - day[0], 1)) for time in (first, last)
        )
        end = max(end, start + (style != WAIT))
        for cell in range(max(min(start, width - 1), 0), min(end, width)):
            cells[cell] = mark, style

    if schedule.tour:
        paint(timing.departures[0], timing.departures[-1], pen.pick("━", "#"), PLAN)
        for arrival, start in zip(timing.arrivals, timing.starts, strict=True):
            if start > arrival:
                paint(arrival, start, pen.pick("┄", "."), WAIT)
        if rest and timing.break_start is not None and schedule.rests_within:
            paint(timing.break_start, timing.break_start + rest.length, pen.pick("▪", "="), REST)
    return [span(*cell) for cell in cells]
