"""One step of the timed search: ruin and recreate, after Christiaens and Vanden Berghe's SISR.

Some steps first exchange two tours' tails, or reverse a part of one.
"""

import math

from portfolio.kernels.native import Record, kernel, layout, signed
from portfolio.kernels.search.distances import EITHER_WAY, OUTWARD, distance
from portfolio.kernels.search.tours import chance, random_below
from portfolio.kernels.timed.insertion import PLACE, insert
from portfolio.kernels.timed.stretches import joined, read
from portfolio.kernels.timed.tours import (
    OUT,
    begin_step,
    cost_with,
    end_of,
    hours_of,
    link,
    may_take,
    remeasure,
    rise,
    start_of,
    ticks_between,
    touch,
    undo,
)
from portfolio.problem.instance import Ints

STEPS = layout(
    place=PLACE,
    removed="f8",  # the mean number of items that a step removes
    longest_string="f8",
    focus="f8",  # the chance that a step starts in a tour that costs much
    absent_focus="f8",  # and that it starts at an item that is left out
    retried="i8",  # the most of those that it tries to put back
    rewiring="f8",  # the chance that it tries to exchange tails or to reverse
    tries="i8",  # for a rewiring that promises well
    tolerance="f8",  # what that may cost at once, in temperatures
)

_SPLIT_STRINGS = 0.5
_NEW_WINDOW = 0.2  # the chance that a ruined tour leaves, or ends, in another of its windows
_RIVALS = 4  # tours, of which the one that costs most gets the focus


@kernel
def _uniform(tours: Record) -> float:
    return (random_below(tours, signed(2**30)) + 0.5) / 2**30


@kernel
def _seed(tours: Record, steps: Record) -> int:
    if tours.absences and chance(tours, steps.absent_focus):
        return int(tours.absent[random_below(tours, tours.absences)])
    item, most = random_below(tours, tours.items), -1.0
    for _ in range(_RIVALS if chance(tours, steps.focus) else 0):
        rival = random_below(tours, tours.items)
        courier = tours.node[rival].courier
        if courier != OUT and tours.tour[courier].cost > most:
            item, most = rival, tours.tour[courier].cost
    return item


@kernel
def _remove_string(tours: Record, item: int, count: int) -> None:
    """So many nodes round the item. Some in the middle may stay."""
    courier, node = signed(tours.node[item].courier), item
    start, end, kept = start_of(tours, courier), end_of(tours, courier), 0
    touch(tours, courier)
    if count > 1 and chance(tours, _SPLIT_STRINGS):
        kept = 1 + random_below(tours, count)
    for _ in range(random_below(tours, count + kept)):
        node = signed(tours.node[node].previous) if tours.node[node].previous != start else node
    gap = 1 + random_below(tours, max(count - 1, 1))
    for index in range(count + kept):
        at = tours.node[node]
        if node == end:
            break
        if not gap <= index < gap + kept:
            link(tours, signed(at.previous), signed(at.next))
            at.courier = OUT
            if node < tours.items:
                tours.removed[tours.removals] = node
                tours.removals += 1
        node = signed(at.next)


@kernel
def _ruin(tours: Record, steps: Record, seed: int, share: float) -> None:
    """Strings near the seed. Only where tours are few may one of them lose several."""
    longest = max(min(steps.longest_string, tours.items / tours.couriers), 2.0)
    strings = int(1 + _uniform(tours) * max(4 * share * steps.removed / (1 + longest) - 1, 0.0))
    is_few = tours.couriers < strings
    for rank in range(-1, tours.near_count):
        item = seed if rank < 0 else signed(tours.near[EITHER_WAY, seed, rank])
        courier = tours.node[item].courier
        if strings and courier != OUT:
            is_fresh = rank < 0 or tours.tour[courier].stamp != tours.stamp
            if is_fresh or (is_few and chance(tours, 0.5)):
                most = min(longest * share, tours.tour[courier].stops)
                _remove_string(tours, item, int(1 + _uniform(tours) * most))
                strings -= 1


@kernel
def _order_key(tours: Record, d: Ints, item: int, order: int) -> float:
    hours = tours.table.hours[item]
    opens, closes = hours.window[0, 0], hours.window[hours.count - 1, 1]
    away = distance(tours, d, tours.table.courier[0].start, item)
    keys = (-tours.table.amount[item, 0], -away, -away, away, closes - opens, opens, -closes)
    return float(keys[order]) + _uniform(tours) if order < len(keys) else _uniform(tours)


@kernel
def _sort_removed(tours: Record, d: Ints) -> None:
    order = random_below(tours, signed(11))
    for index in range(tours.removals):
        item = tours.removed[index]
        key = _order_key(tours, d, item, order)
        while index and tours.key[index - 1] > key:
            tours.key[index], tours.removed[index] = tours.key[index - 1], tours.removed[index - 1]
            index -= 1
        tours.key[index], tours.removed[index] = key, item


@kernel
def _may_drive(tours: Record, courier: int, node: int) -> bool:
    """Whether the courier could have the nodes from this one on."""
    end = end_of(tours, signed(tours.node[node].courier))
    while node != end:
        is_item = node < tours.items
        if not (
            may_take(tours, courier, node) if is_item else tours.table.courier[courier].reloads
        ):
            return False
        node = signed(tours.node[node].next)
    return True


@kernel
def _cost_of_joining(tours: Record, d: Ints, tail: int, head: int) -> float:
    """Of the lateness and the length, if the tours had the same courier and no break."""
    courier, at, then = signed(tours.node[tail].courier), tours.node[tail], tours.node[head]
    leg = ticks_between(tours, d, tours.table.courier[courier], at.site, then.site)
    return cost_with(tours, courier, joined(read(at.head), leg, read(then.tail)), leg)


