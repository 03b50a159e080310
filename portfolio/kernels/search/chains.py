"""Lin and Kernighan's chains of exchanges, as random walks over neighbour lists.

Cut a leg, join the loose end to a neighbour, cut one of that neighbour's legs, and so on while the
legs cut outweigh the legs added. Closing such a chain gives 2-opt and Or-opt within a trip, and
tail swaps and moved segments between trips. A second chain, begun where the first cannot close,
gives double bridges and swapped segments.
"""

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.distances import EITHER_WAY, INWARD, OUTWARD, gap_between
from portfolio.kernels.search.long_legs import some_long_leg
from portfolio.kernels.search.rewiring import apply, cut_after, is_cut, join, price
from portfolio.kernels.search.tours import (
    biased_item,
    chance,
    end_of,
    random_below,
    some_trip,
    start_of,
    tolerance,
)
from portfolio.problem.instance import Ints

_MOST_CUTS = 8
_NEAREST, _FARTHER = 10, 0.2  # neighbours, and the chance that a chain looks beyond them
_TRIES = 3  # for a neighbour that is not adjacent already
_FROM_LONG_LEG = 0.1  # the chance that a chain begins at a long leg
_TO_LONG_LEG, _LONG_TRIES = 0.3, 8  # the chance that one with much to spend goes on at a long leg
_IDLE_MOVE = 0.1  # the chance that a move which changes no cost is made: most change nothing
_SECOND_CHAIN = 0.7  # the chance of one
_WALK = 50  # stops, at the most, to where it begins


@kernel
def _cut(tours: Record, move: Record, node: int, forwards: bool) -> int:
    """Cut a leg at `node`. Returns the loose end there, or -1 if the leg is already cut."""
    before = node if forwards else signed(tours.previous[node])
    return -1 if is_cut(move, before) else cut_after(tours, move, before) + (not forwards)


@kernel
def _saved(tours: Record, move: Record, end: int) -> float:
    before, after = move.node[end & ~1], move.node[end | 1]
    prices = tours.leave[tours.site[before]] + tours.enter[tours.site[after]]
    return float(tours.span[before] - prices)


@kernel
def _neighbour_within(tours: Record, node: int, way: int, reach: float) -> int:
    """The rank of a random neighbour within `reach` that is not adjacent already, or -1."""
    at, count = tours.site[node], 0
    while count < tours.near_count and tours.near_gap[way, at, count] < reach:
        count += 1
        if count == _NEAREST and not chance(tours, _FARTHER):
            break
    if count == 0:
        return -1
    rank = random_below(tours, count)
    for _ in range(min(count, _TRIES)):
        other = tours.near[way, at, rank]
        ahead = other == tours.next[node] and way != INWARD
        behind = other == tours.previous[node] and way != OUTWARD
        if other >= tours.items or not (ahead or behind):
            return rank
        rank = rank + 1 if rank + 1 < count else 0
    return -1


@kernel
def _courier_from(tours: Record, base: int) -> int:
    """A random one of those who start at the base or, if none does, of all."""
    first = tours.first_based[base]
    count = tours.first_based[base + 1] - first
    if count == 0:
        return random_below(tours, tours.couriers)
    return int(tours.based[first + random_below(tours, count)])


@kernel
def _way_from(tours: Record, end: int) -> int:
    return EITHER_WAY if tours.symmetric else INWARD if end & 1 else OUTWARD


@kernel
def _cut_within(
    tours: Record, move: Record, d: Ints, loose: int, reach: float
) -> tuple[int, float]:
    """Cut a leg for the loose end to be joined to. Returns the new end or -1, and the gap to it."""
    at, way = tours.site[move.node[loose]], _way_from(tours, loose)
    forwards = (loose & 1 == 1) != chance(tours, tours.reversing)
    if reach > tours.near_gap[way, at, tours.near_count // 4] and chance(tours, _TO_LONG_LEG):
        for _ in range(_LONG_TRIES):
            before = some_long_leg(tours)
            other = before if forwards else signed(tours.next[before])
            gap = gap_between(tours, d, at, tours.site[other], way)
            if gap < reach:
                return _cut(tours, move, other, forwards), gap
    rank = _neighbour_within(tours, move.node[loose], way, reach)
    if rank < 0:
        return -1, 0.0
    other = signed(tours.near[way, at, rank])
    if other >= tours.items:
        trip = some_trip(tours, _courier_from(tours, other - tours.items))
        other = start_of(tours, trip) if forwards else end_of(tours, trip)
    return _cut(tours, move, other, forwards), float(tours.near_gap[way, at, rank])


@kernel
def _node_nearby(tours: Record, move: Record) -> int:
    """An item some stops along from one of the loose ends."""
    end = random_below(tours, 2 * move.cuts)
    node = move.node[end]
    for _ in range(1 + random_below(tours, 1 + random_below(tours, _WALK))):
        onward = tours.next[node] if end & 1 else tours.previous[node]
        if node >= tours.items or onward >= tours.items:
            break
        node = signed(onward)
    return int(node)


@kernel
def try_chain(tours: Record, move: Record, d: Ints) -> None:
    move.cuts = 0
    if chance(tours, _FROM_LONG_LEG):
        anchor = cut_after(tours, move, some_long_leg(tours)) + random_below(tours, 2)
        tours.heat = 1
    else:
        anchor = _cut(tours, move, biased_item(tours), chance(tours, 0.5))
    allowed = tolerance(tours)
    loose, gain = anchor ^ 1, allowed + _saved(tours, move, anchor)
    while move.cuts < _MOST_CUTS:
        end, gap = _cut_within(tours, move, d, loose, gain)
        if end < 0:
            return
        join(move, loose, end)
        loose, gain = end ^ 1, gain + _saved(tours, move, end) - gap
        way = _way_from(tours, loose) if (loose ^ anchor) & 1 else EITHER_WAY
        closing = gap_between(
            tours, d, tours.site[move.node[loose]], tours.site[move.node[anchor]], way
        )
        if gain < closing:
            continue
        join(move, loose, anchor)
        change = price(tours, move, d)
        if change <= allowed:
            if abs(change) > 1e-6 * allowed or chance(tours, _IDLE_MOVE):
                apply(tours, move, d)
            return
        if move.cuts + 2 <= _MOST_CUTS and chance(tours, _SECOND_CHAIN):
            node = _node_nearby(tours, move)
            anchor = _cut(tours, move, node, chance(tours, 0.5)) if node < tours.items else -1
            if anchor < 0:
                return
            loose, gain = anchor ^ 1, gain - closing + _saved(tours, move, anchor)
