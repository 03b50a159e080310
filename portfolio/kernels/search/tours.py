"""The annealing search's state: tours as linked lists, and what they cost.

Courier `c`'s tour runs from node `items + c` to node `items + couriers + c`, both of which stand
at the depot.

A tour costs a little for its length and much, quadratically, for its length above a target. The
target floats below the longest tours, so they are pressed down together and the others give way.
Overload is allowed at a price.
"""

import math

import numpy as np

from portfolio.kernels.native import COURIERS, NODES, Record, kernel, layout, signed, unsigned
from portfolio.problem.instance import Ints

NEIGHBOURS = 64
LINKS = NODES + 2 * COURIERS

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)

TOURS = layout(
    items="i8",
    couriers="i8",
    symmetric="i8",
    random="u8",
    sizes=("i8", LINKS),
    capacity=("i8", COURIERS),
    near_count="i8",
    near=("u2", (NODES, NEIGHBOURS)),  # each node's nearest, the depot among them
    near_gap=("i8", (NODES, NEIGHBOURS)),
    next=("u2", LINKS),
    previous=("u2", LINKS),
    span=("i8", LINKS),  # the distance to the next node
    owner=("i2", LINKS),  # -1 while an item is out
    length=("i8", COURIERS),
    load=("i8", COURIERS),
    # Sums along each tour. They are out of date where `stale` is set.
    stale=("i1", COURIERS),
    place=("i8", LINKS),
    ahead=("i8", LINKS),
    behind=("i8", LINKS),  # the way back from the node to the tour's start
    carried=("i8", LINKS),
    temperature="f8",
    base_weight="f8",
    target="f8",
    longest="i8",  # the courier whose tour was, when the target was set
    focus="f8",  # the chance that a move starts at one of that tour's items
    focus_heat="f8",
    focus_count="i8",
    focus_items=("i8", NODES),
    heat="f8",  # of the current move, as a multiple of the temperature
    stiffness="f8",
    overload_price="f8",
    # A plan is a record if its tours are within `limit` and their total within `total_limit`.
    limit="i8",
    total_limit="i8",
    tidying="i8",
    total="i8",
    faults="i8",  # tours over the limit, plus couriers overloaded
    overloaded="i8",
    records="i8",
    best_next=("u2", LINKS),
)


@kernel
def below(tours: Record, count: int) -> int:
    """A random number from 0 to `count - 1`."""
    tours.random = tours.random * _MULTIPLIER + _INCREMENT
    return int(signed(tours.random >> np.uint64(33)) * count >> 31)


@kernel
def chance(tours: Record, probability: float) -> bool:
    return below(tours, 2**30) < probability * 2**30


@kernel
def tolerance(tours: Record) -> float:
    """How much worse the next move may be, by Metropolis's rule."""
    return float(-tours.heat * tours.temperature * math.log((below(tours, 2**30) + 1) / 2**30))


@kernel
def site(tours: Record, node: int) -> int:
    """The node's row in the matrix."""
    return int(min(unsigned(node), unsigned(tours.items)))


@kernel
def start_of(tours: Record, courier: int) -> int:
    return int(tours.items + courier)


@kernel
def end_of(tours: Record, courier: int) -> int:
    return int(tours.items + tours.couriers + courier)


@kernel
def cost_of(tours: Record, courier: int, length: int, load: int) -> float:
    excess = max(length - tours.target, 0.0)
    overload = max(load - tours.capacity[courier], 0)
    return float(
        tours.base_weight * length + tours.stiffness * excess**2 + tours.overload_price * overload
    )


@kernel
def current_cost(tours: Record, courier: int) -> float:
    return cost_of(tours, courier, tours.length[courier], tours.load[courier])


@kernel
def link(tours: Record, d: Ints, before: int, after: int) -> None:
    tours.next[before], tours.previous[after] = after, before
    tours.span[before] = d[site(tours, before), site(tours, after)]


@kernel
def tally(tours: Record, courier: int, length: int, load: int, sign: int) -> None:
    """Count a tour into the totals, or with a `sign` of -1 out of them."""
    overloaded = load > tours.capacity[courier]
    tours.total += sign * length
    tours.overloaded += sign * overloaded
    tours.faults += sign * overloaded + sign * (length > tours.limit)


@kernel
def recount(tours: Record) -> None:
    tours.total = tours.overloaded = tours.faults = 0
    for courier in range(tours.couriers):
        tally(tours, courier, tours.length[courier], tours.load[courier], 1)


@kernel
def keep_if_record(tours: Record) -> None:
    if tours.faults or tours.total > tours.total_limit:
        return
    for node in range(tours.items + tours.couriers):
        tours.best_next[node] = tours.next[node]
    tours.records += 1
    if tours.tidying:
        tours.total_limit = tours.total - 1
        return
    tours.limit = -1
    for courier in range(tours.couriers):
        tours.limit = max(tours.limit, tours.length[courier] - 1)
    recount(tours)


@kernel
def measure(tours: Record, d: Ints, courier: int) -> None:
    """Derive all else about a tour from its `next` links."""
    node, end = start_of(tours, courier), end_of(tours, courier)
    place = ahead = behind = carried = 0
    tours.owner[node] = courier
    while node != end:
        after = signed(tours.next[node])
        link(tours, d, node, after)
        place, ahead, carried = place + 1, ahead + tours.span[node], carried + tours.sizes[after]
        behind += tours.span[node] if tours.symmetric else d[site(tours, after), site(tours, node)]
        tours.owner[after], tours.place[after], tours.carried[after] = courier, place, carried
        tours.ahead[after], tours.behind[after] = ahead, behind
        node = after
    tours.length[courier], tours.load[courier], tours.stale[courier] = ahead, carried, False


@kernel
def pressed_item(tours: Record) -> int:
    """A random item, more often one of a long or overloaded tour."""
    tours.heat = 1
    if chance(tours, tours.focus):
        tours.heat = tours.focus_heat
        return int(tours.focus_items[below(tours, tours.focus_count)])
    item, rival = below(tours, tours.items), below(tours, tours.items)
    mine, theirs = tours.owner[item], tours.owner[rival]
    if tours.load[theirs] > tours.capacity[theirs]:
        return rival
    return rival if tours.length[mine] < tours.target < tours.length[theirs] else item
