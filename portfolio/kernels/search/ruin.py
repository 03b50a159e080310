"""Ruin and recreate: take strings of nearby items out, and put each back where it costs least.

After Christiaens and Vanden Berghe's SISR. Places are sought only beside an item's neighbours, at
the bases and on a few long legs, and a rejected step is undone link by link, so a step's cost does
not grow with the instance.
"""

import math

from portfolio.kernels.native import (
    COURIERS,
    SEARCH_NODES,
    Record,
    kernel,
    layout,
    signed,
    unsigned,
)
from portfolio.kernels.search.distances import EITHER_WAY, distance
from portfolio.kernels.search.long_legs import some_long_leg
from portfolio.kernels.search.tours import (
    MORE_SIZES,
    SERVICE,
    SIZE,
    STOPS,
    TRAVEL,
    TRIPS,
    add,
    biased_item,
    chance,
    cost_of,
    end_of,
    keep_if_record,
    length_cost,
    link,
    random_below,
    some_trip,
    start_of,
    tally,
    tolerance,
    unrounded_length,
)
from portfolio.problem.instance import Ints

_MOST_STRINGS = 3
_STRING = 8  # items, at the most
_LONG_STRINGS = 0.05  # the chance that strings may be three times as long
_SAME_TRIP = 0.2  # the chance of a further string from a trip that has lost one
_BLINK = 0.02  # the chance that a place is passed over, though it is the best so far
_NEIGHBOURS_TRIED = 8  # further ones are tried only while the best place so far overloads its trip
_LONG_LEGS_TRIED = 2
_STRANGER = 0.7  # the chance that the far courier who is tried is a random one, and not the longest

# SISR's orders of insertion, each drawn as often as it has numbers up to the next.
_AT_RANDOM, _LARGEST_FIRST, _FARTHEST_FIRST, _NEAREST_FIRST, _ORDERS = 0, 4, 8, 10, 11

RUIN = layout(
    removed="i8",
    out=("i8", SEARCH_NODES),  # in the order of removal, with the node that each one came after
    was_after=("i8", SEARCH_NODES),
    queue=("i8", SEARCH_NODES),  # in the order of insertion
    rank=("f8", SEARCH_NODES),
    touched="i8",
    trips=("i8", TRIPS),
    is_touched=("i1", TRIPS),
    is_ruined=("i1", COURIERS),
    budget="f8",  # what the insertions may cost, if the step is to be accepted
    best_cost="f8",
    best_after="i8",
    best_fits="i8",
)


@kernel
def _touch(ruin: Record, trip: int) -> None:
    if not ruin.is_touched[trip]:
        ruin.is_touched[trip] = True
        ruin.trips[ruin.touched] = trip
        ruin.touched += 1


@kernel
def _carry(tours: Record, trip: int, item: int, sign: int, travel: int) -> None:
    add(tours, trip, TRAVEL, travel)
    add(tours, trip, SIZE, sign * tours.amount[SIZE, item])
    for column in range(SERVICE, tours.columns):
        add(tours, trip, column, sign * tours.amount[column, item])


@kernel
def take_out(tours: Record, d: Ints, item: int) -> None:
    before = tours.previous[item]
    around = tours.span[before] + tours.span[item]
    link(tours, d, before, tours.next[item])
    _carry(tours, unsigned(tours.owner[item]), item, -1, tours.span[before] - around)
    tours.owner[item] = -1


@kernel
def put_in(tours: Record, d: Ints, item: int, before: int) -> None:
    trip, direct = unsigned(tours.owner[before]), tours.span[before]
    link(tours, d, item, tours.next[before])
    link(tours, d, before, item)
    _carry(tours, trip, item, 1, tours.span[before] + tours.span[item] - direct)
    tours.owner[item] = trip


