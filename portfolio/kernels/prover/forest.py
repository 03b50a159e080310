"""A lower bound from the sum of the tours, in the manner of Held and Karp.

A plan with `r` busy couriers is a forest of `r` paths over the items, `r` arcs from the depot and
`r` arcs back. The cheapest such forest and arcs bound the sum under any prices, and the longest
tour is at least an `r`-th of the sum. As `r` is not known, the least of these bounds holds.

With features, the bases count as one depot and a reload as a shortcut, and the sum of travel and
service is shared among the `r` fastest couriers by their speeds.
"""

import math
from collections.abc import Iterator

import numpy as np

from portfolio.kernels.native import Record, entry, layout, new_record
from portfolio.kernels.prover.exact_tour import scaled, shift_for
from portfolio.kernels.prover.onetree import TREE, count_excess, raise_prices, span_items
from portfolio.problem.arrays import Floats
from portfolio.problem.fleet import Feature
from portfolio.problem.instance import Instance, Ints

_LOAD, _SPAN, _STEP = 0, 1, 2
_FOREST = layout(tree=TREE, task="i8", most="i8", shift="i8", arcs="i8", step="f8")

_PATIENCE, _SLOWING = 12, 0.6  # Polyak's step is cut after so many steps without gain
_LEAST_PACE = 1e-3
_AIM = 1.05  # steps aim at so many times the best bound
_GAIN = 1.000001  # what counts as one
_SAFE = 1 - 1e-14  # keeps a quotient of floats below the true one


@entry(_FOREST)
def _work(forest: Record, d: Ints) -> int:
    tree = forest.tree
    if forest.task == _LOAD:
        for tail in range(len(d)):
            for head in range(len(d)):
                tree.cost[tail, head] = scaled(min(d[tail, head], forest.most), forest.shift)
                if not tree.symmetric:
                    tree.cost_back[head, tail] = tree.cost[tail, head]
    elif forest.task == _SPAN:
        span_items(tree)
    else:
        raise_prices(tree, forest.step / max(count_excess(tree, forest.arcs), 1))
    return 0


class SumBound:
    """`most` is a length that the bound need not pass, such as a plan's."""

    def __init__(self, instance: Instance, most: int) -> None:
        speeds = sorted((float(kind.speed) for kind in instance.fleet), reverse=True)
        most_travel = math.ceil(most * speeds[0])
        self._instance, self._shift = instance, shift_for(most_travel)
        self._matrix = _one_depot(instance)
        self._forest = forest = new_record(_FOREST)
        self._tree = forest.tree
        self._tree.count = instance.items
        self._tree.symmetric = np.array_equal(self._matrix, self._matrix.T)
        forest.most, forest.shift = most_travel, self._shift
        self._run(_LOAD)
        self._busy = np.arange(1, min(instance.couriers, instance.items) + 1)
        self._sums = np.zeros_like(self._busy)
        # Each courier's travel is at most its speed times what its service leaves of the longest.
        self._speeds = np.array([math.fsum(speeds[:busy]) for busy in self._busy])
        self._service = speeds[-1] * int(instance.service.sum())

    def _longest(self, sums: Ints) -> Floats:
        """For each `r`, the bound on the longest tour that a bound on the scaled travel gives."""
        longest: Floats = (sums * 2.0**-self._shift + self._service) / self._speeds
        return longest * _SAFE

    def ascend(self) -> Iterator[int]:
        """Yield the bound after each subgradient step, until the steps have become tiny."""
        pace, stalled = 1.0, 0
        while pace > _LEAST_PACE:
            sums, forests = self._cheapest_forests()
            weakest = int(self._longest(np.maximum(self._sums, sums)).argmin())
            stalled = 0 if sums[weakest] > self._sums[weakest] * _GAIN else stalled + 1
            if stalled == _PATIENCE:
                pace, stalled = pace * _SLOWING, 0
            self._sums = np.maximum(self._sums, sums)
            yield math.ceil(self._longest(self._sums).min())
            self._keep_forest(weakest + 1, *forests)
            self._forest["step"] = pace * (_AIM * self._sums[weakest] - sums[weakest] + 1)
            self._run(_STEP)

    def _cheapest_forests(self) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
        """The bound on the sum for each `r`; and the three kinds of arc, cheapest first."""
        self._run(_SPAN)
        tree, items, busy = self._tree, self._instance.items, self._busy
        leave, enter = tree["leave_price"][:items], tree["enter_price"][:items]
        tails, heads, cost = tree["tail"][: items - 1], tree["head"][: items - 1], tree["cost"]
        inner = cost[tails, heads] + leave[tails] + enter[heads]
        outward, homeward = cost[items, :items] + enter, cost[:items, items] + leave
        orders = inner.argsort(), outward.argsort(), homeward.argsort()
        paths = np.concatenate(([0], inner[orders[0]].cumsum()))[items - busy]
        ends = (outward[orders[1]] + homeward[orders[2]]).cumsum()[busy - 1]
        return paths + ends - leave.sum() - enter.sum(), orders

    def _keep_forest(self, busy: int, inner: Ints, outward: Ints, homeward: Ints) -> None:
        """Replace the spanning tree by the forest of `busy` paths and its arcs at the depot."""
        tree, items = self._tree, self._instance.items
        kept, depot = inner[: items - busy], np.full(busy, items)
        tree["tail"][: items + busy] = np.concatenate((tree["tail"][kept], depot, homeward[:busy]))
        tree["head"][: items + busy] = np.concatenate((tree["head"][kept], outward[:busy], depot))
        self._forest["arcs"] = items + busy

    def _run(self, task: int) -> None:
        self._forest["task"] = task
        _work(self._forest, self._matrix)


def _one_depot(instance: Instance) -> Ints:
    """A matrix with a single depot, last, on which no tour is longer than on the instance's."""
    if instance.bases == 1 and not instance.features & {Feature.OPEN, Feature.RELOADS}:
        return instance.matrix
    items, matrix = instance.items, instance.matrix
    reloads = [kind.start for kind in instance.fleet if kind.reload]
    merged = matrix[: items + 1, : items + 1].copy()
    merged[items, :items] = outward = matrix[np.unique(instance.starts), :items].min(axis=0)
    merged[:items, items] = matrix[:items, np.unique([*instance.ends, *reloads])].min(axis=1)
    if reloads:
        back = matrix[:items, np.unique(reloads)].min(axis=1)
        np.minimum(merged[:items, :items], back[:, None] + outward, out=merged[:items, :items])
    return merged
