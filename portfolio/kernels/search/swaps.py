"""Two trips change places, or one is entered at another point.

Couriers that differ in base, speed or capacity need this: no exchange of a few nearby legs moves a
whole trip. Each trip is taken as a cycle, and cut open where its new bases are nearest.
"""

from portfolio.kernels.native import FAR, Record, kernel, signed
from portfolio.kernels.search.distances import distance
from portfolio.kernels.search.replacement import cost_change, replace_trips
from portfolio.kernels.search.tours import (
    SIZE,
    TRAVEL,
    biased_item,
    end_of,
    random_below,
    some_trip,
    start_of,
    tolerance,
)
from portfolio.problem.instance import Ints


@kernel
def _hand_over(tours: Record, new: Record, d: Ints, source: int, trip: int) -> None:
    """Add the items of trip `source` to `new`, as the contents of `trip`."""
    index, start, end = (
        new.count,
        tours.site[start_of(tours, trip)],
        tours.site[end_of(tours, trip)],
    )
    first = signed(tours.next[start_of(tours, source)])
    last = signed(tours.previous[end_of(tours, source)])
    count, listed = tours.place[last], new.stops_end[index - 1] if index else 0
    least, opening, before, item = FAR, first, last, first
    for _ in range(count):
        detour = (
            distance(tours, d, start, item)
            + distance(tours, d, before, end)
            - distance(tours, d, before, item)
        )
        if detour < least:
            least, opening = detour, item
        before, item = item, signed(tours.next[item])
    for stop in range(listed, listed + count):
        new.stops[stop] = opening
        opening = first if opening == last else signed(tours.next[opening])
    new.sums[index, TRAVEL] = distance(tours, d, start, end)
    if count:
        cycle = (
            tours.ahead[TRAVEL, last] - tours.ahead[TRAVEL, first] + distance(tours, d, last, first)
        )
        new.sums[index, TRAVEL] = cycle + least
    for column in range(SIZE, tours.columns):
        new.sums[index, column] = tours.sums[column, source]
    new.trip[index], new.stops_end[index] = trip, listed + count
    new.count += 1


@kernel
def try_swap(tours: Record, new: Record, d: Ints) -> int:
    """Returns the number of items that it looked at."""
    one = signed(tours.owner[biased_item(tours)])
    other = some_trip(tours, random_below(tours, tours.couriers))
    if tours.penalty_rate and tours.kind[tours.driver[one]] == tours.kind[tours.driver[other]]:
        other = one
    new.count = 0
    _hand_over(tours, new, d, one, other)
    if one != other:
        _hand_over(tours, new, d, other, one)
    if cost_change(tours, new) <= tolerance(tours):
        replace_trips(tours, new, d)
    return int(new.stops_end[new.count - 1])
