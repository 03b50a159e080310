"""The linear program on arcs, with the columns and cuts that have mattered so far.

HiGHS only suggests prices. A bound is worked out from them again, in integers and over all arcs.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from portfolio.approaches.linear import add_columns, add_rows, new_lp
from portfolio.approaches.mip.cuts.graph import Arc, Cut, Graph
from portfolio.kernels.bounds.separation import LENGTH
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints

Fixing = tuple[Arc, int, int]
"""An arc, with the least and the most times that it is taken."""

_NEAREST = 5
"""The arcs that each item starts with."""
_COST_OF_A_TRIP = 100
"""Costs are scaled to this, for the sake of the solver's tolerances."""
_SLACK = 1e-6
_EXACT_BITS = 52


@dataclass(frozen=True)
class Pricing:
    """No plan has less work than `bound`. In units of 1/`scale`, each arc adds `reduced` to it."""

    bound: int
    reduced: Ints
    scale: int
    at_nodes: Sequence[int] = ()
    """The prices of leaving each node and then, on an asymmetric graph, of entering it."""
    at_cuts: Sequence[tuple[Cut, int]] = ()
    is_ray: bool = False
    """Whether work is left out, so that a bound above 0 shows that there is no solution."""

    def total(self) -> int:
        return -(-self.bound // self.scale)


class Relaxation:
    """Two arcs at each item, and two for each trip at the depot. The total work is minimised."""

    def __init__(self, graph: Graph, favoured: Iterable[Arc]) -> None:
        self.graph, nodes = graph, graph.items + 1
        self.most, self.least = graph.most_uses(), np.zeros_like(graph.work)
        self.cuts: list[Cut] = []
        self.tails = self.heads = np.zeros(0, np.int64)
        self.values: Floats = np.zeros(0)
        self.value = 0.0
        self._column = np.full((nodes, nodes), -1)
        self._unfixed: dict[Arc, int] = {}
        self._idle = np.zeros(0, np.int64)
        self._cost_scale = _COST_OF_A_TRIP / graph.scale
        degrees = np.array([1] * graph.items + [graph.trips])
        self._degrees = 2 * degrees if graph.symmetric else np.tile(degrees, 2)
        self._at_depot = np.arange(len(self._degrees)) % nodes == graph.items
        self._head_rows = 0 if graph.symmetric else nodes
        self._lp = new_lp()
        lower = np.where(self._at_depot, 0, self._degrees)
        add_rows(self._lp, np.zeros((len(lower), 0)), lower, self._degrees)
        self._add_arcs(self._first_arcs(favoured))

    def _first_arcs(self, favoured: Iterable[Arc]) -> Ints:
        work = self.graph.work
        chosen, nodes = np.zeros(work.shape, bool), np.arange(len(work))[:, None]
        chosen[nodes, work.argsort()[:, : _NEAREST + 1]] = True
        chosen[work.T.argsort()[:, : _NEAREST + 1], nodes] = True
        for arc in favoured:
            chosen[arc] = True
        if self.graph.symmetric:
            chosen |= chosen.T
        return np.flatnonzero(chosen & (self.most > 0))

    def _add_arcs(self, arcs: Ints) -> None:
        """`arcs` are places in the flattened matrix."""
        tails, heads = np.divmod(arcs, len(self.most))
        places = np.arange(len(arcs))
        degrees = np.zeros((len(self._degrees), len(arcs)))
        degrees[tails, places] = degrees[heads + self._head_rows, places] = 1
        columns = np.vstack([degrees, self.graph.coefficients(self.cuts, tails, heads)])
        costs = self.graph.work[tails, heads] * self._cost_scale
        add_columns(self._lp, columns.T, costs, self.least[tails, heads], self.most[tails, heads])
        self._set_arcs(np.append(self.tails, tails), np.append(self.heads, heads))

    def _set_arcs(self, tails: Ints, heads: Ints) -> None:
        self._column[self.tails, self.heads] = -1
        self.tails, self.heads = tails, heads
        self._column[tails, heads] = np.arange(len(tails))

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        rows = self.graph.coefficients(cuts, self.tails, self.heads)
        add_rows(self._lp, rows, [cut.least for cut in cuts], [math.inf] * len(cuts))
        self.cuts += cuts
        self._idle = np.append(self._idle, np.zeros(len(cuts), np.int64))

    def drop_idle_cuts(self, solves: int) -> list[Cut]:
        """Take out the cuts that have had room to spare in so many solves running."""
        idle = self._idle >= solves
        if rows := (np.flatnonzero(idle) + len(self._degrees)).tolist():
            self._lp.deleteRows(len(rows), rows)
        dropped = [cut for cut, gone in zip(self.cuts, idle, strict=True) if gone]
        self.cuts = [cut for cut, gone in zip(self.cuts, idle, strict=True) if not gone]
        self._idle = self._idle[~idle]
        return dropped

    def fix(self, fixings: Iterable[Fixing]) -> None:
        """Apply these in place of all earlier ones. Of two on one arc, the later holds."""
        wanted = {arc: (0, most) for arc, most in self._unfixed.items()}
        wanted |= {arc: (least, most) for arc, least, most in fixings}
        for arc, (least, most) in wanted.items():
            self._unfixed.setdefault(arc, int(self.most[arc]))
            if (self.least[arc], self.most[arc]) != (least, most):
                self.least[arc], self.most[arc] = least, most
                self._lp.changeColBounds(int(self._column[arc]), least, most)
            if (least, most) == (0, self._unfixed[arc]):
                del self._unfixed[arc]

    def solve(self) -> bool:
        """Set `value`, which is infinite where there is no solution. False if HiGHS fails."""
        if not self._run():
            self._lp.clearSolver()
            if not self._run():
                return False
        if self.value < math.inf:
            solution = self._lp.getSolution()
            self.values = np.array(solution.col_value)
            activities = np.array(solution.row_value[len(self._degrees) :])
            spare = activities > np.array([cut.least for cut in self.cuts]) + _SLACK
            self._idle = (self._idle + 1) * spare
        return True

    def solution(self) -> tuple[Ints, Ints, Floats]:
        """The tails, the heads and the values of the arcs that the last solve took."""
        taken = np.flatnonzero(self.values > _SLACK)
        return self.tails[taken], self.heads[taken], self.values[taken]

    def _run(self) -> bool:
        self._lp.run()
        status = self._lp.getModelStatus()
        solved = status == highspy.HighsModelStatus.kOptimal
        self.value = self._lp.getObjectiveValue() / self._cost_scale if solved else math.inf
        return solved or status == highspy.HighsModelStatus.kInfeasible or not len(self.tails)

    def probe(self, fixings: Sequence[Fixing], iterations: int) -> list[float]:
        """About the value under each of these fixings alone."""
        lp, values = self._lp, []
        basis = lp.getBasis()
        lp.setOptionValue("simplex_iteration_limit", iterations)
        for arc, least, most in fixings:
            column = int(self._column[arc])
            lp.changeColBounds(column, least, most)
            lp.run()
            hopeless = lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible
            values.append(math.inf if hopeless else lp.getObjectiveValue() / self._cost_scale)
            lp.changeColBounds(column, self.least[arc], self.most[arc])
            lp.setBasis(basis)
        lp.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        return values

    def price(self) -> Pricing:
        """What the last solve's prices prove. With no solution, they are Farkas's ray."""
        if self.value < math.inf:
            return self._evaluate(np.array(self._lp.getSolution().row_dual) / self._cost_scale, 1)
        if not len(self.tails):
            return self._evaluate(np.where(self._at_depot, 0.0, 1.0), 0)
        ray = np.array(self._lp.getDualRay()[2])
        return self._evaluate(ray / max(np.abs(ray).max(), _SLACK), 0)

    def _evaluate(self, duals: Floats, cost_weight: int) -> Pricing:
        graph, nodes = self.graph, len(self.most)
        at_nodes, at_cuts = np.split(np.nan_to_num(duals), [len(self._degrees)])
        at_nodes = np.where(self._at_depot, at_nodes.clip(max=0), at_nodes)
        priced = np.flatnonzero(at_cuts > 0)
        cuts, at_cuts = [self.cuts[row] for row in priced], at_cuts[priced]
        largest = cost_weight * graph.scale + 2 * np.abs(at_nodes).max() + 8 * at_cuts.sum() + 1
        scale = 2 ** max(_EXACT_BITS - math.ceil(math.log2(largest)), 0)
        if scale == 1:
            return Pricing(0, np.zeros_like(graph.work), 1)
        divisors = [graph.scale if cut.kind == LENGTH else 1 for cut in cuts]
        cut_prices = np.rint(at_cuts * scale / divisors).astype(np.int64)
        prices = np.rint(at_nodes * scale).astype(np.int64)
        reduced = graph.work * (cost_weight * scale) - graph.charges(cuts, cut_prices)
        reduced -= prices[:nodes, None] + prices[self._head_rows :]
        uses = np.where(reduced < 0, self.most, self.least)
        bound = sum((reduced * uses)[uses > 0].tolist())
        of_nodes, of_cuts = prices.tolist(), list(zip(cuts, cut_prices.tolist(), strict=True))
        bound += sum(p * d for p, d in zip(of_nodes, self._degrees.tolist(), strict=True))
        bound += sum(price * cut.least for cut, price in of_cuts)
        return Pricing(bound, reduced, scale, of_nodes, of_cuts, not cost_weight)

    def add_priced_arcs(self, pricing: Pricing, count: int) -> bool:
        """Add so many of the missing arcs that would lower the value most. False if none would."""
        missing = (self._column < 0) & (self.most > 0)
        slack = _SLACK * pricing.scale if self.value < math.inf else 0
        arcs = np.flatnonzero(missing & (pricing.reduced < -slack))
        if len(arcs):
            self._add_arcs(arcs[pricing.reduced.ravel()[arcs].argsort()[:count]])
        return bool(len(arcs))

    def thin_out(self, pricing: Pricing, total: int, columns: int) -> None:
        """With nothing fixed: ban the arcs that would pass `total`, and keep so many columns."""
        room = min(total * pricing.scale - pricing.bound, 2**62)
        self.most[pricing.reduced > room] = 0
        reduced = pricing.reduced[self.tails, self.heads]
        dear = reduced.argsort().argsort() >= columns
        gone = (dear & (reduced > _SLACK * pricing.scale)) | (reduced > room)
        if places := np.flatnonzero(gone).tolist():
            self._lp.deleteCols(len(places), places)
            self._set_arcs(self.tails[~gone], self.heads[~gone])
