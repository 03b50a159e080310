"""An instance in the checker's terms."""

from portfolio.certificates.checker import Courier, Problem
from portfolio.certificates.timed_checker import Clock, TimedProblem
from portfolio.problem.features import CLOCK, ONE_TRIP_SUMS, listed
from portfolio.problem.fleet import MAX_ITEMS
from portfolio.problem.instance import Instance

CERTIFIED = ONE_TRIP_SUMS | CLOCK


def uncovered(instance: Instance) -> str | None:
    """Why the instance can have no certificate, if so."""
    if missing := instance.features - CERTIFIED:
        return f"certificates do not cover {listed(missing)}"
    if instance.points is not None:
        return f"certificates need a full matrix, which is not built for over {MAX_ITEMS:,} items"
    return None


def problem_of(instance: Instance) -> Problem:
    """The matrix is not copied. Limits on stops are one more resource."""
    stops = instance.limits[:, instance.units :].tolist()
    couriers = [
        Courier(
            int(kind.start),
            int(instance.ends[k]),
            kind.speed.as_integer_ratio(),
            (*map(int, kind.capacity), *stops[k]),
            frozenset((~instance.skilled[k]).nonzero()[0].tolist()),
        )
        for k, kind in enumerate(instance.fleet)
    ]
    rows = [row.data for row in instance.matrix]
    plain = Problem(couriers, instance.demands.T.tolist(), instance.service.tolist(), rows)
    if not instance.has_clock:
        return plain
    clocks = [Clock(k.leaving, k.ending, k.max_length, k.rest or (0, 0, 0)) for k in instance.fleet]
    return TimedProblem(plain, clocks, instance.windows)
