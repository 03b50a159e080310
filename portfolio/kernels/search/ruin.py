"""Ruin and recreate: take strings of nearby items out, and put each back where it costs least.

After Christiaens and Vanden Berghe's SISR. Places are sought only beside an item's neighbours and
at the depot, and a rejected step is undone link by link, so a step's cost does not grow with the
instance.
"""

import math

from portfolio.kernels.native import COURIERS, NODES, Record, kernel, layout, signed, unsigned
from portfolio.kernels.search.tours import (
    below,
    chance,
    cost_of,
    current_cost,
    end_of,
    keep_if_record,
    link,
    pressed_item,
    site,
    start_of,
    tally,
    tolerance,
)
from portfolio.problem.instance import Ints

_MOST_STRINGS = 3
_STRING = 8  # items, at the most
_LONG_STRINGS = 0.05  # the chance that strings may be three times as long
_SAME_TOUR = 0.2  # the chance of a further string from a tour that has lost one
_BLINK = 0.02
_NEIGHBOURS_TRIED = 8  # and more, until a courier has room

RUIN = layout(
    removed="i8",
    out=("i8", NODES),  # in the order of removal, with each one's place and courier
    was_after=("i8", NODES),
    queue=("i8", NODES),  # in the order of insertion
    rank=("f8", NODES),
    touched="i8",
    couriers=("i8", COURIERS),
    is_touched=("i1", COURIERS),
    old_length=("i8", COURIERS),
    old_load=("i8", COURIERS),
    best_cost="f8",
    best_after="i8",
)


@kernel
def _touch(tours: Record, ruin: Record, courier: int) -> None:
    if not ruin.is_touched[courier]:
        ruin.is_touched[courier] = True
        ruin.old_length[courier], ruin.old_load[courier] = (
            tours.length[courier],
            tours.load[courier],
        )
        ruin.couriers[ruin.touched] = courier
        ruin.touched += 1


@kernel
def _take_out(tours: Record, d: Ints, item: int) -> None:
    courier, before = tours.owner[item], tours.previous[item]
    around = tours.span[before] + tours.span[item]
    link(tours, d, before, tours.next[item])
    tours.length[courier] += tours.span[before] - around
    tours.load[courier] -= tours.sizes[item]
    tours.owner[item] = -1


@kernel
def _put_in(tours: Record, d: Ints, item: int, before: int) -> None:
    courier, direct = tours.owner[before], tours.span[before]
    link(tours, d, item, tours.next[before])
    link(tours, d, before, item)
    tours.length[courier] += tours.span[before] + tours.span[item] - direct
    tours.load[courier] += tours.sizes[item]
    tours.owner[item] = courier


@kernel
def _remove_string(tours: Record, ruin: Record, d: Ints, item: int, count: int) -> None:
    """Take out up to `count` consecutive items, `item` among them."""
    _touch(tours, ruin, tours.owner[item])
    for _ in range(below(tours, count)):
        if tours.previous[item] < tours.items:
            item = signed(tours.previous[item])
    for _ in range(count):
        if item >= tours.items:
            return
        ruin.out[ruin.removed], ruin.was_after[ruin.removed] = item, tours.previous[item]
        ruin.removed += 1
        _take_out(tours, d, item)
        item = signed(tours.next[item])


