"""New contents for a few trips: what they would cost, and putting them in place."""

from portfolio.kernels.native import SEARCH_NODES, Record, kernel, layout, signed
from portfolio.kernels.search.tours import (
    COLUMNS,
    SIZE,
    TRAVEL,
    add,
    cost_of,
    end_of,
    keep_if_record,
    length_cost,
    measure,
    start_of,
    tally,
)
from portfolio.problem.instance import Ints

MOST_TRIPS = 128

REPLACEMENT = layout(
    count="i8",
    trip=("i8", MOST_TRIPS),
    sums=("i8", (MOST_TRIPS, COLUMNS)),
    stops=("u2", SEARCH_NODES),  # the new trips' items, one trip after the other
    stops_end=("i8", MOST_TRIPS),
)


@kernel
def _exchange_sums(tours: Record, new: Record, index: int) -> None:
    trip = new.trip[index]
    for column in range(tours.columns):
        amount = new.sums[index, column] - tours.sums[column, trip]
        add(tours, trip, column, amount)
        new.sums[index, column] -= amount


@kernel
def cost_change(tours: Record, new: Record) -> float:
    """From the new sums alone. With features, two of the trips may be one courier's."""
    change = 0.0
    for index in range(new.count):
        courier = signed(tours.driver[new.trip[index]])
        change -= cost_of(tours, courier)
        if tours.plain:
            overload = max(new.sums[index, SIZE] - tours.capacity[SIZE, courier], 0)
            change += length_cost(tours, courier, float(new.sums[index, TRAVEL]))
            change += tours.overload_price * overload
        else:
            _exchange_sums(tours, new, index)
            change += cost_of(tours, courier)
    for index in range(0 if tours.plain else new.count):
        _exchange_sums(tours, new, index)
    return change


@kernel
def _has_skills(tours: Record, new: Record) -> bool:
    index = 0
    for stop in range(new.stops_end[new.count - 1]):
        while stop >= new.stops_end[index]:
            index += 1
        if not tours.skilled[tours.driver[new.trip[index]], new.stops[stop]]:
            return False
    return True


@kernel
def replace_trips(tours: Record, new: Record, d: Ints) -> None:
    """Link the trips anew from `stops`, unless a courier lacks a skill for them."""
    if tours.picky and not _has_skills(tours, new):
        return
    for index in range(new.count):
        trip = new.trip[index]
        node = start_of(tours, trip)
        for stop in range(new.stops_end[index - 1] if index else 0, new.stops_end[index]):
            tours.next[node] = new.stops[stop]
            node = signed(new.stops[stop])
        tours.next[node] = end_of(tours, trip)
        measure(tours, d, trip)
        tally(tours, signed(tours.driver[trip]))
    keep_if_record(tours)