@kernel
def _exchange_tails(tours: Record, d: Ints, tail: int, head: int, most: float) -> bool:
    """So that `head`, which is of another tour, follows `tail`. Unless that looks too dear."""
    one, other = signed(tours.node[tail].courier), signed(tours.node[head].courier)
    other_head, other_tail = signed(tours.node[tail].next), signed(tours.node[head].previous)
    cost = 0.0
    for first, second in ((tail, head), (other_tail, other_head)):
        cost += _cost_of_joining(tours, d, first, second)
        cost -= _cost_of_joining(tours, d, first, signed(tours.node[first].next))
    if cost > most or not (_may_drive(tours, one, head) and _may_drive(tours, other, other_head)):
        return False
    touch(tours, one)
    touch(tours, other)
    link(tours, tail, head)
    link(tours, other_tail, other_head)
    end, other_end = end_of(tours, one), end_of(tours, other)
    last, other_last = signed(tours.node[other_end].previous), signed(tours.node[end].previous)
    link(tours, last, end)
    link(tours, other_last, other_end)
    remeasure(tours, d, one)
    remeasure(tours, d, other)
    return True


@kernel
def _reverse(tours: Record, d: Ints, tail: int, head: int, most: float) -> bool:
    """So that `head`, which is later in the same tour, follows `tail`."""
    courier = signed(tours.node[tail].courier)
    first, beyond = signed(tours.node[tail].next), signed(tours.node[head].next)
    driver, stretch, node = tours.table.courier[courier], read(tours.node[tail].head), tail
    before, driving = _cost_of_joining(tours, d, tail, first), tours.node[tail].leg
    following = head
    while node != first:
        leg = ticks_between(tours, d, driver, tours.node[node].site, tours.node[following].site)
        stretch = joined(stretch, leg, read(tours.node[following].own))
        if stretch[1] > tours.node[end_of(tours, courier)].head.lateness:
            return False
        node, following = following, signed(tours.node[following].previous)
        driving += leg - tours.node[node].leg
    leg = ticks_between(tours, d, driver, tours.node[first].site, tours.node[beyond].site)
    whole = joined(stretch, leg, read(tours.node[beyond].tail))
    if cost_with(tours, courier, whole, driving + leg - tours.node[tail].leg) > before + most:
        return False
    touch(tours, courier)
    node, following = tail, head
    while node != first:
        earlier = signed(tours.node[following].previous)
        link(tours, node, following)
        node, following = following, earlier
    link(tours, first, beyond)
    remeasure(tours, d, courier)
    return True


@kernel
def _rewire(tours: Record, steps: Record, d: Ints) -> int:
    """Returns an item at the seam, or -1. Whole tours may change hands."""
    most = steps.tolerance * tours.temperature
    for _ in range(steps.tries if tours.near_count else 0):
        tail = random_below(tours, tours.items + tours.couriers)
        if tail < tours.items:
            rank = int(_uniform(tours) ** 2 * min(steps.place.near, tours.near_count))
            head = signed(tours.near[OUTWARD, tail, rank])
        else:
            head = signed(tours.node[start_of(tours, random_below(tours, tours.couriers))].next)
        at, then = tours.node[tail], tours.node[head]
        if head >= tours.items or at.courier == OUT or then.courier == OUT:
            continue
        if at.courier != then.courier:
            if _exchange_tails(tours, d, tail, head, most):
                return head
        elif then.place > at.place + 1 and _reverse(tours, d, tail, head, most):
            return head
    return -1


@kernel
def _renew_windows(tours: Record, courier: int) -> None:
    for node in (start_of(tours, courier), end_of(tours, courier)):
        count = tours.table.hours[hours_of(tours, courier, node)].count
        if count > 1 and chance(tours, _NEW_WINDOW):
            tours.node[node].window = random_below(tours, count)


@kernel
def _recreate(tours: Record, steps: Record, d: Ints, allowed: float) -> bool:
    """Put back the removed items and some absent ones. False if the cost rises too much."""
    retried, left_out = min(tours.absences, steps.retried), 0
    for last in range(tours.absences - 1, tours.absences - 1 - retried, -1):
        other = random_below(tours, last + 1)
        item, tours.absent[other] = tours.absent[other], tours.absent[last]
        tours.removed[tours.removals] = tours.absent[last] = item
        tours.removals += 1
        allowed += tours.absence_price[item]
    _sort_removed(tours, d)
    for index in range(tours.removals):
        item = tours.removed[index]
        if not insert(tours, steps.place, d, item):
            tours.removed[left_out], left_out = item, left_out + 1
            allowed -= tours.absence_price[item]
            if rise(tours) >= allowed:
                return False
    if rise(tours) >= allowed:
        return False
    tours.absences -= retried
    for index in range(left_out):
        tours.absent[tours.absences] = tours.removed[index]
        tours.absences += 1
    return True


@kernel
def take_step(tours: Record, steps: Record, d: Ints) -> bool:
    """Whether the tours have changed."""
    begin_step(tours)
    allowed = -tours.temperature * math.log(_uniform(tours))
    seam = _rewire(tours, steps, d) if chance(tours, steps.rewiring) else -1
    if seam >= 0 and rise(tours) < allowed:
        return True
    _ruin(tours, steps, _seed(tours, steps) if seam < 0 else seam, 1.0 if seam < 0 else 0.5)
    for index in range(tours.touches):
        _renew_windows(tours, tours.touched[index])
        remeasure(tours, d, tours.touched[index])
    if _recreate(tours, steps, d, allowed):
        return True
    undo(tours, d)
    return False
