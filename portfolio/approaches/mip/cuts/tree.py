"""Branch and cut under one limit."""

import math
from collections import defaultdict
from collections.abc import Generator, Iterator

import numpy as np

from portfolio.approaches.contract import Link
from portfolio.approaches.mip.cuts.graph import Arc, Cut, Graph
from portfolio.approaches.mip.cuts.params import PARAMS
from portfolio.approaches.mip.cuts.plans import Drivers, arcs_of, trips_along
from portfolio.approaches.mip.cuts.relaxation import Fixing, Pricing, Relaxation
from portfolio.approaches.mip.cuts.separator import Separator
from portfolio.kernels.bounds.separation import CROSSING
from portfolio.problem.features import Feature

Node = tuple[Fixing, ...]

TOLERANCE = 1e-6
"""A value this near to a whole number counts as that number."""


class Undecided(Exception):
    """A node can be neither closed nor split. Says why."""


class Tree:
    """Decides whether a plan keeps within `limit`, which falls with the race's.

    Its generators yield after each small step. What they prove goes to the link.
    """

    def __init__(self, link: Link, graph: Graph, separator: Separator, drivers: Drivers) -> None:
        self._link, self._graph, self._separator, self._drivers = link, graph, separator, drivers
        self.bound = 0
        """What this tree has proved: no plan is shorter."""
        plan = link.bounds().plan
        self._lp = Relaxation(graph, arcs_of(plan.tours, graph.items) if plan else ())
        self._gains: dict[Arc, list[tuple[float, float]]] = defaultdict(list)
        separator.start(graph)

    @property
    def limit(self) -> int:
        return min(self._graph.limit, self._link.bounds().limit)

    @property
    def refuted(self) -> bool:
        return self.bound > self.limit

    def cut_root(self) -> Iterator[None]:
        if (yield from self._cut(root=True)):
            self._refute(self.limit)
        self._separator.leave_to_others(self._lp.cuts)

    def search(self) -> Iterator[None]:
        """Cut the root, and then branch depth first."""
        yield from self.cut_root()
        open_nodes: list[Node] = [] if self.refuted else [()]
        while open_nodes:
            node = open_nodes.pop()
            self._lp.fix(node)
            if not (yield from self._cut(root=False)):
                open_nodes += [(*node, fixing) for fixing in self._split()]
        self._refute(self.limit)

    def _refute(self, limit: int) -> None:
        if limit >= self.bound:
            self.bound = limit + 1
            self._link.refute(limit)

    def _cut(self, root: bool) -> Generator[None, None, bool]:
        """Solve the node and add cuts while that pays. True if it holds no plan."""
        lp, values = self._lp, []
        rounds = PARAMS.root_rounds if root else PARAMS.node_rounds
        while True:
            yield
            total = self._graph.total_within(self.limit)
            if not lp.solve():
                raise Undecided("the linear program could not be solved")
            if root or lp.value > total + TOLERANCE:
                pricing = lp.price()
                if pricing.total() > (total if lp.value < math.inf else 0):
                    return True
                if root and lp.value < math.inf:
                    self._refute(min(self._graph.limit_for(pricing.total()) - 1, self.limit))
                added = lp.add_priced_arcs(pricing, PARAMS.priced_arcs)
                if added and lp.value > total:
                    continue
                if lp.value == math.inf:
                    return False  # the solver's verdict did not hold in integers
            values.append(lp.value)
            least_gain = (PARAMS.root_gain if root else PARAMS.node_gain) * (total - lp.value)
            stalled = len(values) > rounds and lp.value - values[-1 - rounds] < least_gain
            cuts = [] if stalled and not self._is_whole() else self._separate(root)
            if not cuts and not root and self._is_whole():
                cuts = [(yield from self._settle_whole())]
            if root and not added:
                self._thin_out(pricing, total)
            if not cuts and not (root and added):
                return False
            if len(values) == 1 or values[-1] > values[-2] + TOLERANCE:  # or it could go in circles
                self._separator.set_aside(lp.drop_idle_cuts(PARAMS.idle_solves))
            lp.add_cuts(cuts)

    def _thin_out(self, pricing: Pricing, total: int) -> None:
        self._lp.thin_out(pricing, total, PARAMS.columns_per_item * self._graph.items)

    def _separate(self, root: bool) -> list[Cut]:
        plan = self._lp.solution()
        if not root:
            return self._separator.find(*plan, PARAMS.node_chains)
        cuts = self._separator.find(*plan, PARAMS.root_chains)
        return cuts or self._separator.find(*plan, PARAMS.last_chains)

    def _settle_whole(self) -> Generator[None, None, Cut]:
        tails, heads, values = self._lp.solution()
        uses, items = values.round().astype(np.int64), self._graph.items
        trips = trips_along(self._graph, tails.repeat(uses).tolist(), heads.repeat(uses).tolist())
        apart = np.arange(items + 1) < items
        apart[[item for trip in trips for item in trip]] = False
        if apart.any():
            return Cut(CROSSING, apart, 2)
        return (yield from self._rule_out(trips))

    def _rule_out(self, trips: list[list[int]]) -> Generator[None, None, Cut]:
        """Offer the best plan with these trips, and rule them out."""
        if Feature.RELOADS in self._link.instance.features:
            raise Undecided("it does not decide who drives which trip")
        while True:
            limit = self.limit
            tours = yield from self._drivers.plan_with(trips, limit)
            if tours is None:
                return Cut.against(trips, self._graph.items, limit)
            self._link.offer(tours)

    def _is_whole(self) -> bool:
        return bool((abs(self._lp.values - self._lp.values.round()) <= TOLERANCE).all())

    def _split(self) -> list[Fixing]:
        """The node's children, the one to search first last."""
        lp = self._lp
        if lp.value == math.inf:
            return self._split_blindly()
        fractions = lp.values % 1
        balance = np.minimum(fractions, 1 - fractions)
        columns = np.flatnonzero(balance > TOLERANCE)
        work = self._graph.work[lp.tails[columns], lp.heads[columns]]
        columns = columns[np.argsort(-balance[columns] * (work + work.mean()))].tolist()
        new = [c for c in columns if len(self._gains[self._arc(c)]) < PARAMS.reliable]
        self._probe(new[: PARAMS.probed])
        room = max(self._graph.total_within(self.limit) - lp.value, 1)

        def score(column: int) -> float:
            gains = np.mean(self._gains[self._arc(column)] or [(0, 0)], axis=0)
            gains *= fractions[column], 1 - fractions[column]
            return float(gains.clip(room * TOLERANCE, room).prod())

        best = max(columns, key=score)
        return self._children(best, math.floor(lp.values[best]))

    def _split_blindly(self) -> list[Fixing]:
        """With no solution to go by, take the longest arc that is still free."""
        lp = self._lp
        arcs = lp.tails, lp.heads
        free = np.flatnonzero(lp.least[arcs] < lp.most[arcs])
        if not len(free):
            raise Undecided("the solver's numbers did not hold in integers")
        column = int(free[self._graph.work[arcs][free].argmax()])
        return self._children(column, int(lp.least[self._arc(column)]))

    def _probe(self, columns: list[int]) -> None:
        """Strong branching: record what a whole unit down and up adds to the value."""
        lp, total = self._lp, self._graph.total_within(self.limit)
        fixings = [f for c in columns for f in self._children(c, math.floor(lp.values[c]))]
        values = np.array(lp.probe(fixings, PARAMS.probe_iterations)).reshape(-1, 2)
        gains = (values - lp.value).clip(0, 2 * max(total - lp.value, 1))
        for column, (down, up) in zip(columns, gains, strict=True):
            fraction = lp.values[column] % 1
            self._gains[self._arc(column)].append((down / fraction, up / (1 - fraction)))

    def _arc(self, column: int) -> Arc:
        return int(self._lp.tails[column]), int(self._lp.heads[column])

    def _children(self, column: int, below: int) -> list[Fixing]:
        lp, arc = self._lp, self._arc(column)
        return [(arc, int(lp.least[arc]), below), (arc, below + 1, int(lp.most[arc]))]
