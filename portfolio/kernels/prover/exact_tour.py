"""Decides whether a set has a tour within a limit, by branching on arcs under the 1-tree bound."""

from portfolio.kernels.native import FAR, NODES, Record, kernel, layout
from portfolio.kernels.prover.onetree import (
    DECIDED,
    PRECISION,
    count_excess,
    one_tree,
    priced,
    raise_prices,
    tree_layout,
)
from portfolio.kernels.prover.polish import Ends, copy, travel_of
from portfolio.problem.instance import Ints

UNKNOWN, FITS, TOO_LONG = 0, 1, 2

_PLACES = min(NODES, 5_008)
"""A larger set stays undecided, or the prover's record would pass NumPy's limit of 2 GB."""
_MAX_DEPTH = 30_000
_ROOT_STEPS, _BRANCH_STEPS = 1.5, 0.25  # subgradient steps for each price
_FIRST_PACE, _SLOWING, _PATIENCE = 2.0, 0.7, 3  # Polyak's step, cut after so many without gain
_OVERSHOOT = 0.003
"""Steps aim past the limit, or they would never quite reach it, by this share of `play`."""

EXACT = layout(
    tree=tree_layout(_PLACES),
    symmetric="i8",  # whether the matrix is
    start="i8",
    end="i8",
    limit="i8",
    play="i8",  # the limit, less what any tour pays for having so many arcs
    shift="i8",  # costs are the distances times 2 to this power, rounded down
    nodes=("i8", NODES),  # each place's node in the matrix; the depot's is the end's
    fixed=("i2", (_PLACES, _PLACES)),  # the depth at which an arc was forced, negative if banned
    branch_tail=("i8", _MAX_DEPTH),
    branch_head=("i8", _MAX_DEPTH),
    both_tried=("i1", _MAX_DEPTH),
    neighbours=("i8", NODES),
    found=("i4", NODES),
    last_leave_price=("f8", NODES),  # by node in the matrix: like sets want like prices
    last_enter_price=("f8", NODES),
)


@kernel
def scaled(length: int, shift: int) -> int:
    return length << shift if shift >= 0 else length >> -shift


@kernel
def shift_for(limit: int) -> int:
    shift = PRECISION
    while (limit + 1) >> (PRECISION - shift):
        shift -= 1
    return shift


@kernel
def _load_costs(exact: Record, d: Ints) -> None:
    tree, limit, shift = exact.tree, exact.limit, exact.shift
    for tail in range(tree.count + 1):
        row = d[exact.nodes[tail] if tail < tree.count else exact.start]
        fixed, costs = exact.fixed[tail], tree.cost[tail]
        for head in range(tree.count + 1):
            cost = scaled(min(row[exact.nodes[head]], limit + 1), shift)
            costs[head] = cost + DECIDED * ((fixed[head] < 0) - (fixed[head] > 0))
        if not tree.symmetric:
            for head in range(tree.count + 1):
                tree.cost_back[head, tail] = costs[head]


@kernel
def fix(exact: Record, tail: int, head: int, mark: int) -> None:
    if exact.fixed[tail, head] == 0:
        exact.fixed[tail, head] = mark
        if exact.tree.symmetric:
            exact.fixed[head, tail] = mark


@kernel
def force(exact: Record, tail: int, head: int, depth: int) -> None:
    """Force an arc, and ban those that its ends can then no longer have."""
    fix(exact, tail, head, depth)
    places = exact.tree.count + 1
    if not exact.tree.symmetric:
        fix(exact, head, tail, -depth)
        for other in range(places):
            fix(exact, tail, other, -depth)
            fix(exact, other, head, -depth)
        return
    for end in (tail, head):
        forced = 0
        for other in range(places):
            forced += exact.fixed[end, other] > 0
        if forced == 2:
            for other in range(places):
                fix(exact, end, other, -depth)


@kernel
def free_from(exact: Record, depth: int) -> None:
    for tail in range(exact.tree.count + 1):
        fixed = exact.fixed[tail]
        for head in range(exact.tree.count + 1):
            fixed[head] *= abs(fixed[head]) < depth


@kernel
def _read_tour(exact: Record) -> None:
    """Walk a 1-tree that is a tour. A node's two neighbours are stored as their sum."""
    tree = exact.tree
    for node in range(tree.count + 1):
        exact.neighbours[node] = 0
    for arc in range(tree.count + 1):
        exact.neighbours[tree.tail[arc]] += tree.head[arc]
        exact.neighbours[tree.head[arc]] += tree.tail[arc]
    before, at = tree.count, tree.head[tree.count - 1]
    for place in range(tree.count):
        exact.found[place] = exact.nodes[at]
        before, at = at, exact.neighbours[at] - before


