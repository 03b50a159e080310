"""A sample of the plan's legs, drawn by their length.

A long leg passes by items that are no neighbours of its ends, and joins clusters whose items are no
neighbours of each other. Moves that keep to the neighbour lists would never try it.
"""

from portfolio.kernels.native import Record, kernel, signed
from portfolio.kernels.search.tours import LONG_LEGS, random_below


@kernel
def _excess(tours: Record, node: int) -> float:
    """By how much the leg after the node is longer than one to a neighbour."""
    gap = tours.span[node] - tours.enter[tours.site[tours.next[node]]]
    return float(max(gap - tours.short_leg[tours.site[node]], 0.0))


@kernel
def sample_long_legs(tours: Record) -> None:
    total = 0.0
    for node in range(tours.items + tours.trips):
        total += _excess(tours, node)
    ahead, count = total / LONG_LEGS * random_below(tours, 2**20) / 2**20, 0
    for node in range(tours.items + tours.trips):
        ahead -= _excess(tours, node)
        while ahead < 0 and count < LONG_LEGS:
            tours.long_leg[count], count, ahead = node, count + 1, ahead + total / LONG_LEGS
    for rest in range(count, LONG_LEGS):
        tours.long_leg[rest] = random_below(tours, tours.items)


@kernel
def some_long_leg(tours: Record) -> int:
    """The node before it."""
    return signed(tours.long_leg[random_below(tours, LONG_LEGS)])
