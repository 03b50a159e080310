"""Exact answers for a dozen items, by dynamic programming over their subsets.

A set is a bit mask. `find_paths` is Held and Karp's recursion, `add_reloads` cuts each set into
trips, and `add_courier` shares the sets out among couriers.
"""

from portfolio.kernels.native import Record, entry, kernel, layout
from portfolio.problem.instance import Ints

DOZEN = 12
SETS = 1 << DOZEN
NEVER = 2**56
"""The travel or length of what cannot be done. Sums of a few still fit 64 bits."""

SUBSETS = layout(
    count="i8",
    node=("i8", DOZEN),  # each item's row in the matrix
    start="i8",
    # The least travel from the start through a set, by the item that comes last.
    path=("i8", (SETS, DOZEN)),
    # For each set: one trip back to the start, and the whole tour, with the trip that it begins by.
    trip=("i8", SETS),
    tour=("i8", SETS),
    first_trip=("i8", SETS),
    # For each set, the best that the couriers so far can do, and what the last of them takes.
    by_total="i8",
    best=("i8", (SETS, DOZEN + 1)),  # their lengths, longest first, or else only their total
    taken=("i8", SETS),
    candidate=("i8", DOZEN + 1),
)


@entry(SUBSETS)
def find_paths(sets: Record, d: Ints) -> int:
    for mask in range(1 << sets.count):
        for last in range(sets.count):
            rest, least = mask ^ 1 << last, NEVER
            if rest == 0:
                least = d[sets.start, sets.node[last]]
            elif rest < mask:
                for before in range(sets.count):
                    leg = d[sets.node[before], sets.node[last]]
                    least = min(least, sets.path[rest, before] + leg)
            sets.path[mask, last] = least
    return 0


@entry(SUBSETS)
def add_reloads(sets: Record, d: Ints) -> int:
    """Lower `tour`, which holds a single trip's travel, where several trips are shorter."""
    for mask in range(1 << sets.count):
        first = mask
        while first:
            travel = sets.trip[first] + sets.tour[mask ^ first]
            if travel < sets.tour[mask]:
                sets.tour[mask], sets.first_trip[mask] = travel, first
            first = (first - 1) & mask
    return 0


@kernel
def _combine(sets: Record, others: int, length: int) -> None:
    """Make `candidate` of a tour of this length and the best for the set `others`."""
    if sets.by_total:
        sets.candidate[0] = sets.best[others, 0] + length
        return
    for rank in range(sets.count):
        theirs = sets.best[others, rank]
        sets.candidate[rank], length = max(theirs, length), min(theirs, length)


@entry(SUBSETS)
def add_courier(sets: Record, d: Ints) -> int:
    """Let one more courier, whose lengths are in `tour`, take a part of each set."""
    for mask in range((1 << sets.count) - 1, 0, -1):
        part, best, sets.taken[mask] = mask, sets.best[mask], 0
        while part:
            if max(sets.tour[part], sets.best[mask ^ part, 0]) < NEVER:
                _combine(sets, mask ^ part, sets.tour[part])
                rank = 0
                while rank < sets.count and sets.candidate[rank] == best[rank]:
                    rank += 1
                if sets.candidate[rank] < best[rank]:
                    sets.taken[mask] = part
                    for later in range(rank, sets.count):
                        best[later] = sets.candidate[later]
            part = (part - 1) & mask
    return 0
