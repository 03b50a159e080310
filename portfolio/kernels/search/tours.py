"""The search's state: trips as linked lists, and what their couriers cost.

A courier has one trip, or several if it may reload. Its first leads from its start to its end, and
the others back to its start. Trip `t` runs from node `items + t` to node `items + trips + t`; these
two are its terminals.

A courier costs a little for its length and much, quadratically, for its length above a target. The
target floats below the longest tours, so they come down together and the others give way.
Or it is held below an aim, and each courier's penalty rises for as long as it is too long.
Overload and too many stops are allowed at a price. A missing skill never is. A courier with a cap
knows no target: it may have any length up to its cap, and none above.
"""

import math

import numpy as np

from portfolio.kernels.native import (
    COURIERS,
    SEARCH_NODES,
    Record,
    kernel,
    layout,
    signed,
    unsigned,
)
from portfolio.kernels.search.distances import DISTANCES, distance
from portfolio.problem.instance import Ints

TRIPS = SEARCH_NODES + COURIERS
LONG_LEGS = 512
LINKS = SEARCH_NODES + 2 * TRIPS

# What is summed along a trip. An instance with no feature has only the first two columns.
TRAVEL, SIZE, SERVICE, STOPS, MORE_SIZES, COLUMNS = 0, 1, 2, 3, 4, 7

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_WALL = 1e9  # what a unit of length costs above a cap
_LAST_TRIP = 0.2  # the chance that `some_trip` gives the one that leads to the courier's end
_EMPTY_TRIP = 0.3  # the chance that it otherwise looks for an empty one

TOURS = layout(
    **DISTANCES,
    items="i8",
    couriers="i8",
    trips="i8",
    columns="i8",
    plain="i8",  # whether the instance has no feature
    picky="i8",  # whether an item needs a skill
    closed="i8",  # the travel from which a tour has a closed road
    random="u8",
    site=("u2", LINKS),  # each node's row in the matrix
    amount=("i8", (COLUMNS, LINKS)),  # what each node adds to a column, TRAVEL apart
    remoteness=("i8", SEARCH_NODES),  # the distance from the nearest start
    # The couriers.
    capacity=("i8", (COLUMNS, COURIERS)),
    weight=("f8", COLUMNS),  # of a unit too much, against one of SIZE
    kind=("i8", COURIERS),  # as `Instance.kind_of`, but shared by none that reload
    speed_above=("i8", COURIERS),  # the speed's numerator
    speed_below=("i8", COURIERS),
    pace=("f8", COURIERS),  # 1 / speed
    skilled=("i1", (COURIERS, SEARCH_NODES)),
    first_trip=("i8", COURIERS + 1),
    driver=("u2", TRIPS),
    first_based=("i8", COURIERS + 2),  # for each base, where its couriers begin in `based`
    based=("i8", COURIERS),
    # The plan.
    next=("u2", LINKS),
    previous=("u2", LINKS),
    span=("i8", LINKS),  # the distance to the next node
    owner=("i2", LINKS),  # the trip, or -1 while an item is out
    sums=("i8", (COLUMNS, TRIPS)),
    totals=("i8", (COLUMNS, COURIERS)),  # over a courier's trips; of sizes, only the overloads
    # Sums up to each node of a trip. They are out of date where `stale` is set.
    stale=("i1", TRIPS),
    place=("i8", LINKS),
    ahead=("i8", (COLUMNS, LINKS)),
    behind=("i8", LINKS),  # the travel back from the node to the trip's start
    # The costs.
    temperature="f8",
    base_weight="f8",
    target="f8",
    stiffness="f8",
    penalty=("f8", COURIERS),  # multiplies what a courier's excess costs
    penalty_rate="f8",  # by how much a batch may change its logarithm, or 0
    overload_price="f8",
    capped="i8",  # how many couriers have a cap
    cap=("i8", COURIERS),  # or -1
    longest="i8",  # the courier whose tour was, when the target was set
    focus="f8",  # the chance that a move starts at one of that courier's items
    focus_heat="f8",
    focus_count="i8",
    focus_items=("i8", SEARCH_NODES),
    long_leg=("u2", LONG_LEGS),  # see `long_legs`
    heat="f8",  # of the current move, as a multiple of the temperature
    # The couriers as `tally` last counted them, which between two moves is as they are.
    length=("i8", COURIERS),
    is_overloaded=("i1", COURIERS),
    total="i8",
    overloaded="i8",
    faults="i8",  # tours over the limit, plus couriers overloaded
    # A record keeps each tour within its cap, or else `limit`, and the total within `total_limit`.
    # It lowers `limit` or, where every courier has a cap, `total_limit`.
    limit="i8",
    total_limit="i8",
    records="i8",
    best_next=("u2", LINKS),
)


