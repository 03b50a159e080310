"""The oracle's questions as a certificate needs them, and the prices behind a verdict of too long.

A courier's `due` is the least that its items' tolls add up to. What a set leaves of that is still
to come, and so is taken off its limit.
"""

from portfolio.kernels.native import FAR, NODES, Record, entry, kernel, layout, signed
from portfolio.kernels.prover.exact_tour import (
    TOO_LONG,
    UNKNOWN,
    bound_branch,
    bound_root,
    branching_arc,
    fix,
    force,
    free_from,
    scaled,
    shift_for,
)
from portfolio.kernels.prover.onetree import one_tree
from portfolio.kernels.prover.oracle import ORACLE, judge
from portfolio.kernels.prover.polish import cheapest_insertion, copy, insert, polish
from portfolio.problem.instance import Ints

JUDGE, SHRINK, EXPLAIN = range(3)
MOST_FIXINGS = 2_000
_MOST_LENGTH = 2**48  # beyond which a speed could overflow it

EVIDENCE = layout(
    oracle=ORACLE,
    items="i8",
    service=("i8", NODES),
    toll=("i8", NODES),
    # The question.
    task="i8",
    courier=("i8", 6),  # its start, end, speed above and below the line, limit and due
    tour=("i4", NODES),
    count="i8",
    item="i8",
    effort="i8",
    travel="i8",  # the most that the tour may have
    trial=("i4", NODES),
    tried=("i1", NODES),
    fixings="i8",
    fixing=("i8", (MOST_FIXINGS, 3)),  # two places, and whether their arc is forced or banned
    # The answer.
    arc=("i8", 2),
    bits="i8",  # the prices are in units of travel, times 2 to this power
    price=("i8", (2, NODES)),
)


@kernel
def _travel_limit(asked: Record, tour: Record, count: int) -> int:
    above, below, left, due = asked.courier[2], asked.courier[3], asked.courier[4], asked.courier[5]
    for place in range(count):
        left, due = left - asked.service[tour[place]], due - asked.toll[tour[place]]
    left -= max(due, 0)
    return int(left if above == below else max(min(left, _MOST_LENGTH), -1) * above // below)


@kernel
def _judge(asked: Record, d: Ints, tour: Record, count: int, effort: int) -> int:
    """With no effort the verdict may come from the cache, and the order is not kept."""
    ends, limit = (asked.courier[0], asked.courier[1]), _travel_limit(asked, tour, count)
    return judge(asked.oracle, d, ends, tour, count, limit, effort, effort > 0)


@kernel
def _least_missed(asked: Record, d: Ints) -> int:
    """The place of the item with the least detour that has not been tried, or -1."""
    best, least, before = -1, FAR, asked.courier[0]
    for place in range(asked.count):
        item = asked.tour[place]
        after = asked.tour[place + 1] if place + 1 < asked.count else asked.courier[1]
        detour = d[before, item] + d[item, after] - d[before, after]
        if detour < least and not asked.tried[item]:
            best, least = place, detour
        before = item
    return best


@kernel
def _shrink(asked: Record, d: Ints) -> int:
    """Add the item to the tour, which is then too long, and drop items while it stays so."""
    ends = asked.courier[0], asked.courier[1]
    _, cheapest = cheapest_insertion(d, ends, asked.tour, asked.count, asked.item)
    insert(asked.tour, asked.count, cheapest, asked.item)
    asked.count += 1
    polish(d, ends, asked.tour, asked.count, signed(0))
    for place in range(asked.count):
        asked.tried[asked.tour[place]] = asked.tour[place] == asked.item
    dropped = _least_missed(asked, d)
    while dropped >= 0:
        asked.tried[asked.tour[dropped]] = True
        for place in range(asked.count - 1):
            asked.trial[place] = asked.tour[place + (place >= dropped)]
        if _judge(asked, d, asked.trial, asked.count - 1, signed(0)) == TOO_LONG:
            asked.count -= 1
            copy(asked.tour, asked.trial, asked.count)
        dropped = _least_missed(asked, d)
    return _travel_limit(asked, asked.tour, asked.count)


@kernel
def _round_prices(asked: Record, exact: Record) -> None:
    """Keep as few binary digits as still pass the limit, since a certificate must spell them."""
    tree, shift = exact.tree, exact.shift
    copy(asked.price[0], tree.leave_price, tree.count)
    copy(asked.price[1], tree.enter_price, tree.count)
    asked.bits = shift
    for bits in range(0, shift, 2):
        drop = shift - bits
        for place in range(tree.count):
            tree.leave_price[place] = (asked.price[0, place] >> drop - 1) + 1 >> 1 << drop
            tree.enter_price[place] = (asked.price[1, place] >> drop - 1) + 1 >> 1 << drop
        if one_tree(tree) > scaled(exact.limit, shift):
            asked.bits = bits
            for place in range(tree.count):
                asked.price[0, place] = tree.leave_price[place] >> drop
                asked.price[1, place] = tree.enter_price[place] >> drop
            return


@kernel
def _explain(asked: Record, d: Ints) -> int:
    """Bound one branch of the tours of two or more items. The first call must have no fixing.

    Where it is too long the answer has the prices, and where that is unknown the arc to branch on.
    """
    exact = asked.oracle.exact
    if asked.fixings:
        free_from(exact, signed(0))
        for row in range(asked.fixings):
            if asked.fixing[row, 2]:
                force(exact, asked.fixing[row, 0], asked.fixing[row, 1], row + 1)
            else:
                fix(exact, asked.fixing[row, 0], asked.fixing[row, 1], -row - 1)
        verdict = bound_branch(exact, d)
    else:
        exact.start, exact.end = asked.courier[0], asked.courier[1]
        exact.limit, exact.shift = asked.travel, shift_for(asked.travel)
        verdict = bound_root(exact, d, asked.tour, asked.count)
    if verdict == TOO_LONG:
        _round_prices(asked, exact)
    elif verdict == UNKNOWN:
        arc = branching_arc(exact)
        if arc < 0:  # a whole tour is forced, and only the rounding of its costs hid its length
            asked.bits = 0
            for place in range(asked.count):
                asked.price[0, place] = asked.price[1, place] = 0
            return TOO_LONG
        asked.arc[0], asked.arc[1] = exact.tree.tail[arc], exact.tree.head[arc]
    return verdict


@entry(EVIDENCE)
def answer(asked: Record, d: Ints) -> int:
    """One entry for all tasks, since each entry would compile the oracle anew."""
    if asked.task == JUDGE:
        return _judge(asked, d, asked.tour, asked.count, asked.effort)
    return _shrink(asked, d) if asked.task == SHRINK else _explain(asked, d)
