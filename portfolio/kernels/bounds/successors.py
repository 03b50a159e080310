"""The assignment problem: a successor for each item, and for each trip's copy of the depot."""

from collections.abc import Iterator

import numpy as np

from portfolio.kernels.native import COURIERS, FAR, NODES, Record, entry, kernel, layout, new_record
from portfolio.problem.instance import Ints

_PLACES = NODES + COURIERS
_SLICE = 5_000_000  # arcs looked at: a few milliseconds

_ASSIGNMENT = layout(
    places="i8",
    most="i8",
    assigned="i8",
    leave=("i8", _PLACES),
    enter=("i8", _PLACES),
    before=("i8", _PLACES),  # by head, or -1
    after=("i8", _PLACES),
    reach=("i8", _PLACES),
    reached_from=("i8", _PLACES),
    settled=("i1", _PLACES),
)


@kernel
def _nearest_head(state: Record, work: Ints, tail: int, so_far: int) -> int:
    """Dijkstra's step from `tail`. Of equally near heads, one that is free comes first."""
    depot, least, nearest = len(work) - 1, FAR, 0
    node = min(tail, depot)
    for head in range(state.places):
        if not state.settled[head]:
            other = min(head, depot)
            cost = state.most if other == node else min(work[node, other], state.most)
            way = so_far + cost + state.leave[tail] + state.enter[head]
            if way < state.reach[head]:
                state.reach[head], state.reached_from[head] = way, tail
            rank = 2 * state.reach[head] + (state.before[head] >= 0)
            if rank < least:
                least, nearest = rank, head
    state.settled[nearest] = True
    return nearest


@entry(_ASSIGNMENT)
def _assign(state: Record, work: Ints) -> int:
    """Give more tails a head, each along a shortest augmenting path."""
    looked = 0
    while state.assigned < state.places and looked < _SLICE:
        for head in range(state.places):
            state.reach[head], state.settled[head] = FAR, False
        tail, length, head = state.assigned, state.reach[0] - FAR, 0
        while tail >= 0:
            head = _nearest_head(state, work, tail, length)
            tail, length, looked = state.before[head], state.reach[head], looked + state.places
        state.leave[state.assigned] -= length
        for other in range(state.places):
            if state.settled[other] and other != head:
                state.enter[other] += length - state.reach[other]
                state.leave[state.before[other]] -= length - state.reach[other]
        while head >= 0:
            tail = state.before[head] = state.reached_from[head]
            head, state.after[tail] = state.after[tail], head
        state.assigned += 1
    return 0


class Successors:
    """Its prices leave no arc's work below 0. Work is cut down to `most`."""

    def __init__(self, work: Ints, trips: int, most: int) -> None:
        self._work, self._state = work, new_record(_ASSIGNMENT)
        state, items = self._state, len(work) - 1
        state.places, state.most = items + trips, most
        state.before[:] = state.after[:] = -1
        self.leave: Ints = np.asarray(state.leave[:items])
        self.enter: Ints = np.asarray(state.enter[:items])

    def solve_in_slices(self) -> Iterator[None]:
        while self._state.assigned < self._state.places:
            _assign(self._state, self._work)
            yield
