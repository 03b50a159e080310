"""The timed search's tours, as linked lists with the stretch before and after each node.

The nodes are the items, the couriers' starts, their ends, and then spare reloads. Each has one of
its windows chosen. Lateness, overload and length beyond the aim are allowed at a price, and so is
leaving an item out.
"""

import math

from portfolio.kernels.native import COURIERS, SEARCH_NODES, Record, kernel, layout, signed
from portfolio.kernels.search.distances import DISTANCES, distance
from portfolio.kernels.timed.stretches import (
    STRETCH,
    Stretch,
    break_outside,
    is_better,
    joined,
    read,
    with_break,
    write,
)
from portfolio.kernels.timed.timetable import (
    ENDING,
    LEAVING,
    RELOADING,
    TIMETABLE,
    UNITS,
    own_hours,
)
from portfolio.problem.instance import Ints

LINKS = 2 * SEARCH_NODES + 3 * COURIERS
OUT = -1  # the courier of a node that is in no tour
_CLOSED_TICKS = 2.0**62

_NODE = layout(
    next="i4",
    previous="i4",
    courier="i4",
    site="i4",
    window="i4",
    trip="i4",  # the start or the reload that its trip begins with
    place="i4",  # in its tour
    seen="i4",  # the stamp of the last insertion that has tried the leg after it
    leg="f8",  # the ticks to the next
    head=STRETCH,  # from the start up to it, with no break
    tail=STRETCH,  # from it to the end
    own=STRETCH,
    rested=STRETCH,  # with the break: the head if that is on an earlier leg, and else the tail
    carried=("i8", UNITS),  # by its trip's items up to it
    load=("i8", UNITS),  # of the trip that begins with it
)
_TOUR = layout(
    stops="i8",
    unit="f8",  # of length, in a tick
    driving="f8",  # in ticks
    length="f8",  # rounded up
    capped="i8",  # whether the aim leaves it be
    lateness="f8",
    is_beyond="i8",
    overload="f8",
    cost="f8",
    longest="f8",  # its length, past which it counts as late
    resting="i8",  # the place of the node after which it rests, or -1
    stamp="i8",  # of the last step that has saved it
    saved_from="i8",
    saved_to="i8",
)

TOURS = layout(
    **DISTANCES,
    table=TIMETABLE,
    items="i8",
    couriers="i8",
    random="u8",
    pace="f8",  # the fleet's mean time for a unit of travel
    picky="i8",  # whether some courier is unable to take some item
    able=("u1", (COURIERS, SEARCH_NODES)),
    weight=("f8", UNITS + 1),  # of a unit of overload, and last of a stop too many
    node=(_NODE, LINKS),
    tour=(_TOUR, COURIERS),
    spare="i8",  # where to look for a spare reload
    # The costs.
    temperature="f8",
    driving_weight="f8",
    travel_weight="f8",  # of the travel on the matrix, where that is the goal
    length_weight="f8",
    square_weight="f8",  # of the length's square
    aim="f8",  # the length past which a tour costs as if it were late
    lateness_price="f8",
    absence_price=("f8", SEARCH_NODES),  # of leaving an item out
    overload_price="f8",
    # The faults.
    late="i8",  # the number of tours that are
    overloaded="i8",
    beyond="i8",  # those that are late, or pass the aim
    absences="i8",
    absent=("i8", SEARCH_NODES),
    # What the current step has changed.
    stamp="i8",
    touches="i8",
    touched=("i8", COURIERS),
    saves="i8",
    saved=("i4", (LINKS, 2)),  # nodes, each with its window
    cost_before="f8",
    insertions="i8",
    removals="i8",
    removed=("i8", SEARCH_NODES),
    key=("f8", SEARCH_NODES),
)


@kernel
def start_of(tours: Record, courier: int) -> int:
    return int(tours.items + courier)


@kernel
def end_of(tours: Record, courier: int) -> int:
    return int(tours.items + tours.couriers + courier)


@kernel
def is_reload(tours: Record, node: int) -> bool:
    return bool(node >= tours.items + 2 * tours.couriers)


@kernel
def may_take(tours: Record, courier: int, item: int) -> bool:
    return bool(not tours.picky or tours.able[courier, item])


@kernel
def ticks_between(tours: Record, d: Ints, driver: Record, tail: int, head: int) -> float:
    travel = distance(tours, d, signed(tail), signed(head))
    return float(travel * driver.below) if travel < tours.table.closed else _CLOSED_TICKS


