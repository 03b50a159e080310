"""Local search on a single tour, held as `count` items in an array, from a start to an end."""

from portfolio.kernels.native import FAR, Record, kernel
from portfolio.problem.instance import Ints

_LONGEST_SEGMENT = 3  # items that Or-opt moves together

Ends = tuple[int, int]
"""The nodes of the matrix at which a tour starts and ends."""


@kernel
def travel_of(d: Ints, ends: Ends, tour: Record, count: int) -> int:
    """The travel, which is 0 for an idle courier wherever it would end."""
    at, length = ends[0], 0
    for place in range(count):
        length += d[at, tour[place]]
        at = tour[place]
    return int(length + d[at, ends[1]]) if count else 0


@kernel
def cheapest_insertion(d: Ints, ends: Ends, tour: Record, count: int, item: int) -> tuple[int, int]:
    """The least detour that visits `item` too, and the place that it takes."""
    least, best, before = FAR, 0, ends[0]
    for place in range(count + 1):
        after = tour[place] if place < count else ends[1]
        detour = d[before, item] + d[item, after] - d[before, after]
        if detour < least:
            least, best = detour, place
        before = after
    return least, best


@kernel
def copy(target: Record, source: Record, count: int) -> None:
    for place in range(count):
        target[place] = source[place]


@kernel
def insert(tour: Record, count: int, place: int, item: int) -> None:
    for later in range(count, place, -1):
        tour[later] = tour[later - 1]
    tour[place] = item


@kernel
def _reverse(tour: Record, first: int, last: int) -> None:
    while first < last:
        tour[first], tour[last] = tour[last], tour[first]
        first, last = first + 1, last - 1


@kernel
def _two_opt(d: Ints, ends: Ends, tour: Record, count: int) -> int:
    """Reverse stretches where that is shorter, one-way distances included. Returns the gain."""
    gain = 0
    for first in range(count - 1):
        before, head, turned = tour[first - 1] if first else ends[0], tour[first], 0
        for last in range(first + 1, count):
            tail, after = tour[last], tour[last + 1] if last + 1 < count else ends[1]
            turned += d[tail, tour[last - 1]] - d[tour[last - 1], tail]
            change = d[before, tail] + d[head, after] - d[before, head] - d[tail, after] + turned
            if change < 0:
                _reverse(tour, first, last)
                gain -= change
                break
    return gain


@kernel
def _move_segment(d: Ints, ends: Ends, tour: Record, count: int, first: int, last: int) -> int:
    """Move a stretch to the first place where it is shorter. Returns the gain."""
    head, tail = tour[first], tour[last]
    before, after = (
        tour[first - 1] if first else ends[0],
        tour[last + 1] if last + 1 < count else ends[1],
    )
    saved = d[before, head] + d[tail, after] - d[before, after]
    right = ends[0]
    for place in range(count + 1):
        left, right = right, tour[place] if place < count else ends[1]
        gain = saved + d[left, right] - d[left, head] - d[tail, right]
        if gain > 0 and not first <= place <= last + 1:
            low, middle, high = (
                (place, first, last) if place < first else (first, last + 1, place - 1)
            )
            _reverse(tour, low, middle - 1)
            _reverse(tour, middle, high)
            _reverse(tour, low, high)
            return int(gain)
    return 0


@kernel
def polish(d: Ints, ends: Ends, tour: Record, count: int, enough: int) -> int:
    """Apply 2-opt and Or-opt until the length is `enough` or neither helps. Returns the length."""
    length = travel_of(d, ends, tour, count)
    while length > enough:
        gain = _two_opt(d, ends, tour, count)
        for first in range(count):
            if length - gain <= enough:
                break
            for last in range(first, min(first + _LONGEST_SEGMENT, count)):
                gain += _move_segment(d, ends, tour, count, first, last)
        if gain == 0:
            break
        length -= gain
    return length
