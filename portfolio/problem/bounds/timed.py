"""Items that no courier can serve in time, even on a tour of their own."""

import numpy as np

from portfolio.problem.bounds import Reach
from portfolio.problem.clock.timing import Call, Late, best_timing
from portfolio.problem.clock.windows import NEVER
from portfolio.problem.instance import CLOSED, Instance

_MOST_TIMINGS = 100_000


def unreachable_item(instance: Instance) -> tuple[int, int] | None:
    """Such an item, with a courier that has the skills and the room for it. Over shortest paths."""
    reach, timings = Reach(instance), 0
    couriers = list(instance.courier_of_kind.values())
    ways = [(reach.outward(k), reach.homeward(k)) for k in couriers]
    for item in range(instance.items):
        able = np.flatnonzero(instance.able[couriers, item]).tolist()
        for index in able:
            timings += 1
            outward, homeward = (int(way[item]) for way in ways[index])
            if lone_length(instance, couriers[index], item, outward, homeward) < NEVER:
                break
        else:
            if able:
                return item, couriers[able[0]]
        if timings > _MOST_TIMINGS:
            break
    return None


def lone_length(instance: Instance, courier: int, item: int, outward: int, homeward: int) -> int:
    """With so much travel there and on to the end. NEVER where that breaks a rule of the clock."""
    kind, service = instance.fleet[courier], int(instance.service[item])
    if max(outward, homeward) >= CLOSED:
        return NEVER
    calls = [
        Call(0, 0, kind.leaving),
        Call(outward, service, instance.windows[item]),
        Call(homeward, 0, kind.ending),
    ]
    try:
        leaves, _, ends = best_timing(calls, kind.speed.as_integer_ratio(), kind.rest).departures
    except Late:
        return NEVER
    return ends - leaves if ends - leaves <= kind.max_length else NEVER
