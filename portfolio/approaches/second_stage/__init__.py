"""The second stage: with the longest tour settled, shorten the others.

It changes no objective. Where that is not proved, one longest tour is therefore left as it is.
"""

from collections.abc import Iterator

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.second_stage.descent import Descent
from portfolio.approaches.second_stage.params import Clock, Task
from portfolio.approaches.second_stage.timed import TimedDescent, best_of_few, polished
from portfolio.kernels.prover.small import SmallSolver
from portfolio.kernels.prover.subsets import DOZEN
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_plan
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
    if _is_timed(instance, task):
        yield from _timed_improvements(instance, check_plan(instance, tours), task)
        return
    polisher = Polisher(instance)
    plan = check_plan(instance, polisher.plan(tours))
    yield plan.tours
    if instance.items <= DOZEN:
        if best := _exact(instance, task):
            yield best
    elif not task.clock.is_up():
        yield from Descent(instance, plan, task).passes(polisher)


def _is_timed(instance: Instance, task: Task) -> bool:
    """With equal speeds and no clock, the least total is the least travel."""
    has_speeds = len({kind.speed for kind in instance.fleet}) > 1
    return bool(instance.items) and (instance.has_clock or (task.then == "travel" and has_speeds))


def _timed_improvements(instance: Instance, plan: Plan, task: Task) -> Iterator[Tours]:
    yield (tours := polished(instance, plan, task))
    if instance.items <= DOZEN and (best := _exact(instance, task)):
        yield best
    elif not task.clock.is_up():
        yield from TimedDescent(instance, check_plan(instance, tours), task).passes()


def _exact(instance: Instance, task: Task) -> Tours | None:
    if _is_timed(instance, task):
        return best_of_few(instance, task.limit, task.then, task.clock)
    return SmallSolver(instance).plan(task.limit, task.then != "balance", task.clock.is_up)
