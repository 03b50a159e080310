"""Nagata and Kobayashi's edge assembly crossover, for one member of a population at a time.

A child is the member with one alternating cycle of a partner's legs. It takes the member's place if
it saves more than the population's loss of variety is worth. Variety is the entropy of the legs'
frequencies, and the temperature is its price, so cooling sets how fast the members grow alike.
"""

import math

from portfolio.kernels.native import Record, entry, kernel, signed
from portfolio.kernels.search.cycles import compare, next_cycle
from portfolio.kernels.search.distances import distance
from portfolio.kernels.search.loops import join_a_loop
from portfolio.kernels.search.rewiring import MAX_CUTS, apply, price
from portfolio.kernels.search.state import SEARCH, float_target, take_stock
from portfolio.kernels.search.tours import chance, random_below
from portfolio.problem.instance import Ints

_MOST_CUTS = MAX_CUTS * 3 // 4  # of a cycle: the rest are for its loops
_LEAST_GAIN = 1e-6  # in temperatures


@kernel
def _entropy(count: int) -> float:
    return -count * math.log(count) if count > 0 else 0.0


@kernel
def _entropy_lost(tours: Record, population: Record, one: int, other: int, more: int) -> float:
    """If so many more members had a leg between these two items."""
    if max(one, other) >= tours.items:
        return 0.0
    count = 0
    for member in range(population.members):
        count += (population.next[one, member] == other) | (population.next[other, member] == one)
    return _entropy(count) - _entropy(count + more)


@kernel
def _variety_lost(tours: Record, population: Record, move: Record) -> float:
    lost = 0.0
    for end in range(2 * move.cuts):
        node, mate = move.node[end], move.mate[end]
        if mate != end ^ 1:
            if end & 1:
                lost += _entropy_lost(tours, population, node, move.node[end ^ 1], signed(-1))
            if end < mate:
                lost += _entropy_lost(tours, population, node, move.node[mate], signed(1))
    return lost


@kernel
def _travel_added(tours: Record, move: Record, d: Ints) -> int:
    """Whatever becomes of the loops."""
    added = 0
    for end in range(2 * move.cuts):
        mate = move.mate[end]
        if end < mate:
            tail, head = (mate, end) if end & 1 else (end, mate)
            added += distance(tours, d, tours.site[move.node[tail]], tours.site[move.node[head]])
        added -= 0 if end & 1 else tours.span[move.node[end]]
    return added


@kernel
def _is_better(tours: Record, population: Record, move: Record, d: Ints) -> bool:
    """Joining a loop costs something, so it is tried only while the child is shorter."""
    change = price(tours, move, d)
    while change == math.inf:
        if _travel_added(tours, move, d) > 0:
            return False
        if not join_a_loop(tours, move, population.loop, d, population.walk.directed):
            return False
        change = price(tours, move, d)
    gain = -change / tours.temperature - _LEAST_GAIN
    if gain <= 0:
        return False
    return bool(gain > _variety_lost(tours, population, move))


@entry(SEARCH)
def breed(search: Record, d: Ints) -> int:
    """The current plan must be the member's. Returns how many children took its place."""
    tours, population, adopted = search.tours, search.population, 0
    take_stock(tours, d)
    float_target(tours)
    walk, partner = population.walk, random_below(tours, population.members - 1)
    walk.directed = chance(tours, population.directed)
    compare(tours, walk, population.next[:, partner + (partner >= population.member)])
    while next_cycle(tours, walk, search.move, signed(_MOST_CUTS)):
        if _is_better(tours, population, search.move, d):
            apply(tours, search.move, d)
            float_target(tours)
            adopted += 1
    return adopted
