"""Branch and cut under one limit."""

import math
from collections import defaultdict
from collections.abc import Generator, Iterator

import numpy as np

from portfolio.approaches.contract import Link
from portfolio.approaches.mip.cuts.graph import Arc, Graph
from portfolio.approaches.mip.cuts.params import PARAMS
from portfolio.approaches.mip.cuts.plans import arcs_of, plan_along
from portfolio.approaches.mip.cuts.relaxation import Fixing, Relaxation
from portfolio.approaches.mip.cuts.separator import TOLERANCE, Separator
from portfolio.problem.fleet import Feature

Node = tuple[Fixing, ...]


class Undecided(Exception):
    """A node can be neither closed nor split. Says why."""


class Tree:
    """Decides whether a plan keeps within `limit`, which falls with the race's.

    Its generators yield after each small step. What they prove goes to the link.
    """

    def __init__(self, link: Link, graph: Graph, separator: Separator) -> None:
        self._link, self._graph, self._separator = link, graph, separator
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
                    raise Undecided("the solver's numbers did not hold in integers")
            values.append(lp.value)
            least_gain = (PARAMS.root_gain if root else PARAMS.node_gain) * (total - lp.value)
            stalled = len(values) > rounds and lp.value - values[-1 - rounds] < least_gain
            cuts = []
            if not stalled or self._is_whole():
                chains = PARAMS.root_chains if root else PARAMS.node_chains
                count = len(lp.values)
                plan = lp.tails[:count], lp.heads[:count], lp.values
                cuts = self._separator.find(*plan, chains)
                if root and not cuts:
                    cuts = self._separator.find(*plan, PARAMS.last_chains)
            if not cuts and not root:
                return False
            if root and not added:
                lp.thin_out(pricing, total, PARAMS.columns_per_item * self._graph.items)
                if not cuts:
                    return False
            self._separator.set_aside(lp.drop_idle_cuts(PARAMS.idle_solves))
            lp.add_cuts(cuts)

    def _is_whole(self) -> bool:
        return bool((abs(self._lp.values - self._lp.values.round()) <= TOLERANCE).all())

    def _split(self) -> list[Fixing]:
        """The node's children, the one to search first last."""
        if self._is_whole():
            return self._split_whole()
        lp = self._lp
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

    def _probe(self, columns: list[int]) -> None:
        """Strong branching: record what a whole unit down and up adds to the value."""
        lp, total = self._lp, self._graph.total_within(self.limit)
        fixings = [f for c in columns for f in self._children(c, math.floor(lp.values[c]))]
        values = np.array(lp.probe(fixings, PARAMS.probe_iterations)).reshape(-1, 2)
        gains = (values - lp.value).clip(0, 2 * max(total - lp.value, 1))
        for column, (down, up) in zip(columns, gains, strict=True):
            fraction = lp.values[column] % 1
            self._gains[self._arc(column)].append((down / fraction, up / (1 - fraction)))

    def _split_whole(self) -> list[Fixing]:
        """Offer the best plan on the solution's arcs, and go on to those that lack one of them."""
        lp = self._lp
        uses = lp.values.round().astype(np.int64)
        arcs = list(zip(lp.tails.repeat(uses).tolist(), lp.heads.repeat(uses).tolist(), strict=True))
        while (tours := plan_along(self._graph.pooled, arcs, self.limit)) is not None:
            self._link.offer(tours)
        free = np.flatnonzero(uses > lp.least[lp.tails, lp.heads])
        if len(free):
            return self._children(int(free[0]), int(uses[free[0]]) - 1)[::-1]
        if Feature.RELOADS in self._link.instance.features:
            raise Undecided("it does not decide who drives which trip")
        return []

    def _arc(self, column: int) -> Arc:
        return int(self._lp.tails[column]), int(self._lp.heads[column])

    def _children(self, column: int, below: int) -> list[Fixing]:
        lp, arc = self._lp, self._arc(column)
        return [(arc, int(lp.least[arc]), below), (arc, below + 1, int(lp.most[arc]))]
