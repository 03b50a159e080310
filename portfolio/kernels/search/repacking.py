"""Repacking, for fleets so full that annealing finds no way back within their limits.

Two trips exchange up to two items each, whichever exchange most lowers a weighted sum of all that
is over a limit. A limit that stays broken gets a heavier weight, as in Morris's breakout method.
A tour's length is one more such limit.
"""

from portfolio.kernels.native import Record, entry, kernel, signed
from portfolio.kernels.search.distances import EITHER_WAY
from portfolio.kernels.search.ruin import detour, put_in, take_out
from portfolio.kernels.search.state import MOST_OFFERED, SEARCH, take_stock
from portfolio.kernels.search.tours import (
    SERVICE,
    SIZE,
    STOPS,
    TRAVEL,
    chance,
    keep_if_record,
    random_below,
    some_trip,
    start_of,
    tally,
    unrounded_length,
)
from portfolio.problem.instance import Ints

_PARTNERS = 12  # that are tried before a trip's weights rise
_NEAR = 0.5  # the chance that a partner is a neighbour's trip, once lengths count
_RISE = 0.5  # of a weight, which starts at 1
_SWEEP, _FADING = 5, 0.9  # after so many rises for each courier, so much is left of them all


@kernel
def _excess(tours: Record, state: Record, trip: int, column: int) -> float:
    """By how much a limit is passed, or below 0 the room, in typical items or legs."""
    courier = tours.driver[trip]
    if column == TRAVEL:
        return float((unrounded_length(tours, courier) - state.aim) * state.unit[TRAVEL])
    held = tours.totals[STOPS, courier] if column == STOPS else tours.sums[column, trip]
    return float((held - tours.capacity[column, courier]) * state.unit[column])


@kernel
def _cost(tours: Record, state: Record, trip: int) -> float:
    cost = 0.0
    for column in range(tours.columns):
        if column != SERVICE:
            excess = _excess(tours, state, trip, column)
            cost += (1 + state.risen[column, tours.driver[trip]]) * max(excess, 0.0)
    return float(cost + state.base * _excess(tours, state, trip, TRAVEL))


@kernel
def _cheapest_place(tours: Record, d: Ints, item: int, trip: int) -> int:
    best = start_of(tours, trip)
    least, node = detour(tours, d, item, best), signed(tours.next[best])
    while node < tours.items:
        added = detour(tours, d, item, node)
        if added < least:
            least, best = added, node
        node = signed(tours.next[node])
    return best


@kernel
def _offer(tours: Record, state: Record, offers: Record, d: Ints, trip: int, other: int) -> None:
    """List what the trip can give the other: nothing, or one or two of a sample of its items."""
    giver, taker = tours.driver[trip], tours.driver[other]
    seen, node = 0, signed(tours.next[start_of(tours, trip)])
    while node < tours.items:
        if not tours.picky or tours.skilled[taker, node]:
            seen += 1
            place = seen if seen <= MOST_OFFERED else 1 + random_below(tours, seen)
            if place <= MOST_OFFERED:
                offers.first[place] = node
        node = signed(tours.next[node])
    singles = min(seen, MOST_OFFERED)
    offers.first[0] = -1
    for place in range(singles + 1):
        offers.second[place], item = -1, offers.first[place]
        for column in range(tours.columns):
            amount = tours.amount[column, item] * state.unit[column] if place else 0.0
            offers.relief[column, place] = offers.burden[column, place] = amount
        if place and state.base:
            before = signed(tours.previous[item])
            take_out(tours, d, item)
            saved = detour(tours, d, item, before) * tours.pace[giver]
            put_in(tours, d, item, before)
            added = detour(tours, d, item, _cheapest_place(tours, d, item, other))
            service = tours.amount[SERVICE, item]
            offers.relief[TRAVEL, place] = (saved + service) * state.unit[TRAVEL]
            offers.burden[TRAVEL, place] = (added * tours.pace[taker] + service) * state.unit[
                TRAVEL
            ]
    count = singles + 1
    for one in range(1, singles):
        for two in range(one + 1, singles + 1):
            offers.first[count], offers.second[count] = offers.first[one], offers.first[two]
            for column in range(tours.columns):
                offers.relief[column, count] = (
                    offers.relief[column, one] + offers.relief[column, two]
                )
                offers.burden[column, count] = (
                    offers.burden[column, one] + offers.burden[column, two]
                )
            count += 1
    offers.count = count


