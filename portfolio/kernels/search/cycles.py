"""Alternating cycles: legs that only the current plan has and only a partner has, by turns.

Trading the one's legs for the other's along such a cycle leaves every item with two legs. All
terminals count as one node, the hub, so that it does not matter which courier drives a trip.
"""

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.rewiring import cut_after, is_cut, join
from portfolio.kernels.search.tours import random_below

_OWN, _PARTNERS = 0, 1  # the parents, and the steps that follow each: even and odd


@kernel
def _vertex(tours: Record, half: int) -> int:
    return int(min(half >> 1, tours.items))


@kernel
def _use(walk: Record, parent: int, half: int) -> None:
    walk.free[parent, half] = walk.free[parent, walk.twin[parent, half]] = False


@kernel
def _lay_out(tours: Record, walk: Record, parent: int, following: Record) -> None:
    for node in range(tours.items + tours.trips):
        out, into = 2 * node + 1, 2 * signed(following[node])
        walk.twin[parent, out], walk.twin[parent, into] = into, out
        walk.free[parent, out] = walk.free[parent, into] = True


@kernel
def compare(tours: Record, walk: Record, partner: Record) -> None:
    """Set aside the legs that both have, and begin a walk. `partner` is its `next` links."""
    _lay_out(tours, walk, signed(_OWN), tours.next)
    _lay_out(tours, walk, signed(_PARTNERS), partner)
    walk.openings = walk.steps = 0
    for item in range(tours.items):
        for own in range(2 * item, 2 * item + 2):
            for flip in range(2 - walk.directed):
                theirs = own ^ flip
                if walk.free[_OWN, own] and walk.free[_PARTNERS, theirs]:
                    beyond = _vertex(tours, walk.twin[_OWN, own])
                    if beyond == _vertex(tours, walk.twin[_PARTNERS, theirs]):
                        _use(walk, signed(_OWN), own)
                        _use(walk, signed(_PARTNERS), theirs)
        walk.opening[walk.openings] = item
        walk.openings += walk.free[_OWN, 2 * item] | walk.free[_OWN, 2 * item + 1]


@kernel
def _free_half(tours: Record, walk: Record, parent: int, vertex: int) -> int:
    """A random one at the vertex, or -1. If directed, own legs go forwards and the others back."""
    count = 2 if vertex < tours.items else 2 * tours.trips
    slot = random_below(tours, count)
    for _ in range(count):
        half = 2 * vertex + slot
        if vertex == tours.items:  # the starts lead on, and the ends back
            half = 2 * (vertex + slot) + (slot < tours.trips)
        if walk.free[parent, half] and not (walk.directed and half & 1 == parent):
            return int(half)
        slot = slot + 1 if slot + 1 < count else 0
    return -1


@kernel
def _open(tours: Record, walk: Record) -> int:
    """A random item's free half leg, or -1 if there is none left."""
    while walk.openings:
        slot = random_below(tours, walk.openings)
        half = _free_half(tours, walk, signed(_OWN), signed(walk.opening[slot]))
        if half >= 0:
            return half
        walk.openings -= 1
        walk.opening[slot] = walk.opening[walk.openings]
    return -1


@kernel
def _cut_leg(tours: Record, move: Record, node: int, other: int) -> int:
    """Returns the loose end at `node`, or -1 if an earlier cycle has done away with the leg."""
    item, beyond = min(node, other), max(node, other)
    if item >= tours.items:  # an empty trip, from its start to its end
        before = item if tours.next[item] == beyond else -1
    elif min(tours.next[item], tours.items) == min(beyond, tours.items) and not is_cut(move, item):
        before = item
    else:
        before = signed(tours.previous[item])
        before = before if min(before, tours.items) == min(beyond, tours.items) else -1
    if before < 0 or is_cut(move, before):
        return -1
    return cut_after(tours, move, before) + ((before == item) != (node == item))


@kernel
def _as_move(tours: Record, walk: Record, move: Record, first: int, beyond: int) -> bool:
    move.cuts, opening, loose = 0, -1, -1
    for step in range(first + (first & 1), beyond, 2):
        half = signed(walk.step[step])
        end = _cut_leg(tours, move, half >> 1, signed(walk.twin[_OWN, half]) >> 1)
        if end < 0:
            return False
        if loose >= 0:
            join(move, loose, end)
        opening, loose = end if opening < 0 else opening, end ^ 1
    join(move, loose, opening)
    return True


@kernel
def next_cycle(tours: Record, walk: Record, move: Record, most_cuts: int) -> bool:
    """Walk on until a cycle closes, and make it the move. False if there are no more."""
    while True:
        parent = walk.steps & 1
        if walk.steps:
            vertex = _vertex(tours, walk.twin[1 - parent, walk.step[walk.steps - 1]])
            first, beyond = signed(walk.reached[parent, vertex]), walk.steps
            was_here = first < beyond and _vertex(tours, walk.step[first]) == vertex
            if was_here and first & 1 == parent:
                walk.steps, cuts = first, (beyond - first) // 2
                if 1 < cuts <= most_cuts and _as_move(tours, walk, move, first, beyond):
                    return True
                continue
            half = _free_half(tours, walk, parent, vertex)
        else:
            half = _open(tours, walk)
        if half < 0:
            return False
        _use(walk, parent, half)
        walk.step[walk.steps], walk.reached[parent, _vertex(tours, half)] = half, walk.steps
        walk.steps += 1
