"""Looks for sets of items whose cuts a fractional plan breaks.

Sets are grown an item at a time, always by the one that the plan ties most to them, and each set
along the way is tried. Floating point only chooses sets: what a cut demands is found in integers.
"""

from portfolio.kernels.bounds.passages import PASSAGES, fewest_passages
from portfolio.kernels.native import NODES, RESOURCES, Record, entry, kernel, layout, signed
from portfolio.problem.instance import Ints

CROSSING, LENGTH, ROUNDED, BLOSSOM, PARTITION = 0, 1, 2, 3, 4
"""The kinds of cut. The last is not found here."""
MOST_FOUND = 1024
MOST_ENDS = 32 * NODES

_BROKEN = 0.02  # by less than this, in crossings, a cut is not worth its row
_ROUNDING = 0.2  # the same for a cut that takes a bound of Held and Karp's to find
_FILLED = 0.9  # the share of their budgets that the plan's passages must use for that to be tried
_FAILURES = 2**16
_MIX = 0x2545F4914F6CDD1D

SEPARATION = layout(
    passages=PASSAGES,
    items="i8",
    trips="i8",
    most_rounded="i8",  # the most passages that a bound of Held and Karp's is to refute
    resources="i8",
    demand=("i8", (RESOURCES, NODES)),
    holds=("i8", (RESOURCES, NODES)),
    load=("i8", RESOURCES),
    first=("i8", NODES),  # each node's first end of an arc of the plan
    other=("i8", MOST_ENDS),
    value=("f8", MOST_ENDS),
    inner=("f8", MOST_ENDS),  # the arc's value times its work
    outer=("f8", MOST_ENDS),  # and times the way between the depot and the other end
    own=("f8", MOST_ENDS),  # and times the way between the depot and this end
    seed="i8",  # where the sets start. From the depot, they are the items not yet taken
    odd="i8",  # whether to look for blossoms
    tie=("f8", NODES),  # starts as each item's bias
    order=("i8", NODES),
    inside=("i1", NODES),
    name=("i8", NODES),  # random, by item
    digest=("i8", NODES),  # this and the next two are by the set's size
    crossing=("f8", NODES),
    span=("f8", NODES),  # the work of the plan's passages, with their ways
    worth=("i8", NODES),
    asked=("i8", 2),  # a number of items, and of passages: see `price_passages`
    failures=("i8", _FAILURES),
    found="i8",
    found_kind=("i8", MOST_FOUND),
    found_passages=("i8", MOST_FOUND),
    found_set=("i1", (MOST_FOUND, NODES)),
)


@kernel
def _grow(state: Record) -> int:
    """Fill `order`, and return its length. A blossom's handle grows on fractional arcs only."""
    items, node, count = state.items, state.seed, 0
    backwards = node == items
    while True:
        state.tie[node] = -1e9
        if node < items:
            state.order[items - 1 - count if backwards else count], count = node, count + 1
        for end in range(state.first[node], state.first[node + 1]):
            value = state.value[end]
            state.tie[state.other[end]] += min(value, 1 - value) if state.odd else value
        most = _BROKEN if state.odd else -1e6
        node = items
        for item in range(items):
            if state.tie[item] > most:
                node, most = item, state.tie[item]
        if node == items:
            return count


@kernel
def _report(state: Record, kind: int, count: int, passages: int) -> None:
    if count and state.found < MOST_FOUND:
        members = state.found_set[state.found]
        for node in range(state.items + 1):
            members[node] = False
        for place in range(count):
            members[state.order[place]] = True
        state.found_kind[state.found], state.found_passages[state.found] = kind, passages
        state.found += 1