@kernel
def _price(tours: Record, state: Record, mine: int, trip: int, other: int) -> None:
    """The two trips' cost after the first has given `mine` for each of the other's offers."""
    ours, theirs, costs = state.offers[0], state.offers[1], state.costs
    for k in range(theirs.count):
        costs[k] = 0
    for column in range(0 if state.base else SIZE, tours.columns):
        if column == SERVICE:
            continue
        here = _excess(tours, state, trip, column) - ours.relief[column, mine]
        there = _excess(tours, state, other, column) + ours.burden[column, mine]
        own = 1 + state.risen[column, tours.driver[trip]]
        foreign = 1 + state.risen[column, tours.driver[other]]
        base = state.base if column == TRAVEL else 0.0
        for k in range(theirs.count):
            first, second = here + theirs.burden[column, k], there - theirs.relief[column, k]
            costs[k] += own * max(first, 0.0) + foreign * max(second, 0.0) + base * (first + second)


@kernel
def _exchange(tours: Record, state: Record, d: Ints, trip: int, other: int) -> bool:
    """Make the best exchange, if it gains. Lengths are estimated, so it may be undone."""
    ours, theirs = state.offers[0], state.offers[1]
    _offer(tours, state, ours, d, trip, other)
    _offer(tours, state, theirs, d, other, trip)
    before = _cost(tours, state, trip) + _cost(tours, state, other)
    least, given, taken = before - 1e-9, 0, 0
    for mine in range(1, ours.count):
        _price(tours, state, mine, trip, other)
        for k in range(theirs.count):
            if state.costs[k] < least:
                least, given, taken = state.costs[k], mine, k
    if not given:
        return False
    moved = state.moved
    moved[0], moved[1] = ours.first[given], ours.second[given]
    moved[2], moved[3] = theirs.first[taken], theirs.second[taken]
    for k in range(4):
        if moved[k] >= 0:
            state.was_after[k] = tours.previous[moved[k]]
            take_out(tours, d, moved[k])
    for k in range(4):
        if moved[k] >= 0:
            put_in(
                tours, d, moved[k], _cheapest_place(tours, d, moved[k], trip if k > 1 else other)
            )
    if _cost(tours, state, trip) + _cost(tours, state, other) < before:
        return True
    for k in range(4):
        if moved[k] >= 0:
            take_out(tours, d, moved[k])
    for k in range(3, -1, -1):
        if moved[k] >= 0:
            put_in(tours, d, moved[k], state.was_after[k])
    return False


@kernel
def _partner(tours: Record, state: Record, trip: int) -> int:
    node = signed(tours.next[start_of(tours, trip)])
    if state.base and node < tours.items and chance(tours, _NEAR):
        for _ in range(random_below(tours, tours.items // tours.trips + 1)):
            node = signed(tours.next[node]) if tours.next[node] < tours.items else node
        near = signed(tours.near[EITHER_WAY, node, random_below(tours, tours.near_count)])
        if near < tours.items:
            return signed(tours.owner[near])
    return some_trip(tours, random_below(tours, tours.couriers))


@kernel
def _is_broken(tours: Record, state: Record, courier: int) -> bool:
    return bool(tours.is_overloaded[courier] or tours.length[courier] > state.aim)


@kernel
def _raise_weights(tours: Record, state: Record, trip: int) -> None:
    for column in range(tours.columns):
        if column != SERVICE and _excess(tours, state, trip, column) > 0:
            state.risen[column, tours.driver[trip]] += _RISE
    state.rises += 1
    if state.rises >= _SWEEP * tours.couriers:
        state.rises = 0
        for column in range(tours.columns):
            for courier in range(tours.couriers):
                state.risen[column, courier] *= _FADING


@entry(SEARCH)
def repack(search: Record, d: Ints) -> int:
    """Try `repacking.tries` exchanges. It ends early, with 1, once all keeps within the aim."""
    tours, state = search.tours, search.repacking
    take_stock(tours, d)
    courier, tries, sound = random_below(tours, tours.couriers), 0, 0
    while tries < state.tries and sound < tours.couriers:
        courier = courier + 1 if courier + 1 < tours.couriers else 0
        sound += 1
        if not _is_broken(tours, state, courier):
            continue
        trip, sound = some_trip(tours, courier), 0
        for _ in range(_PARTNERS):
            other, tries = _partner(tours, state, trip), tries + 1
            if tours.driver[other] != courier and _exchange(tours, state, d, trip, other):
                tally(tours, courier)
                tally(tours, signed(tours.driver[other]))
                tours.stale[trip] = tours.stale[other] = True
                keep_if_record(tours)
                break
        else:
            _raise_weights(tours, state, trip)
    return int(sound == tours.couriers)
