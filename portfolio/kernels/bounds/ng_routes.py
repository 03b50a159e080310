"""For each total of the items' prizes, the least work of a route that collects it.

Routes are Baldacci, Mingozzi and Roberti's ng-routes: they may come back to an item, but not while
they have stayed among its neighbours. Every tour is one, so no tour collects more. The dynamic
program goes by the prize collected, and passes over items whose prize is 0.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, signed, unsigned
from portfolio.problem.instance import Ints

MOST_ITEMS = min(512, NODES)
LEVELS = 4096
"""Totals of prizes stay below this."""
NEIGHBOURS = 8
UNREACHED = 2**21
"""Above any budget. Twice this, with an item in the low bits, fits 32 bits."""

_narrow: Callable[[int], int] = cast(Any, np.int32)  # twice as many fit a vector register
_ITEM_BITS = 9
_SLOTS = 4  # labels for one item and total. A further one is merged into the last, which relaxes
_ARCS = 2 * NEIGHBOURS * MOST_ITEMS

_LABEL = layout(work="i4", memory="u1", slot="u1", item="i2")  # the last two are the parent's
ROUTES = layout(
    items="i8",
    budget="i8",
    target="i8",  # the most work of a route that is traced
    prize=("i8", MOST_ITEMS),
    outward=("i4", MOST_ITEMS),
    homeward=("i4", MOST_ITEMS),
    far=("i4", (MOST_ITEMS, MOST_ITEMS)),  # the arcs on which a route forgets all, or UNREACHED
    first=("i8", MOST_ITEMS + 1),  # the other arcs, by tail
    near_head=("u4", _ARCS),
    near_work=("i4", _ARCS),
    recall=("i2", (_ARCS, 2**NEIGHBOURS)),  # from the tail's memory to the head's, or -1 if barred
    reach=("i4", MOST_ITEMS),
    top="i8",  # the highest total, which is LEVELS if it passed the table
    count=("u1", (LEVELS, MOST_ITEMS)),
    labels=(_LABEL, (LEVELS, MOST_ITEMS, _SLOTS)),
    clean=("i4", (LEVELS, MOST_ITEMS)),  # the work of the label that remembers nothing
    least=("i4", (LEVELS, MOST_ITEMS)),  # of the labels' work
    best_slot=("u1", MOST_ITEMS),
    richest=("i8", MOST_ITEMS),  # by last item, the highest total within the target, or 0
    visits=("i2", (MOST_ITEMS, MOST_ITEMS)),  # of that route
)


@kernel
def _record(state: Record, level: int, head: int, work: int, memory: int, parent: int) -> None:
    """Add a label, unless another has no more work and remembers no more."""
    item = unsigned(head)
    if state.prize[item] == 0 or work + state.homeward[item] > state.budget:
        return
    total = unsigned(min(level + state.prize[item], LEVELS))
    while state.top < total:
        state.top += 1
        for other in range(state.items if state.top < LEVELS else 0):
            state.count[state.top, other], state.clean[state.top, other] = 0, UNREACHED
    if total == LEVELS:
        return
    labels, count = state.labels[total, item], signed(state.count[total, item])
    place = count
    for slot in range(count):
        known = labels[unsigned(slot)]
        if known.work <= work and known.memory & ~memory == 0:
            return
        if work <= known.work and memory & ~signed(known.memory) == 0:
            place = slot
    if place == _SLOTS:
        place = 0
        for slot in range(1, _SLOTS):
            place = slot if labels[slot].work > labels[place].work else place
        memory &= labels[place].memory
        if labels[place].work <= work:
            labels[place].memory = memory
            return
    label = labels[unsigned(place)]
    label.work, label.memory, label.item, label.slot = work, memory, parent >> 8, parent & 255
    state.count[total, item] = max(count, place + 1)
    if memory == 0:
        state.clean[total, item] = work


@kernel
def _extend_far(state: Record, level: int) -> None:
    reach = state.reach
    for head in range(state.items):
        reach[head] = UNREACHED << _ITEM_BITS
    for tail in range(state.items):
        least, far = UNREACHED, state.far[tail]
        for slot in range(state.count[level, tail]):
            if state.labels[level, tail, slot].work < least:
                least, state.best_slot[tail] = state.labels[level, tail, slot].work, slot
        state.least[level, tail] = least
        if least + state.homeward[tail] <= state.target:
            state.richest[tail] = level
        for head in range(state.items if least < UNREACHED else 0):
            reach[head] = min(reach[head], _narrow((least + far[head]) << _ITEM_BITS | tail))
    for head in range(state.items):
        tail = reach[head] & 2**_ITEM_BITS - 1
        parent = tail << 8 | signed(state.best_slot[tail])
        _record(state, level, head, reach[head] >> _ITEM_BITS, signed(0), parent)


@kernel
def _extend_near(state: Record, level: int) -> None:
    for tail in range(state.items):
        labels, count = state.labels[level, tail], signed(state.count[level, tail])
        for signed_arc in range(state.first[tail], state.first[tail + 1] if count else 0):
            arc = unsigned(signed_arc)
            head, total = state.near_head[arc], level + state.prize[state.near_head[arc]]
            filled = total <= min(state.top, LEVELS - 1)
            most = state.clean[unsigned(total), head] if filled else UNREACHED
            for slot in range(count):
                label = labels[unsigned(slot)]
                work, memory = label.work + state.near_work[arc], state.recall[arc, label.memory]
                if work < most and memory >= 0:
                    parent = tail << 8 | slot
                    _record(state, level, signed(head), signed(work), signed(memory), parent)


@kernel
def _trace(state: Record, last: int) -> None:
    visits, level, item, slot = state.visits[last], state.richest[last], last, 0
    for other in range(state.items):
        visits[other] = 0
    while level and state.labels[level, item, slot].work != state.least[level, item]:
        slot += 1
    while level:
        visits[item] += 1
        label = state.labels[level, item, slot]
        level, item, slot = level - state.prize[item], signed(label.item), signed(label.slot)


@entry(ROUTES)
def collect(state: Record, unused: Ints) -> int:
    """Fill `least` up to `top`, and trace each last item's richest route."""
    state.top = 0
    for item in range(state.items):
        state.richest[item], state.least[0, item] = 0, UNREACHED
        _record(state, signed(0), item, signed(state.outward[item]), signed(0), signed(0))
    level = 1
    while level <= state.top < LEVELS:
        _extend_far(state, signed(level))
        _extend_near(state, signed(level))
        level += 1
    for item in range(state.items):
        _trace(state, item)
    return 0
