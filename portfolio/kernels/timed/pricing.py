"""The routes of one courier that collect the most of the items' prizes, with time and a load.

They are ng-routes, as in `bounds.ng_routes`, so no tour collects more. Paths are extended in the
order of their durations, which fall into bands. Each item and band keeps a list of unbeaten paths,
the richest first. Those past its width are either dropped, which leaves good routes and no bound,
or merged into the last, which leaves a bound and perhaps no route.

A search that drops nothing can guide the next, from the other end: a path is then of use only if
one of the last search's completes it.
"""

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, signed, unsigned
from portfolio.kernels.timed.view import (
    BARRED,
    MIRROR,
    PLACES,
    VIEW,
    Times,
    finished,
    is_alive,
    leaving,
    pose,
    step,
)
from portfolio.problem.instance import Ints

LABELS = min(2**21, 2**10 * NODES)
_BANDS = 64
_NEIGHBOURS = 8
_UNRESTED = 1 << _NEIGHBOURS
_DONE, _HAS_CHILDREN = 1, 2

_LABEL = layout(
    prize="i8",
    duration="i8",
    ready="i8",
    latest="i8",
    load="i8",
    next="i4",  # in its list
    parent="i4",
    node="i2",
    memory="u2",  # a bit for each neighbour that it may not go to, and one if the break is due
    extended="u1",
    merged="u1",  # whether it, or one that it comes from, stands for several
)
_PATHS = layout(
    labels="i8",
    free="i8",  # the first of those that were dropped before they had children
    first=("i4", (PLACES, _BANDS)),  # by item
    richest=("i8", (PLACES, _BANDS)),  # the most prize in its lists up to this band
    label=(_LABEL, LABELS),
)
PRICING = layout(
    posed=VIEW,
    prize=("i8", PLACES),  # these two are by item
    weight=("i8", PLACES),
    capacity="i8",
    width="i8",
    most_labels="i8",
    merging="i8",
    guided="i8",
    wanted="i8",  # the prize that a guided path must be able to pass
    complete="i8",  # whether no path was dropped
    shortest="i8",  # no route that collects more than is wanted is shorter
    band="i8",  # its length in ticks
    bit=("u2", (PLACES, PLACES)),  # in the first node's memory, for the second
    neighbour=("i8", (PLACES, _NEIGHBOURS)),
    best=("i8", PLACES),  # by last node, the label of the richest route, or -1
    collected=("i8", PLACES),
    visits=("i2", (PLACES, PLACES)),  # of that route, by item
    paths=(_PATHS, 2),  # forwards, and mirrored
)


@kernel
def _find_neighbours(state: Record, view: Record) -> None:
    """The nearest from which a path could come back in time. They are the same when mirrored."""
    for node in range(view.count):
        for other in range(view.count):
            state.bit[node, other] = 0
        for rank in range(_NEIGHBOURS):
            nearest, least = node, (BARRED, 0)
            for other in range(view.count):
                way = view.leg[node, other] + view.leg[other, node], view.item[other]
                if other != node and way < least and not state.bit[node, other]:
                    there = view.opens[node] + view.service[node] + view.leg[node, other]
                    back = view.opens[other] + view.service[other] + view.leg[other, node]
                    if there <= view.closes[other] and back <= view.closes[node]:
                        nearest, least = other, way
            state.neighbour[node, rank] = nearest
            state.bit[node, nearest] = (nearest != node) << rank


@kernel
def _beats(a: Record, b: Record) -> bool:
    """Given that it is no poorer."""
    is_timely = (a.duration <= b.duration) & (a.ready <= b.ready) & (a.latest >= b.latest)
    return bool(is_timely & (a.memory & ~b.memory == 0) & (a.load <= b.load))


@kernel
def _is_beaten(paths: Record, new: Record, item: int, band: int) -> bool:
    while band >= 0 and paths.richest[item, band] >= new.prize:
        index = signed(paths.first[item, band])
        while index >= 0 and paths.label[unsigned(index)].prize >= new.prize:
            if _beats(paths.label[unsigned(index)], new):
                return True
            index = signed(paths.label[unsigned(index)].next)
        band -= 1
    return False