@kernel
def _remove_string(tours: Record, ruin: Record, d: Ints, item: int, count: int) -> None:
    """Take out up to `count` consecutive items, `item` among them."""
    courier = signed(tours.driver[tours.owner[item]])
    _touch(ruin, signed(tours.owner[item]))
    if not ruin.is_ruined[courier]:
        ruin.is_ruined[courier] = True
        ruin.budget += cost_of(tours, courier)
    for _ in range(random_below(tours, count)):
        if tours.previous[item] < tours.items:
            item = signed(tours.previous[item])
    for _ in range(count):
        if item >= tours.items:
            return
        ruin.out[ruin.removed], ruin.was_after[ruin.removed] = item, tours.previous[item]
        ruin.removed += 1
        take_out(tours, d, item)
        item = signed(tours.next[item])


@kernel
def _ruin(tours: Record, ruin: Record, d: Ints) -> None:
    seed, strings = biased_item(tours), 1 + random_below(tours, _MOST_STRINGS)
    longest = int(min(_STRING, 1 + tours.items // tours.couriers))
    if chance(tours, _LONG_STRINGS):
        longest *= 3
    _remove_string(tours, ruin, d, seed, 1 + random_below(tours, longest))
    for rank in range(tours.near_count):
        if strings == 1:
            return
        item = signed(tours.near[EITHER_WAY, seed, rank])
        if item >= tours.items or tours.owner[item] < 0:
            continue
        if not ruin.is_touched[tours.owner[item]] or chance(tours, _SAME_TRIP):
            _remove_string(tours, ruin, d, item, 1 + random_below(tours, longest))
            strings -= 1
    if tours.overloaded:  # room may be had only far away
        item = random_below(tours, tours.items)
        if tours.owner[item] >= 0:
            _remove_string(tours, ruin, d, item, 1 + random_below(tours, 2))


@kernel
def _order_queue(tours: Record, ruin: Record) -> None:
    order = random_below(tours, _ORDERS)
    for count in range(ruin.removed):
        item, rank = ruin.out[count], random_below(tours, 2**20) / 2**20
        if order >= _FARTHEST_FIRST:
            rank += tours.remoteness[item] * (1 if order == _NEAREST_FIRST else -1)
        elif order >= _LARGEST_FIRST:
            rank -= tours.amount[SIZE, item]
        place = count
        while place and ruin.rank[place - 1] > rank:
            ruin.queue[place], ruin.rank[place] = ruin.queue[place - 1], ruin.rank[place - 1]
            place -= 1
        ruin.queue[place], ruin.rank[place] = item, rank


@kernel
def detour(tours: Record, d: Ints, item: int, before: int) -> int:
    came, goes = tours.site[before], tours.site[tours.next[before]]
    inward = distance(tours, d, item, came) if tours.symmetric else distance(tours, d, came, item)
    return int(inward + distance(tours, d, item, goes) - tours.span[before])


@kernel
def _overload_by(amount: int, room: int) -> int:
    return max(amount - max(room, 0), 0)


@kernel
def _further_overload(tours: Record, trip: int, item: int) -> float:
    """What the item would add to the overload, in all but SIZE."""
    courier = tours.driver[trip]
    room = tours.capacity[STOPS, courier] - tours.totals[STOPS, courier]
    overload = tours.weight[STOPS] * _overload_by(tours.amount[STOPS, item], room)
    for column in range(MORE_SIZES, tours.columns):
        room = tours.capacity[column, courier] - tours.sums[column, trip]
        overload += tours.weight[column] * _overload_by(tours.amount[column, item], room)
    return float(overload)


@kernel
def _consider(tours: Record, ruin: Record, d: Ints, item: int, one: int, other: int) -> None:
    """Price the places after two nodes of one trip. The nodes and the item are unsigned."""
    first, second = detour(tours, d, item, one), detour(tours, d, item, other)
    trip = unsigned(tours.owner[one])
    courier = tours.driver[trip]
    length = float(tours.totals[TRAVEL, courier] + min(first, second))
    room = tours.capacity[SIZE, courier] - tours.sums[SIZE, trip]
    overload = float(_overload_by(tours.amount[SIZE, item], room))
    if not tours.plain:
        if tours.picky and not tours.skilled[courier, item]:
            return
        service = tours.totals[SERVICE, courier] + tours.amount[SERVICE, item]
        length = length * tours.pace[courier] + service
        overload += _further_overload(tours, trip, item)
    cost = length_cost(tours, courier, length)
    cost -= length_cost(tours, courier, unrounded_length(tours, courier))
    cost += tours.overload_price * overload
    if cost < ruin.best_cost and (ruin.best_after < 0 or not chance(tours, _BLINK)):
        ruin.best_cost, ruin.best_after = cost, one if first <= second else other
        ruin.best_fits = overload == 0


@kernel
def _consider_ends(tours: Record, ruin: Record, d: Ints, item: int, trip: int) -> None:
    last = unsigned(tours.previous[end_of(tours, trip)])
    _consider(tours, ruin, d, item, unsigned(start_of(tours, trip)), last)


@kernel
def _insert_cheapest(tours: Record, ruin: Record, d: Ints, item: int) -> None:
    ruin.best_cost, ruin.best_after, ruin.best_fits = math.inf, -1, False
    wanted, row, at_base = _NEIGHBOURS_TRIED, unsigned(item), False
    for rank in range(tours.near_count):
        other = tours.near[EITHER_WAY, row, rank]
        if other >= tours.items:
            for touched in range(0 if at_base else ruin.touched):
                _consider_ends(tours, ruin, d, row, ruin.trips[touched])
            at_base = True
        elif tours.owner[other] >= 0:
            _consider(tours, ruin, d, row, unsigned(other), unsigned(tours.previous[other]))
            wanted -= 1
            if wanted <= 0 and ruin.best_fits:
                break
    # The item may lie on the way out or home of a courier that has no stop nearby.
    stranger = random_below(tours, tours.couriers) if chance(tours, _STRANGER) else tours.longest
    while tours.picky and not tours.skilled[stranger, item]:
        stranger = random_below(tours, tours.couriers)
    _consider_ends(tours, ruin, d, row, some_trip(tours, stranger))
    for _ in range(_LONG_LEGS_TRIED):
        before = unsigned(some_long_leg(tours))
        if tours.owner[before] >= 0:
            _consider(tours, ruin, d, row, before, before)
    gap = unsigned(ruin.was_after[random_below(tours, ruin.removed)])
    if tours.owner[gap] >= 0:
        _consider(tours, ruin, d, row, gap, gap)
    _touch(ruin, signed(tours.owner[ruin.best_after]))
    put_in(tours, d, item, ruin.best_after)
    ruin.budget -= ruin.best_cost


@kernel
def _undo(tours: Record, ruin: Record, d: Ints, inserted: int) -> None:
    for step in range(inserted - 1, -1, -1):
        take_out(tours, d, ruin.queue[step])
    for step in range(ruin.removed - 1, -1, -1):
        put_in(tours, d, ruin.out[step], ruin.was_after[step])


@kernel
def ruin_and_recreate(tours: Record, ruin: Record, d: Ints) -> None:
    ruin.removed = ruin.touched = ruin.budget = 0
    _ruin(tours, ruin, d)
    _order_queue(tours, ruin)
    for touched in range(ruin.touched):
        courier = signed(tours.driver[ruin.trips[touched]])
        if ruin.is_ruined[courier]:
            ruin.is_ruined[courier] = False
            ruin.budget -= cost_of(tours, courier)
    ruin.budget += tolerance(tours)
    inserted = 0
    while inserted < ruin.removed and (ruin.budget >= 0 or inserted < 2):
        _insert_cheapest(tours, ruin, d, ruin.queue[inserted])
        inserted += 1
    accepted = inserted == ruin.removed and ruin.budget >= 0
    if not accepted:
        _undo(tours, ruin, d, inserted)
    for touched in range(ruin.touched):
        trip = ruin.trips[touched]
        ruin.is_touched[trip] = False
        if accepted:
            tally(tours, signed(tours.driver[trip]))
            tours.stale[trip] = True
    keep_if_record(tours)
