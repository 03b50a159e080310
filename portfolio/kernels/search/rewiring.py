"""Any exchange of legs, within or between trips: priced in time independent of their lengths.

A cut is the leg after some node. Cut `k` leaves two loose ends, `2k` before it and `2k + 1` after
it, and `mate` says which ends are joined anew. The trips fall into pieces, which the new trips run
through forwards or backwards. Each new trip is then handed to one of the old ones' couriers.
"""

import math

from portfolio.kernels.native import Record, kernel, layout, signed
from portfolio.kernels.search.distances import distance
from portfolio.kernels.search.replacement import (
    MOST_TRIPS,
    REPLACEMENT,
    cost_change,
    replace_trips,
)
from portfolio.kernels.search.tours import LINKS, SERVICE, SIZE, TRAVEL, end_of, start_of
from portfolio.problem.instance import Ints

MAX_CUTS = MOST_TRIPS
_ENDS = 2 * MAX_CUTS

REWIRING = layout(
    new=REPLACEMENT,
    cuts="i8",
    node=("i8", _ENDS),  # at each loose end
    mate=("i8", _ENDS),
    far_end=("i8", _ENDS),  # of the end's piece, or -1 where that is at a terminal
    far_node=("i8", _ENDS),
    on_trip=("i8", _ENDS),  # the new trip that runs through the end, or -1
    order=("i8", MAX_CUTS),  # see `order_of`
    opening=("i8", MAX_CUTS),  # for each new trip, the loose end of its first piece
    closing=("i8", MAX_CUTS),  # and that of its last
    first=("i8", MAX_CUTS),  # its first item, or -1
    last=("i8", MAX_CUTS),
    inner=("i8", MAX_CUTS),  # the travel between those
    old_trip=("i8", MAX_CUTS),
    wanting=("i8", MAX_CUTS),  # each new trip's load or length
    giving=("i8", MAX_CUTS),  # each old one's capacity or length
    in_order=("i8", MAX_CUTS),  # the new trips, the least first
)


@kernel
def order_of(tours: Record, node: int) -> int:
    """A number that rises along each trip, and from one trip to the next."""
    return int(tours.owner[node] * LINKS + tours.place[node])


@kernel
def next_cut(tours: Record, move: Record, node: int) -> int:
    """The first cut from this node on along its trip, or -1."""
    here, beyond, nearest = order_of(tours, node), (tours.owner[node] + 1) * LINKS, -1
    for cut in range(move.cuts):
        if here <= move.order[cut] < beyond:
            beyond, nearest = move.order[cut], cut
    return nearest


@kernel
def _find_pieces(tours: Record, move: Record) -> None:
    for end in range(2 * move.cuts):
        trip = signed(tours.owner[move.node[end]])
        move.far_end[end] = move.on_trip[end] = -1
        move.far_node[end] = end_of(tours, trip) if end & 1 else start_of(tours, trip)
    for after in range(1, 2 * move.cuts, 2):
        before = 2 * next_cut(tours, move, move.node[after])
        if before >= 0:
            move.far_end[after], move.far_end[before] = before, after
            move.far_node[after], move.far_node[before] = move.node[before], move.node[after]


@kernel
def is_cut(move: Record, node: int) -> bool:
    """Whether the leg after this node is."""
    found = False
    for cut in range(move.cuts):
        found |= move.node[2 * cut] == node
    return found


@kernel
def cut_after(tours: Record, move: Record, node: int) -> int:
    """Add a cut. Returns its loose end at this node."""
    end = 2 * move.cuts
    move.node[end], move.node[end + 1] = node, tours.next[node]
    move.order[move.cuts] = order_of(tours, node)
    move.cuts += 1
    return int(end)


@kernel
def join(move: Record, end: int, other: int) -> None:
    move.mate[end], move.mate[other] = other, end


@kernel
def _add_piece(tours: Record, sums: Record, first: int, last: int) -> None:
    """Add the sums from one node of a trip to another, either way round."""
    if tours.place[first] <= tours.place[last]:
        sums[TRAVEL] += tours.ahead[TRAVEL, last] - tours.ahead[TRAVEL, first]
    else:
        sums[TRAVEL] += tours.behind[first] - tours.behind[last]
        first, last = last, first
    sums[SIZE] += tours.ahead[SIZE, last] - tours.ahead[SIZE, first] + tours.amount[SIZE, first]
    for column in range(SERVICE, tours.columns):
        sums[column] += tours.ahead[column, last] - tours.ahead[column, first]
        sums[column] += tours.amount[column, first]


@kernel
def _trace(tours: Record, move: Record, d: Ints, opening: int) -> int:
    """Measure the new trip that begins with this end's piece. Returns how many joins it has."""
    index, sums = move.new.count, move.new.sums[move.new.count]
    sums[TRAVEL] = sums[SIZE] = 0
    for column in range(SERVICE, tours.columns):
        sums[column] = 0
    _add_piece(tours, sums, move.far_node[opening], move.node[opening])
    end, entered, joins = opening, opening, 0
    while end >= 0:
        entered = move.mate[end]
        move.on_trip[end] = move.on_trip[entered] = index
        sums[TRAVEL] += distance(
            tours, d, tours.site[move.node[end]], tours.site[move.node[entered]]
        )
        _add_piece(tours, sums, move.node[entered], move.far_node[entered])
        end, joins = move.far_end[entered], joins + 1
    move.opening[index], move.closing[index] = opening, entered
    move.new.count += 1
    return joins


