"""The second stage: with the longest tour settled, shorten the others.

It changes no objective. Where that is not proved, one longest tour is therefore left as it is.
"""

from collections.abc import Iterator

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.second_stage.descent import Descent, Task
from portfolio.approaches.second_stage.params import Clock
from portfolio.kernels.prover.small import SmallSolver
from portfolio.kernels.prover.subsets import DOZEN
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, check_plan
from portfolio.problem.subinstance import Part


def run(link: Link, spec: Spec) -> None:
    """The option `seconds` is the time that it may spend on passes after the first."""
    instance, bounds = link.instance, link.bounds()
    if (plan := bounds.plan) is None:
        return
    clock = Clock(link.seconds_left(), float(spec.options["seconds"]), instance.items)
    task = Task(bounds.then, plan.objective, bounds.closed, clock, link.seed)
    if bounds.closed:
        for tours in improvements(instance, plan.tours, task):
            link.offer(tours)
        return
    if others := [courier for courier in range(instance.couriers) if courier != plan.longest]:
        rest = Part(instance, plan.tours, others)
        for tours in improvements(rest.instance, rest.tours, task):
            link.offer(rest.put_back(tours))
    if instance.items <= DOZEN:  # another longest tour may leave the others less to do
        best = _exact(instance, task)
        if best and check_plan(instance, best).objective == plan.objective:
            link.offer(best)


def improvements(instance: Instance, tours: Tours, task: Task) -> Iterator[Tours]:
    """Ever better plans, each polished. The first comes even if the time is up."""
    polisher = Polisher(instance)
    plan = check_plan(instance, polisher.plan(tours))
    yield plan.tours
    if instance.items <= DOZEN:
        if best := _exact(instance, task):
            yield best
    elif not task.clock.is_up():
        yield from Descent(instance, plan, task).passes(polisher)


def _exact(instance: Instance, task: Task) -> Tours | None:
    return SmallSolver(instance).plan(task.limit, task.then == "total", task.clock.is_up)
