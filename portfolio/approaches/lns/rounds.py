"""The kinds of round. Each starts from some tours, and offers the better plans that it meets."""

import math
from dataclasses import replace

from portfolio.approaches.lns.params import (
    BREED,
    EPOCHS,
    FREEZE,
    PENALTIES,
    REHEAT,
    RESTART,
    SQUEEZE,
    SWEEP,
    THREADS,
)
from portfolio.approaches.lns.shape import Shape
from portfolio.approaches.lns.thread import Budget, SearchThread
from portfolio.kernels.search.annealer import Stage
from portfolio.kernels.search.population import Population
from portfolio.kernels.search.state import MOST_MEMBERS
from portfolio.problem.plan import Tours
from portfolio.problem.start.sweep import sweep


def reheat(thread: SearchThread, shape: Shape, effort: float, start: Tours, budget: Budget) -> None:
    """Anneal from so hot that little is left of the start, and freeze.

    `effort` is about how many batches the budget has for each item.
    """
    first, last = _hot(thread, shape), _frozen(thread)
    if thread.instance.items > EPOCHS.large_items:
        last = replace(last, temperature=last.temperature * FREEZE.large_factor)
        if thread.has_swept and effort < SWEEP.kept_below_effort:
            temperature = SWEEP.temperature * thread.draw(SWEEP.reheat)
            first = Stage(temperature, SWEEP.slack, first.overloads)
        elif shape.freedom < REHEAT.stiff_freedom and (thread.number + thread.epochs) % 2:
            temperature = thread.draw(REHEAT.temperature) * thread.draw(REHEAT.stiff_heat)
            first = Stage(temperature, temperature * REHEAT.stiff_slack, first.overloads)
    thread.annealer.start_from(start, base_weight=thread.draw(REHEAT.base_weight))
    _cool(thread, "annealing", first, last, budget)


def restart(thread: SearchThread, shape: Shape, start: Tours, budget: Budget) -> None:
    """Anneal into some basin, which is left to a cooler round to search."""
    hot, draw = _hot(thread, shape), thread.draw
    temperature, slack = hot.temperature * draw(RESTART.heat), hot.slack * draw(RESTART.slack)
    first = replace(hot, temperature=temperature, slack=slack)
    thread.annealer.start_from(start, base_weight=draw(REHEAT.base_weight))
    _cool(thread, "annealing", first, Stage(*RESTART.last), budget)


def start_from_sweep(thread: SearchThread, budget: Budget) -> None:
    """Anneal from a wedge for each courier, cool enough to keep the wedges."""
    tours = sweep(thread.instance, thread.random.random())
    thread.annealer.start_from(tours, base_weight=thread.draw(REHEAT.base_weight))
    _cool(
        thread,
        "annealing",
        Stage(SWEEP.temperature, SWEEP.slack),
        _frozen(thread),
        budget,
        SWEEP.chains,
    )
    thread.has_swept = True


def squeeze(thread: SearchThread, start: Tours, budget: Budget) -> None:
    """Make the last unit too dear to keep, so that couriers are overloaded to be rid of it."""
    draw, annealer = thread.draw, thread.annealer
    slack = annealer.leg**-2 / draw(SQUEEZE.stiffness)
    annealer.start_from(start, base_weight=draw(SQUEEZE.base_weight))
    annealer.aim_at(thread.link.bounds().limit)
    first = Stage(draw(SQUEEZE.temperature), slack, draw(SQUEEZE.overloads))
    _cool(thread, "squeezing", first, Stage(SQUEEZE.last_temperature, slack, 1), budget)