@kernel
def _list_old_trips(tours: Record, move: Record) -> bool:
    """Returns whether their couriers are all of one kind."""
    count, alike = 0, True
    for end in range(0, 2 * move.cuts, 2):
        if move.far_end[end] < 0:
            trip = move.old_trip[count] = tours.owner[move.node[end]]
            alike &= tours.kind[tours.driver[trip]] == tours.kind[tours.driver[move.old_trip[0]]]
            count += 1
    return alike


@kernel
def _hand_out_in_order(tours: Record, move: Record, by_length: bool) -> None:
    """The heavier trip to the larger courier, or the longer one to the courier who had the longer.

    The second keeps a tour from escaping its penalty by passing to a courier of the same kind.
    """
    new = move.new
    for index in range(new.count):
        courier = tours.driver[move.old_trip[index]]
        move.wanting[index], move.giving[index] = (
            new.sums[index, SIZE],
            tours.capacity[SIZE, courier],
        )
        if by_length:
            move.wanting[index] = new.sums[index, TRAVEL] * tours.pace[courier]
            move.wanting[index] += 0 if tours.plain else new.sums[index, SERVICE]
            move.giving[index] = tours.length[courier]
    for index in range(new.count):
        move.in_order[_rank(move.wanting, new.count, index)] = index
    for index in range(new.count):
        new.trip[move.in_order[_rank(move.giving, new.count, index)]] = move.old_trip[index]


@kernel
def _rank(values: Record, count: int, index: int) -> int:
    rank = 0
    for other in range(count):
        rank += values[other] < values[index] or (values[other] == values[index] and other < index)
    return rank


@kernel
def _beside_terminal(tours: Record, move: Record, end: int) -> int:
    """The node that the new trip has next to the terminal of this loose end's piece."""
    terminal = move.far_node[end]
    if move.node[end] == terminal:
        return int(move.node[move.mate[end]])
    return int(tours.previous[terminal] if end & 1 else tours.next[terminal])


@kernel
def _hand_out_by_start(tours: Record, move: Record, d: Ints) -> None:
    """Each new trip to the courier whose start it has. Some may have two starts, and some none."""
    new, spare = move.new, 0
    for index in range(new.count):
        opening, closing = move.opening[index], move.closing[index]
        first, last = _beside_terminal(tours, move, opening), _beside_terminal(tours, move, closing)
        move.first[index], move.last[index] = first if first < tours.items else -1, last
        move.inner[index] = new.sums[index, TRAVEL]
        move.inner[index] -= distance(
            tours, d, tours.site[move.far_node[opening]], tours.site[first]
        )
        move.inner[index] -= distance(
            tours, d, tours.site[last], tours.site[move.far_node[closing]]
        )
        if opening & 1:
            while (move.opening[spare] | move.closing[spare]) & 1:
                spare += 1
            opening, spare = move.closing[spare], spare + 1
        new.trip[index] = tours.owner[move.node[opening]]


@kernel
def _price_at_own_bases(tours: Record, move: Record, d: Ints) -> float:
    new = move.new
    for index in range(new.count):
        start = tours.site[start_of(tours, new.trip[index])]
        end = tours.site[end_of(tours, new.trip[index])]
        travel = distance(tours, d, start, end)
        if move.first[index] >= 0:
            travel = (
                distance(tours, d, start, move.first[index])
                + move.inner[index]
                + distance(tours, d, move.last[index], end)
            )
        new.sums[index, TRAVEL] = travel
    return cost_change(tours, new)


@kernel
def price(tours: Record, move: Record, d: Ints) -> float:
    """The change in cost, or infinity if some items would be cut off from the bases."""
    new = move.new
    _find_pieces(tours, move)
    new.count = joins = 0
    for side in range(2):  # the trips' starts go first, so that directions are kept
        for end in range(side, 2 * move.cuts, 2):
            if move.far_end[end] < 0 and move.on_trip[end] < 0:
                joins += _trace(tours, move, d, end)
    if joins < move.cuts:
        return math.inf
    by_length = _list_old_trips(tours, move) and tours.penalty_rate > 0
    if not tours.plain:
        _hand_out_by_start(tours, move, d)
    if tours.plain or by_length:
        _hand_out_in_order(tours, move, by_length)
    if tours.plain:
        return cost_change(tours, new)
    change = _price_at_own_bases(tours, move, d)
    if new.count == 2 and not by_length:
        new.trip[0], new.trip[1] = new.trip[1], new.trip[0]
        swapped = _price_at_own_bases(tours, move, d)
        if swapped < change:
            return swapped
        new.trip[0], new.trip[1] = new.trip[1], new.trip[0]
    return change


@kernel
def _list_piece(tours: Record, new: Record, first: int, last: int, count: int) -> int:
    forwards = tours.place[first] <= tours.place[last]
    for _ in range(abs(tours.place[last] - tours.place[first]) + 1):
        if first < tours.items:
            new.stops[count], count = first, count + 1
        first = signed(tours.next[first] if forwards else tours.previous[first])
    return count


@kernel
def apply(tours: Record, move: Record, d: Ints) -> None:
    """Carry out the move that was last priced."""
    new, count = move.new, signed(0)
    for index in range(new.count):
        end = move.opening[index]
        count = _list_piece(tours, new, move.far_node[end], move.node[end], count)
        while end >= 0:
            end = move.mate[end]
            count = _list_piece(tours, new, move.node[end], move.far_node[end], count)
            end = move.far_end[end]
        new.stops_end[index] = count
    replace_trips(tours, new, d)