@kernel
def random_below(tours: Record, count: int) -> int:
    """A random number from 0 to `count - 1`, by Knuth's linear congruential generator."""
    tours.random = tours.random * _MULTIPLIER + _INCREMENT
    return int(signed(tours.random >> np.uint64(33)) * count >> 31)


@kernel
def chance(tours: Record, probability: float) -> bool:
    return random_below(tours, 2**30) < probability * 2**30


@kernel
def tolerance(tours: Record) -> float:
    """How much worse the next move may be, by Metropolis's rule."""
    draw = (random_below(tours, 2**30) + 1) / 2**30
    return float(-tours.heat * tours.temperature * math.log(draw))


@kernel
def start_of(tours: Record, trip: int) -> int:
    return int(tours.items + trip)


@kernel
def end_of(tours: Record, trip: int) -> int:
    return int(tours.items + tours.trips + trip)


@kernel
def some_trip(tours: Record, courier: int) -> int:
    """One of the courier's trips, at random. Most are empty, so those are not drawn evenly."""
    first = tours.first_trip[courier]
    count = tours.first_trip[courier + 1] - first
    if count == 1 or chance(tours, _LAST_TRIP):
        return int(first)
    empty, slot = chance(tours, _EMPTY_TRIP), random_below(tours, count)
    for _ in range(count):
        if (tours.sums[STOPS, first + slot] == 0) == empty:
            break
        slot = slot + 1 if slot + 1 < count else 0
    return int(first + slot)


@kernel
def add(tours: Record, trip: int, column: int, amount: int) -> None:
    """Change one of a trip's sums, and its courier's total with it."""
    courier, before = tours.driver[trip], tours.sums[column, trip]
    tours.sums[column, trip] = before + amount
    if column == SIZE or column >= MORE_SIZES:
        room = tours.capacity[column, courier] - before
        amount = max(amount - room, 0) - max(-room, 0)
    tours.totals[column, courier] += amount


@kernel
def overload_of(tours: Record, courier: int) -> float:
    """How far the courier is over all of its limits, in units of SIZE."""
    overload = float(tours.totals[SIZE, courier])
    if not tours.plain:
        stops = tours.totals[STOPS, courier] - tours.capacity[STOPS, courier]
        overload += tours.weight[STOPS] * max(stops, 0)
        for column in range(MORE_SIZES, tours.columns):
            overload += tours.weight[column] * tours.totals[column, courier]
    return overload


@kernel
def unrounded_length(tours: Record, courier: int) -> float:
    if tours.plain:
        return float(tours.totals[TRAVEL, courier])
    driving = tours.totals[TRAVEL, courier] * tours.pace[courier]
    return float(driving + tours.totals[SERVICE, courier]) if tours.totals[STOPS, courier] else 0.0


@kernel
def has_cap(tours: Record, courier: int) -> bool:
    return bool(tours.capped and tours.cap[courier] >= 0)


@kernel
def _limit_of(tours: Record, courier: int) -> int:
    return int(tours.cap[courier] if has_cap(tours, courier) else tours.limit)


@kernel
def length_cost(tours: Record, courier: int, length: float) -> float:
    if has_cap(tours, courier):
        return float(tours.base_weight * length + _WALL * max(length - tours.cap[courier], 0.0))
    excess = max(length - tours.target, 0.0)
    penalty = tours.penalty[courier] * tours.stiffness * excess * excess
    return float(tours.base_weight * length + penalty)