@kernel
def stretch_of(table: Record, driver: Record, hours: int, window: int, service: int) -> Stretch:
    times, above = table.hours[hours].window[window], float(driver.above)
    return service * above, 0.0, times[0] * above, times[1] * above


@kernel
def hours_of(tours: Record, courier: int, node: int) -> int:
    if node < tours.items:
        return node
    which = LEAVING if node < tours.items + tours.couriers else ENDING
    return own_hours(tours.table, courier, RELOADING if is_reload(tours, node) else which)


@kernel
def link(tours: Record, tail: int, head: int) -> None:
    tours.node[tail].next, tours.node[head].previous = head, tail


@kernel
def cost_with(tours: Record, courier: int, whole: Stretch, driving: float) -> float:
    """What the tour would cost, but for its overload."""
    tour, driver = tours.tour[courier], tours.table.courier[courier]
    length, most = whole[0] * tour.unit, min(tour.longest, math.inf if tour.capped else tours.aim)
    lateness = whole[1] * tour.unit + max(length - most, 0.0)
    cost = driving * (tours.driving_weight * tour.unit + tours.travel_weight / driver.below)
    cost += length * (tours.length_weight + tours.square_weight * length)
    return float(cost + tours.lateness_price * lateness)


@kernel
def price(tours: Record, courier: int) -> None:
    tour = tours.tour[courier]
    whole = read(tours.node[end_of(tours, courier)].rested)
    tour.cost = cost_with(tours, courier, whole, tour.driving)
    tour.cost += tours.overload_price * tour.overload
    tours.beyond -= tour.is_beyond
    tour.is_beyond = tour.lateness > 0 or (tour.length > tours.aim and not tour.capped)
    tours.beyond += tour.is_beyond


@kernel
def settle(tours: Record, d: Ints, courier: int, first: int, last: int) -> None:
    """Take in that the nodes between these two are new. A needless reload among them goes."""
    driver, node = tours.table.courier[courier], first
    while True:
        at = tours.node[node]
        service = tours.table.service[node] if node < tours.items else 0
        if is_reload(tours, node):
            at.site, service = driver.start, driver.reload_time
        hours = hours_of(tours, courier, node)
        at.courier, at.window = courier, min(at.window, tours.table.hours[hours].count - 1)
        write(at.own, stretch_of(tours.table, driver, hours, signed(at.window), service))
        if node == last:
            return
        while at.next != last and is_reload(tours, at.next) and _is_needless(tours, driver, node):
            tours.node[at.next].courier = OUT
            link(tours, node, signed(tours.node[at.next].next))
        site = driver.start if is_reload(tours, at.next) else tours.node[at.next].site
        at.leg, node = ticks_between(tours, d, driver, at.site, site), signed(at.next)


@kernel
def _is_needless(tours: Record, driver: Record, before: int) -> bool:
    """Whether the reload after this node follows no item, or only leads back to the same base."""
    following = tours.node[tours.node[before].next].next
    is_last = following >= tours.items and not is_reload(tours, following)
    leads_nowhere = driver.end == driver.start or driver.end >= tours.places
    return bool(before >= tours.items or (is_last and leads_nowhere))


@kernel
def measure(tours: Record, courier: int, first: int, last: int) -> None:
    """Work out the tour's stretches and cost, where only the nodes between these two are new."""
    tour, start, end = tours.tour[courier], start_of(tours, courier), end_of(tours, courier)
    tours.late -= tour.lateness > 0
    tours.overloaded -= tour.overload > 0
    write(tours.node[start].head, read(tours.node[start].own))
    write(tours.node[end].tail, read(tours.node[end].own))
    node, stretch = first, read(tours.node[first].head)
    while node != end:
        at = tours.node[node]
        node = signed(at.next)
        stretch = joined(stretch, at.leg, read(tours.node[node].own))
        write(tours.node[node].head, stretch)
    whole, node, stretch = stretch, last, read(tours.node[last].tail)
    while node != start:
        node = signed(tours.node[node].previous)
        at = tours.node[node]
        stretch = joined(read(at.own), at.leg, stretch)
        write(at.tail, stretch)
    _count(tours, courier)
    if tour.stops == 0:
        whole, tour.driving, tour.resting = (0.0, 0.0, 0.0, 0.0), 0.0, -1
    elif tours.table.courier[courier].rest:
        whole = _place_break(tours, courier, whole)
    write(tours.node[end].rested, whole)
    tour.length = math.ceil(whole[0] / tours.table.courier[courier].above)
    tour.lateness = whole[1] * tour.unit + max(tour.length - tour.longest, 0.0)
    tours.late += tour.lateness > 0
    tours.overloaded += tour.overload > 0
    price(tours, courier)


