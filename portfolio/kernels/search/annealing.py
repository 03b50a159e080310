"""Simulated annealing over ruin-and-recreate steps, chains of exchanges and swapped trips."""

import math

from portfolio.kernels.native import Record, entry, kernel, signed
from portfolio.kernels.search.chains import try_chain
from portfolio.kernels.search.distances import WAYS, list_nearest, points_give
from portfolio.kernels.search.long_legs import sample_long_legs
from portfolio.kernels.search.ruin import ruin_and_recreate
from portfolio.kernels.search.state import SEARCH, float_target, measure_stale, take_stock
from portfolio.kernels.search.swaps import try_swap
from portfolio.kernels.search.tours import start_of
from portfolio.problem.instance import Ints

# The ruin-and-recreate steps of a batch, after which the target and the prices are set anew.
_STEPS = 100
_PRICE_FACTOR = 1.05  # the most by which that price changes in a batch
_PENALTIES = 0.01, 1000.0

# A tour gets extra moves once a unit of its length costs more than the first of these, and the
# share of the moves grows by a tenth with each further unit of cost, up to the second.
_FOCUS_FROM, _MOST_FOCUS = 3, 0.35
_FOCUS_HEAT = 1.15  # those moves are hotter by the cost of a unit to this power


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
def _adapt_penalties(search: Record, tours: Record) -> None:
    """Raise the penalty of the tours that pass the aim, and lower that of the others."""
    aim = min(search.aim, tours.limit)
    tours.target = aim - 1 / (2 * tours.stiffness)
    for courier in range(tours.couriers):
        surplus = (tours.length[courier] > aim) - search.too_long
        penalty = tours.penalty[courier] * math.exp(tours.penalty_rate * surplus)
        tours.penalty[courier] = min(max(penalty, _PENALTIES[0]), _PENALTIES[1])


@entry(SEARCH)
def find_neighbours(search: Record, d: Ints) -> int:
    """It also drops the points, if they do not give the matrix."""
    search.tours.by_points = search.tours.by_points and points_give(search.tours, d)
    for way in range(1 if search.tours.symmetric else WAYS):
        list_nearest(search.tours, d, way)
    return 0


@entry(SEARCH)
def anneal(search: Record, d: Ints) -> int:
    tours = search.tours
    take_stock(tours, d)
    sample_long_legs(tours)
    for _ in range(search.batches):
        if tours.penalty_rate:
            _adapt_penalties(search, tours)
        elif not search.aiming and tours.capped < tours.couriers:
            float_target(tours)
            _focus_on_longest(tours)
        overloaded = 0
        for _ in range(_STEPS):
            ruin_and_recreate(tours, search.ruin, d)
            overloaded += tours.overloaded
        measure_stale(tours, d)
        for _ in range(search.chains):
            try_chain(tours, search.move, d)
        swapped = 0
        while swapped < search.swapped_items:
            swapped += try_swap(tours, search.move.new, d)
        surplus = min(overloaded / _STEPS / search.overloads - 1, 1)
        price = tours.overload_price * _PRICE_FACTOR**surplus
        tours.overload_price = min(max(price, search.least_price), search.most_price)
    return 0
