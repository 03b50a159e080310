"""Branch and bound over who carries what, with the tour oracle in place of routes.

The search decides whether any plan keeps within a limit. It prunes on `paths`, the shortest-path
closure, where a set that is too long stays so whatever joins it. A courier's set is judged on the
true matrix `d` once nothing more can join it. The limit may be lowered between two calls: what was
pruned stays pruned.
"""

import math

from portfolio.kernels.native import Record, entry, kernel, signed
from portfolio.kernels.prover.exact_tour import FITS, TOO_LONG, UNKNOWN
from portfolio.kernels.prover.oracle import judge
from portfolio.kernels.prover.polish import cheapest_insertion, copy, insert, travel_of
from portfolio.kernels.prover.search_state import (
    DENIED,
    FILTERED,
    FORCED,
    GIVEN,
    MISFIT,
    NO_ROOM,
    PROVER,
    SHUT,
    STRANDED,
    TOLLS_UNPAID,
    TOO_LONG_AS_IT_IS,
    ends_of,
    travel_limit,
)
from portfolio.kernels.prover.tolls import bound_tour, share_tolls
from portfolio.problem.instance import Ints

PAUSED, PLAN, REFUTED, NEEDS_EFFORT = 0, 1, 2, 3

_EFFORT = 50  # branches for a verdict that may as well stay open
_LONG_TOUR = 100  # items, from which those branches would keep the search from new bounds
_FEW = 10  # items that may still join a tour, up to which a too-long one is settled at once
_SCARCITY = 1.75  # how strongly branching prefers an item with few couriers left


@kernel
def _push(search: Record, kind: int, item: int, courier: int) -> None:
    frame = search.frames[search.depth]
    frame.kind, frame.item, frame.courier = kind, item, courier
    frame.detour = search.detour[courier, item]
    search.depth += 1


@kernel
def _has_room_for(prover: Record, search: Record, courier: int, item: int) -> bool:
    for resource in range(prover.resources):
        load = search.load[resource, courier] + prover.demand[resource, item]
        if load > prover.capacity[resource, courier]:
            return False
    return True


@kernel
def _carry(prover: Record, search: Record, item: int, courier: int, sign: int) -> None:
    search.assigned += sign
    search.count[courier] += sign
    search.service[courier] += sign * prover.service[item]
    for resource in range(prover.resources):
        search.load[resource, courier] += sign * prover.demand[resource, item]


@kernel
def _give(prover: Record, search: Record, paths: Ints, item: int, courier: int) -> bool:
    """Add the item to the courier's tour. False if that is shown not to fit."""
    tour, count, ends = search.tour[courier], search.count[courier], ends_of(prover, courier)
    copy(search.saved_tour[search.assigned], tour, count)
    search.saved_unfiltered[search.assigned] = search.unfiltered[courier]
    search.saved_shortest[search.assigned] = search.shortest[courier]
    insert(tour, count, cheapest_insertion(paths, ends, tour, count, item)[1], item)
    search.owner[item], search.unfiltered[courier] = courier, True
    has_room = _has_room_for(prover, search, courier, item)
    _carry(prover, search, item, courier, signed(1))
    if not has_room:
        return False
    limit = travel_limit(prover, search, courier, signed(0))
    effort = _EFFORT if count < _LONG_TOUR else 0
    if judge(prover.relaxed, paths, ends, tour, count + 1, limit, effort, True) == TOO_LONG:
        return False
    if search.tolled:
        bound_tour(prover, search, paths, courier, item)
    return True


@kernel
def _take_back(prover: Record, search: Record, item: int, courier: int) -> None:
    _carry(prover, search, signed(item), signed(courier), signed(-1))
    search.owner[item], search.unfiltered[courier] = -1, search.saved_unfiltered[search.assigned]
    search.shortest[courier] = search.saved_shortest[search.assigned]
    copy(search.tour[courier], search.saved_tour[search.assigned], search.count[courier])


@kernel
def _set_option(prover: Record, search: Record, item: int, courier: int, detour: float) -> None:
    """Close or reopen a courier to an item, along with its twins: idle and of its kind."""
    for other in range(prover.couriers):
        idle = search.count[other] == search.count[courier] == 0
        if other == courier or (idle and prover.kind[other] == prover.kind[courier]):
            search.detour[other, item] = detour
            search.options[item] += -1 if detour == SHUT else 1


