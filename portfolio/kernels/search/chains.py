"""Lin and Kernighan's chains of exchanges, as random walks over neighbour lists.

Cut a leg, join the loose end to a neighbour, cut one of that neighbour's legs, and so on while the
legs cut outweigh the legs added. Closing such a chain gives 2-opt and Or-opt within a trip, and
tail swaps and moved segments between trips. A second chain, begun where the first cannot close,
gives double bridges and swapped segments.
"""

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.rewiring import MAX_CUTS, apply, price
from portfolio.kernels.search.tours import (
    chance,
    end_of,
    pressed_item,
    random_below,
    some_trip,
    start_of,
    tolerance,
)
from portfolio.problem.instance import Ints

_NEAREST, _FARTHER = 10, 0.2  # neighbours, and the chance that a chain looks beyond them
_TRIES = 3  # for a neighbour that is not adjacent already
_REVERSE_ONE_WAY = 0.25  # the chance of a cut that reverses a piece, on an asymmetric matrix
_IDLE_MOVE = 0.1  # the chance that a move which changes no cost is made: most change nothing
_SECOND_CHAIN = 0.7  # the chance of one
_WALK = 50  # stops, at the most, to where it begins


@kernel
def _cut(tours: Record, move: Record, node: int, forwards: bool) -> int:
    """Cut a leg at `node`. Returns the loose end there, or -1 if the leg is already cut."""
    before = node if forwards else signed(tours.previous[node])
    for end in range(0, 2 * move.cuts, 2):
        if move.node[end] == before:
            return -1
    end = 2 * move.cuts
    move.node[end], move.node[end + 1] = before, tours.next[before]
    move.cuts += 1
    return int(end if forwards else end + 1)


@kernel
def _saved(tours: Record, move: Record, end: int) -> int:
    return int(tours.span[move.node[end & ~1]])


@kernel
def _neighbour_within(tours: Record, node: int, reach: float) -> int:
    """The rank of a random neighbour within `reach` that is not adjacent already, or -1."""
    at, count = tours.site[node], 0
    while count < tours.near_count and tours.near_gap[at, count] < reach:
        count += 1
        if count == _NEAREST and not chance(tours, _FARTHER):
            break
    if count == 0:
        return -1
    rank = random_below(tours, count)
    for _ in range(min(count, _TRIES)):
        other = tours.near[at, rank]
        if other >= tours.items or (other != tours.next[node] and other != tours.previous[node]):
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
def _cut_at_neighbour(tours: Record, move: Record, loose: int, other: int) -> int:
    keeps_direction = loose & 1 == 1
    forwards = keeps_direction != chance(tours, 0.5 if tours.symmetric else _REVERSE_ONE_WAY)
    if other >= tours.items:
        trip = some_trip(tours, _courier_from(tours, other - tours.items))
        other = start_of(tours, trip) if forwards else end_of(tours, trip)
    return _cut(tours, move, other, forwards)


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
def _join(move: Record, end: int, other: int) -> None:
    move.mate[end], move.mate[other] = other, end


@kernel
def try_chain(tours: Record, move: Record, d: Ints) -> None:
    move.cuts = 0
    anchor = _cut(tours, move, pressed_item(tours), chance(tours, 0.5))
    allowed = tolerance(tours)
    loose, gain = anchor ^ 1, allowed + _saved(tours, move, anchor)
    while move.cuts < MAX_CUTS:
        at = tours.site[move.node[loose]]
        rank = _neighbour_within(tours, move.node[loose], gain)
        end = (
            -1 if rank < 0 else _cut_at_neighbour(tours, move, loose, signed(tours.near[at, rank]))
        )
        if end < 0:
            return
        _join(move, loose, end)
        loose, gain = end ^ 1, gain + _saved(tours, move, end) - tours.near_gap[at, rank]
        one, other = tours.site[move.node[anchor]], tours.site[move.node[loose]]
        closing = d[one, other] if tours.symmetric else min(d[one, other], d[other, one])
        if gain < closing:
            continue
        _join(move, loose, anchor)
        change = price(tours, move, d)
        if change <= allowed:
            if abs(change) > 1e-6 * allowed or chance(tours, _IDLE_MOVE):
                apply(tours, move, d)
            return
        if move.cuts + 2 <= MAX_CUTS and chance(tours, _SECOND_CHAIN):
            node = _node_nearby(tours, move)
            anchor = _cut(tours, move, node, chance(tours, 0.5)) if node < tours.items else -1
            if anchor < 0:
                return
            loose, gain = anchor ^ 1, gain - closing + _saved(tours, move, anchor)
