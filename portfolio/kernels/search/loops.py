"""Loops of items that a move cuts off from the bases, and joining them to the rest again.

A leg of the loop and a leg beside it are cut, and their ends joined crosswise.
"""

import math

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.distances import EITHER_WAY, OUTWARD, distance
from portfolio.kernels.search.rewiring import MAX_CUTS, cut_after, join, next_cut
from portfolio.kernels.search.tours import SIZE, TRAVEL, length_cost
from portfolio.problem.instance import Ints

_NEIGHBOURS_TRIED = 8  # further ones are tried only if none of these lies outside the loop
_REACH = 30  # stops from one of its cuts, within which a loop may be opened


@kernel
def _list_loop(tours: Record, move: Record, loop: Record, opening: int) -> tuple[float, int]:
    """Stamp the loop through this end, and list where it may be opened. Returns travel, load."""
    loop.stamp, loop.count = loop.stamp + 1, 0
    travel, load, end = 0.0, 0, opening
    while True:
        item, last = move.node[end], move.far_node[end]
        travel += abs(tours.ahead[TRAVEL, last] - tours.ahead[TRAVEL, item])
        count = abs(tours.place[last] - tours.place[item]) + 1
        for place in range(count):
            loop.stamped[item], loop.item[loop.count] = loop.stamp, item
            loop.count += min(place, count - place) < _REACH
            load += tours.amount[SIZE, item]
            item = signed(tours.next[item] if end & 1 else tours.previous[item])
        end = move.mate[move.far_end[end]]
        if end == opening:
            return travel, load


@kernel
def _half_at(move: Record, end: int) -> int:
    return int(2 * move.node[end] + 1 - (end & 1))


@kernel
def _end_at(move: Record, loop: Record, half: int) -> int:
    end = signed(loop.end_at[half])
    return end if end < 2 * move.cuts and _half_at(move, end) == half else -1


@kernel
def _beyond(tours: Record, move: Record, loop: Record, half: int) -> int:
    """The site that this half leg leads to, after the move."""
    end = _end_at(move, loop, half)
    if end >= 0:
        return int(tours.site[move.node[move.mate[end]]])
    return int(tours.site[tours.next[half >> 1] if half & 1 else tours.previous[half >> 1]])


@kernel
def _loosen(tours: Record, move: Record, loop: Record, half: int) -> int:
    """The loose end at this half leg. If need be the leg is cut, and joined again as it was."""
    end = _end_at(move, loop, half)
    if end < 0:
        end = cut_after(tours, move, half >> 1 if half & 1 else signed(tours.previous[half >> 1]))
        join(move, end, end + 1)
        end += 1 - (half & 1)
    return end


@kernel
def _new_trip_of(tours: Record, move: Record, item: int) -> int:
    """The number of the new trip that the item is on, -1 on a loop, or -2 on an uncut trip."""
    cut = next_cut(tours, move, item)
    if cut >= 0:
        return int(move.on_trip[2 * cut])
    for end in range(1, 2 * move.cuts, 2):
        if move.far_end[end] < 0 and tours.owner[move.node[end]] == tours.owner[item]:
            return int(move.on_trip[end])
    return -2


@kernel
def _cost_of_hosting(tours: Record, move: Record, item: int, travel: float, load: int) -> float:
    """About what the item's trip would pay for so much more."""
    index, trip = _new_trip_of(tours, move, item), tours.owner[item]
    courier = signed(tours.driver[trip])
    if index == -1:
        return float(travel * tours.pace[courier])
    length, room = float(tours.length[courier]), tours.capacity[SIZE, courier]
    room -= move.new.sums[index, SIZE] if index >= 0 else tours.sums[SIZE, trip]
    if index >= 0:
        length += (move.new.sums[index, TRAVEL] - tours.sums[TRAVEL, trip]) * tours.pace[courier]
    cost = length_cost(tours, courier, length + travel * tours.pace[courier])
    overload = max(load - max(room, 0), 0)
    return float(cost - length_cost(tours, courier, length) + tours.overload_price * overload)


@kernel
def _cheapest_crossing(
    tours: Record, move: Record, loop: Record, d: Ints, item: int, other: int, directed: int
) -> tuple[int, int, int]:
    """The detour for joining the two, and the half leg that each gives up for it."""
    least, best_inner, best_outer = signed(0), -1, -1
    for inner in range(2 * item + directed, 2 * item + 2):
        inside = _beyond(tours, move, loop, inner)
        opened = distance(tours, d, item, other) - distance(tours, d, item, inside)
        for outer in range(2 * other, 2 * other + 2 - directed):
            outside = _beyond(tours, move, loop, outer)
            detour = opened + distance(tours, d, outside, inside)
            detour -= distance(tours, d, outside, other)
            if best_inner < 0 or detour < least:
                least, best_inner, best_outer = detour, inner, outer
    return least, best_inner, best_outer


@kernel
def _join_loop(tours: Record, move: Record, loop: Record, d: Ints, end: int, directed: int) -> bool:
    travel, load = _list_loop(tours, move, loop, end)
    way = OUTWARD if directed and not tours.symmetric else EITHER_WAY
    least, best_inner, best_outer, shortest, host = math.inf, -1, -1, 0, -1
    for first in range(0, tours.near_count, _NEIGHBOURS_TRIED):
        for place in range(loop.count):
            item = signed(loop.item[place])
            for rank in range(first, min(first + _NEIGHBOURS_TRIED, tours.near_count)):
                other = signed(tours.near[way, item, rank])
                if other < tours.items and loop.stamped[other] != loop.stamp:
                    detour, inner, outer = _cheapest_crossing(
                        tours, move, loop, d, item, other, directed
                    )
                    if best_inner >= 0 and detour >= shortest and tours.owner[other] == host:
                        continue  # it would cost that trip more
                    cost = _cost_of_hosting(tours, move, other, travel + detour, load)
                    if cost < least:
                        least, best_inner, best_outer = cost, inner, outer
                        shortest, host = detour, signed(tours.owner[other])
        if best_inner >= 0:
            one = _loosen(tours, move, loop, best_inner)
            two = _loosen(tours, move, loop, best_outer)
            join(move, move.mate[one], move.mate[two])
            join(move, one, two)
            return True
    return False


@kernel
def join_a_loop(tours: Record, move: Record, loop: Record, d: Ints, directed: int) -> bool:
    """For a move that `price` has found to have loops. False if it cannot be done."""
    cut_off = 0
    for end in range(2 * move.cuts):
        loop.end_at[_half_at(move, end)] = end
        cut_off = end if move.on_trip[end] < 0 else cut_off
    return move.cuts + 2 <= MAX_CUTS and _join_loop(tours, move, loop, d, cut_off, directed)
