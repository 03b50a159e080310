"""Whether the items fit the couriers at all. No distance is read here."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate, product

import numpy as np

from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.packing.counting import NoPacking, check_counts

__all__ = ["NoPacking", "check_counts", "pack"]

_BIN_PACKING = {Feature.SPEEDS, Feature.BASES, Feature.OPEN, Feature.SERVICE}
"""The features that have no say in who can carry what."""
_MAX_SUBSET_SUM_BITS = 2**24
_MAX_REMEMBERED_NUMBERS = 4_000_000

Counts = tuple[int, ...]
Filling = tuple[tuple[int, int], ...]
"""Pairs of a size's place among the distinct sizes, and how many items of it are taken."""


class _GaveUp(Exception):
    pass


def pack(instance: Instance, give_up: Callable[[], bool]) -> list[list[int]] | None:
    """Each courier's items in some packing, or None once `give_up` says so.

    The search is complete: where it ends without a packing it raises `NoPacking`. It gives up at
    once where more than one capacity decides who can carry what.
    """
    check_counts(instance)
    if not instance.features <= _BIN_PACKING:
        return None
    sizes, room = instance.sizes, instance.limits[:, 0].copy()
    descending = np.argsort(-sizes, kind="stable")
    # An item is sure of a place if, with all larger ones in, the room left per courier exceeds
    # its size less one. Only the items up to the last that is not sure need a search.
    free = room.sum() - sizes[descending].cumsum() + sizes[descending]
    unsure = np.flatnonzero(free <= instance.couriers * (sizes[descending] - 1))
    hard, easy = np.split(descending, [unsure[-1] + 1 if len(unsure) else 0])
    try:
        places = _BinCompletion(sizes[hard].tolist(), room.tolist(), give_up).search()
    except _GaveUp:
        return None
    loads: list[list[int]] = [hard[load].tolist() for load in places]
    room -= [sizes[load].sum() for load in loads]
    for item in easy.tolist():
        loads[room.argmax()].append(item)
        room[room.argmax()] -= sizes[item]
    return loads


class _BinCompletion:
    """Korf's bin completion: fill the courier of the largest item left, then go on.

    Items of one size are not told apart, nor couriers of one capacity. Only fillings that
    nothing more fits into are tried, since moving an item into spare room harms no packing.
    """

    def __init__(
        self, sizes: list[int], capacities: list[int], give_up: Callable[[], bool]
    ) -> None:
        self.give_up = give_up
        items, couriers = self.by_size, self.by_capacity = _places(sizes), _places(capacities)
        self.sizes, self.capacities = sorted(items, reverse=True), sorted(couriers)
        self.items = tuple(len(items[size]) for size in self.sizes)
        self.couriers = tuple(len(couriers[capacity]) for capacity in self.capacities)
        step, least = math.gcd(*self.sizes) or 1, min(self.sizes, default=0)
        self.usable = [room - room % step if room >= least else 0 for room in self.capacities]

    def search(self) -> list[list[int]]:
        if not self.items:
            return self._name_items([])
        seen: set[tuple[Counts, Counts]] = set()
        memory = _MAX_REMEMBERED_NUMBERS // (len(self.items) + len(self.couriers))
        stack = [self._choices(self.items, self.couriers)]
        chosen: list[tuple[int, Filling]] = []
        while stack:
            choice = next(stack[-1], None)
            del chosen[len(stack) - 1 :]
            if choice is None:
                stack.pop()
                continue
            capacity, filling, items, couriers = choice
            chosen.append((capacity, filling))
            if not any(items):
                return self._name_items(chosen)
            if (items, couriers) not in seen:
                if len(seen) < memory:
                    seen.add((items, couriers))
                stack.append(self._choices(items, couriers))
        raise NoPacking("the totals fit, but no way to share out the items does")

    def _choices(
        self, items: Counts, couriers: Counts
    ) -> Iterator[tuple[int, Filling, Counts, Counts]]:
        """Each way to fill the largest item's courier, with the items and couriers left."""
        largest = next(place for place, count in enumerate(items) if count)
        others = _without(items, ((largest, 1),))
        slack = _dot(self.usable, couriers) - _dot(self.sizes, items)
        kinds = range(bisect_left(self.capacities, self.sizes[largest]), len(couriers))
        # Fillings within a fair share of the slack go first. They come again in the second pass,
        # where the search knows what they lead to.
        for waste, kind in product(sorted({slack // max(sum(couriers), 1), slack}), kinds):
            if couriers[kind] and slack >= 0:
                capacity, rest = self.capacities[kind], _without(couriers, ((kind, 1),))
                room = self.usable[kind] - self.sizes[largest]
                for filling in self._fillings(others, room, waste):
                    yield capacity, ((largest, 1), *filling), _without(others, filling), rest

    def _fillings(self, items: Counts, room: int, slack: int) -> Iterator[Filling]:
        """The maximal ways to fill `room` that waste at most `slack`."""
        places = [p for p, count in enumerate(items) if count and self.sizes[p] <= room]
        can_fill = _fill_test([(self.sizes[p], items[p]) for p in places], room)
        stack: list[tuple[int, int, int, Filling]] = [(0, room, slack, ())]
        while stack:
            if self.give_up():
                raise _GaveUp
            depth, room, waste, filling = stack.pop()
            if not can_fill(depth, room, waste):
                continue
            if depth == len(places):
                yield filling
                continue
            place = places[depth]
            size = self.sizes[place]
            for count in range(min(items[place], room // size) + 1):
                allowed = waste if count == items[place] else min(waste, size - 1)
                taken = (*filling, (place, count)) if count else filling
                stack.append((depth + 1, room - count * size, allowed, taken))

    def _name_items(self, chosen: list[tuple[int, Filling]]) -> list[list[int]]:
        loads: list[list[int]] = [[] for _ in range(sum(self.couriers))]
        for capacity, filling in chosen:
            loads[self.by_capacity[capacity].pop()] = [
                self.by_size[self.sizes[place]].pop()
                for place, count in filling
                for _ in range(count)
            ]
        return loads


def _fill_test(stock: list[tuple[int, int]], most: int) -> Callable[[int, int, int], bool]:
    """A test of whether the sizes from some place on may fill a room to within some waste.

    It is exact where the subset sums fit in memory, and goes by the total elsewhere.
    """
    totals = list(accumulate((size * count for size, count in reversed(stock)), initial=0))[::-1]
    if most * sum(count for _, count in stock) > _MAX_SUBSET_SUM_BITS or not stock:
        return lambda place, room, waste: waste >= 0 and totals[place] >= room - waste
    sums, mask = [1], (2 << most) - 1
    for size, count in reversed(stock):
        reachable = sums[-1]
        for _ in range(min(count, most // size)):
            reachable |= reachable << size & mask
        sums.append(reachable)
    sums.reverse()
    return lambda place, room, waste: (sums[place] & (2 << room) - 1).bit_length() > room - waste


def _without(counts: Counts, taken: Filling) -> Counts:
    left = list(counts)
    for place, count in taken:
        left[place] -= count
    return tuple(left)


def _dot(values: list[int], counts: Counts) -> int:
    return sum(value * count for value, count in zip(values, counts, strict=True))


def _places(values: list[int]) -> dict[int, list[int]]:
    places: dict[int, list[int]] = {}
    for place, value in enumerate(values):
        places.setdefault(value, []).append(place)
    return places
