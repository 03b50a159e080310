"""Putting an item where it costs least. Each place is priced in constant time."""

import math

from portfolio.kernels.native import Record, kernel, layout, signed
from portfolio.kernels.search.distances import INWARD, OUTWARD
from portfolio.kernels.search.tours import chance, random_below
from portfolio.kernels.timed.stretches import (
    Stretch,
    better,
    break_outside,
    joined,
    read,
    with_break,
)
from portfolio.kernels.timed.timetable import RELOADING, UNITS, own_hours
from portfolio.kernels.timed.tours import (
    OUT,
    cost_with,
    end_of,
    is_reload,
    link,
    may_take,
    measure,
    settle,
    start_of,
    stretch_of,
    ticks_between,
    touch,
)
from portfolio.problem.instance import Ints

_PLAIN, _RELOAD_FIRST, _RELOAD_NEXT = 0, 1, 2  # how an item joins a tour

PLACE = layout(
    near="i8",  # the neighbours on each side beside which an item is tried
    blinks="f8",  # the chance that a place which would be the best so far is passed over
    everywhere="f8",  # the chance that all places are tried, where those break a rule
    cost="f8",
    after="i8",
    window="i8",
    way="i8",
    reload_window="i8",
    breaks_rule="i8",
)


@kernel
def _more_overload(tours: Record, item: int, after: int, way: int) -> float:
    at, table = tours.node[after], tours.table
    driver = table.courier[at.courier]
    more = tours.weight[UNITS] if tours.tour[at.courier].stops >= driver.max_stops else 0.0
    for unit in range(table.units):
        load, size = tours.node[at.trip].load[unit], table.amount[item, unit]
        first = load + size if way == _PLAIN else at.carried[unit] + size * (way == _RELOAD_NEXT)
        most = driver.capacity[unit]
        over = max(first - most, 0) + max(load + size - first - most, 0) - max(load - most, 0)
        more += tours.weight[unit] * over
    return float(more)


@kernel
def _rested(
    tours: Record, after: int, inward: float, middle: Stretch, outward: float, plain: Stretch
) -> Stretch:
    """The best of the break where it is, on either new leg, and outside the tour."""
    at, following = tours.node[after], tours.node[tours.node[after].next]
    driver, resting = tours.table.courier[at.courier], tours.tour[at.courier].resting
    head, tail = read(at.head), read(following.tail)
    best = break_outside(driver, plain)
    best = better(best, joined(with_break(driver, head, inward, middle), outward, tail))
    best = better(best, with_break(driver, joined(head, inward, middle), outward, tail))
    if resting >= 0 and resting != at.place:
        head = read(at.rested) if resting < at.place else head
        tail = read(following.rested) if resting > at.place else tail
        best = better(best, joined(joined(head, inward, middle), outward, tail))
    return best


@kernel
def _try_way(tours: Record, best: Record, d: Ints, item: int, after: int, way: int) -> None:
    at, table = tours.node[after], tours.table
    courier, following = signed(at.courier), tours.node[at.next]
    tour, driver = tours.tour[courier], table.courier[courier]
    first = driver.start if way == _RELOAD_FIRST else item
    last = driver.start if way == _RELOAD_NEXT else item
    inward = ticks_between(tours, d, driver, at.site, first)
    outward = ticks_between(tours, d, driver, last, following.site)
    within = ticks_between(tours, d, driver, first, last) if way else 0.0
    driving = inward + within + outward + (tour.driving - at.leg if tour.stops else 0.0)
    more = _more_overload(tours, item, after, way)
    fixed = tours.overload_price * (tour.overload + more) - tour.cost
    hours, reload_window = own_hours(table, courier, signed(RELOADING)), 0
    if way:
        reload_window = random_below(tours, table.hours[hours].count)
    for window in range(table.hours[item].count):
        middle = stretch_of(table, driver, item, window, table.service[item])
        if way:
            reload = stretch_of(table, driver, hours, reload_window, driver.reload_time)
            is_first = way == _RELOAD_FIRST
            middle = joined(reload if is_first else middle, within, middle if is_first else reload)
        whole = joined(joined(read(at.head), inward, middle), outward, read(following.tail))
        cost = fixed + cost_with(tours, courier, whole, driving)
        if cost < best.cost and driver.rest:
            whole = _rested(tours, after, inward, middle, outward, whole)
            cost = fixed + cost_with(tours, courier, whole, driving)
        if cost < best.cost and (best.after < 0 or not chance(tours, best.blinks)):
            best.cost, best.after, best.window, best.way = cost, after, window, way
            best.reload_window = reload_window
            best.breaks_rule = more > 0 or whole[1] * tour.unit > tour.lateness


