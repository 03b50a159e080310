"""A lower bound from the sum of the tours, in the manner of Held and Karp.

A plan with `r` trips is a forest of `r` paths over the items, `r` arcs from the depot and `r` arcs
back. The cheapest such forest and arcs bound the sum under any prices. A limit is refuted if, for
every `r`, that is more than `r` trips can do.

Prices lie on the items, and on the nested sets of the farthest items. A limit calls for a number
of passages through each set, and so for twice as many crossings of its border.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from portfolio.kernels.bounds import spanning
from portfolio.kernels.bounds.successors import Successors
from portfolio.kernels.native import new_record
from portfolio.kernels.prover.exact_tour import scaled, shift_for
from portfolio.problem.arrays import Floats
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.instance import Instance, Ints


@dataclass(frozen=True)
class Pass:
    step: float
    """The first, in mean legs."""
    patience: int
    """After so many steps without gain, the step is multiplied by `slowing`."""
    slowing: float
    momentum: float


@dataclass(frozen=True)
class AscentParams:
    neighbours: int = 6
    """Steps are taken on each item's cheapest arcs, and on those of the exact trees so far."""
    least_steps: int = 8
    items_per_step: int = 20
    """Between two exact trees come a step for so many items, and at least `least_steps`."""
    passes: tuple[Pass, ...] = (Pass(0.1, 12, 0.7, 0.8), Pass(2, 60, 0.8, 0.95))
    """A quick one, and one whose long steps carry prices across clusters."""
    further: float = 1.03
    """No pass follows one that leaves the bound short of a known one by this factor."""
    few_items: int = 100
    """Nor any on so few items, where the first comes close to the best prices."""
    last_step: float = 0.001
    """In mean legs."""
    set_pace: float = 2.0
    """The step of the sets' prices against the items'."""
    reach: float = 1.003
    """Passages are counted under so many times the bound."""


PARAMS = AscentParams()
_MAX_PRICE = 2**42


