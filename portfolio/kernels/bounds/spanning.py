"""Cheapest spanning trees on the items, under prices on items and on nested sets of them.

An arc costs its scaled work, plus the prices of leaving its tail and of entering its head, less
the prices of the sets whose border it crosses. As the sets are nested, that is the difference of
its ends' `depth`: the sum of the prices of the sets that hold an item. A tree's edge runs in its
cheaper direction.
"""

from portfolio.kernels.native import FAR, NODES, Record, entry, kernel, layout, signed, unsigned
from portfolio.problem.instance import Ints

MOST_ARCS = 40 * NODES
_TAG_BITS = 14  # a key's low bits carry a node, and the direction in the lowest
_TAG = 2**_TAG_BITS - 1

GRAPH = layout(
    items="i8",
    most="i8",  # work is cut down to this, and then shifted up and down
    up="i8",
    down="i8",
    leave=("i8", NODES),
    enter=("i8", NODES),
    depth=("i8", NODES),
    tail=("i8", NODES),  # the tree
    head=("i8", NODES),
    weight=("i8", NODES),
    key=("i8", NODES),
    group=("i8", NODES),
    arcs="i8",  # the candidates
    arc_tail=("u4", MOST_ARCS),
    arc_head=("u4", MOST_ARCS),
    arc_work=("i8", MOST_ARCS),
    arc_weight=("i8", MOST_ARCS),
    between=("u4", MOST_ARCS),
    order=("i8", NODES),  # set `t` is the first `t + 1` items of this order
    height=("i8", NODES),
    set_tree=("i8", NODES),
    set_cap=("i8", NODES),
    set_price=("i8", NODES),
    fixed=("i8", NODES),  # `r` passages through a set are at least `fixed + r * each` work
    each=("i8", NODES),
    held=("i8", NODES),  # the passages that its load calls for
    passages=("i8", NODES),
    budget="i8",
    most_passages="i8",
)


@kernel
def _priced(graph: Record, work: int, tail: int, head: int) -> int:
    crossed = abs(graph.depth[tail] - graph.depth[head])
    cost = min(work, graph.most) << graph.up >> graph.down
    return int(cost + graph.leave[tail] + graph.enter[head] - crossed)


@entry(GRAPH)
def span_all(graph: Record, work: Ints, back: Ints) -> int:
    """Prim's algorithm over every arc. `back` is the transpose of `work`."""
    key, joined, node = graph.key, graph.group, 0
    for other in range(graph.items):
        key[other], joined[other] = FAR, -FAR
    for edge in range(graph.items - 1):
        joined[node], least = FAR, FAR
        for other in range(graph.items):
            onward = _priced(graph, work[node, other], signed(node), other) << _TAG_BITS
            turned = _priced(graph, back[node, other], other, signed(node)) << _TAG_BITS | 1
            cheapest = max(min(key[other], min(onward, turned) | node << 1), joined[other])
            key[other] = cheapest
            least = min(least, cheapest & ~_TAG | other)
        node = least & _TAG
        parent = (key[node] & _TAG) >> 1
        graph.tail[edge], graph.head[edge] = (node, parent) if key[node] & 1 else (parent, node)
        graph.weight[edge] = key[node] >> _TAG_BITS
    return 0


@kernel
def _root(graph: Record, node: int) -> int:
    while graph.group[node] != node:
        graph.group[node] = graph.group[graph.group[node]]
        node = graph.group[node]
    return node


@kernel
def _cheapest_ways_out(graph: Record, count: int) -> int:
    """Give each group its cheapest arc as `key`. Returns how many arcs still join two groups."""
    for node in range(graph.items):
        graph.key[node], graph.height[node] = -1, FAR
        graph.group[node] = _root(graph, node)
    kept = 0
    for place in range(count):
        arc = graph.between[place]
        ends = graph.group[graph.arc_tail[arc]], graph.group[graph.arc_head[arc]]
        if ends[0] != ends[1]:
            graph.between[kept], kept = arc, kept + 1
            for end in ends:
                if graph.arc_weight[arc] < graph.height[unsigned(end)]:
                    graph.key[end], graph.height[end] = arc, graph.arc_weight[arc]
    return kept


@entry(GRAPH)
def span_candidates(graph: Record, work: Ints) -> int:
    """Boruvka's algorithm over the candidate arcs, which must join all items."""
    for arc in range(graph.arcs):
        tail, head = signed(graph.arc_tail[arc]), signed(graph.arc_head[arc])
        graph.arc_weight[arc] = _priced(graph, graph.arc_work[arc], tail, head)
        graph.between[arc] = arc
    for node in range(graph.items):
        graph.group[node] = node
    count, edge = graph.arcs, 0
    while count:
        count = _cheapest_ways_out(graph, count)
        for node in range(graph.items):
            arc = graph.key[node]
            if arc >= 0:
                tail, head = signed(graph.arc_tail[arc]), signed(graph.arc_head[arc])
                if _root(graph, tail) != _root(graph, head):
                    graph.group[_root(graph, tail)] = _root(graph, head)
                    graph.tail[edge], graph.head[edge] = tail, head
                    graph.weight[edge], edge = graph.arc_weight[arc], edge + 1
    return 0


@entry(GRAPH)
def span_sets(graph: Record, work: Ints, back: Ints) -> int:
    """Bound each nested set's cheapest forests, by Sibson's SLINK.

    The heights at which single linkage joins clusters are the weights of the cheapest tree's edges.
    For any `cap`, leaving one out saves at most `cap` of their sum with each cut down to `cap`. It
    is kept near the dearest edge that the set's `passages` keep.
    """
    cap = signed(0)
    joins, height, reach = graph.group, graph.height, graph.key
    for new in range(graph.items):
        item = graph.order[new]
        joins[new], height[new], reach[new] = new, FAR, FAR
        for old in range(new):
            other = graph.order[old]
            onward = _priced(graph, work[item, other], item, other)
            reach[old] = min(onward, _priced(graph, back[item, other], other, item))
        for old in range(new):
            into = joins[old]
            reach[into] = min(reach[into], max(height[old], reach[old]))
            if height[old] >= reach[old]:
                height[old], joins[old] = reach[old], new
        for old in range(new):
            if height[old] >= height[joins[old]]:
                joins[old] = new
        total, dearer, above, below = 0, 0, FAR, -FAR
        for old in range(new):
            total, dearer = total + min(height[old], cap), dearer + (height[old] > cap)
            above = min(above, height[old] if height[old] > cap else FAR)
            below = max(below, height[old] if height[old] < cap else -FAR)
        graph.set_tree[new], graph.set_cap[new] = total, cap
        if dearer >= graph.passages[new] and above < FAR:
            cap = above
        elif dearer + 1 < graph.passages[new] and below > -FAR:
            cap = below
    return 0


@entry(GRAPH)
def count_passages(graph: Record, work: Ints) -> int:
    """The fewest passages within `budget` through each set, from the innermost outwards.

    Returns what the prices of all those crossings add to a bound.
    """
    crossings = 0
    for ring in range(graph.items):
        needed, room = graph.fixed[ring] + crossings, graph.budget - graph.each[ring]
        fewest = 1
        if needed > room:
            fewest = -(-needed // room) if room > 0 else graph.most_passages
        graph.passages[ring] = min(max(fewest, graph.held[ring]), graph.most_passages)
        crossings += 2 * graph.set_price[ring] * graph.passages[ring]
    return crossings
