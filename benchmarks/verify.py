"""The harness's own check of a run, outside the solver's process."""

import numpy as np

from benchmarks.runs import Run
from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, PlanError, check_plan, nodes_of


def verify(run: Run, instance: Instance) -> None:
    """Measure the final plan. A run whose claims it does not bear out fails, and loses them."""
    if run.routes is None and not run.plans:
        return
    try:
        plan = check_plan(instance, [[item - 1 for item in route] for route in run.routes or []])
        if plan.objective != run.value_at(np.inf):
            raise PlanError(f"its longest tour is {plan.objective}, not {run.value_at(np.inf)}")
        if run.infeasible_at is not None or (run.bound_at(np.inf) or 0) > plan.objective:
            raise PlanError("it contradicts the solver's own bound")
    except PlanError as error:
        run.plans, run.bounds, run.infeasible_at = [], [], None
        run.note, run.failed = f"invalid plan: {error}", True
    else:
        run.unrounded = unrounded_length(instance, plan, run.scale)


def unrounded_length(instance: Instance, plan: Plan, scale: float) -> float | None:
    """The longest tour from the coordinates, if the distances are those lengths rounded."""
    if instance.coordinates is None or instance.features - {Feature.BASES}:
        return None
    lengths = []
    for courier, tour in enumerate(plan.tours):
        stops = nodes_of(instance, courier, tour) if tour else np.zeros(2, int)
        legs = np.linalg.norm(np.diff(instance.coordinates[stops], axis=0), axis=1)
        if np.abs(legs * scale - instance.distances[stops[:-1], stops[1:]]).max() > 0.5 + 1e-6:
            return None
        lengths.append(float(legs.sum()))
    return max(lengths)
