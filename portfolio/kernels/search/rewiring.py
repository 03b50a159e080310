"""Any exchange of legs, within or between tours: priced in time independent of their lengths.

A cut is the leg after some node. Cut `k` leaves two loose ends, `2k` before it and `2k + 1` after
it, and `mate` says which ends are joined anew. The tours fall into pieces, which the new tours run
through forwards or backwards.
"""

import math

from portfolio.kernels.native import NODES, Record, kernel, layout, signed
from portfolio.kernels.search.tours import (
    cost_of,
    current_cost,
    end_of,
    keep_if_record,
    measure,
    site,
    start_of,
    tally,
)
from portfolio.problem.instance import Ints

MAX_CUTS = 8
_ENDS = 2 * MAX_CUTS

REWIRING = layout(
    cuts="i8",
    node=("i8", _ENDS),  # at each loose end
    mate=("i8", _ENDS),
    far_end=("i8", _ENDS),  # of the end's piece, or -1 where that is at the depot
    far_node=("i8", _ENDS),
    used=("i1", _ENDS),
    tours="i8",
    courier=("i8", MAX_CUTS),  # by rising capacity
    opening=("i8", MAX_CUTS),  # the new tours by rising load: the end of each one's first piece
    length=("i8", MAX_CUTS),
    load=("i8", MAX_CUTS),
    stops=("u2", NODES),
    stops_end=("i8", MAX_CUTS),
)


@kernel
def _find_pieces(tours: Record, move: Record) -> None:
    for end in range(2 * move.cuts):
        courier = tours.owner[move.node[end]]
        move.far_end[end], move.used[end] = -1, False
        move.far_node[end] = end_of(tours, courier) if end & 1 else start_of(tours, courier)
    for after in range(1, 2 * move.cuts, 2):
        node, nearest = move.node[after], -1
        for before in range(0, 2 * move.cuts, 2):
            other = move.node[before]
            if tours.owner[other] == tours.owner[node] and (
                tours.place[node] <= tours.place[other] < tours.place[move.far_node[after]]
            ):
                nearest, move.far_node[after] = before, other
        if nearest >= 0:
            move.far_end[after], move.far_end[nearest], move.far_node[nearest] = (
                nearest,
                after,
                node,
            )


@kernel
def _piece(tours: Record, first: int, last: int) -> tuple[int, int]:
    """The length and load from one node of a tour to another, either way round."""
    if tours.place[first] <= tours.place[last]:
        load = tours.carried[last] - tours.carried[first] + tours.sizes[first]
        return tours.ahead[last] - tours.ahead[first], load
    load = tours.carried[first] - tours.carried[last] + tours.sizes[last]
    return tours.behind[first] - tours.behind[last], load


@kernel
def _trace(tours: Record, move: Record, d: Ints, opening: int) -> int:
    """Measure the new tour that begins with this end's piece. Returns how many joins it has."""
    length, load = _piece(tours, move.far_node[opening], move.node[opening])
    end, joins = opening, 0
    while end >= 0:
        entered = move.mate[end]
        move.used[end] = move.used[entered] = True
        way, weight = _piece(tours, move.node[entered], move.far_node[entered])
        length += way + d[site(tours, move.node[end]), site(tours, move.node[entered])]
        end, load, joins = move.far_end[entered], load + weight, joins + 1
    at = move.tours
    while at and move.load[at - 1] > load:
        move.opening[at], move.length[at] = move.opening[at - 1], move.length[at - 1]
        move.load[at] = move.load[at - 1]
        at -= 1
    move.opening[at], move.length[at], move.load[at] = opening, length, load
    move.tours += 1
    return joins


@kernel
def _list_couriers(tours: Record, move: Record) -> None:
    count = 0
    for end in range(0, 2 * move.cuts, 2):
        if move.far_end[end] < 0:
            courier, at = tours.owner[move.node[end]], count
            while at and tours.capacity[move.courier[at - 1]] > tours.capacity[courier]:
                move.courier[at] = move.courier[at - 1]
                at -= 1
            move.courier[at], count = courier, count + 1


@kernel
def price(tours: Record, move: Record, d: Ints) -> float:
    """The change in cost, or infinity if some items would be cut off from the depot."""
    _find_pieces(tours, move)
    move.tours = joins = 0
    for side in range(2):  # the tours' starts go first, so that directions are kept
        for end in range(side, 2 * move.cuts, 2):
            if move.far_end[end] < 0 and not move.used[end]:
                joins += _trace(tours, move, d, end)
    if joins < move.cuts:
        return math.inf
    _list_couriers(tours, move)
    change = 0.0
    for tour in range(move.tours):
        courier = move.courier[tour]
        change += cost_of(tours, courier, move.length[tour], move.load[tour])
        change -= current_cost(tours, courier)
    return change


@kernel
def _list_piece(tours: Record, move: Record, first: int, last: int, count: int) -> int:
    forwards = tours.place[first] <= tours.place[last]
    for _ in range(abs(tours.place[last] - tours.place[first]) + 1):
        if first < tours.items:
            move.stops[count], count = first, count + 1
        first = signed(tours.next[first] if forwards else tours.previous[first])
    return count


@kernel
def apply(tours: Record, move: Record, d: Ints) -> None:
    """Carry out the move that was last priced."""
    count = 0
    for tour in range(move.tours):
        end = move.opening[tour]
        count = _list_piece(tours, move, move.far_node[end], move.node[end], count)
        while end >= 0:
            end = move.mate[end]
            count = _list_piece(tours, move, move.node[end], move.far_node[end], count)
            end = move.far_end[end]
        move.stops_end[tour] = count
    for tour in range(move.tours):
        courier = move.courier[tour]
        node = start_of(tours, courier)
        for stop in range(move.stops_end[tour - 1] if tour else 0, move.stops_end[tour]):
            tours.next[node] = move.stops[stop]
            node = signed(move.stops[stop])
        tours.next[node] = end_of(tours, courier)
        tally(tours, courier, tours.length[courier], tours.load[courier], -1)
        measure(tours, d, courier)
        tally(tours, courier, tours.length[courier], tours.load[courier], 1)
    keep_if_record(tours)
