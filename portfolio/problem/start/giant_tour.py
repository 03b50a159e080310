"""One short path through all the items, by the greedy edge heuristic over neighbour lists."""

import numpy as np

from portfolio.problem.instance import CLOSED, Instance, Ints

_NEIGHBOURS = 6
_BLOCK_CELLS = 1 << 16  # of the matrix at a time, so that the temporaries stay in the cache
_LEAST_PROGRESS = 0.05
"""The share of the pieces that a round must join. It fails where all have the same neighbours."""


def giant_tour(instance: Instance) -> Ints:
    """Each round links the pieces' loose ends, shortest leg first, among the nearest of them."""
    pieces = _Pieces(instance.items, directed=not instance.symmetric)
    while (before := pieces.count) > 1:
        pieces.link(*_short_legs(instance, *pieces.loose_ends()))
        if before - pieces.count < _LEAST_PROGRESS * before:
            break
    return np.array(pieces.in_order(), np.int64)


def _short_legs(instance: Instance, tails: Ints, heads: Ints) -> tuple[list[int], list[int]]:
    """From each tail to its nearest heads, shortest first."""
    count = min(_NEIGHBOURS, len(heads) - 1)
    if instance.points is None:
        near = _nearest(instance.distances, tails, heads, count)
    else:
        near = instance.points.among(heads).nearest(count)
    tails, heads = tails.repeat(count), heads[near.ravel()]
    order = instance.distances[tails, heads].argsort(kind="stable")
    return tails[order].tolist(), heads[order].tolist()


def _nearest(distances: Ints, tails: Ints, heads: Ints, count: int) -> Ints:
    """Places in `heads`. Ties go to the next in a ring, so that no item is everybody's choice."""
    bits, step, blocks = len(distances).bit_length(), _BLOCK_CELLS // len(heads) + 1, []
    for first in range(0, len(tails), step):
        rows = tails[first : first + step]
        turns = heads - rows[:, None] & (1 << bits) - 1
        keys = np.minimum(distances[rows].take(heads, axis=1), CLOSED) << bits | turns
        keys[turns == 0] = CLOSED + 1 << bits
        near = keys.argpartition(count - 1, axis=1)[:, :count]
        blocks.append(np.sort(near, axis=1))  # a partition's order depends on the processor
    return np.vstack(blocks)


class _Pieces:
    """Paths that hold each item once. If `directed`, none is ever turned round."""

    def __init__(self, items: int, directed: bool) -> None:
        self.count = items
        self._links: list[list[int]] = [[] for _ in range(items)]
        self._other_end = list(range(items))
        # How many more legs may leave and enter each item. Without a direction, two in all.
        self._leaving = [1 if directed else 2] * items
        self._entering = [1] * items if directed else self._leaving

    def loose_ends(self) -> tuple[Ints, Ints]:
        return np.flatnonzero(self._leaving), np.flatnonzero(self._entering)

    def link(self, tails: list[int], heads: list[int]) -> None:
        """Take each leg that joins two pieces."""
        leaving, entering, other_end = self._leaving, self._entering, self._other_end
        for tail, head in zip(tails, heads, strict=True):
            if leaving[tail] and entering[head] and head != other_end[tail] and head != tail:
                leaving[tail] -= 1
                entering[head] -= 1
                self._links[tail].append(head)
                self._links[head].append(tail)
                first, last = other_end[tail], other_end[head]
                other_end[first], other_end[last] = last, first
                self.count -= 1

    def in_order(self) -> list[int]:
        """One piece after the other."""
        visited: dict[int, None] = {}
        for first, is_loose in enumerate(self._entering):
            ahead = [first] if is_loose and first not in visited else []
            while ahead:
                visited[ahead[0]] = None
                ahead = [item for item in self._links[ahead[0]] if item not in visited]
        return list(visited)
