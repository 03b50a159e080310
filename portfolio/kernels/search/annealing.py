"""Simulated annealing over ruin-and-recreate steps, chains of exchanges and swapped trips."""

import math

import numpy as np

from portfolio.kernels.native import FAR, Record, entry, kernel, layout, signed
from portfolio.kernels.search.chains import try_chain
from portfolio.kernels.search.rewiring import REWIRING
from portfolio.kernels.search.ruin import RUIN, ruin_and_recreate
from portfolio.kernels.search.swaps import try_swap
from portfolio.kernels.search.tours import (
    TOURS,
    count_faults,
    has_cap,
    keep_if_record,
    measure,
    start_of,
    tally,
)
from portfolio.problem.instance import Ints

# The ruin-and-recreate steps of a batch, after which the target and the prices are set anew.
_STEPS = 100
_PRICE_FACTOR = 1.05  # the most by which that price changes in a batch
_TARGET_ROUNDS = 6  # of the fixed-point iteration that sets the target

# A tour gets extra moves once a unit of its length costs more than the first of these, and the
# share of the moves grows by a tenth with each further unit of cost, up to the second.
_FOCUS_FROM, _MOST_FOCUS = 3, 0.35
_FOCUS_HEAT = 1.15  # those moves are hotter by the cost of a unit to this power

SEARCH = layout(
    tours=TOURS,
    ruin=RUIN,
    move=REWIRING,
    places="i8",  # the items and the bases
    batches="i8",
    chains="i8",  # in a batch
    swapped_items="i8",
    aiming="i8",  # whether the target is held
    overloads="f8",
    least_price="f8",
    most_price="f8",
)


@entry(SEARCH)
def find_neighbours(search: Record, d: Ints) -> int:
    """The end of open tours is as near to all as can be, and so has none and is none."""
    tours, places = search.tours, search.places
    count = tours.near_count
    for node in range(len(d)):
        near, gaps = tours.near[node], tours.near_gap[node]
        for rank in range(count):
            gaps[rank] = FAR
        for step in range(1, places if node < places else 0):
            other = node + step if node + step < places else node + step - places
            gap = d[node, other] if tours.symmetric else min(d[node, other], d[other, node])
            rank = count - 1
            if gap < gaps[rank]:
                while rank and gaps[rank - 1] > gap:
                    near[rank], gaps[rank] = near[rank - 1], gaps[rank - 1]
                    rank -= 1
                near[rank], gaps[rank] = other, gap
    return 0


@kernel
def _float_target(tours: Record) -> None:
    """Set the target so that a unit of length costs the tours above it about 1.

    Where few are above it, each is pressed harder.
    """
    slack, target = 1 / (2 * tours.stiffness), -np.inf
    for _ in range(_TARGET_ROUNDS):
        above, total = 0, 0.0
        for courier in range(tours.couriers):
            if tours.length[courier] >= target and not has_cap(tours, courier):
                above, total = above + 1, total + tours.length[courier]
        if above:
            target = (total - slack * math.sqrt(above * (tours.couriers - tours.capped))) / above
    tours.target = target
    for courier in range(tours.couriers):
        longer = tours.length[courier] > tours.length[tours.longest]
        if (longer or has_cap(tours, tours.longest)) and not has_cap(tours, courier):
            tours.longest = courier


@kernel
def _focus_on_longest(tours: Record) -> None:
    """Give a tour that stands out from many others more of the moves, and hotter ones.

    A unit of its length weighs so much that it would freeze long before the rest.
    """
    tours.focus_count = 0
    for trip in range(tours.first_trip[tours.longest], tours.first_trip[tours.longest + 1]):
        item = signed(tours.next[start_of(tours, trip)])
        while item < tours.items:
            tours.focus_items[tours.focus_count] = item
            tours.focus_count, item = tours.focus_count + 1, signed(tours.next[item])
    weight = 2 * tours.stiffness * max(tours.length[tours.longest] - tours.target, 0.0)
    tours.focus = min(max(weight - _FOCUS_FROM, 0) / 10, _MOST_FOCUS) if tours.focus_count else 0.0
    tours.focus_heat = weight**_FOCUS_HEAT


@kernel
def _measure_stale(tours: Record, d: Ints) -> None:
    for trip in range(tours.trips):
        if tours.stale[trip]:
            measure(tours, d, trip)


@entry(SEARCH)
def anneal(search: Record, d: Ints) -> int:
    tours = search.tours
    _measure_stale(tours, d)
    for courier in range(tours.couriers):
        tally(tours, courier)
    count_faults(tours)
    keep_if_record(tours)
    for _ in range(search.batches):
        if not search.aiming and tours.capped < tours.couriers:
            _float_target(tours)
            _focus_on_longest(tours)
        overloaded = 0
        for _ in range(_STEPS):
            ruin_and_recreate(tours, search.ruin, d)
            overloaded += tours.overloaded
        _measure_stale(tours, d)
        for _ in range(search.chains):
            try_chain(tours, search.move, d)
        swapped = 0
        while swapped < search.swapped_items:
            swapped += try_swap(tours, search.move.new, d)
        surplus = min(overloaded / _STEPS / search.overloads - 1, 1)
        price = tours.overload_price * _PRICE_FACTOR**surplus
        tours.overload_price = min(max(price, search.least_price), search.most_price)
    return 0