@kernel
def _can_be_completed(state: Record, view: Record, new: Record, node: int) -> bool:
    """By a path of the last search, which has the same item's prize, load and service too."""
    paths, item, service = state.paths[1 - view.mirrored], view.item[node], view.service[node]
    lacking = state.wanted - new.prize + state.prize[item]
    time, room = (
        view.longest - new.duration + service,
        state.capacity - new.load + state.weight[item],
    )
    ready, latest = MIRROR - new.ready + service, MIRROR - new.latest - view.longest
    band, visited = min(time // state.band, _BANDS - 1), new.memory & _UNRESTED - 1
    while band >= 0 and paths.richest[item, band] > lacking:
        index = signed(paths.first[item, band])
        while index >= 0 and paths.label[unsigned(index)].prize > lacking:
            rest = paths.label[unsigned(index)]
            is_timely = (rest.duration <= time) & (rest.ready <= ready) & (rest.latest >= latest)
            if is_timely & (rest.load <= room) & (rest.memory & visited == 0):
                return True
            index = signed(rest.next)
        band -= 1
    return False


@kernel
def _give_up(state: Record, label: Record, last: Record) -> None:
    if state.merging:
        last.duration, last.ready = min(last.duration, label.duration), min(last.ready, label.ready)
        last.latest, last.load = max(last.latest, label.latest), min(last.load, label.load)
        last.memory, last.merged = last.memory & label.memory, 1
        last.extended &= _HAS_CHILDREN
    else:
        state.complete = 0


@kernel
def _enlist(state: Record, paths: Record, index: int, item: int, band: int) -> None:
    """Put the label in its list, and take out those that it beats or pushes past the width."""
    new = paths.label[index]
    before, at, rank = -1, signed(paths.first[item, band]), 0
    while at >= 0 and paths.label[at].prize > new.prize:
        before, at, rank = at, signed(paths.label[at].next), rank + 1
    if before < 0:
        paths.first[item, band] = index
    else:
        paths.label[before].next = index
    new.next, before = at, index
    while at >= 0:
        other = paths.label[at]
        following, is_beaten = signed(other.next), _beats(new, other)
        if is_beaten or rank + 1 >= state.width:
            if not is_beaten:
                _give_up(state, other, paths.label[before])
            paths.label[before].next = following
            if not other.extended:
                other.next, paths.free = paths.free, at
        else:
            before, rank = at, rank + 1
        at = following
    while band < _BANDS and paths.richest[item, band] < new.prize:
        paths.richest[item, band], band = new.prize, band + 1


@kernel
def _last_richer(paths: Record, width: int, prize: int, item: int, band: int) -> int:
    """The last of a list that is full of paths no poorer, or -1."""
    at = signed(paths.first[item, band])
    for _ in range(width - 1):
        if at < 0 or paths.label[at].prize < prize:
            return -1
        at = signed(paths.label[at].next)
    return at if at >= 0 and paths.label[at].prize >= prize else -1


@kernel
def _add(state: Record, view: Record, parent: int, head: int, times: Times, memory: int) -> None:
    paths, item, band = state.paths[view.mirrored], view.item[head], times[0] // state.band
    before, index = paths.label[parent], paths.free if paths.free >= 0 else paths.labels
    prize = before.prize + state.prize[item]
    if not state.complete and _last_richer(paths, state.width, prize, item, band) >= 0:
        return
    if index >= state.most_labels:
        state.complete = 0
        return
    new = paths.label[index]
    new.prize, new.load, new.memory = prize, before.load + state.weight[item], memory
    new.duration, new.ready, new.latest = times
    if state.guided and not _can_be_completed(state, view, new, head):
        return
    if _is_beaten(paths, new, item, band):
        return
    last = _last_richer(paths, state.width, prize, item, band)
    if last >= 0:
        _give_up(state, new, paths.label[last])
        return
    if paths.free >= 0:
        paths.free = new.next
    else:
        paths.labels += 1
    new.parent, new.node, new.extended, new.merged = parent, head, 0, before.merged
    _enlist(state, paths, index, item, band)


@kernel
def _is_hopeless(state: Record, view: Record, label: Record, head: int) -> bool:
    """A quick look at the guide, before the step to the head is worked out."""
    time = view.longest - label.duration - view.leg[label.node, head]
    onward = state.paths[1 - view.mirrored].richest[view.item[head]]
    return bool(time < 0 or label.prize + onward[time // state.band] <= state.wanted)


@kernel
def _extend(state: Record, view: Record, parent: int) -> None:
    label = state.paths[view.mirrored].label[parent]
    tail, label.extended = signed(label.node), _HAS_CHILDREN | _DONE
    times, due = (label.duration, label.ready, label.latest), label.memory >> _NEIGHBOURS
    if tail < view.count and label.prize > min(state.collected[tail], state.wanted):
        length = finished(view, times, tail, 1 - due)
        if label.prize > state.wanted:
            state.shortest = min(state.shortest, length)
        if length < BARRED and label.prize > state.collected[tail]:
            state.best[tail], state.collected[tail] = parent, label.prize
    for head in range(view.count):
        travel, load = view.leg[tail, head], label.load + state.weight[view.item[head]]
        if times[1] + travel > view.closes[head] or load > state.capacity or head == tail:
            continue
        if state.guided and _is_hopeless(state, view, label, head):
            continue
        memory = 0
        if tail < view.count:
            if label.memory & state.bit[tail, head]:
                continue
            memory = signed(state.bit[head, tail])
            for rank in range(_NEIGHBOURS):
                memory |= (label.memory >> rank & 1) * state.bit[head, state.neighbour[tail, rank]]
        for window in range(view.hours[head].count):
            for resting in range(1 + due):
                then = step(view, times, travel, head, window, resting)
                if is_alive(view, then, 1 - due + resting):
                    _add(state, view, parent, head, then, memory | _UNRESTED * (due - resting))


@kernel
def _extend_band(state: Record, view: Record, paths: Record, band: int) -> bool:
    """Whether there was a label to extend. A short leg leads to another of the same band."""
    found = False
    for node in range(view.count):
        index = signed(paths.first[view.item[node], band])
        while index >= 0:
            if not paths.label[index].extended & _DONE:
                _extend(state, view, index)
                found = True
            index = signed(paths.label[index].next)
    return found


@kernel
def _begin(state: Record, view: Record, paths: Record) -> None:
    state.complete, paths.labels, paths.free, state.band = 1, 0, -1, view.longest // _BANDS + 1
    state.shortest = BARRED
    for node in range(view.count):
        state.best[node], state.collected[node] = -1, 0
        for band in range(_BANDS):
            paths.first[view.item[node], band], paths.richest[view.item[node], band] = -1, 0
    for window in range(view.hours[view.count].count):
        for rested in range(0 if view.rest else 1, 2):
            root, times = paths.labels, leaving(view, window, rested)
            label, paths.labels = paths.label[root], root + 1
            label.duration, label.ready, label.latest = times
            label.prize, label.load, label.parent, label.node = 0, 0, -1, view.count
            label.memory, label.merged = _UNRESTED * (1 - rested), 0
            if times[0] >= 0:
                _extend(state, view, root)


@entry(PRICING)
def collect(state: Record, shortest: Ints) -> int:
    """Returns the most that a route collects. Each of the view's items must have a prize."""
    view, paths = state.posed, state.paths[state.posed.mirrored]
    pose(view, shortest, shortest)
    _find_neighbours(state, view)
    _begin(state, view, paths)
    for band in range(_BANDS):
        while _extend_band(state, view, paths, band):
            pass
    most = 0
    for node in range(view.count):
        most, index = max(most, state.collected[node]), state.best[node]
        index = -1 if index >= 0 and paths.label[index].merged else index
        for item in range(view.table.items):
            state.visits[node, item] = 0
        while index >= 0 and paths.label[index].parent >= 0:
            state.visits[node, view.item[paths.label[index].node]] += 1
            index = signed(paths.label[index].parent)
    return most
