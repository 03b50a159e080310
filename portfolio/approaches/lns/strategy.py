"""Which rounds a thread runs, and for how long.

An epoch is a hot round and a cooler one. At first epochs start from the race's best plan and grow,
so that a good plan comes early and a better one late. Once a longer epoch would buy little, the
search restarts from the members of a pool, and between restarts tries to better each in its turn.
"""

import math
from collections.abc import Callable
from functools import partial

from portfolio.approaches.lns import rounds
from portfolio.approaches.lns.params import BREED, EPOCHS, RESTART, SQUEEZE, SWEEP
from portfolio.approaches.lns.pool import Pool
from portfolio.approaches.lns.repacker import Repacker
from portfolio.approaches.lns.shape import Shape, Survey
from portfolio.approaches.lns.thread import Budget, SearchThread
from portfolio.problem.plan import Tours
from portfolio.problem.start.sweep import can_sweep

Round = Callable[[Tours, Budget], None]


def search(thread: SearchThread, pool: Pool) -> None:
    if not thread.turn():
        return
    survey = Survey(thread.instance, thread.annealer.leg)
    if _should_sweep(thread, survey):
        batches = SWEEP.batches * thread.instance.items
        rounds.start_from_sweep(thread, Budget(batches, SWEEP.most_share * thread.clock.left()))
    repacker = Repacker(thread, survey.packed)
    repacker.take_turn()
    _grow(thread, survey, repacker)
    _restart(thread, survey, repacker, pool)


def _grow(thread: SearchThread, survey: Survey, repacker: Repacker) -> None:
    """The last epoch is fitted to the time left."""
    clock, items = thread.clock, thread.instance.items
    growth = EPOCHS.growth[items > EPOCHS.large_items]
    batches, pace = max(EPOCHS.first, thread.batches), 0.0
    while thread.turn():
        shape, left, done = survey.shape(thread.link.bounds().plan), clock.left(), thread.batches
        if done > _longest(thread, shape):
            return
        mine = left * (1 - repacker.claim)
        budget = Budget(math.inf if pace * batches * growth > left else batches, mine)
        effort = min(budget.batches, mine / pace if pace else math.inf) / items
        share, second_round = _second_round(thread, shape, effort)
        rounds.reheat(thread, shape, effort, thread.best(), budget * (1 - share))
        second_round(thread.best(), budget * share)
        pace, batches = (left - clock.left()) / max(thread.batches - done, 1), batches * growth
        thread.epochs += 1
        repacker.take_turn()


def _restart(thread: SearchThread, survey: Survey, repacker: Repacker, pool: Pool) -> None:
    annealer, began, visiting = thread.annealer, thread.batches, 0.0
    best, shape = None, survey.shape(None)
    share_visiting = RESTART.visiting[survey.packed]
    while thread.turn():
        if (plan := thread.link.bounds().plan) is not None and plan != best:
            best, shape = plan, survey.shape(plan)
            pool.add(plan.objective, plan.tours)
        done, batches = thread.batches, _drawn_length(thread, shape)
        budget = Budget(batches, thread.clock.left() * (1 - repacker.claim))
        if pool and visiting < share_visiting * (done - began):
            tours, depth = pool.visit()
            length = RESTART.visit_length[survey.packed] * depth
            _cooler_round(thread, shape)(tours, budget * length)
            visiting += thread.batches - done
        else:
            share, second_round = _second_round(thread, shape, batches / thread.instance.items)
            start = pool.draw(thread.random) if pool else thread.best()
            rounds.restart(thread, shape, start, budget * (1 - share))
            second_round(annealer.current(), budget * share)
        if annealer.record is not None:
            pool.add(annealer.record, annealer.best())
        repacker.take_turn()


def _longest(thread: SearchThread, shape: Shape) -> float:
    """The batches from which several epochs do better than one."""
    divisor = EPOCHS.cubed_items_per_batch[shape.tight] * shape.spread**EPOCHS.spread_power
    return float(EPOCHS.first + thread.instance.items**3 / divisor)


def _drawn_length(thread: SearchThread, shape: Shape) -> float:
    """Most are short and a few very long, since no one length suits all instances."""
    least = RESTART.least_effort[shape.tight] * thread.instance.items
    shortest = max(RESTART.shortest * _longest(thread, shape), least)
    return shortest * thread.random.paretovariate(RESTART.tail)


def _should_sweep(thread: SearchThread, survey: Survey) -> bool:
    instance = thread.instance
    is_large = instance.items > EPOCHS.large_items and instance.couriers >= SWEEP.least_couriers
    if not (is_large and can_sweep(instance)):
        return False
    return survey.shape(thread.link.bounds().plan).freedom < SWEEP.most_freedom


def _second_round(thread: SearchThread, shape: Shape, effort: float) -> tuple[float, Round]:
    """Its share of an epoch that has `effort` batches for each item, and the round."""
    instance, share = thread.instance, min(BREED.share * shape.freedom, BREED.most_share)
    has_long_tours = instance.items / instance.couriers >= BREED.least_tour_items[shape.tight]
    is_free = shape.freedom * math.sqrt(shape.spread) >= BREED.least_freedom
    if has_long_tours and is_free and effort * share >= BREED.least_effort:
        return share, partial(rounds.breed, thread, shape, effort * share)
    return EPOCHS.cooler_share, _cooler_round(thread, shape)


def _cooler_round(thread: SearchThread, shape: Shape) -> Round:
    """Near the bound, what is left is often a matter of packing, at which squeezing is better."""
    bounds = thread.link.bounds()
    is_near = bounds.plan is not None and bounds.limit - bounds.lower < thread.annealer.leg
    if is_near and thread.random.random() < SQUEEZE.odds:
        return partial(rounds.squeeze, thread)
    return partial(rounds.penalise, thread, shape)