@kernel
def _ruin(tours: Record, ruin: Record, d: Ints) -> None:
    seed, strings = pressed_item(tours), 1 + below(tours, _MOST_STRINGS)
    longest = int(min(_STRING, 1 + tours.items // tours.couriers))
    if chance(tours, _LONG_STRINGS):
        longest *= 3
    _remove_string(tours, ruin, d, seed, 1 + below(tours, longest))
    for rank in range(tours.near_count):
        if strings == 1:
            return
        item = signed(tours.near[seed, rank])
        if item == tours.items or tours.owner[item] < 0:
            continue
        if not ruin.is_touched[tours.owner[item]] or chance(tours, _SAME_TOUR):
            _remove_string(tours, ruin, d, item, 1 + below(tours, longest))
            strings -= 1
    if tours.overloaded:  # room may be had only far away
        item = below(tours, tours.items)
        if tours.owner[item] >= 0:
            _remove_string(tours, ruin, d, item, 1 + below(tours, 2))


@kernel
def _order_queue(tours: Record, ruin: Record, d: Ints) -> None:
    """At random, largest first, farthest first or nearest first."""
    rule = below(tours, 11)
    for count in range(ruin.removed):
        item, rank = ruin.out[count], below(tours, 2**20) / 2**20
        if rule >= 8:
            rank += d[tours.items, item] * (1 if rule == 10 else -1)
        elif rule >= 4:
            rank -= tours.sizes[item]
        place = count
        while place and ruin.rank[place - 1] > rank:
            ruin.queue[place], ruin.rank[place] = ruin.queue[place - 1], ruin.rank[place - 1]
            place -= 1
        ruin.queue[place], ruin.rank[place] = item, rank


@kernel
def _detour(tours: Record, d: Ints, item: int, before: int) -> int:
    came, goes, row = site(tours, before), site(tours, tours.next[before]), unsigned(item)
    inward = d[row, came] if tours.symmetric else d[came, row]
    return int(inward + d[row, goes] - tours.span[before])


@kernel
def _consider(tours: Record, ruin: Record, d: Ints, item: int, one: int, other: int) -> None:
    """Price the places after two nodes of one tour. Now and then the best is passed over."""
    first, second = _detour(tours, d, item, one), _detour(tours, d, item, other)
    courier = unsigned(tours.owner[one])
    length, load = (
        tours.length[courier] + min(first, second),
        tours.load[courier] + tours.sizes[item],
    )
    cost = cost_of(tours, courier, length, load) - current_cost(tours, courier)
    if cost < ruin.best_cost and (ruin.best_after < 0 or not chance(tours, _BLINK)):
        ruin.best_cost, ruin.best_after = cost, one if first <= second else other


@kernel
def _consider_ends(tours: Record, ruin: Record, d: Ints, item: int, courier: int) -> None:
    last = tours.previous[end_of(tours, courier)]
    _consider(tours, ruin, d, item, unsigned(start_of(tours, courier)), last)


@kernel
def _insert_cheapest(tours: Record, ruin: Record, d: Ints, item: int) -> float:
    ruin.best_cost, ruin.best_after = math.inf, -1
    wanted = _NEIGHBOURS_TRIED
    for rank in range(tours.near_count):
        other = tours.near[item, rank]
        if other == tours.items:
            for touched in range(ruin.touched):
                _consider_ends(tours, ruin, d, item, ruin.couriers[touched])
        elif tours.owner[other] >= 0:
            _consider(tours, ruin, d, item, other, tours.previous[other])
            wanted -= 1
            courier = tours.owner[ruin.best_after]
            if wanted <= 0 and tours.load[courier] + tours.sizes[item] <= tours.capacity[courier]:
                break
    # The item may lie on the way out or home of a tour that has no stop nearby.
    stranger = below(tours, tours.couriers) if chance(tours, 0.7) else tours.longest
    _consider_ends(tours, ruin, d, item, stranger)
    gap = ruin.was_after[below(tours, ruin.removed)]
    if tours.owner[gap] >= 0:
        _consider(tours, ruin, d, item, unsigned(gap), unsigned(gap))
    _touch(tours, ruin, tours.owner[ruin.best_after])
    _put_in(tours, d, item, ruin.best_after)
    return float(ruin.best_cost)


@kernel
def _undo(tours: Record, ruin: Record, d: Ints, inserted: int) -> None:
    for step in range(inserted - 1, -1, -1):
        _take_out(tours, d, ruin.queue[step])
    for step in range(ruin.removed - 1, -1, -1):
        _put_in(tours, d, ruin.out[step], ruin.was_after[step])


@kernel
def ruin_and_recreate(tours: Record, ruin: Record, d: Ints) -> None:
    ruin.removed = ruin.touched = 0
    _ruin(tours, ruin, d)
    _order_queue(tours, ruin, d)
    budget = tolerance(tours)
    for touched in range(ruin.touched):
        courier = ruin.couriers[touched]
        budget += cost_of(tours, courier, ruin.old_length[courier], ruin.old_load[courier])
        budget -= current_cost(tours, courier)
    inserted = 0
    while inserted < ruin.removed and (budget >= 0 or inserted < 2):
        budget -= _insert_cheapest(tours, ruin, d, ruin.queue[inserted])
        inserted += 1
    accepted = inserted == ruin.removed and budget >= 0
    if not accepted:
        _undo(tours, ruin, d, inserted)
    for touched in range(ruin.touched):
        courier = ruin.couriers[touched]
        ruin.is_touched[courier] = False
        if accepted:
            tally(tours, courier, ruin.old_length[courier], ruin.old_load[courier], -1)
            tally(tours, courier, tours.length[courier], tours.load[courier], 1)
            tours.stale[courier] = True
    keep_if_record(tours)