@kernel
def _detour_for(prover: Record, search: Record, paths: Ints, courier: int, item: int) -> float:
    """What the item adds to the courier's length at its best place, or SHUT if it cannot join."""
    if not _has_room_for(prover, search, courier, item):
        return SHUT
    tour, count, trial = search.tour[courier], search.count[courier], prover.trial
    to_come = prover.service[item] + max(search.owed[courier] - prover.toll[item], 0)
    ends, limit = ends_of(prover, courier), travel_limit(prover, search, courier, to_come)
    detour, place = cheapest_insertion(paths, ends, tour, count, item)
    copy(trial, tour, count)
    insert(trial, count, place, item)
    prover.work += 8 * count + 20
    if judge(prover.relaxed, paths, ends, trial, count + 1, limit, 0, False) == TOO_LONG:
        return SHUT
    pace = prover.speed_below[courier] / prover.speed_above[courier]
    return float(detour * pace + prover.service[item])


@kernel
def _filter(prover: Record, search: Record, paths: Ints, courier: int) -> bool:
    """Close the courier to each item that it can no longer take. False if one is left with none."""
    _push(search, FILTERED, 0, courier)
    detours = search.detour[courier]
    copy(search.saved_detour[search.filters], detours, prover.items)
    search.saved_owed[search.filters] = search.owed[courier]
    search.filters += 1
    search.unfiltered[courier] = False
    for item in range(prover.items):
        if search.owner[item] < 0 and detours[item] != SHUT:
            detours[item] = _detour_for(prover, search, paths, courier, item)
            search.options[item] -= detours[item] == SHUT
            if search.options[item] == 0:
                search.culprit = item
                return False
    return True


@kernel
def _unfilter(prover: Record, search: Record, courier: int) -> None:
    search.filters -= 1
    search.unfiltered[courier] = True
    saved, detours = search.saved_detour[search.filters], search.detour[courier]
    for item in range(prover.items):
        search.options[item] += detours[item] == SHUT and saved[item] != SHUT
        detours[item] = saved[item]


@kernel
def _backtrack(prover: Record, search: Record) -> bool:
    """Undo up to the last open choice, and take its other branch. False if there is none."""
    while search.depth:
        frame = search.frames[search.depth - 1]
        if frame.kind == FILTERED:
            _unfilter(prover, search, frame.courier)
        elif frame.kind == DENIED:
            _set_option(prover, search, frame.item, frame.courier, frame.detour)
        else:
            _take_back(prover, search, frame.item, frame.courier)
        if frame.kind == GIVEN:
            frame.kind = DENIED
            _set_option(prover, search, frame.item, frame.courier, SHUT)
            search.failed, search.culprit = STRANDED * (search.options[frame.item] == 0), frame.item
            return True
        search.depth -= 1
    return False


@kernel
def _nearest_courier(prover: Record, search: Record, item: int) -> int:
    best = -1
    for courier in range(prover.couriers):
        detour = search.detour[courier, item]
        if detour != SHUT and (best < 0 or detour < search.detour[best, item]):
            best = courier
    return best


@kernel
def _hardest_item(prover: Record, search: Record) -> int:
    """The item that has few couriers left, and is a long way off for each of them.

    Averaging the detours' square roots gave smaller trees than their least or their mean.
    """
    best, most = -1, -1.0
    for item in range(prover.items):
        if search.owner[item] < 0:
            roots = 0.0
            for courier in range(prover.couriers):
                roots += math.sqrt(search.detour[courier, item] - SHUT)
            score = roots / search.options[item] ** _SCARCITY
            if search.by_size:
                score = 1 / search.options[item]
                for resource in range(prover.resources):
                    score += prover.demand[resource, item] / search.options[item]
            if score > most:
                best, most = item, score
    prover.work += 4 * prover.items * prover.couriers
    return best


@kernel
def _forced_item(prover: Record, search: Record) -> int:
    """Of the items with one courier left, the farthest off its tour, or -1."""
    best, most = -1, -1.0
    for item in range(prover.items):
        if search.owner[item] < 0 and search.options[item] == 1:
            detour = search.detour[_nearest_courier(prover, search, item), item]
            if detour > most:
                best, most = item, detour
    return best


