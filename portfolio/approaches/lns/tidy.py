"""The last step of a race: shorten the other tours, leaving the longest as it is."""

import time

import numpy as np

from portfolio.approaches.contract import Link, Spec
from portfolio.kernels.prover.oracle import TourOracle
from portfolio.kernels.search.annealing import Annealer, Stage
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours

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
    others = [tour for courier, tour in enumerate(plan.tours) if courier != plan.longest]
    items = [item for tour in others for item in tour]
    if not items:
        return plan.tours
    nodes = [*items, instance.depot]
    rest = Instance.adopt(
        np.delete(instance.capacities, plan.longest),
        instance.sizes[items],
        instance.distances[np.ix_(nodes, nodes)],
    )
    numbers = iter(range(len(items)))
    renumbered = [[next(numbers) for _ in tour] for tour in others]
    shorter = _minimise_total(rest, renumbered, plan.objective, deadline, seed)
    tours = [[items[number] for number in tour] for tour in shorter]
    tours.insert(plan.longest, list(plan.tours[plan.longest]))
    return tours


def _minimise_total(
    instance: Instance, tours: Tours, limit: int, deadline: float, seed: int
) -> Tours:
    oracle, annealer = TourOracle(instance.distances, cache_bytes=0), Annealer(instance, seed)
    annealer.start_from([oracle.shorten(tour) for tour in tours], base_weight=1)
    annealer.minimise_total(limit)
    batches, began = _BATCHES_PER_ITEM * instance.items, time.monotonic()
    for batch in range(batches):
        progress = max(batch / batches, (time.monotonic() - began) / max(deadline - began, 1e-3))
        stage = _FIRST.towards(_LAST, min(progress, 1))
        annealer.run(1, stage)
        if progress >= 1:
            break
    return [oracle.shorten(tour) for tour in annealer.best()]
