"""Simulated annealing over the timed search's steps, under an aim just below the best plan.

An item's price rises for as long as it is left out, until it is worth more than the items that make
room for it. So the hard ones come to be placed first, as in SISR's way to spare vehicles.
"""

import math

from portfolio.kernels.native import Record, entry, kernel, layout, signed
from portfolio.kernels.timed.insertion import insert
from portfolio.kernels.timed.proximity import list_neighbours
from portfolio.kernels.timed.steps import STEPS, take_step
from portfolio.kernels.timed.tours import LINKS, OUT, TOURS, begin_step, price, remeasure
from portfolio.problem.instance import Ints

_STEPS = 100  # in a batch, after which the aim and the prices are set anew
_PRICE_FACTOR = 1.1  # the most by which a price changes in a batch
_MOST_AMBITION = 0.1  # of the best plan's length

LIST, BUILD, ANNEAL = 0, 1, 2
LONGEST, TOTAL, TRAVEL = 0, 1, 2  # the goals: the longest tour that has no cap, or a sum

SEARCH = layout(
    tours=TOURS,
    steps=STEPS,
    task="i8",
    goal="i8",
    batches="i8",
    faults="f8",  # how many tours are late on average, and how many are overloaded
    prices=("f8", (2, 2)),  # the least and the most: of lateness, and of overload
    least_absence_price="f8",
    rise="f8",  # of that price, in a batch
    fading="f8",  # the share of what it has risen that it loses in a batch
    ambition="f8",  # how far the aim lies below the best plan. It doubles when the aim is met
    relenting="f8",  # and shrinks by this factor in a batch
    evenness="f8",  # what a unit of length costs more in a tour at the aim than in an empty one
    known="f8",  # the score of a plan from elsewhere
    records="i8",
    score="f8",
    travel="f8",  # it decides between equal scores
    best_next=("i4", LINKS),
)


@kernel
def _keep_if_record(search: Record, tours: Record) -> None:
    if tours.late or tours.overloaded or tours.absences:
        return
    score = travel = 0.0
    for courier in range(tours.couriers):
        tour = tours.tour[courier]
        travel += tour.driving / tours.table.courier[courier].below
        if search.goal == TOTAL:
            score += tour.length
        elif not tour.capped:
            score = max(score, tour.length)
        if score > search.score:
            return
    if (score, travel) < (search.score, search.travel):
        search.records, search.score, search.travel = search.records + 1, score, travel
        for node in range(2 * tours.items + 3 * tours.couriers):
            search.best_next[node] = tours.node[node].next


@kernel
def _set_costs(search: Record, tours: Record) -> None:
    best = min(search.score, search.known)
    if search.goal == LONGEST and best < math.inf:
        if search.score <= tours.aim:
            search.ambition = 2 * search.ambition + 1
        search.ambition = min(search.ambition * search.relenting, best * _MOST_AMBITION)
        tours.aim = best - max(math.floor(search.ambition), 1)
    tours.square_weight = search.evenness / (2 * max(tours.aim, 1.0))
    for item in range(tours.items):
        risen = tours.absence_price[item] - search.least_absence_price
        tours.absence_price[item] -= search.fading * risen
    for courier in range(tours.couriers):
        price(tours, courier)


@kernel
def _adapted(search: Record, which: int, value: float, faults: int) -> float:
    value *= _PRICE_FACTOR ** min(faults / _STEPS / search.faults - 1, 1.0)
    return float(min(max(value, search.prices[which, 0]), search.prices[which, 1]))


@kernel
def _build(search: Record, tours: Record, d: Ints) -> None:
    """Take in new links, and insert the items that they lack, in the order of `removed`."""
    for courier in range(tours.couriers):
        remeasure(tours, d, courier)
    for index in range(tours.items):
        if index % _STEPS == 0:
            total = 1.0
            for courier in range(tours.couriers):
                total += tours.tour[courier].length
            tours.square_weight = tours.couriers / total if index else 0.0
            for courier in range(tours.couriers):
                price(tours, courier)
        if tours.node[tours.removed[index]].courier == OUT:
            begin_step(tours)
            insert(tours, search.steps.place, d, tours.removed[index])
    _keep_if_record(search, tours)


@entry(SEARCH)
def advance(search: Record, d: Ints) -> int:
    tours = search.tours
    if search.task == LIST:
        list_neighbours(tours, d)
    elif search.task == BUILD:
        _build(search, tours, d)
    for _ in range(search.batches if search.task == ANNEAL else 0):
        _set_costs(search, tours)
        beyond = overloaded = 0
        for _ in range(_STEPS):
            if take_step(tours, search.steps, d):
                _keep_if_record(search, tours)
            for index in range(tours.absences):
                tours.absence_price[tours.absent[index]] += search.rise / _STEPS
            beyond, overloaded = beyond + tours.beyond, overloaded + tours.overloaded
        tours.lateness_price = _adapted(search, signed(0), tours.lateness_price, beyond)
        tours.overload_price = _adapted(search, signed(1), tours.overload_price, overloaded)
    return 0
