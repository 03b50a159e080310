"""Held and Karp's bound on one tour, for symmetric and asymmetric matrices alike.

A tour is a spanning tree on its items, an arc from the depot and an arc back, in which each item
is left once and entered once. Dropping that last rule, and pricing its breach, gives a lower bound
for any prices. A tree's edge may run either way, whichever is cheaper. All sums are of integers.

Nodes here are places in the set, and the depot is place `count`. Where a tour ends elsewhere than
it starts, the depot is left as the start is and entered as the end is.
"""

from portfolio.kernels.machinery.entries import Layout
from portfolio.kernels.native import COURIERS, FAR, NODES, Record, kernel, layout, signed

PRECISION = 40
"""Costs are scaled so that the limit is just below 2 to this power."""
DECIDED = 2**46
"""Added to a banned arc's cost and taken off a forced one's."""

_MAX_PRICE = 2**42
_TAG_BITS = 14  # a weight's low bits carry a node, and the direction in the lowest
_TAG = 2**_TAG_BITS - 1


def tree_layout(places: int) -> Layout:
    """For sets of fewer items than `places`."""
    return layout(
        count="i8",
        symmetric="i8",
        work="i8",
        cost=("i8", (places, places)),
        cost_back=("i8", (places, places)),  # the transpose, where that differs
        leave_price=("i8", NODES),
        enter_price=("i8", NODES),
        leave_excess=("i8", NODES),
        enter_excess=("i8", NODES),
        leave_drift=("f8", NODES),
        enter_drift=("f8", NODES),
        key=("i8", NODES),
        joined=("i8", NODES),
        tail=("i8", NODES + COURIERS),  # the tree's arcs; the depot's two come last
        head=("i8", NODES + COURIERS),
    )


@kernel
def _offer_edges(tree: Record, node: int) -> int:
    """Prim's step: lower the keys by the edges at `node`, and return the cheapest node outside."""
    cost, back, key, joined = tree.cost[node], tree.cost_back[node], tree.key, tree.joined
    leave, enter = tree.leave_price, tree.enter_price
    leaving, entering, least = leave[node], enter[node], FAR
    if tree.symmetric:
        for other in range(tree.count):
            edge = (cost[other] + leaving + enter[other]) << _TAG_BITS | node << 1
            key[other] = cheapest = max(min(key[other], edge), joined[other])
            least = min(least, cheapest & ~_TAG | other)
    else:
        for other in range(tree.count):
            edge = (cost[other] + leaving + enter[other]) << _TAG_BITS | node << 1
            turned = (back[other] + entering + leave[other]) << _TAG_BITS | node << 1 | 1
            key[other] = cheapest = max(min(key[other], edge, turned), joined[other])
            least = min(least, cheapest & ~_TAG | other)
    return int(least & _TAG)


@kernel
def span_items(tree: Record) -> None:
    """The cheapest spanning tree on the items under the prices, as the first `count - 1` arcs."""
    for node in range(tree.count):
        tree.key[node], tree.joined[node] = FAR, -FAR
    node = 0
    for arc in range(tree.count - 1):
        tree.joined[node] = FAR
        node = _offer_edges(tree, node)
        parent, turned = (tree.key[node] & _TAG) >> 1, tree.key[node] & 1
        tree.tail[arc], tree.head[arc] = (node, parent) if turned else (parent, node)
    tree.work += tree.count * (tree.count + 20)


@kernel
def priced(tree: Record, tail: int, head: int) -> int:
    return int(tree.cost[tail, head] + tree.leave_price[tail] + tree.enter_price[head])


@kernel
def _cheapest_depot_arc(tree: Record, outward: bool, other_than: int) -> tuple[int, int]:
    least, best, depot = FAR, 0, tree.count
    for node in range(tree.count):
        weight = priced(tree, depot, node) if outward else priced(tree, node, depot)
        if weight < least and node != other_than:
            least, best = weight, node
    return least, best


@kernel
def _join_depot(tree: Record) -> None:
    depot = tree.count
    out, first = _cheapest_depot_arc(tree, True, -1)
    home, last = _cheapest_depot_arc(tree, False, -1)
    if first == last:
        next_out, next_first = _cheapest_depot_arc(tree, True, last)
        next_home, next_last = _cheapest_depot_arc(tree, False, first)
        first, last = (
            (first, next_last) if out + next_home <= next_out + home else (next_first, last)
        )
    tree.tail[depot - 1], tree.head[depot - 1] = depot, first
    tree.tail[depot], tree.head[depot] = last, depot


@kernel
def count_excess(tree: Record, arcs: int) -> int:
    """How far each item is from being left and entered once. Returns the sum of squares."""
    for node in range(tree.count):
        tree.leave_excess[node] = tree.enter_excess[node] = -1
    for arc in range(arcs):
        tree.leave_excess[tree.tail[arc]] += 1
        tree.enter_excess[tree.head[arc]] += 1
    squares = 0
    for node in range(tree.count):
        if tree.symmetric:
            tree.leave_excess[node] += tree.enter_excess[node]
            tree.enter_excess[node] = tree.leave_excess[node]
            squares += tree.leave_excess[node] ** 2
        else:
            squares += tree.leave_excess[node] ** 2 + tree.enter_excess[node] ** 2
    return squares


@kernel
def price_total(tree: Record) -> int:
    total = 0
    for node in range(tree.count):
        total += tree.leave_price[node] + tree.enter_price[node]
    return total


@kernel
def one_tree(tree: Record) -> int:
    """The bound under the current prices, or FAR where the bans leave no tree."""
    tree.leave_price[tree.count] = tree.enter_price[tree.count] = 0
    span_items(tree)
    _join_depot(tree)
    bound = -price_total(tree)
    for arc in range(tree.count + 1):
        cost = tree.cost[tree.tail[arc], tree.head[arc]]
        if cost >= DECIDED:
            return FAR
        bound += priced(tree, tree.tail[arc], tree.head[arc]) + (DECIDED if cost < 0 else 0)
    return bound


@kernel
def _moved(price: int, by: float) -> int:
    return int(max(min(signed(price + by), _MAX_PRICE), -_MAX_PRICE))


@kernel
def raise_prices(tree: Record, step: float) -> None:
    """A subgradient step, which keeps half of the last one's direction against zigzags."""
    for node in range(tree.count):
        leave = (tree.leave_drift[node] + tree.leave_excess[node]) / 2
        enter = (tree.enter_drift[node] + tree.enter_excess[node]) / 2
        tree.leave_drift[node], tree.enter_drift[node] = leave, enter
        tree.leave_price[node] = _moved(tree.leave_price[node], step * leave)
        tree.enter_price[node] = _moved(tree.enter_price[node], step * enter)
