"""Lists every set of items that has a tour within a budget, by dynamic programming over paths.

A label is the shortest path through a set to a last item, and labels are extended in the order of
their sets' sizes. The depot as the last item closes a tour. A path is dropped once it cannot get
home, or cannot collect the prizes that are wanted, within the budget.
"""

from portfolio.kernels.bounds.ng_routes import LEVELS, MOST_ITEMS
from portfolio.kernels.native import RESOURCES, Record, entry, kernel, layout, signed
from portfolio.problem.instance import Ints

MOST_LABELS = 2**22
PAUSED, COMPLETE, TOO_MANY = 0, 1, 2

_SLICE = 20_000  # labels that one call extends
_MIX = 0x2545F4914F6CDD1D

_LABEL = layout(work="i8", digest="i8", parent="i4", item="i2", size="i2")
LISTING = layout(
    budget="i8",
    resources="i8",
    demand=("i8", (RESOURCES, MOST_ITEMS)),
    capacity=("i8", RESOURCES),
    room=("i8", RESOURCES),
    prize=("i8", MOST_ITEMS),
    wanted="i8",
    onward=("i8", (LEVELS, MOST_ITEMS)),  # by the prize lacking, the least work from an item home
    name=("i8", MOST_ITEMS),  # random, by item
    visited=("i1", MOST_ITEMS),
    count="i8",
    extended="i8",
    most="i8",
    labels=(_LABEL, MOST_LABELS + MOST_ITEMS),
    rows="i8",  # a power of 2, well above `most`
    table=("i4", 4 * MOST_LABELS),  # labels by their digests. Label 0 is the empty path
)


@kernel
def _all_visited(state: Record, label: int) -> bool:
    while label and state.visited[state.labels[label].item]:
        label = state.labels[label].parent
    return label == 0


@kernel
def _record(state: Record, parent: int, item: int, work: int, digest: int) -> None:
    """Keep the shorter path to this set and item. The parent's items are marked as visited."""
    size, row = state.labels[parent].size + 1, (digest + item) * _MIX >> 32 & state.rows - 1
    while state.table[row]:
        label = state.labels[state.table[row]]
        alike = label.digest == digest and label.item == item and label.size == size
        if alike and _all_visited(state, signed(label.parent)):
            if work < label.work:
                label.work, label.parent = work, parent
            return
        row = row + 1 & state.rows - 1
    label, state.table[row] = state.labels[state.count], state.count
    label.work, label.digest, label.parent, label.item, label.size = (
        work,
        digest,
        parent,
        item,
        size,
    )
    state.count += 1


@kernel
def _visit(state: Record, label: int) -> int:
    """Mark the path's items and work out the room left. Returns the prize that it lacks."""
    lacking = state.wanted
    for resource in range(state.resources):
        state.room[resource] = state.capacity[resource]
    while label:
        item = state.labels[label].item
        state.visited[item], lacking = True, lacking - state.prize[item]
        for resource in range(state.resources):
            state.room[resource] -= state.demand[resource, item]
        label = state.labels[label].parent
    return int(lacking)


@kernel
def _extend(state: Record, work: Ints, parent: int) -> None:
    label, depot, lacking = state.labels[parent], len(work) - 1, _visit(state, parent)
    arcs, digest = work[label.item if parent else depot], label.digest
    if parent and lacking <= 0 and label.work + arcs[depot] <= state.budget:
        _record(state, parent, depot, label.work + arcs[depot], digest)
    for item in range(depot):
        reached = label.work + arcs[item]
        fits = reached + state.onward[max(lacking - state.prize[item], 0), item] <= state.budget
        if fits and not state.visited[item]:
            for resource in range(state.resources):
                fits &= state.demand[resource, item] <= state.room[resource]
            if fits:
                _record(state, parent, item, reached, digest ^ state.name[item])
    for item in range(depot):
        state.visited[item] = False


@entry(LISTING)
def list_more(state: Record, work: Ints) -> int:
    for _ in range(_SLICE):
        if state.extended == state.count:
            return COMPLETE
        if state.count > state.most:
            return TOO_MANY
        if state.labels[state.extended].item < len(work) - 1:
            _extend(state, work, state.extended)
        state.extended += 1
    return PAUSED
