"""The best order of some items for one courier, or every set of them that has a tour.

Dynamic programming goes through the paths from the start, a layer for each further stop, and keeps
those that no other with the same items beats. A layer that passes its width keeps the most
promising. The search is then a beam search, which may still find a tour but refutes nothing.
"""

from portfolio.kernels.native import NODES, Record, entry, kernel, layout, signed, unsigned
from portfolio.kernels.timed.view import (
    BARRED,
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

LABELS = min(2**23, 2**12 * NODES)
WORDS = 2 * LABELS
"""For the labels' sets, and as many for their loads."""
_SLOTS = LABELS // 2
_RANKS = 256  # among which a layer's labels are sorted when it is thinned
_OVERFILL = 3  # a layer is thinned when it is so many times too wide, and at its end
BITS = 62  # in a word of a set

_LABEL = layout(
    duration="i8",
    ready="i8",
    latest="i8",
    to_do="i8",  # the least that the other items still take
    hashed="i8",
    travel="i8",
    length="i8",  # of its tour, or BARRED
    parent="i4",
    chained="i4",  # the next in its slot of the hash table
    node="i2",
    first="i2",  # the first node that it lacks
    rested="u1",
    beaten="u1",
)
ORDERING = layout(
    posed=VIEW,
    listing="i8",  # whether any set will do, and not only the whole
    by_travel="i8",  # whether a path with less travel is never beaten
    width="i8",
    most_labels="i8",
    complete="i8",  # whether no label was dropped
    labels="i8",
    stops="i8",
    order=("i8", 2 * PLACES),  # the best tour's items, with -1 for a reload
    words="i8",
    loaded="i8",  # the units whose loads are followed
    layer="i8",  # its first label
    cutoff="f8",
    slots="i8",
    entering=("i8", PLACES),  # each leg takes at least its head's part and its tail's
    exiting=("i8", PLACES),
    farthest=("i8", PLACES),
    tally=("i8", _RANKS),
    slot=("i4", _SLOTS),
    label=(_LABEL, LABELS),
    members=("i8", WORDS),
    load=("i8", WORDS),
)


@kernel
def _narrow(view: Record) -> bool:
    """Cut the windows down to what a tour of all the items can use. False if one is left empty."""
    start, end, opens, closes = view.count, view.count + 1, view.opens, view.closes
    for _ in range(2):
        for node in range(view.count):
            outward = view.path[start, node]
            homeward = view.service[node] + view.path[node, end]
            if max(outward, homeward) > view.longest or opens[node] > closes[node]:
                return False
            opens[node] = max(opens[node], opens[start] + outward)
            closes[node] = min(closes[node], closes[end] - homeward)
            closes[start] = min(closes[start], closes[node] - outward)
            opens[start] = max(opens[start], opens[node] + homeward - view.longest)
            closes[end] = min(closes[end], closes[start] + view.longest)
            if opens[start] > closes[start] or opens[end] > closes[end]:
                return False
    return True


@kernel
def _least_leg(view: Record, tail: int, head: int) -> int:
    """From one stop of the tour to the next, perhaps by way of a reload."""
    reloads = view.table.courier[view.courier].reloads
    travel = view.path[tail, head] if reloads else view.leg[tail, head]
    is_late = view.opens[tail] + view.service[tail] + travel > view.closes[head]
    is_idle = tail == view.count and head > view.count
    return BARRED if tail == head or head == view.count or is_late or is_idle else int(travel)


@kernel
def _share_out_legs(state: Record, view: Record) -> int:
    """Returns the sum of all parts and services, or BARRED if that is too long."""
    total = 0
    for head in range(view.count + 2):
        state.entering[head] = BARRED * (head != view.count)
        for tail in range(view.count + 1):
            state.entering[head] = min(state.entering[head], _least_leg(view, tail, head))
        total = min(total + state.entering[head] + view.service[head], BARRED)
    for tail in range(view.count + 1):
        state.exiting[tail], state.farthest[tail] = BARRED, 0
        for head in range(view.count + 2):
            state.farthest[tail] = max(state.farthest[tail], view.path[tail, head])
            if _least_leg(view, tail, head) < BARRED:
                rest = _least_leg(view, tail, head) - state.entering[head]
                state.exiting[tail] = min(state.exiting[tail], rest)
        total = min(total + state.exiting[tail], BARRED)
    return total if total <= view.longest else BARRED


@kernel
def _has(state: Record, index: int, node: int) -> bool:
    word = state.members[unsigned(index * state.words + node // BITS)]
    return bool(word >> node % BITS & 1)


@kernel
def _promise(label: Record, view: Record) -> float:
    return float(label.duration + 2.0 * label.to_do + (label.ready - view.opens[view.count]))


@kernel
def _slot_of(state: Record, label: Record) -> int:
    mixed = (label.hashed + label.node) * 0x2545F4914F6CDD1D
    return int(mixed >> 32 & state.slots - 1)


@kernel
def _beats(state: Record, one: int, other: int) -> bool:
    """Of two with the same items and the same last node."""
    a, b = state.label[one], state.label[other]
    if a.duration > b.duration or a.ready > b.ready or a.latest < b.latest or a.rested < b.rested:
        return False
    for unit in range(state.loaded):
        if state.load[one * state.loaded + unit] > state.load[other * state.loaded + unit]:
            return False
    return bool(not state.by_travel or a.travel <= b.travel)


@kernel
def _thin(state: Record, width: int) -> None:
    """Close up the layer's unbeaten labels, but for the least promising past the width."""
    least, most, count = 1e300, -1e300, 0
    for index in range(state.layer, state.labels):
        if not state.label[index].beaten:
            promise = _promise(state.label[index], state.posed)
            least, most, count = min(least, promise), max(most, promise), count + 1
    last_rank, room, scale = _RANKS, width, (_RANKS - 1) / max(most - least, 1.0)
    if count > width:
        state.complete, last_rank = 0, 0
        for rank in range(_RANKS):
            state.tally[rank] = 0
        for index in range(state.layer, state.labels):
            label = state.label[index]
            if not label.beaten:
                state.tally[int((_promise(label, state.posed) - least) * scale)] += 1
        while state.tally[last_rank] < room:
            room, last_rank = room - state.tally[last_rank], last_rank + 1
        state.cutoff = least + (last_rank + 1) / scale
    kept = state.layer
    for index in range(state.layer, state.labels):
        rank = int((_promise(state.label[index], state.posed) - least) * scale)
        if not state.label[index].beaten and rank <= last_rank and (rank < last_rank or room):
            room -= rank == last_rank
            state.label[kept] = state.label[index]
            for word in range(state.words):
                state.members[kept * state.words + word] = state.members[index * state.words + word]
            for unit in range(state.loaded):
                state.load[kept * state.loaded + unit] = state.load[index * state.loaded + unit]
            kept += 1
    state.labels = kept


@kernel
def _rehash(state: Record) -> None:
    state.slots = 16
    while state.slots < min(4 * (state.labels - state.layer), _SLOTS // 2 + 1):
        state.slots *= 2
    for slot in range(state.slots):
        state.slot[slot] = -1
    for index in range(state.layer, state.labels):
        slot = _slot_of(state, state.label[index])
        state.label[index].chained, state.slot[slot] = state.slot[slot], index


@kernel
def _keep(state: Record) -> None:
    """The label just past the last, unless one of its layer beats it."""
    new = state.labels
    label = state.label[new]
    slot = _slot_of(state, label)
    rival = signed(state.slot[slot])
    while rival >= 0:
        other = state.label[rival]
        is_same = other.hashed == label.hashed and other.node == label.node and not other.beaten
        for word in range(state.words if is_same else 0):
            mine = state.members[new * state.words + word]
            is_same = is_same and state.members[rival * state.words + word] == mine
        if is_same and _beats(state, rival, new):
            return
        other.beaten |= is_same and _beats(state, new, rival)
        rival = signed(other.chained)
    if new + 1 >= state.most_labels:
        state.complete = 0
        return
    label.chained, state.slot[slot], state.labels = state.slot[slot], new, new + 1
    size = state.labels - state.layer
    if size > _OVERFILL * state.width:
        _thin(state, state.width)
    if size > _OVERFILL * state.width or (size > state.slots and 2 * state.slots <= _SLOTS):
        _rehash(state)


@kernel
def _leaves_time(state: Record, view: Record, index: int) -> bool:
    """Whether each other item can still be reached. That may bring its latest departure forward."""
    label, node = state.label[index], signed(state.label[index].node)
    if label.duration + label.to_do > view.longest:
        return False
    label.latest = min(label.latest, view.closes[view.count + 1] - label.to_do - label.duration)
    while label.first < view.count and _has(state, index, signed(label.first)):
        label.first += 1
    horizon = max(label.ready, label.latest + label.duration) + state.farthest[node]
    for other in range(label.first, view.count):
        if not _has(state, index, other):
            if label.ready + view.path[node, other] > view.closes[other]:
                return False
            latest = view.closes[other] - view.path[node, other] - label.duration
            label.latest = min(label.latest, latest)
            if view.closes[other] > horizon:
                break
    label.duration = max(label.duration, label.ready - label.latest)
    return bool(label.ready + label.to_do <= view.closes[view.count + 1])


@kernel
def _add(state: Record, view: Record, parent: int, head: int, times: Times, rested: int) -> None:
    new, before = state.labels, state.label[parent]
    label, is_item = state.label[new], head < view.count
    for unit in range(state.loaded):
        load = state.load[parent * state.loaded + unit] + view.amount[head, unit] if is_item else 0
        if load > view.table.courier[view.courier].capacity[unit]:
            return
        state.load[new * state.loaded + unit] = load
    for word in range(state.words):
        state.members[new * state.words + word] = state.members[parent * state.words + word]
    label.duration, label.ready, label.latest = times
    label.parent, label.node, label.rested, label.beaten = parent, head, rested, 0
    label.first, label.hashed, label.to_do = before.first, before.hashed, 0
    label.travel = before.travel + view.leg[before.node, head]
    if is_item:
        state.members[new * state.words + head // BITS] |= 1 << head % BITS
        label.hashed += (head + 1) * 0x1E3779B97F4A7C15 * (head + 0x3F58476D1CE4E5B9) >> 7
    if is_item and not state.listing:
        stop = state.label[before.parent] if before.node > view.count else before
        done = state.exiting[stop.node] + state.entering[head] + view.service[head]
        label.to_do = stop.to_do - done
        if not _leaves_time(state, view, new):
            return
    if _promise(label, view) <= state.cutoff:
        _keep(state)


@kernel
def _extend(state: Record, view: Record, parents: int, first_head: int, last_head: int) -> None:
    """Make a layer from the labels since `parents`, with the heads from the first to the last."""
    state.layer, state.cutoff = state.labels, 1e300
    _rehash(state)
    for parent in range(parents, state.layer):
        label = state.label[parent]
        times, rested = (label.duration, label.ready, label.latest), signed(label.rested)
        for head in range(max(first_head, label.first), last_head + 1):
            travel = view.leg[label.node, head]
            if label.ready + travel > view.closes[head]:
                continue
            if head < view.count and _has(state, parent, head):
                continue
            if head < view.count and head != label.first and not state.listing:
                onward = view.service[head] + view.path[head, label.first]
                if view.opens[head] + onward > view.closes[label.first]:
                    continue
            for window in range(view.hours[head].count):
                for resting in range(2 - rested):
                    then = step(view, times, travel, head, window, resting)
                    if is_alive(view, then, rested + resting):
                        _add(state, view, parent, head, then, rested + resting)
        if state.listing and not state.complete:
            return
    _thin(state, state.width)


@kernel
def _begin(state: Record, view: Record, to_do: int) -> None:
    state.labels = 0
    for window in range(view.hours[view.count].count):
        for rested in range(0 if view.rest else 1, 2):
            label, new = state.label[state.labels], state.labels
            label.duration, label.ready, label.latest = leaving(view, window, rested)
            label.to_do, label.node, label.rested, label.parent = to_do, view.count, rested, -1
            label.hashed = label.travel = label.first = label.beaten = 0
            for word in range(state.words):
                state.members[new * state.words + word] = 0
            for unit in range(state.loaded):
                state.load[new * state.loaded + unit] = 0
            state.labels += label.duration >= 0


@kernel
def _finish(state: Record, view: Record, first: int) -> int:
    """Take the labels from this one on to the end. Returns the best, or -1."""
    best, least = -1, (BARRED, 0)
    for index in range(first, state.labels):
        label = state.label[index]
        times = label.duration, label.ready, label.latest
        label.length = finished(view, times, signed(label.node), signed(label.rested))
        if label.length < BARRED:
            label.travel += view.leg[label.node, view.count + 1]
            if (label.length, label.travel) < least:
                best, least = index, (label.length, label.travel)
    return best


@entry(ORDERING)
def arrange(state: Record, d: Ints, paths: Ints) -> int:
    """Returns the label of the best tour, or -1. Without a reload, the caller checks the loads."""
    view, driver = state.posed, state.posed.table.courier[state.posed.courier]
    pose(view, d, paths)
    state.complete, state.words, state.labels, to_do = 1, view.count // BITS + 1, 0, 0
    state.loaded = view.table.units if driver.reloads or state.listing else 0
    if not state.listing:
        to_do = _share_out_legs(state, view) if _narrow(view) else BARRED
    if to_do == BARRED:
        return -1
    _begin(state, view, to_do)
    parents, empty = 0, state.labels
    if driver.reloads and view.mirrored:  # a reload may be a shortcut to the end
        _extend(state, view, signed(0), view.count + 2, view.count + 2)
        empty = state.labels
    for _ in range(min(view.count, driver.max_stops)):
        following = state.labels
        _extend(state, view, parents, signed(0), view.count - 1)
        parents = following
        if driver.reloads:
            _extend(state, view, parents, view.count + 2, view.count + 2)
    best, state.stops = _finish(state, view, empty if state.listing else parents), 0
    index = best
    while index >= 0 and state.label[index].parent >= 0:
        node = state.label[index].node
        state.order[state.stops] = view.item[node] if node < view.count else -1
        state.stops, index = state.stops + 1, signed(state.label[index].parent)
    return best