@kernel
def _try_blossoms(state: Record, count: int) -> None:
    """The teeth are the border's arcs between items that are above a half."""
    slack, teeth, least, best = 0.0, 0, 1 - _BROKEN, 0
    for place in range(count):
        item = state.order[place]
        state.inside[item] = True
        for end in range(state.first[item], state.first[item + 1]):
            value, sign = state.value[end], -1 if state.inside[state.other[end]] else 1
            tooth = value > 0.5 and state.other[end] < state.items
            slack, teeth = slack + sign * (1 - value if tooth else value), teeth + sign * tooth
        if teeth & 1 and slack < least - 1e-6:
            least, best = slack, place + 1
    _report(state, signed(BLOSSOM), signed(best), signed(0))


@kernel
def _trips_to_hold(state: Record, item: int, trips: int) -> int:
    for resource in range(state.resources):
        state.load[resource] += state.demand[resource, item]
        while trips <= state.trips and state.holds[resource, trips] < state.load[resource]:
            trips += 1
    return trips


@kernel
def _try_loads_and_lengths(state: Record) -> None:
    crossing, span, digest, trips = 0.0, 0.0, state.passages.budget, signed(1)
    by_load, by_length, load_size, length_size, load_trips = _BROKEN, _BROKEN, 0, 0, trips
    for resource in range(state.resources):
        state.load[resource] = 0
    for size in range(1, state.items + 1):
        item = state.order[size - 1]
        state.inside[item], digest = True, digest ^ state.name[item]
        for end in range(state.first[item], state.first[item + 1]):
            if state.inside[state.other[end]]:
                crossing, span = crossing - state.value[end], span - state.own[end]
            else:
                crossing += state.value[end]
                span += state.inner[end] + state.outer[end]
        state.crossing[size], state.span[size], state.digest[size] = crossing, span, digest
        trips = _trips_to_hold(state, item, trips)
        if 2 * trips - crossing > by_load + 1e-6:
            by_load, load_size, load_trips = 2 * trips - crossing, size, trips
        if 2 * span / max(state.passages.budget, 1) - crossing > by_length:
            by_length, length_size = 2 * span / max(state.passages.budget, 1) - crossing, size
    _report(state, signed(CROSSING), signed(load_size), load_trips)
    _report(state, signed(LENGTH), signed(length_size), signed(0))


@kernel
def _needs(state: Record, work: Ints, size: int, passages: int) -> bool:
    """Whether the set is shown to need so many passages. A failure is not tried again."""
    digest = (state.digest[size] + passages) * _MIX
    row = digest >> 32 & _FAILURES - 1
    if state.failures[row] != digest:
        if fewest_passages(state.passages, work, state.order, size, passages) >= passages:
            return True
        state.failures[row] = digest
    return False


@kernel
def _try_rounding(state: Record, work: Ints, passages: int) -> None:
    """Find the set with the fewest crossings that needs so many passages, by bisection."""
    count, least = 0, 2 * passages - _ROUNDING
    for size in range(state.items, 0, -1):
        filled = state.span[size] > _FILLED * (passages - 1) * state.passages.budget
        if filled and state.crossing[size] < least:
            state.worth[count], count, least = size, count + 1, state.crossing[size] - _BROKEN
    shown, failed = -1, count
    while shown + 1 < failed:
        middle = (shown + failed) // 2 if shown >= 0 else 0
        if _needs(state, work, state.worth[middle], passages):
            shown = middle
        else:
            failed = middle
    if shown >= 0:
        _report(state, signed(ROUNDED), state.worth[shown], passages)


@entry(SEPARATION)
def separate(state: Record, work: Ints) -> int:
    """Add what one chain of sets gives to those found."""
    count = _grow(state)
    for node in range(state.items + 1):
        state.inside[node] = False
    if state.odd:
        _try_blossoms(state, signed(count))
        return 0
    _try_loads_and_lengths(state)
    for passages in range(2, state.most_rounded + 2):
        _try_rounding(state, work, passages)
    return 0


@entry(SEPARATION)
def price_passages(state: Record, work: Ints) -> int:
    """Whether so many items of `order` need more passages. If so, the last prices show it."""
    count, passages = state.asked[0], state.asked[1]
    return signed(
        fewest_passages(state.passages, work, state.order, count, passages + 1) > passages
    )
