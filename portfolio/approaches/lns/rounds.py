"""The kinds of round. Each starts from some tours, and offers the better plans that it meets."""

import math
from dataclasses import replace

from portfolio.approaches.lns.lane import Budget, Lane
from portfolio.approaches.lns.params import (
    BREED,
    FAN,
    FREEZE,
    INTENSIFY,
    LANES,
    REHEAT,
    RELOADING,
    ROUNDS,
    SQUEEZE,
    PressParams,
)
from portfolio.approaches.lns.shape import Shape
from portfolio.kernels.search.annealer import Stage
from portfolio.kernels.search.population import Population
from portfolio.kernels.search.state import MOST_MEMBERS
from portfolio.problem.plan import Tours
from portfolio.problem.start.sweep import sweep


def reheat(lane: Lane, shape: Shape, effort: float, start: Tours, budget: Budget) -> None:
    """Anneal from so hot that little is left of the start, unless that is a fan and time is short.

    `effort` is about how many batches the budget has for each item.
    """
    draw, couriers, heat = lane.draw, lane.instance.couriers, _cluster_heat(lane, shape)
    temperature = draw(REHEAT.tight_temperature if shape.tight else REHEAT.temperature)
    slack = draw(REHEAT.tight_slack if shape.tight else REHEAT.slack)
    overloads = max(couriers * draw(REHEAT.overloaded_share), REHEAT.least_overloads)
    first = Stage(heat * temperature, heat * slack * min(REHEAT.fleet / couriers, 1), overloads)
    lane.annealer.start_from(start, base_weight=draw(REHEAT.base_weight))
    last = _frozen(lane)
    if lane.instance.items > ROUNDS.large_items:
        last = replace(last, temperature=last.temperature * FREEZE.large_factor)
        if lane.has_fanned_out and effort < FAN.kept_below_effort:
            first = Stage(FAN.temperature * draw(FAN.reheat), FAN.slack, overloads)
        elif shape.freedom < REHEAT.stiff_freedom and (lane.number + lane.bouts) % 2:
            temperature *= draw(REHEAT.stiff_heat)
            first = Stage(temperature, temperature * REHEAT.stiff_slack, overloads)
    if lane.annealer.needs_no_overload:
        first = Stage(draw(RELOADING.temperature), draw(RELOADING.slack))
        last = Stage(RELOADING.last_temperature, RELOADING.last_slack)
    _cool(lane, "annealing", first, last, budget)


def fan_out(lane: Lane, budget: Budget) -> None:
    """Anneal from a wedge for each courier, cool enough to keep the wedges."""
    tours = sweep(lane.instance, lane.random.random())
    lane.annealer.start_from(tours, base_weight=lane.draw(REHEAT.base_weight))
    _cool(lane, "annealing", Stage(FAN.temperature, FAN.slack), _frozen(lane), budget, FAN.chains)
    lane.has_fanned_out = True


def intensify(lane: Lane, budget: Budget) -> None:
    """Anneal near the best plan."""
    draw = lane.draw
    first = Stage(draw(INTENSIFY.temperature), draw(INTENSIFY.slack), draw(INTENSIFY.overloads))
    lane.annealer.start_from(lane.best(), base_weight=draw(REHEAT.base_weight))
    _cool(lane, "annealing", first, _frozen(lane), budget)


def squeeze(lane: Lane, budget: Budget) -> None:
    """Make the last unit too dear to keep, so that couriers are overloaded to be rid of it."""
    draw, annealer = lane.draw, lane.annealer
    slack = annealer.leg**-2 / draw(SQUEEZE.stiffness)
    annealer.start_from(lane.best(), base_weight=draw(SQUEEZE.base_weight))
    annealer.aim_at(lane.link.bounds().limit)
    first = Stage(draw(SQUEEZE.temperature), slack, draw(SQUEEZE.overloads))
    _cool(lane, "squeezing", first, Stage(SQUEEZE.last_temperature, slack, 1), budget)


def press(lane: Lane, start: Tours, budget: Budget, params: PressParams) -> None:
    """Stay warm just below the best plan, and learn what a unit of length is worth on each tour."""
    draw, annealer, bounds = lane.draw, lane.annealer, lane.link.bounds()
    temperature, too_long = draw(params.temperature), draw(params.too_long)
    first = Stage(temperature, draw(params.slack), draw(INTENSIFY.overloads), too_long)
    last = replace(
        first, temperature=temperature * params.cooling[0], too_long=too_long * params.cooling[1]
    )
    aim = max(bounds.limit - int(draw(params.ambition) * annealer.leg), bounds.lower)
    bend = first.slack if lane.random.random() < params.straight_odds else math.inf
    annealer.start_from(start, base_weight=draw(REHEAT.base_weight))
    annealer.press_below(aim, draw(params.rate), bend)
    _cool(lane, "pressing", first, last, budget, params.chains)


def breed(lane: Lane, shape: Shape, effort: float, start: Tours, budget: Budget) -> None:
    """Heat copies of the start, cross them while their tours may differ in length, then balance.

    `effort` is about how many batches the budget has for each item.
    """
    annealer, population = lane.annealer, Population(lane.annealer)
    size = int(min(BREED.members * math.sqrt(effort), MOST_MEMBERS))
    heat = (BREED.heat[0] + BREED.heat[1] * shape.freedom) * _cluster_heat(lane, shape)
    slack = BREED.slack * shape.freedom**BREED.slack_power * shape.legs
    slack = max(slack, BREED.least_slack * heat)
    annealer.start_from(start, base_weight=lane.draw(REHEAT.base_weight))
    origin, hot, cold = annealer.links.copy(), Stage(heat, slack), Stage(BREED.quenched, slack)
    for _ in range(size):
        if lane.random.random() > shape.freedom:
            annealer.relink(origin)
        part = budget * (BREED.founding_share / size)
        for count, progress in lane.slices("heating copies", part, BREED.founding_cost):
            annealer.run(count, hot.towards(cold, progress), BREED.founding_chains)
        population.enrol()
    first = Stage(BREED.temperatures[0], slack)
    last = Stage(BREED.temperatures[1], slack * BREED.last_slack)
    cost = BREED.pairing_cost[0] + BREED.pairing_cost[1] * lane.instance.items
    part = budget * (1 - BREED.founding_share - BREED.balancing_share)
    for count, progress in lane.slices("breeding", part, cost):
        population.run(count, first.towards(last, progress))
    population.take_best()
    first = Stage(BREED.balancing_temperature, last.slack)
    _cool(lane, "balancing", first, _frozen(lane), budget * BREED.balancing_share)


def _cluster_heat(lane: Lane, shape: Shape) -> float:
    return lane.draw((math.sqrt(shape.spread), shape.spread))


def _frozen(lane: Lane) -> Stage:
    """Cold enough to tell apart the lengths that are still open, however close they lie."""
    bounds = lane.link.bounds()
    gap = max(bounds.limit + 1 - bounds.lower, 1) / lane.annealer.leg
    scale = min(gap, 1) ** lane.random.random()
    return Stage(scale * lane.draw(FREEZE.temperature), scale * lane.draw(FREEZE.slack))


def _cool(
    lane: Lane, activity: str, first: Stage, last: Stage, budget: Budget, chains: float = 1
) -> None:
    if lane.annealer.needs_no_overload:
        first, last = (replace(each, overloads=RELOADING.overloads) for each in (first, last))
    for count, progress in lane.slices(activity, budget):
        lane.annealer.run(count, first.towards(last, progress), chains)
        if progress > LANES.shared_from:
            lane.share()
    lane.polish_longest()
