"""Which rounds a thread runs, and for how long.

An epoch is a round or two. Epochs grow longer, so that a good plan comes early and a better one
late, and the last is fitted to the time left. They start from the race's best plan, which is how
the threads exchange theirs.
"""

import math
from collections.abc import Callable
from functools import partial

from portfolio.approaches.lns import rounds
from portfolio.approaches.lns.params import (
    BREED,
    PRESS,
    PRESS_FAR_TOURS,
    PRESS_HARD,
    ROUNDS,
    SQUEEZE,
    SWEEP,
)
from portfolio.approaches.lns.repacker import Repacker
from portfolio.approaches.lns.shape import Shape, Survey
from portfolio.approaches.lns.thread import Budget, SearchThread
from portfolio.problem.plan import Tours
from portfolio.problem.start.sweep import can_sweep

Round = Callable[[Tours, Budget], None]


def search(thread: SearchThread) -> None:
    if not thread.turn():
        return
    clock, items, leg = thread.clock, thread.instance.items, thread.annealer.leg
    growth = ROUNDS.growth[items > ROUNDS.large_items]
    survey = Survey(thread.instance, leg)
    if _should_sweep(thread, survey):
        rounds.start_from_sweep(
            thread, Budget(SWEEP.batches * items, SWEEP.most_share * clock.left())
        )
    batches, pace = max(ROUNDS.first, thread.batches), 0.0
    repacker = Repacker(thread, survey.tight and not thread.annealer.needs_no_overload)
    repacker.take_turn()
    last = thread.best()
    while thread.turn():
        left, done = clock.left(), thread.batches
        shape = survey.shape(thread.link.bounds().plan)
        divisor = ROUNDS.cubed_items_per_batch[shape.tight] * shape.spread**ROUNDS.spread_power
        longest = ROUNDS.first + items**3 / divisor
        # Even a hot round may fall back into the best plan's basin.
        wander = _is_stalled(thread) and thread.random.random() < ROUNDS.restart_from_last
        start = last if wander else thread.best()
        if done > longest and _should_press_hard(thread, shape):
            rounds.press(thread, last, Budget(items * thread.draw(ROUNDS.hard_batches)), PRESS_HARD)
            last = thread.annealer.current()
        elif done > longest and _should_press(thread, shape):
            pressed = min(items * thread.draw(ROUNDS.press_batches), ROUNDS.most_pressed * done)
            rounds.press(thread, start, Budget(pressed), PRESS)
            last = thread.annealer.current()
        else:
            mine = left * (1 - repacker.claim)
            budget = Budget(math.inf if pace * batches * growth > left else batches, mine)
            effort = min(budget.batches, mine / pace if pace else math.inf) / items
            last = _reheat_and_refine(thread, shape, start, budget, effort)
            pace = (left - clock.left()) / max(thread.batches - done, 1)
            batches = min(batches * growth, longest * thread.draw(ROUNDS.longest))
        thread.epochs, thread.fruitless = thread.epochs + 1, thread.fruitless + 1
        repacker.take_turn()


def _should_sweep(thread: SearchThread, survey: Survey) -> bool:
    instance = thread.instance
    is_large = instance.items > ROUNDS.large_items and instance.couriers >= SWEEP.least_couriers
    if not (is_large and can_sweep(instance)):
        return False
    return survey.shape(thread.link.bounds().plan).freedom < SWEEP.most_freedom


def _is_stalled(thread: SearchThread) -> bool:
    return thread.fruitless > ROUNDS.patience


def _has_long_tours(thread: SearchThread, shape: Shape) -> bool:
    return thread.instance.items / thread.instance.couriers >= BREED.least_tour_items[shape.tight]


def _may_press(thread: SearchThread, shape: Shape) -> bool:
    if thread.link.bounds().plan is None or thread.instance.items > ROUNDS.pressed_items:
        return False
    # Near the bound, what is left is a matter of packing, at which squeezing is better.
    return not (shape.tight and _is_near_the_bound(thread))


def _should_press(thread: SearchThread, shape: Shape) -> bool:
    odds = ROUNDS.press_odds[_has_long_tours(thread, shape)]
    return _may_press(thread, shape) and thread.random.random() < odds


def _should_press_hard(thread: SearchThread, shape: Shape) -> bool:
    is_stuck = thread.fruitless > ROUNDS.stuck and _may_press(thread, shape)
    return is_stuck and thread.random.random() < ROUNDS.hard_odds


def _reheat_and_refine(
    thread: SearchThread, shape: Shape, start: Tours, budget: Budget, effort: float
) -> Tours:
    """`effort` is about the budget's batches for each item. Returns where the hot round ended."""
    share, second_round = _second_round(thread, shape, effort)
    rounds.reheat(thread, shape, effort, start, budget * (1 - share))
    last = thread.annealer.current()
    second_round(last if _is_stalled(thread) else thread.best(), budget * share)
    return last


def _second_round(thread: SearchThread, shape: Shape, effort: float) -> tuple[float, Round]:
    """Its share of the epoch, and the round."""
    if _should_squeeze(thread):
        return ROUNDS.short_share, lambda _, budget: rounds.squeeze(thread, budget)
    freedom = shape.freedom * math.sqrt(shape.spread) / ROUNDS.least_freedom
    if freedom < 1:
        most, least = ROUNDS.pressed_shares
        share = most + (least - most) * freedom
        return share, lambda _, budget: rounds.press(thread, thread.best(), budget, PRESS_FAR_TOURS)
    share = min(BREED.share * shape.freedom, BREED.most_share)
    if _should_breed(thread, shape, effort * share):
        return share, partial(rounds.breed, thread, shape, effort * share)
    return ROUNDS.short_share, lambda _, budget: rounds.intensify(thread, budget)


def _should_breed(thread: SearchThread, shape: Shape, effort: float) -> bool:
    if not _has_long_tours(thread, shape) or effort < BREED.least_effort:
        return False
    return not _is_stalled(thread) or thread.random.random() < BREED.odds_when_stalled


def _is_near_the_bound(thread: SearchThread) -> bool:
    bounds = thread.link.bounds()
    return bounds.limit - bounds.lower < thread.annealer.leg


def _should_squeeze(thread: SearchThread) -> bool:
    odds = SQUEEZE.odds_when_stalled if _is_stalled(thread) else 0
    if _is_near_the_bound(thread):
        odds = SQUEEZE.odds_near_the_bound
    return thread.link.bounds().plan is not None and thread.random.random() < odds