@kernel
def cost_of(tours: Record, courier: int) -> float:
    overload = tours.overload_price * overload_of(tours, courier)
    return float(length_cost(tours, courier, unrounded_length(tours, courier)) + overload)


@kernel
def link(tours: Record, d: Ints, before: int, after: int) -> None:
    tours.next[before], tours.previous[after] = after, before
    tours.span[before] = distance(tours, d, tours.site[before], tours.site[after])


@kernel
def _length(tours: Record, courier: int) -> int:
    """As `Kind.length`."""
    travel = tours.totals[TRAVEL, courier]
    if tours.plain:
        return int(travel)
    if travel < tours.closed:
        above = tours.speed_above[courier]
        travel = (travel * tours.speed_below[courier] + above - 1) // above
    return int(travel + tours.totals[SERVICE, courier]) if tours.totals[STOPS, courier] else 0


@kernel
def tally(tours: Record, courier: int) -> None:
    """Bring the counts up to date with a courier that a move has changed."""
    length, overloaded = _length(tours, courier), overload_of(tours, courier) > 0
    more = signed(overloaded) - tours.is_overloaded[courier]
    tours.total += length - tours.length[courier]
    tours.overloaded += more
    limit = _limit_of(tours, courier)
    tours.faults += more + signed(length > limit) - (tours.length[courier] > limit)
    tours.length[courier], tours.is_overloaded[courier] = length, overloaded


@kernel
def count_faults(tours: Record) -> None:
    """To be called when the limit has changed."""
    tours.faults = tours.overloaded
    for courier in range(tours.couriers):
        tours.faults += tours.length[courier] > _limit_of(tours, courier)


@kernel
def keep_if_record(tours: Record) -> None:
    if tours.faults or tours.total > tours.total_limit:
        return
    for node in range(tours.items + tours.trips):
        tours.best_next[node] = tours.next[node]
    tours.records += 1
    if tours.capped == tours.couriers:
        tours.total_limit = tours.total - 1
        return
    tours.limit = -1
    for courier in range(tours.couriers):
        if not has_cap(tours, courier):
            tours.limit = max(tours.limit, tours.length[courier] - 1)
    count_faults(tours)


@kernel
def measure(tours: Record, d: Ints, trip: int) -> None:
    """Derive all else about a trip from its `next` links."""
    node, end = start_of(tours, trip), end_of(tours, trip)
    place = travel = behind = load = 0
    tours.owner[node] = trip
    while node != end:
        after = signed(tours.next[node])
        link(tours, d, node, after)
        span = tours.span[node]
        place, travel, load = place + 1, travel + span, load + tours.amount[SIZE, after]
        behind += (
            span if tours.symmetric else distance(tours, d, tours.site[after], tours.site[node])
        )
        tours.owner[after], tours.place[after], tours.behind[after] = trip, place, behind
        tours.ahead[TRAVEL, after], tours.ahead[SIZE, after] = travel, load
        for column in range(SERVICE, tours.columns):
            tours.ahead[column, after] = tours.ahead[column, node] + tours.amount[column, after]
        node = after
    for column in range(tours.columns):
        add(tours, trip, column, tours.ahead[column, end] - tours.sums[column, trip])
    tours.stale[trip] = False


@kernel
def biased_item(tours: Record) -> int:
    """A random item, more often one of a long or overloaded tour. It also sets the move's heat."""
    tours.heat = 1
    if chance(tours, tours.focus):
        tours.heat = tours.focus_heat
        return int(tours.focus_items[random_below(tours, tours.focus_count)])
    item, rival = random_below(tours, tours.items), random_below(tours, tours.items)
    mine, theirs = (
        tours.driver[unsigned(tours.owner[item])],
        tours.driver[unsigned(tours.owner[rival])],
    )
    if tours.is_overloaded[theirs]:
        return rival
    if has_cap(tours, mine) or has_cap(tours, theirs):
        return rival if has_cap(tours, mine) else item
    return rival if tours.length[mine] < tours.target < tours.length[theirs] else item
