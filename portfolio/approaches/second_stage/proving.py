"""The prover's part in a level. It finds the plans that annealing misses, if there are any."""

import time
from collections.abc import Iterator

from portfolio.kernels.prover.assignment import PLAN, REFUTED
from portfolio.kernels.prover.searches import Prover
from portfolio.problem.bounds import closure
from portfolio.problem.features import ONE_TRIP_SUMS
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, check_plan

_SLICE = 2_000_000  # units of work: a few milliseconds
_CACHE_BYTES = 16 << 20


def shorter_plans(instance: Instance, limit: int, slices: int, deadline: float) -> Iterator[Tours]:
    """Plans within `limit`, each shorter than the last. `deadline` is on `time.monotonic`."""
    if not instance.features <= ONE_TRIP_SUMS:
        return
    search = Prover(instance, closure(instance.matrix, instance.items), _CACHE_BYTES).searches[0]
    search.restart(limit)
    while slices > 0 and time.monotonic() < deadline:
        outcome = search.advance(_SLICE)
        if outcome == REFUTED:
            return
        if outcome == PLAN:
            plan = check_plan(instance, search.plan())
            yield plan.tours
            search.tighten(plan.objective - 1)
        else:
            slices -= 1