@kernel
def _count(tours: Record, courier: int) -> None:
    """The stops, the driving and the loads."""
    table, tour, driver = tours.table, tours.tour[courier], tours.table.courier[courier]
    node, end = start_of(tours, courier), end_of(tours, courier)
    trip, place, stops, driving, overload = node, 0, 0, 0.0, 0.0
    while node != end:
        at = tours.node[node]
        trip = trip if node < tours.items else node
        at.trip, at.place, place, driving = trip, place, place + 1, driving + at.leg
        stops += node < tours.items
        for unit in range(table.units):
            load = (
                tours.node[trip].load[unit] + table.amount[node, unit] if node < tours.items else 0
            )
            at.carried[unit] = tours.node[trip].load[unit] = load
            if at.next >= tours.items:
                overload += tours.weight[unit] * max(load - driver.capacity[unit], 0)
        node = signed(at.next)
    tour.stops, tour.driving, tours.node[end].place = stops, driving, place
    tour.overload = overload + tours.weight[UNITS] * max(stops - driver.max_stops, 0)


@kernel
def _place_break(tours: Record, courier: int, plain: Stretch) -> Stretch:
    """The whole tour with its break at the best place."""
    tour, driver = tours.tour[courier], tours.table.courier[courier]
    start, end = start_of(tours, courier), end_of(tours, courier)
    best, resting, node = break_outside(driver, plain), -1, start
    while node != end:
        at = tours.node[node]
        whole = with_break(driver, read(at.head), at.leg, read(tours.node[at.next].tail))
        if is_better(whole, best):
            best, resting = whole, node
        node = signed(at.next)
    tour.resting = -1 if resting < 0 else tours.node[resting].place
    if resting >= 0:
        at = tours.node[resting]
        node = signed(at.next)
        stretch = with_break(driver, read(at.head), at.leg, read(tours.node[node].own))
        while node != end:
            write(tours.node[node].rested, stretch)
            leg, node = tours.node[node].leg, signed(tours.node[node].next)
            stretch = joined(stretch, leg, read(tours.node[node].own))
        node = resting
        stretch = with_break(driver, read(at.own), at.leg, read(tours.node[at.next].tail))
        while node != start:
            write(tours.node[node].rested, stretch)
            node = signed(tours.node[node].previous)
            stretch = joined(read(tours.node[node].own), tours.node[node].leg, stretch)
    return best


@kernel
def remeasure(tours: Record, d: Ints, courier: int) -> None:
    start, end = start_of(tours, courier), end_of(tours, courier)
    settle(tours, d, courier, start, end)
    measure(tours, courier, start, end)


@kernel
def touch(tours: Record, courier: int) -> None:
    """Save the tour before this step's first change to it."""
    tour, node = tours.tour[courier], start_of(tours, courier)
    if tour.stamp == tours.stamp:
        return
    tour.stamp, tour.saved_from, tours.touched[tours.touches] = tours.stamp, tours.saves, courier
    tours.touches += 1
    tours.cost_before += tour.cost
    while True:
        tours.saved[tours.saves, 0], tours.saved[tours.saves, 1] = node, tours.node[node].window
        tours.saves += 1
        if node == end_of(tours, courier):
            break
        node = signed(tours.node[node].next)
    tour.saved_to = tours.saves


@kernel
def begin_step(tours: Record) -> None:
    tours.stamp += 1
    tours.touches = tours.saves = tours.removals = 0
    tours.cost_before = 0.0


@kernel
def rise(tours: Record) -> float:
    """By how much this step has raised the cost so far."""
    cost = 0.0
    for index in range(tours.touches):
        cost += tours.tour[tours.touched[index]].cost
    return float(cost - tours.cost_before)


@kernel
def undo(tours: Record, d: Ints) -> None:
    for index in range(tours.touches):
        courier = tours.touched[index]
        node = start_of(tours, courier)
        while node != end_of(tours, courier):
            tours.node[node].courier, node = OUT, signed(tours.node[node].next)
    for index in range(tours.touches):
        tour = tours.tour[tours.touched[index]]
        for place in range(tour.saved_from, tour.saved_to):
            node = signed(tours.saved[place, 0])
            tours.node[node].window = tours.saved[place, 1]
            if place > tour.saved_from:
                link(tours, signed(tours.saved[place - 1, 0]), node)
        remeasure(tours, d, tours.touched[index])