@kernel
def _ascend(exact: Record, d: Ints, steps: float) -> int:
    """Raise the bound until it passes the limit, the tree is a tour or the steps are spent."""
    tree, ceiling = exact.tree, scaled(exact.limit, exact.shift)
    aim = ceiling + max(scaled(exact.play, exact.shift) * _OVERSHOOT, scaled(1, exact.shift) / 2)
    best, pace, stalled = -FAR, _FIRST_PACE, 0
    for node in range(tree.count):
        tree.leave_drift[node] = tree.enter_drift[node] = 0
    for _ in range(int(steps * tree.count * (1 if tree.symmetric else 2)) + 5):
        bound = one_tree(tree)
        if bound > ceiling:
            return TOO_LONG
        squares = count_excess(tree, tree.count + 1)
        if squares == 0:
            _read_tour(exact)
            travel = travel_of(d, (exact.start, exact.end), exact.found, tree.count)
            return FITS if travel <= exact.limit else UNKNOWN
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled >= _PATIENCE:
            pace, stalled = pace * _SLOWING, 0
        raise_prices(tree, pace * (aim - bound) / squares)
    return UNKNOWN


@kernel
def branching_arc(exact: Record) -> int:
    """The dearest free arc of the tree at the item with most arcs too many, or -1."""
    tree, best, most, dearest = exact.tree, -1, -FAR, -FAR
    tree.leave_excess[tree.count] = tree.enter_excess[tree.count] = 0
    for arc in range(tree.count + 1):
        tail, head = tree.tail[arc], tree.head[arc]
        excess = max(tree.leave_excess[tail], tree.enter_excess[head])
        weight = priced(tree, tail, head)
        if exact.fixed[tail, head] == 0 and (
            excess > most or (excess == most and weight > dearest)
        ):
            best, most, dearest = arc, excess, weight
    return best


@kernel
def _shortest_arc(exact: Record, d: Ints) -> int:
    """Between two items of the set, or an even share of the limit if that is less."""
    shortest = exact.limit // (exact.tree.count + 1)
    for tail in range(exact.tree.count):
        for head in range(tail):
            shortest = min(shortest, d[exact.nodes[tail], exact.nodes[head]])
    return int(shortest)


@kernel
def bound_root(exact: Record, d: Ints, tour: Record, count: int) -> int:
    tree, unit = exact.tree, 2.0**exact.shift
    tree.count = count
    copy(exact.nodes, tour, count)
    exact.nodes[count] = exact.end
    tree.symmetric = exact.symmetric and exact.start == exact.end
    free_from(exact, 0)
    _load_costs(exact, d)
    exact.play = exact.limit - (count + 1) * _shortest_arc(exact, d)
    most = 2.0**PRECISION
    for place in range(count):
        leave, enter = exact.last_leave_price[tour[place]], exact.last_enter_price[tour[place]]
        if tree.symmetric:  # its trees are cheapest only under equal prices
            leave = enter = (leave + enter) / 2
        tree.leave_price[place] = max(min(leave * unit, most), -most)
        tree.enter_price[place] = max(min(enter * unit, most), -most)
    verdict = _ascend(exact, d, _ROOT_STEPS)
    for place in range(count):
        exact.last_leave_price[tour[place]] = tree.leave_price[place] / unit
        exact.last_enter_price[tour[place]] = tree.enter_price[place] / unit
    return verdict


@kernel
def bound_branch(exact: Record, d: Ints) -> int:
    _load_costs(exact, d)
    return _ascend(exact, d, _BRANCH_STEPS)


@kernel
def decide(
    exact: Record, d: Ints, ends: Ends, tour: Record, count: int, limit: int, effort: int
) -> int:
    """The verdict on two or more items, in at most `effort` branches. A fit is put in `tour`."""
    if count >= _PLACES:
        return UNKNOWN
    tree, depth = exact.tree, 0
    exact.start, exact.end = ends
    exact.limit, exact.shift = limit, shift_for(limit)
    verdict = bound_root(exact, d, tour, count)
    while verdict != FITS:
        arc = branching_arc(exact) if verdict == UNKNOWN else -1
        if arc >= 0:
            if effort <= 0 or depth + 1 == _MAX_DEPTH:
                return UNKNOWN
            depth, effort = depth + 1, effort - 1
            exact.branch_tail[depth], exact.branch_head[depth] = tree.tail[arc], tree.head[arc]
            exact.both_tried[depth] = False
            fix(exact, tree.tail[arc], tree.head[arc], -depth)
        else:
            while depth and exact.both_tried[depth]:
                depth -= 1
            if depth == 0:
                return TOO_LONG
            free_from(exact, depth)
            exact.both_tried[depth] = True
            force(exact, exact.branch_tail[depth], exact.branch_head[depth], depth)
        verdict = bound_branch(exact, d)
    copy(tour, exact.found, count)
    return FITS
