"""The fewest passages through a set of items, by Held and Karp's bound.

A passage is a stretch of a trip inside the set. With the shortest ways from the depot and home
again it is no more work than its trip, on any matrix. So `r` passages are a forest of `r` paths
and their ways, within `r` budgets.
"""

from portfolio.kernels.native import FAR, NODES, Record, kernel, layout, signed
from portfolio.kernels.prover.onetree import (
    count_excess,
    price_total,
    priced,
    raise_prices,
    span_items,
    tree_layout,
)
from portfolio.problem.instance import Ints

WORK_BITS = 22
"""No work here passes 2 to this power."""
PRICE_BITS = 16
"""Prices are in units of work, times 2 to this power."""

_HOPE, _FADING = 0.1, 0.88  # the share of its target that a bound may lack, less with each step
_STEPS, _SLOWING, _PATIENCE = 50, 0.7, 3  # Polyak's step is cut after so many without gain
_OVERSHOOT = 1.003

PASSAGES = layout(
    tree=tree_layout(NODES),
    budget="i8",
    outward=("i8", NODES),
    homeward=("i8", NODES),
    last_leave_price=("i8", NODES),  # by item: like sets want like prices
    last_enter_price=("i8", NODES),
    used=("i1", (2, NODES)),  # whether a passage starts at a place, and whether one ends there
)


@kernel
def _load(state: Record, work: Ints, members: Record) -> None:
    tree = state.tree
    depot = tree.count
    for tail in range(depot):
        item, costs = members[tail], tree.cost[tail]
        for head in range(depot):
            costs[head] = work[item, members[head]] << PRICE_BITS
        for head in range(0 if tree.symmetric else depot):
            tree.cost_back[tail, head] = work[members[head], item] << PRICE_BITS
        tree.cost[depot, tail] = state.outward[item] << PRICE_BITS
        costs[depot] = state.homeward[item] << PRICE_BITS
        tree.leave_price[tail] = state.last_leave_price[item]
        tree.enter_price[tail] = state.last_enter_price[item]
        tree.leave_drift[tail] = tree.enter_drift[tail] = 0
    tree.leave_price[depot] = tree.enter_price[depot] = 0


@kernel
def _add_ways(state: Record, arc: int, paths: int) -> int:
    """Store the cheapest unused ways from and to the depot, at `arc` and after the last path's."""
    tree, total = state.tree, 0
    for side in range(2):
        least, best = FAR, 0
        for place in range(tree.count):
            way = priced(tree, place, tree.count) if side else priced(tree, tree.count, place)
            if way < least and not state.used[side, place]:
                least, best = way, place
        state.used[side, best], total = True, total + least
        slot = tree.count + paths - 1 if side else arc
        tree.tail[slot], tree.head[slot] = (best, tree.count) if side else (tree.count, best)
    return total


@kernel
def _split(state: Record, paths: int) -> int:
    """Go to a forest of `paths` from that of one less. Returns the change in its cost."""
    tree = state.tree
    last, dearest, most = tree.count - paths, 0, -FAR
    if paths == 1:
        return _add_ways(state, last, paths)
    for arc in range(last + 1):
        if priced(tree, tree.tail[arc], tree.head[arc]) > most:
            dearest, most = arc, priced(tree, tree.tail[arc], tree.head[arc])
    tree.tail[dearest], tree.head[dearest] = tree.tail[last], tree.head[last]
    return _add_ways(state, last, paths) - most


@kernel
def _cheapest_tree(state: Record) -> int:
    tree = state.tree
    span_items(tree)
    bound = -price_total(tree)
    for arc in range(tree.count - 1):
        bound += priced(tree, tree.tail[arc], tree.head[arc])
    for place in range(tree.count):
        state.used[0, place] = state.used[1, place] = False
    return bound


@kernel
def fewest_passages(state: Record, work: Ints, members: Record, count: int, goal: int) -> int:
    """A number of passages that the first `count` members need. It tries to show `goal`."""
    tree, budget = state.tree, state.budget << PRICE_BITS
    tree.count = count
    _load(state, work, members)
    fewest, best, pace, stalled, hope = signed(1), -FAR, 1.0, 0, _HOPE
    for _ in range(_STEPS):
        bound, paths = _cheapest_tree(state), signed(0)
        while paths < fewest <= min(count, goal):
            paths += 1
            bound += _split(state, paths)
            if paths == fewest and bound > paths * budget:
                fewest, best = fewest + 1, -FAR
        if fewest >= min(count + 1, goal):
            break
        best, stalled, hope = max(best, bound), (stalled + 1) * (bound <= best), hope * _FADING
        squares = count_excess(tree, count + paths)
        if squares == 0 or best < (1 - hope) * paths * budget:
            break
        if stalled >= _PATIENCE:
            pace, stalled = pace * _SLOWING, 0
        raise_prices(tree, pace * (_OVERSHOOT * paths * budget - bound + 1) / squares)
    for place in range(count):
        state.last_leave_price[members[place]] = tree.leave_price[place]
        state.last_enter_price[members[place]] = tree.enter_price[place]
    return fewest