def penalise(thread: SearchThread, shape: Shape, start: Tours, budget: Budget) -> None:
    """Stay warm just below the best plan, and learn what a unit of length is worth on each tour."""
    draw, annealer, bounds = thread.draw, thread.annealer, thread.link.bounds()
    params, items = PENALTIES[shape.packed], thread.instance.items
    too_long = draw(params.too_long)
    slack = min(draw(params.slack) * items / thread.instance.couriers, params.most_slack)
    first = Stage(draw(params.temperature), slack, draw(params.overloads), too_long)
    temperature = min(params.last_temperature / math.sqrt(items), first.temperature)
    last = replace(first, temperature=temperature, too_long=too_long * params.last_too_long)
    aim = max(bounds.limit - int(draw(params.ambition) * annealer.leg), bounds.lower)
    annealer.start_from(start, base_weight=draw(REHEAT.base_weight))
    annealer.penalise_above(aim, draw(params.rate))
    _cool(thread, "adapting penalties", first, last, budget, params.chains)


def breed(thread: SearchThread, shape: Shape, effort: float, start: Tours, budget: Budget) -> None:
    """Heat copies of the start, cross them while their tours may differ in length, then balance.

    `effort` is about how many batches the budget has for each item.
    """
    annealer, population = thread.annealer, Population(thread.annealer)
    size = int(min(BREED.members * math.sqrt(effort), MOST_MEMBERS))
    heat = (BREED.heat[0] + BREED.heat[1] * shape.freedom) * _cluster_heat(thread, shape)
    slack = BREED.slack * shape.freedom**BREED.slack_power * shape.legs
    slack = max(slack, BREED.least_slack * heat)
    annealer.start_from(start, base_weight=thread.draw(REHEAT.base_weight))
    origin, hot, cold = annealer.links.copy(), Stage(heat, slack), Stage(BREED.quenched, slack)
    for _ in range(size):
        if thread.random.random() > shape.freedom:
            annealer.relink(origin)
        part = budget * (BREED.founding_share / size)
        for count, progress in thread.slices("heating copies", part, BREED.founding_cost):
            annealer.run(count, hot.towards(cold, progress), BREED.founding_chains)
        population.enrol()
    first = Stage(BREED.temperatures[0], slack)
    last = Stage(BREED.temperatures[1], slack * BREED.last_slack)
    cost = BREED.pairing_cost[0] + BREED.pairing_cost[1] * thread.instance.items
    part = budget * (1 - BREED.founding_share - BREED.balancing_share)
    for count, progress in thread.slices("breeding", part, cost):
        population.run(count, first.towards(last, progress))
    population.take_best()
    first = Stage(BREED.balancing_temperature, last.slack)
    _cool(thread, "balancing", first, _frozen(thread), budget * BREED.balancing_share)


def _hot(thread: SearchThread, shape: Shape) -> Stage:
    draw, couriers, heat = thread.draw, thread.instance.couriers, _cluster_heat(thread, shape)
    temperature = draw(REHEAT.tight_temperature if shape.packed else REHEAT.temperature)
    slack = draw(REHEAT.tight_slack if shape.tight else REHEAT.slack)
    overloads = max(couriers * draw(REHEAT.overloaded_share), REHEAT.least_overloads)
    return Stage(heat * temperature, heat * slack * min(REHEAT.fleet / couriers, 1), overloads)


def _cluster_heat(thread: SearchThread, shape: Shape) -> float:
    return thread.draw((math.sqrt(shape.spread), shape.spread))


def _frozen(thread: SearchThread) -> Stage:
    """Cold enough to tell apart the lengths that are still open, however close they lie."""
    bounds = thread.link.bounds()
    gap = max(bounds.limit + 1 - bounds.lower, 1) / thread.annealer.leg
    scale = min(gap, 1) ** thread.random.random()
    return Stage(scale * thread.draw(FREEZE.temperature), scale * thread.draw(FREEZE.slack))


def _cool(
    thread: SearchThread,
    activity: str,
    first: Stage,
    last: Stage,
    budget: Budget,
    chains: float = 1,
) -> None:
    if thread.annealer.needs_no_overload:
        first, last = (
            replace(each, overloads=REHEAT.reloading_overloads) for each in (first, last)
        )
    for count, progress in thread.slices(activity, budget):
        thread.annealer.run(count, first.towards(last, progress), chains)
        if progress > THREADS.shared_from:
            thread.share()
    thread.polish_longest()