@kernel
def _has_room(prover: Record, search: Record, resource: int) -> bool:
    """Whether the items left fit, in total, into the room that each courier can still use."""
    spare, sizes = 0, prover.demand[resource]
    for courier in range(prover.couriers):
        offered, detours = 0, search.detour[courier]
        for item in range(prover.items):
            offered += sizes[item] * ((search.owner[item] < 0) & (detours[item] != SHUT))
        spare += min(offered, prover.capacity[resource, courier] - search.load[resource, courier])
    for item in range(prover.items):
        spare -= sizes[item] * (search.owner[item] < 0)
    return spare >= 0


@kernel
def _true_verdict(prover: Record, search: Record, d: Ints, courier: int, effort: int) -> int:
    tour, count = prover.plan[courier], search.count[courier]
    copy(tour, search.tour[courier], count)
    oracle = prover.relaxed if prover.metric else prover.exact
    ends, limit = ends_of(prover, courier), travel_limit(prover, search, courier, signed(0))
    return judge(oracle, d, ends, tour, count, limit, effort, search.assigned == prover.items)


@kernel
def _rescuer(prover: Record, search: Record, courier: int) -> tuple[int, int]:
    """How many items may still join the courier, and the one with the least detour."""
    count, best, detours = 0, -1, search.detour[courier]
    for item in range(prover.items):
        if search.owner[item] < 0 and detours[item] != SHUT:
            count += 1
            best = item if best < 0 or detours[item] < detours[best] else best
    return count, best


@kernel
def _choose(prover: Record, search: Record, d: Ints) -> tuple[int, int]:
    """The item and courier to branch on, or -1 and a courier that nothing can save.

    A tour that is too long as it stands can be saved only by an item that gives it a shortcut.
    Where few can, that is settled first.
    """
    for courier in range(0 if prover.metric else prover.couriers):
        travel = travel_of(d, ends_of(prover, courier), search.tour[courier], search.count[courier])
        if travel > travel_limit(prover, search, courier, signed(0)):
            count, item = _rescuer(prover, search, courier)
            if count <= _FEW and _true_verdict(prover, search, d, courier, _EFFORT) == TOO_LONG:
                return item, courier
    item = _hardest_item(prover, search)
    return item, _nearest_courier(prover, search, item)


@kernel
def _judge_plan(prover: Record, search: Record, d: Ints) -> int:
    outcome = FITS
    for courier in range(prover.couriers):
        verdict = _true_verdict(prover, search, d, courier, search.effort)
        if verdict == TOO_LONG:
            search.failed, search.culprit = TOO_LONG_AS_IT_IS, courier
            return TOO_LONG
        outcome = UNKNOWN if verdict == UNKNOWN else outcome
    return outcome


@kernel
def _descend(prover: Record, search: Record, paths: Ints, d: Ints) -> int:
    """Take one step down: a forced item, a filter or a choice. Returns the dead end, or 0."""
    kind, item = FORCED, _forced_item(prover, search)
    if item >= 0:
        courier = _nearest_courier(prover, search, item)
    else:
        if search.tolled and not share_tolls(prover, search):
            return TOLLS_UNPAID
        for courier in range(prover.couriers):
            if search.unfiltered[courier]:
                return 0 if _filter(prover, search, paths, courier) else STRANDED
        for resource in range(prover.resources):
            if not _has_room(prover, search, resource):
                search.culprit = resource
                return NO_ROOM
        kind, (item, courier) = GIVEN, _choose(prover, search, d)
    search.culprit = courier
    if item < 0:
        return TOO_LONG_AS_IT_IS
    _push(search, kind, item, courier)
    return 0 if _give(prover, search, paths, item, courier) else MISFIT


@entry(PROVER)
def advance(prover: Record, paths: Ints, d: Ints) -> int:
    """Run the active search for `work_limit` units of work, or until it has news."""
    search, relaxed, exact = prover.searches[prover.active], prover.relaxed, prover.exact
    prover.work = relaxed.exact.tree.work = exact.exact.tree.work = 0
    while prover.work + relaxed.exact.tree.work + exact.exact.tree.work < prover.work_limit:
        if search.failed:
            prover.work += 1
            if not _backtrack(prover, search):
                return REFUTED
        elif search.assigned < prover.items:
            prover.work += 4 * prover.items + 50
            search.failed = _descend(prover, search, paths, d)
        else:
            verdict = _judge_plan(prover, search, d)
            if verdict != TOO_LONG:
                return PLAN if verdict == FITS else NEEDS_EFFORT
        if search.failed and search.watched:
            return PAUSED
    return PAUSED