class SumBound:
    """`most` is a length that the bound need not pass, such as a plan's."""

    def __init__(self, instance: Instance, most: int) -> None:
        self._pooled = pooled = self._pool(instance)
        self._items, self._most, self._bound = instance.items, most, 0
        self._work = pooled.work
        self._back = pooled.work if pooled.symmetric else np.ascontiguousarray(pooled.work.T)
        self._longest = min(pooled.budgets(most)[1] + 1, 2**60)
        self._shift = shift_for(self._longest)
        self._graph = graph = new_record(spanning.GRAPH)
        graph.items, graph.most, graph.most_passages = self._items, self._longest, pooled.trips + 1
        graph.up, graph.down = max(self._shift, 0), max(-self._shift, 0)
        self._leave, self._enter, self._depth = map(self._field, ("leave", "enter", "depth"))
        self._tree = [self._field(name)[:-1] for name in ("tail", "head", "weight")]
        self._from_depot = self._scaled(self._work[-1, :-1])
        self._to_depot = self._scaled(self._work[:-1, -1])
        self._nest_sets()
        self._prices = np.zeros((3, self._items))  # of leaving, of entering and of the sets
        self._candidates = np.zeros(0, np.int64)

    def _pool(self, instance: Instance) -> Pooled:
        return Pooled(instance)

    def _field(self, name: str) -> Ints:
        return np.asarray(self._graph[name][: self._items])

    def _scaled(self, work: Ints) -> Ints:
        graph = self._graph
        costs: Ints = np.minimum(work, self._longest) << graph.up >> graph.down
        return costs

    def _nest_sets(self) -> None:
        pooled = self._pooled
        self._ways = self._scaled(pooled.outward[:-1]), self._scaled(pooled.homeward[:-1])
        distance = (self._ways[0] + self._ways[1]) / 2
        self._order = self._field("order")[:] = np.argsort(-distance, kind="stable")
        self._place = self._order.argsort()
        self._widths = -np.diff(distance[self._order], append=distance.min())
        held = pooled.trips_to_hold(pooled.instance.demands[self._order].cumsum(axis=0))
        self._field("held")[:] = held
        self._trips = np.arange(min(held[-1], pooled.trips), pooled.trips + 1)

    def ascend(self, known: Callable[[], int] = lambda: 0) -> Iterator[int]:
        """Yield the bound after each subgradient step, until the steps have become tiny.

        `known` gives a bound that is worth passing. It guides the steps, and no claim rests on it.
        """
        spanning.span_all(self._graph, self._work, self._back)
        leg = max(float(self._tree[2].mean()) if self._items > 1 else 0, 2.0**self._shift)
        if not self._pooled.symmetric:
            yield from self._start_from_assignment()
        yield from self._choose_candidates()
        for each in PARAMS.passes:
            yield from self._pass(each, leg, known)
            if self._items <= PARAMS.few_items or self._bound * PARAMS.further < known():
                return

    def _pass(self, settings: Pass, leg: float, known: Callable[[], int]) -> Iterator[int]:
        steps = max(self._items // PARAMS.items_per_step, PARAMS.least_steps)
        step, stalled, best, drift = settings.step * leg, 0, -np.inf, 0 * self._prices
        passages = np.ones(self._items, np.int64)
        while True:
            yield self._prove()
            if step < PARAMS.last_step * leg or self._bound >= self._most:
                return
            aim = min(int(max(self._bound, known()) * PARAMS.reach), self._most)
            budgets = np.array(self._budgets(aim), float) + 1
            self._crossings_within(aim)
            best += 2 * self._prices[2] @ (self._field("passages") - passages) / budgets[-1]
            passages = self._field("passages").copy()
            pace = PARAMS.set_pace * np.minimum(self._widths / leg, 1) / (2 * passages)
            for _ in range(steps):
                spanning.span_candidates(self._graph, self._work)
                sums, parts = self._forests()
                shares = (sums + 2 * self._prices[2] @ passages) / budgets
                weakest = shares.argmin()
                best, stalled = max(best, shares[weakest]), (stalled + 1) * (shares.min() <= best)
                if stalled == settings.patience:
                    step, stalled, best = step * settings.slowing, 0, shares.min()
                slope = self._slope(int(self._trips[weakest]), *parts)
                slope[2] = (slope[2] + 2 * passages) * pace
                drift += (slope - drift) * (1 - settings.momentum)
                self._set_prices(self._prices + step * drift)
                yield self._bound

    def _start_from_assignment(self) -> Iterator[int]:
        """Under its prices, the forest costs at least as much as the cheapest assignment."""
        trips = min(self._pooled.instance.couriers, self._items)
        successors = Successors(self._work, trips, min(self._longest, 2**46))
        for _ in successors.solve_in_slices():
            yield 0
        prices = [successors.leave, successors.enter, np.zeros(self._items)]
        self._set_prices(np.array(prices) * 2.0**self._shift)

    def _set_prices(self, prices: Floats) -> None:
        self._prices = prices = prices.clip(-_MAX_PRICE, _MAX_PRICE)
        prices[2] = prices[2].clip(0)
        prices[2] *= _MAX_PRICE / max(prices[2].sum(), _MAX_PRICE)
        self._leave[:], self._enter[:], self._field("set_price")[:] = prices
        self._depth[self._order] = self._field("set_price")[::-1].cumsum()[::-1]

    def _choose_candidates(self) -> Iterator[int]:
        items, count = self._items, min(PARAMS.neighbours, self._items - 1)
        nodes = np.arange(items)
        sides = [(self._work, self._enter, 1), (self._back, self._leave, -1)]
        for work, prices, way in sides[: 1 if self._pooled.symmetric else 2]:
            for rows in np.array_split(nodes, 1 + items**2 // 2**20):
                costs = self._scaled(work[rows, :items]) + prices
                others = costs.argpartition(count)[:, : count + 1]
                self._add_candidates(*(rows.repeat(count + 1), others.ravel())[::way])
                yield 0

    def _add_candidates(self, tails: Ints, heads: Ints) -> None:
        if self._pooled.symmetric:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        new = np.unique(tails * self._items + heads)
        arcs = np.concatenate([new, np.setdiff1d(self._candidates, new, assume_unique=True)])
        self._candidates = arcs = arcs[: spanning.MOST_ARCS]
        graph, (tails, heads) = self._graph, np.divmod(arcs, self._items)
        graph.arcs = count = len(arcs)
        graph.arc_tail[:count], graph.arc_head[:count] = tails, heads
        graph.arc_work[:count] = self._work[tails, heads]

    def _forests(self) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
        """The tree's bound for each number of trips; and the three kinds of arc, cheapest first."""
        inner, trips = self._tree[2], self._trips
        outward = self._from_depot + self._enter - self._depth
        homeward = self._to_depot + self._leave - self._depth
        orders = inner.argsort(), outward.argsort(), homeward.argsort()
        paths = np.concatenate(([0], inner[orders[0]].cumsum()))[self._items - trips]
        ends = (outward[orders[1]] + homeward[orders[2]]).cumsum()[trips - 1]
        return paths + ends - self._leave.sum() - self._enter.sum(), orders

    def _slope(self, trips: int, inner: Ints, outward: Ints, homeward: Ints) -> Floats:
        """For the forest of so many paths: each item's arcs too many, and each set's crossings."""
        items, place = self._items, self._place
        tails, heads = (ends[inner[: items - trips]] for ends in self._tree[:2])
        firsts, lasts = outward[:trips], homeward[:trips]

        def count(*nodes: Ints) -> Ints:
            return np.bincount(np.concatenate(nodes), minlength=items)

        left, entered = count(tails, lasts) - 1, count(heads, firsts) - 1
        if self._pooled.symmetric:
            left = entered = left + entered
        opened = count(np.minimum(place[tails], place[heads]), place[firsts], place[lasts])
        crossed = (opened - count(np.maximum(place[tails], place[heads]))).cumsum()
        return np.array([left, entered, -crossed], float)

    def _prove(self) -> int:
        """Raise the bound to what the present prices prove, over all arcs and in integers."""
        spanning.span_all(self._graph, self._work, self._back)
        self._add_candidates(*self._tree[:2])
        sums = self._forests()[0].tolist()
        self._bound_sets()

        def stands(limit: int) -> bool:
            crossings, budgets = self._crossings_within(limit), self._budgets(limit)
            return any(total + crossings <= most for total, most in zip(sums, budgets, strict=True))

        self._bound = bisect_left(range(self._most + 1), True, lo=self._bound, key=stands)
        return min(self._bound, self._most)

    def _bound_sets(self) -> None:
        """Passages through a set are a forest of so many paths, and their ways to the depot."""
        spanning.span_sets(self._graph, self._work, self._back)
        order, cap = self._order, self._field("set_cap")
        prices = (self._leave + self._enter)[order].cumsum()
        self._field("fixed")[:] = self._field("set_tree") + cap - prices
        ends = (
            np.minimum.accumulate((way + price - self._depth)[order]) + self._depth[order]
            for way, price in zip(self._ways, (self._enter, self._leave), strict=True)
        )
        self._field("each")[:] = sum(ends) - cap

    def _budgets(self, limit: int) -> list[int]:
        return [scaled(work, self._shift) for work in self._pooled.budgets(limit)[self._trips[0] :]]

    def _crossings_within(self, limit: int) -> int:
        self._graph["budget"] = min(scaled(self._pooled.budgets(limit)[1], self._shift), 2**60)
        return spanning.count_passages(self._graph, self._work)
