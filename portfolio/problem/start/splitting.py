"""Cut a giant tour into the couriers' tours: "route first, cluster second" (Beasley, 1983)."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from functools import cache

import numpy as np

from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Tours, joined

_PRECISION = 0.002
"""The share of the longest tour to which the bisection narrows it down."""
_MOST_QUEUES = 32
"""Past so many, each queue's items lie too far apart for their order to be of use."""

Run = tuple["_Queue", int, int]
"""A queue's items from one place up to another."""
Trips = list[list[Run]]


def split(instance: Instance, order: Ints, give_up: Callable[[], bool]) -> Tours:
    """Tours that follow `order` and keep every limit. Where room is tight they may lack items.

    Given a limit on the length, each courier in turn takes as long a run as it can. Bisection finds
    the least limit at which that leaves no item over.
    """
    groups = _groups(instance, order)
    couriers = _in_turn(instance, order)
    if len(groups) <= _MOST_QUEUES:
        cutter = _Cutter(instance, groups, couriers)
        if best := cutter.cut(math.inf):
            low = 0.0
            while best[0] - low > _PRECISION * best[0] and not give_up():
                limit = (low + best[0]) / 2
                if found := cutter.cut(limit):
                    best = found
                else:
                    low = limit
            return [_tour(best[1][courier]) for courier in range(instance.couriers)]
        return _first_fit(instance, np.concatenate(groups), couriers, fairly=False)
    return _first_fit(instance, order, couriers, fairly=True)


def _groups(instance: Instance, order: Ints) -> list[Ints]:
    """The items that the same couriers can take, in order. Those with the least choice lead."""
    groups: dict[bytes, list[int]] = defaultdict(list)
    takers = np.packbits(instance.able, axis=0).T
    for item in order.tolist():
        groups[takers[item].tobytes()].append(item)
    return sorted(map(np.array, groups.values()), key=lambda g: instance.able[:, g[0]].sum())


def _in_turn(instance: Instance, order: Ints) -> list[int]:
    """Couriers that can take few items go first, and others as the order passes their starts."""
    starts = instance.starts.tolist()
    passed = {start: instance.matrix[start][order].argmin() for start in set(starts)}
    turns = np.lexsort(([passed[start] for start in starts], instance.able.sum(axis=1)))
    return [int(courier) for courier in turns]


def _tour(trips: Trips) -> list[int]:
    return joined([[item for q, a, b in trip for item in q.items[a:b]] for trip in trips])


class _Queue:
    """Items that the same couriers can take, with running totals along their order."""

    def __init__(self, instance: Instance, items: Ints) -> None:
        def totals(values: Ints) -> list[int]:
            return [0, *values.cumsum().tolist()]

        self.items: list[int] = items.tolist()
        self.able: list[bool] = instance.able[:, items[0]].tolist()
        self.travel = totals(instance.matrix[items[:-1], items[1:]])
        self.service = totals(instance.service[items])
        self.demands = [totals(column) for column in instance.demands[items].T]
        self.taken = 0

    def end_within(self, room: list[int]) -> int:
        """Where the longest run of the next items ends that fits."""
        pairs = zip(self.demands, room, strict=True)
        return min(bisect_right(totals, totals[self.taken] + most) for totals, most in pairs) - 1


class _Cutter:
    def __init__(self, instance: Instance, groups: list[Ints], couriers: list[int]) -> None:
        self._instance, self._couriers = instance, couriers
        self._queues = [_Queue(instance, items) for items in groups]
        self._limits: list[list[int]] = instance.limits.tolist()
        matrix = instance.matrix
        self._from = cache(lambda base: matrix[base])
        self._to = self._from if instance.symmetric else cache(lambda base: matrix[:, base])

    def cut(self, limit: float) -> tuple[float, dict[int, Trips]] | None:
        """The longest tour and each courier's trips, unless items are left over."""
        for queue in self._queues:
            queue.taken = 0
        tours = {courier: self._drive(courier, limit) for courier in self._couriers}
        if any(queue.taken < len(queue.items) for queue in self._queues):
            return None
        longest = max(length for length, _ in tours.values())
        return longest, {courier: trips for courier, (_, trips) in tours.items()}

    def _drive(self, courier: int, limit: float) -> tuple[float, Trips]:
        """Take all that the courier can from the heads of the queues."""
        instance, kind = self._instance, self._instance.fleet[courier]
        pace, to_end = 1 / float(kind.speed), self._to(int(instance.ends[courier]))
        trips: Trips = [[]]
        room, full = self._limits[courier], self._limits[courier][: instance.units]
        at, spent, length = kind.start, 0.0, 0.0
        for queue in self._queues:
            while queue.able[courier] and (first := queue.taken) < len(queue.items):
                item, end = queue.items[first], queue.end_within(room)
                if reloads := end == first and kind.reload:
                    renewed = full + room[len(full) :]
                    end = queue.end_within(renewed)
                    way = self._to(kind.start).item(at) + self._from(kind.start).item(item)
                elif end > first:
                    is_start = at == kind.start
                    way = self._from(at).item(item) if is_start else int(instance.matrix[at, item])
                if end == first:
                    break
                before = spent + (way - queue.travel[first]) * pace - queue.service[first]
                end = _last_within(queue, end, before, pace, to_end, limit)
                if end == first:
                    break
                if reloads:
                    trips.append([])
                    room = renewed
                trips[-1].append((queue, first, end))
                room = [r - d[end] + d[first] for r, d in zip(room, queue.demands, strict=True)]
                at, queue.taken = queue.items[end - 1], end
                spent = before + queue.travel[end - 1] * pace + queue.service[end]
                length = spent + to_end.item(at) * pace
        return min(length, limit), trips


def _last_within(
    queue: _Queue, most: int, before: float, pace: float, to_end: Ints, limit: float
) -> int:
    """Where the longest run ends, up to `most`, after which the courier is home within `limit`."""

    def length(end: int) -> float:
        travel: int = queue.travel[end - 1] + to_end.item(queue.items[end - 1])
        return before + travel * pace + queue.service[end]

    if length(most) <= limit:
        return most
    return queue.taken + bisect_right(range(queue.taken + 1, most), limit, key=length)


def _first_fit(instance: Instance, order: Ints, couriers: list[int], fairly: bool) -> Tours:
    """Each courier passes over what does not fit and takes what does, until it is full.

    If `fairly`, it looks no further than its share, by speed, of the items that are left.
    """
    speeds = np.array([float(instance.fleet[courier].speed) for courier in couriers])
    shares = speeds / speeds[::-1].cumsum()[::-1] if fairly else np.ones(len(couriers))
    tours: list[list[int]] = [[] for _ in couriers]
    left = np.ones(instance.items, bool)
    for courier, share in zip(couriers, shares.tolist(), strict=True):
        room = instance.limits[courier]
        items = order[(left & instance.able[courier])[order]][: math.ceil(share * left.sum())]
        while len(items):
            loads = instance.demands[items].cumsum(axis=0)
            count = int((loads <= room).all(axis=1).sum())
            tours[courier] += items[:count].tolist()
            room, rest = room - loads[count - 1], items[count:]
            items = rest[(instance.demands[rest] <= room).all(axis=1)]
        left[tours[courier]] = False
    return tours
