"""The records of the search over assignments."""

from portfolio.kernels.native import COURIERS, NODES, RESOURCES, Record, kernel, layout
from portfolio.kernels.prover.oracle import ORACLE
from portfolio.kernels.prover.polish import Ends

GIVEN, DENIED, FORCED, FILTERED = 0, 1, 2, 3
"""The kinds of frame. Only a given item has a branch that is still to be searched."""
STRANDED, MISFIT, TOO_LONG_AS_IT_IS, TOLLS_UNPAID, NO_ROOM = 1, 2, 3, 4, 5
"""The dead ends, with their culprits: an item with no courier left; a courier that its last item
does not fit, or that no further item can save; none; and a resource."""
SHUT = -1.0
"""The detour of a courier that cannot take an item."""
MOST_FILTERS = NODES + COURIERS
_FRAMES = NODES * (COURIERS + 2)

_FRAME = layout(kind="i1", item="i2", courier="i2", detour="f4")
SEARCH = layout(
    limit="i8",
    effort="i8",  # for the verdicts that cannot be put off
    failed="i1",  # the dead end that it is at, or 0
    culprit="i8",
    watched="i1",  # whether it pauses at each
    by_size="i1",  # whether the largest items go first, as suits a proof that they do not fit
    tolled="i1",  # whether the tolls are worth counting
    depth="i8",
    frames=(_FRAME, _FRAMES),
    assigned="i8",
    owner=("i2", NODES),
    options=("i8", NODES),
    detour=("f4", (COURIERS, NODES)),  # the courier's detour for the item, or SHUT
    tour=("i4", (COURIERS, NODES)),
    count=("i8", COURIERS),
    load=("i8", (RESOURCES, COURIERS)),
    service=("i8", COURIERS),
    unfiltered=("i1", COURIERS),
    shortest=("i8", COURIERS),  # no more than the length of the courier's items so far
    owed=("i8", COURIERS),  # the tolls that the others leave to it
    filtered_under=("i8", COURIERS),  # those, and its items' own, at its last filter
    filters="i8",
    saved_shortest=("i8", NODES),
    least_travel=("i8", NODES),  # proved for the tour that each assignment made, or -1
    saved_tour=("i2", (NODES, NODES)),  # by the number of items assigned
    saved_unfiltered=("i1", NODES),
    saved_owed=("i8", MOST_FILTERS),
    saved_detour=("f4", (MOST_FILTERS, NODES)),  # by the number of filters
)
PROVER = layout(
    items="i8",
    couriers="i8",
    resources="i8",
    metric="i8",  # whether the closure is the matrix itself
    closed="i8",  # the travel from which a tour has a closed road
    demand=("i8", (RESOURCES, NODES)),
    service=("i8", NODES),
    capacity=("i8", (RESOURCES, COURIERS)),
    kind=("i8", COURIERS),
    start=("i8", COURIERS),
    end=("i8", COURIERS),
    speed_above=("i8", COURIERS),  # the speed's numerator
    speed_below=("i8", COURIERS),
    toll=("i8", NODES),
    by_toll=("i2", NODES),  # the items, from the least
    by_demand=("i2", (RESOURCES, NODES)),
    relaxed=ORACLE,
    exact=ORACLE,
    trial=("i4", NODES),
    plan=("i4", (COURIERS, NODES)),
    searches=(SEARCH, 2),
    active="i8",
    work="i8",
    work_limit="i8",
)


@kernel
def ends_of(prover: Record, courier: int) -> Ends:
    return prover.start[courier], prover.end[courier]


@kernel
def travel_limit(prover: Record, search: Record, courier: int, more_service: int) -> int:
    """As `Kind.travel_within`, for the courier's items and some further service."""
    left = search.limit - search.service[courier] - more_service
    above, below = prover.speed_above[courier], prover.speed_below[courier]
    if above == below:
        return int(left)
    return int(min(min(left, prover.closed) * above // below, prover.closed - 1))
