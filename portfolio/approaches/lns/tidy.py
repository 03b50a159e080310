"""The last step of a race: shorten the other tours, leaving the longest as it is."""

import time

from portfolio.approaches.contract import Link, Spec
from portfolio.kernels.prover.oracle import TourOracle
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, Plan, Tours, items_of
from portfolio.problem.subinstance import merge_segments, split_segments

_FIRST, _LAST = Stage(0.1, 0.05), Stage(0.005, 0.005)
_MARGIN = 0.04  # seconds kept back to hand in the plan
_BATCHES_PER_ITEM = 3


def run(link: Link, spec: Spec) -> None:
    plan = link.bounds().plan
    if plan is not None:
        seconds = min(float(spec.options["seconds"]), link.seconds_left() - _MARGIN)
        link.offer(tidied(link.instance, plan, seconds, link.seed))


def tidied(instance: Instance, plan: Plan, seconds: float, seed: int = 0) -> Tours:
    """Tours with no greater total, and none longer than the plan's longest, which is kept."""
    deadline = time.monotonic() + seconds
    others = [courier for courier in range(instance.couriers) if courier != plan.longest]
    items = [item for courier in others for item in items_of(plan.tours[courier])]
    if not items:
        return plan.tours
    segments, number = [[item] for item in items], {item: k for k, item in enumerate(items)}
    renumbered = [[number.get(item, RELOAD) for item in plan.tours[k]] for k in others]
    rest = merge_segments(instance, others, segments)
    tours = split_segments(
        segments, _minimise_total(rest, renumbered, plan.objective, deadline, seed)
    )
    tours.insert(plan.longest, list(plan.tours[plan.longest]))
    return tours


def _minimise_total(
    instance: Instance, tours: Tours, limit: int, deadline: float, seed: int
) -> Tours:
    oracle, annealer = TourOracle(instance, cache_bytes=0), Annealer(instance, seed)
    annealer.start_from([oracle.shorten(*tour) for tour in enumerate(tours)], base_weight=1)
    annealer.minimise_total(limit)
    batches, began = _BATCHES_PER_ITEM * instance.items, time.monotonic()
    for batch in range(batches):
        progress = max(batch / batches, (time.monotonic() - began) / max(deadline - began, 1e-3))
        stage = _FIRST.towards(_LAST, min(progress, 1))
        annealer.run(1, stage)
        if progress >= 1:
            break
    return [oracle.shorten(*tour) for tour in enumerate(annealer.best())]
