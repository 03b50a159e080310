"""Which rounds a lane runs, and for how long.

A bout is a round or two. Bouts grow longer, so that a good plan comes early and a better one late,
and the last is fitted to the time left. They start from the race's best plan, which is how the
lanes exchange theirs.
"""

import math
from collections.abc import Callable
from functools import partial

from portfolio.approaches.lns import rounds
from portfolio.approaches.lns.lane import Budget, Lane
from portfolio.approaches.lns.params import (
    BREED,
    FAN,
    PRESS,
    PRESS_FAR_TOURS,
    PRESS_HARD,
    ROUNDS,
    SQUEEZE,
)
from portfolio.approaches.lns.repacker import Repacker
from portfolio.approaches.lns.shape import Shape, Survey
from portfolio.problem.plan import Tours
from portfolio.problem.start.sweep import can_sweep

Round = Callable[[Tours, Budget], None]


def search(lane: Lane) -> None:
    if not lane.turn():
        return
    clock, items, leg = lane.clock, lane.instance.items, lane.annealer.leg
    growth = ROUNDS.growth[items > ROUNDS.large_items]
    survey = Survey(lane.instance, leg)
    if _should_fan_out(lane, survey):
        rounds.fan_out(lane, Budget(FAN.batches * items, FAN.most_share * clock.left()))
    batches, pace = max(ROUNDS.first, lane.batches), 0.0
    repacker = Repacker(lane, survey.tight and not lane.annealer.needs_no_overload)
    repacker.take_turn()
    last = lane.best()
    while lane.turn():
        left, done = clock.left(), lane.batches
        shape = survey.shape(lane.link.bounds().plan)
        divisor = ROUNDS.cubed_items_per_batch[shape.tight] * shape.spread**ROUNDS.spread_power
        longest = ROUNDS.first + items**3 / divisor
        # Even a hot round may fall back into the best plan's basin.
        wander = _is_stalled(lane) and lane.random.random() < ROUNDS.restart_from_last
        start = last if wander else lane.best()
        if done > longest and _should_press_hard(lane, shape):
            rounds.press(lane, last, Budget(items * lane.draw(ROUNDS.hard_batches)), PRESS_HARD)
            last = lane.annealer.current()
        elif done > longest and _should_press(lane, shape):
            pressed = min(items * lane.draw(ROUNDS.press_batches), ROUNDS.most_pressed * done)
            rounds.press(lane, start, Budget(pressed), PRESS)
            last = lane.annealer.current()
        else:
            mine = left * (1 - repacker.claim)
            budget = Budget(math.inf if pace * batches * growth > left else batches, mine)
            effort = min(budget.batches, mine / pace if pace else math.inf) / items
            last = _reheat_and_refine(lane, shape, start, budget, effort)
            pace = (left - clock.left()) / max(lane.batches - done, 1)
            batches = min(batches * growth, longest * lane.draw(ROUNDS.longest))
        lane.bouts, lane.fruitless = lane.bouts + 1, lane.fruitless + 1
        repacker.take_turn()


def _should_fan_out(lane: Lane, survey: Survey) -> bool:
    instance = lane.instance
    is_large = instance.items > ROUNDS.large_items and instance.couriers >= FAN.least_couriers
    if not (is_large and can_sweep(instance)):
        return False
    return survey.shape(lane.link.bounds().plan).freedom < FAN.most_freedom


def _is_stalled(lane: Lane) -> bool:
    return lane.fruitless > ROUNDS.patience


def _has_long_tours(lane: Lane, shape: Shape) -> bool:
    return lane.instance.items / lane.instance.couriers >= BREED.least_tour_items[shape.tight]


def _may_press(lane: Lane, shape: Shape) -> bool:
    if lane.link.bounds().plan is None or lane.instance.items > ROUNDS.pressed_items:
        return False
    # Near the bound, what is left is a matter of packing, at which squeezing is better.
    return not (shape.tight and _is_near_the_bound(lane))


def _should_press(lane: Lane, shape: Shape) -> bool:
    odds = ROUNDS.press_odds[_has_long_tours(lane, shape)]
    return _may_press(lane, shape) and lane.random.random() < odds


def _should_press_hard(lane: Lane, shape: Shape) -> bool:
    is_stuck = lane.fruitless > ROUNDS.stuck and _may_press(lane, shape)
    return is_stuck and lane.random.random() < ROUNDS.hard_odds


def _reheat_and_refine(
    lane: Lane, shape: Shape, start: Tours, budget: Budget, effort: float
) -> Tours:
    """`effort` is about the budget's batches for each item. Returns where the hot round ended."""
    share, second_round = _second_round(lane, shape, effort)
    rounds.reheat(lane, shape, effort, start, budget * (1 - share))
    last = lane.annealer.current()
    second_round(last if _is_stalled(lane) else lane.best(), budget * share)
    return last


def _second_round(lane: Lane, shape: Shape, effort: float) -> tuple[float, Round]:
    """Its share of the bout, and the round."""
    if _should_squeeze(lane):
        return ROUNDS.short_share, lambda _, budget: rounds.squeeze(lane, budget)
    freedom = shape.freedom * math.sqrt(shape.spread) / ROUNDS.least_freedom
    if freedom < 1:
        most, least = ROUNDS.pressed_shares
        share = most + (least - most) * freedom
        return share, lambda _, budget: rounds.press(lane, lane.best(), budget, PRESS_FAR_TOURS)
    share = min(BREED.share * shape.freedom, BREED.most_share)
    if _should_breed(lane, shape, effort * share):
        return share, partial(rounds.breed, lane, shape, effort * share)
    return ROUNDS.short_share, lambda _, budget: rounds.intensify(lane, budget)


def _should_breed(lane: Lane, shape: Shape, effort: float) -> bool:
    if not _has_long_tours(lane, shape) or effort < BREED.least_effort:
        return False
    return not _is_stalled(lane) or lane.random.random() < BREED.odds_when_stalled


def _is_near_the_bound(lane: Lane) -> bool:
    bounds = lane.link.bounds()
    return bounds.limit - bounds.lower < lane.annealer.leg


def _should_squeeze(lane: Lane) -> bool:
    odds = SQUEEZE.odds_when_stalled if _is_stalled(lane) else 0
    if _is_near_the_bound(lane):
        odds = SQUEEZE.odds_near_the_bound
    return lane.link.bounds().plan is not None and lane.random.random() < odds
