"""A bound on the sum of what is left, inside the search over assignments.

An item's toll is what it adds at least to any tour: its service, and its least detour. The items
that are left must pay theirs within the time that the couriers have to spare. What the others
cannot take, a courier owes, and that lowers the limit on its travel.

A certificate's checker must come to the very same numbers.
"""

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.prover.exact_tour import FITS, TOO_LONG
from portfolio.kernels.prover.oracle import judge
from portfolio.kernels.prover.polish import travel_of
from portfolio.kernels.prover.search_state import MOST_FILTERS, SHUT, ends_of
from portfolio.problem.instance import Ints

_EFFORT = 10  # branches to show that a tour is the shortest
_LONG_TOUR = 40  # items, from which that is not tried
_REFILTER = 100  # a courier is filtered again when it owes so small a part of the limit more


@kernel
def bound_tour(prover: Record, search: Record, paths: Ints, courier: int, item: int) -> None:
    """Raise the courier's `shortest`, now that the item has joined it."""
    tour, count, ends = search.tour[courier], search.count[courier], ends_of(prover, courier)
    search.shortest[courier] += prover.toll[item]
    verdict, travel = FITS, signed(0)
    while verdict == FITS and count < _LONG_TOUR:
        travel = travel_of(paths, ends, tour, count)
        verdict = judge(prover.relaxed, paths, ends, tour, count, travel - 1, signed(_EFFORT), True)
    search.least_travel[search.assigned - 1] = travel if verdict == TOO_LONG else -1
    if verdict == TOO_LONG:
        above, below = prover.speed_above[courier], prover.speed_below[courier]
        driving = travel if above == below else -(-min(travel, prover.closed) * below // above)
        search.shortest[courier] = driving + search.service[courier]


@kernel
def _most_items(
    prover: Record, search: Record, courier: int, order: Record, amounts: Record, room: int
) -> int:
    """How many of the items that are open to the courier fit the room, the smallest first."""
    count = 0
    for place in range(prover.items):
        item = order[place]
        if search.owner[item] < 0 and search.detour[courier, item] != SHUT:
            room -= amounts[item]
            if room < 0:
                break
            count += 1
    return count


@kernel
def _common_divisor(one: int, other: int) -> int:
    while other and one != 1:
        one, other = other, one % other
    return one


@kernel
def _most_tolls(prover: Record, search: Record, courier: int) -> int:
    spare = search.limit - search.shortest[courier]
    count = _most_items(prover, search, courier, prover.by_toll, prover.toll, spare)
    for resource in range(prover.resources):
        order, sizes = prover.by_demand[resource], prover.demand[resource]
        room = prover.capacity[resource, courier] - search.load[resource, courier]
        count = min(count, _most_items(prover, search, courier, order, sizes, room))
    tolls = divisor = signed(0)
    for place in range(prover.items - 1, -1, -1):
        item = prover.by_toll[place]
        if search.owner[item] < 0 and search.detour[courier, item] != SHUT:
            tolls, count = tolls + prover.toll[item] * (count > 0), count - 1
            divisor = _common_divisor(divisor, prover.toll[item])
    return int(min(tolls, spare - spare % max(divisor, 1)))


@kernel
def share_tolls(prover: Record, search: Record) -> bool:
    """Work out what each courier owes. False if together they cannot take what is left."""
    spare = 0
    for item in range(prover.items):
        spare -= prover.toll[item] * (search.owner[item] < 0)
    for courier in range(prover.couriers):
        search.owed[courier] = _most_tolls(prover, search, courier)
        spare += search.owed[courier]
    prover.work += 8 * prover.items * prover.couriers
    may_refilter = search.filters + prover.items + 2 * prover.couriers < MOST_FILTERS
    for courier in range(prover.couriers):
        owed = search.owed[courier] = max(search.owed[courier] - spare, 0)
        paid = 0
        for place in range(search.count[courier]):
            paid += prover.toll[search.tour[courier, place]]
        grown = paid + owed - search.filtered_under[courier] > search.limit // _REFILTER
        if grown and owed and search.count[courier] and may_refilter:
            search.unfiltered[courier] = True
        if search.unfiltered[courier]:
            search.filtered_under[courier] = paid + owed
    return spare >= 0