@kernel
def _try(tours: Record, best: Record, d: Ints, item: int, after: int) -> None:
    at = tours.node[after]
    if at.courier == OUT or at.seen == tours.insertions or not may_take(tours, at.courier, item):
        return
    at.seen = tours.insertions
    for way in range(3 if tours.table.courier[at.courier].reloads else 1):
        if way != _RELOAD_FIRST or after < tours.items:
            _try_way(tours, best, d, item, after, way)


@kernel
def _try_tour(tours: Record, best: Record, d: Ints, item: int, courier: int) -> None:
    node = start_of(tours, courier)
    while node != end_of(tours, courier):
        _try(tours, best, d, item, node)
        node = signed(tours.node[node].next)


@kernel
def _find_place(tours: Record, best: Record, d: Ints, item: int) -> None:
    """Beside its neighbours, at the ends of the changed tours and one more, or else anywhere."""
    tours.insertions = tours.insertions % 2**30 + 1
    best.cost, best.after, best.breaks_rule = tours.absence_price[item], -1, True
    is_small = tours.items <= 2 * best.near
    for rank in range(0 if is_small else min(best.near, tours.near_count)):
        _try(tours, best, d, item, signed(tours.near[INWARD, item, rank]))
        following = tours.node[tours.near[OUTWARD, item, rank]]
        if following.courier != OUT:
            _try(tours, best, d, item, signed(following.previous))
    for index in range(0 if is_small else min(tours.touches, best.near) + 1):
        courier = tours.touched[index - 1] if index else random_below(tours, tours.couriers)
        _try(tours, best, d, item, start_of(tours, courier))
        _try(tours, best, d, item, signed(tours.node[end_of(tours, courier)].previous))
    is_needed = is_small or (best.after < 0 and best.cost == math.inf)
    if is_needed or (best.breaks_rule and chance(tours, best.everywhere)):
        for courier in range(tours.couriers):
            _try_tour(tours, best, d, item, courier)


@kernel
def _spare_reload(tours: Record) -> int:
    first = tours.items + 2 * tours.couriers
    while tours.spare < first or tours.node[tours.spare].courier != OUT:
        tours.spare = first + (max(tours.spare - first, 0) + 1) % (tours.items + tours.couriers)
    return int(tours.spare)


@kernel
def insert(tours: Record, best: Record, d: Ints, item: int) -> bool:
    """False if it costs less to leave the item out."""
    _find_place(tours, best, d, item)
    if best.after < 0:
        return False
    before = best.after
    courier, following = signed(tours.node[before].courier), signed(tours.node[before].next)
    touch(tours, courier)
    tours.node[item].window, first, last = best.window, item, item
    if best.way:
        reload = _spare_reload(tours)
        tours.node[reload].window = best.reload_window
        first, last = (reload, item) if best.way == _RELOAD_FIRST else (item, reload)
        link(tours, first, last)
    link(tours, before, first)
    link(tours, last, following)
    if is_reload(tours, last) and is_reload(tours, following):
        following = signed(tours.node[following].next)  # one of the two is needless
    settle(tours, d, courier, before, following)
    measure(tours, courier, before, following)
    return True
