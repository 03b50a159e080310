"""All that one search holds, and what is done to it between runs of moves."""

import math

import numpy as np

from portfolio.kernels.native import COURIERS, SEARCH_NODES, Record, kernel, layout
from portfolio.kernels.search.rewiring import REWIRING
from portfolio.kernels.search.ruin import RUIN
from portfolio.kernels.search.tours import (
    COLUMNS,
    LINKS,
    TOURS,
    count_faults,
    has_cap,
    keep_if_record,
    measure,
    tally,
)
from portfolio.problem.instance import Ints

MOST_MEMBERS = 128
_TARGET_ROUNDS = 6  # of the fixed-point iteration that sets the target

# A half leg is a node's end of a leg: 2 * node towards the previous node, and one more to the next.
WALK = layout(
    directed="i8",
    twin=("i4", (2, 2 * LINKS)),  # in each parent, the other half of the leg
    free=("i1", (2, 2 * LINKS)),  # whether the leg is in that parent alone, and not yet walked
    openings="i8",
    opening=("u2", SEARCH_NODES),  # items that may have a free leg
    steps="i8",
    step=("i4", 2 * LINKS),  # the half leg by which each step leaves
    reached=("i4", (2, SEARCH_NODES)),  # the even and the odd step that leaves an item or the hub
)

LOOP = layout(
    stamp="i8",
    stamped=("i8", LINKS),  # equal to `stamp` on the loop
    count="i8",
    item=("u2", SEARCH_NODES),  # those at which it may be opened
    end_at=("i2", 2 * LINKS),  # the loose end at a half leg, if that end agrees
)

POPULATION = layout(
    members="i8",
    member="i8",  # the one that is to be improved
    directed="f8",  # the chance that two parents' legs are compared with their directions
    walk=WALK,
    loop=LOOP,
    next=("u2", (LINKS, MOST_MEMBERS)),
)

MOST_OFFERED = 10  # of a trip's items, in one exchange of the repacking
_OFFERS = 1 + MOST_OFFERED * (MOST_OFFERED + 1) // 2

OFFERS = layout(
    count="i8",
    first=("i8", _OFFERS),  # each offer's items, or -1
    second=("i8", _OFFERS),
    relief=("f8", (COLUMNS, _OFFERS)),  # what it takes off its own trip
    burden=("f8", (COLUMNS, _OFFERS)),  # what it adds to the other
)

REPACKING = layout(
    tries="i8",
    aim="i8",  # the limit on each tour's length
    base="f8",  # what any length costs, against length above the aim. At 0, lengths do not count
    unit=("f8", COLUMNS),  # one over a typical item's amount, or a typical leg
    risen=("f8", (COLUMNS, COURIERS)),  # by how much each limit's weight is above 1
    rises="i8",  # since the weights last faded
    offers=(OFFERS, 2),
    costs=("f8", _OFFERS),
    moved=("i8", 4),
    was_after=("i8", 4),
)

SEARCH = layout(
    tours=TOURS,
    ruin=RUIN,
    move=REWIRING,
    population=POPULATION,
    repacking=REPACKING,
    batches="i8",
    chains="i8",  # in a batch
    swapped_items="i8",
    aiming="i8",  # whether the target is held
    overloads="f8",
    aim="i8",  # the length that penalised tours are to keep within, unless the limit is less
    too_long="f8",  # the share of the time for which each may pass it
    least_price="f8",
    most_price="f8",
)


@kernel
def float_target(tours: Record) -> None:
    """Set the target so that a unit of length costs the tours above it about 1.

    Where few are above it, it costs each more.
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
def measure_stale(tours: Record, d: Ints) -> None:
    for trip in range(tours.trips):
        if tours.stale[trip]:
            measure(tours, d, trip)


@kernel
def take_stock(tours: Record, d: Ints) -> None:
    """Derive all else from the `next` links, which may have been replaced."""
    measure_stale(tours, d)
    for courier in range(tours.couriers):
        tally(tours, courier)
    count_faults(tours)
    keep_if_record(tours)
