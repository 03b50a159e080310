"""Branch and cut again, keeping each cut's reason and each leaf's prices."""

from collections import deque
from collections.abc import Generator, Iterator
from functools import cached_property

import numpy as np

from portfolio.approaches.certifying.lemmas import Claim, Judge, Lemmas, exact_claim
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.pool import CheckedPool
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.approaches.mip.cuts.graph import Arc, Cut, Graph
from portfolio.approaches.mip.cuts.plans import Drivers
from portfolio.approaches.mip.cuts.relaxation import Fixing, Pricing
from portfolio.approaches.mip.cuts.separator import Separator
from portfolio.approaches.mip.cuts.tree import Tree, Undecided
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import DEPOT
from portfolio.kernels.bounds import separation
from portfolio.kernels.bounds.passages import PRICE_BITS
from portfolio.kernels.bounds.separation import BLOSSOM, LENGTH, PARTITION, ROUNDED
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints

Row = tuple[Fixing, bool]
"""A branch, and whether it is the one with more uses of its arc."""


def certify_by_cuts(writer: ProofWriter, limit: int) -> None:
    """What the root proves is handed in even where the rest is not finished."""
    graph = Graph(CheckedPool(writer.instance), limit)
    tree = _Tree(writer, graph)
    try:
        try:
            closed = writer.finish(tree.cut_node(()))
        finally:
            if tree.best_root:
                writer.hand_in(tree.bound - 1, tree.steps([tree.best_root]), graph.unit)
        if not closed:
            writer.finish(tree.branch(()))
    except Undecided as reason:
        raise Unproved(f"the cuts give no certificate: {reason}") from None
    writer.hand_in(tree.limit, tree.steps(tree.proof), graph.unit)


class _Separator(Separator):
    """Gives a rounded cut only with the prices that prove it, for each number of passages."""

    def __init__(self, writer: ProofWriter, graph: Graph) -> None:
        super().__init__(graph.pooled, writer.link.seed, deque())
        self._problem = writer.problem
        self.proofs: dict[int, list[Step]] = {}

    def find(self, tails: Ints, heads: Ints, values: Floats, chains: int) -> list[Cut]:
        cuts = super().find(tails, heads, values, chains)
        return [c for c in cuts if c.kind != ROUNDED or c.key in self.proofs or self._prove(c)]

    def _prove(self, cut: Cut) -> bool:
        state, items, steps = self._state, np.flatnonzero(cut.inside), list[Step]()
        self._fields["order"][: len(items)] = items
        for count in reversed(self._problem.enough_to_carry(items.tolist(), cut.least // 2 - 1)):
            self._fields["asked"][:] = len(items), count
            tries = range(PARAMS.passage_tries)
            if not any(separation.price_passages(state, self._graph.work) for _ in tries):
                return False
            leave = state.passages.last_leave_price[items].tolist()
            enter = state.passages.last_enter_price[items].tolist()
            steps.insert(0, ("forest", count, 1 << PRICE_BITS, *_sides(leave, enter), [], []))
        self.proofs[cut.key] = steps
        return True


class _Tree(Tree):
    """It claims nothing itself, and bans no arc by its price: the checker has no such rule."""

    def __init__(self, writer: ProofWriter, graph: Graph) -> None:
        self._writer, self._reasons = writer, _Separator(writer, graph)
        super().__init__(writer.link, graph, self._reasons, Drivers(writer.instance))
        self.proof: list[Step] = []
        """The steps on arcs, with cuts in place of their numbers."""
        self.best_root: Step | None = None
        """The leaf that proves `bound` with no branch."""
        self._claims: dict[int, list[Claim]] = {}

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self._writer.instance, self._writer.instance.matrix)

    def _refute(self, limit: int) -> None:
        if limit >= self.bound:
            self.bound, self.best_root = limit + 1, self._leaf(self._lp.price(), ())

    def _thin_out(self, pricing: Pricing, total: int) -> None:
        super()._thin_out(pricing, 2**62)

    def cut_node(self, rows: tuple[Row, ...]) -> Generator[None, None, bool]:
        self._lp.fix(fixing for fixing, _ in rows)
        if closed := (yield from self._cut(root=not rows)):
            self.proof.append(self._leaf(self._lp.price(), rows))
        return closed

    def branch(self, rows: tuple[Row, ...]) -> Generator[None, None, None]:
        """The root is cut once more, as a node, since only those settle a whole solution."""
        if not rows and (yield from self._cut(root=False)):
            self.proof.append(self._leaf(self._lp.price(), rows))
            return
        fewer, more = self._split()
        arc = [DEPOT if node == self._graph.items else node for node in fewer[0]]
        self.proof.append(("branch", [arc, arc[::-1]][: 1 + self._graph.symmetric], fewer[2]))
        for row in ((fewer, False), (more, True)):
            if not (yield from self.cut_node((*rows, row))):
                yield from self.branch((*rows, row))

    def _leaf(self, pricing: Pricing, rows: tuple[Row, ...]) -> Step:
        """The last row on an arc takes over the arc's reduced cost, where that opposes it."""
        times = self._graph.total_within(self._graph.limit) + 1 if pricing.is_ray else 1
        on_rows, seen = [], set[tuple[Arc, bool]]()
        for (arc, _, _), is_more in reversed(rows):
            push = int(pricing.reduced[arc]) * (1 if is_more else -1)
            on_rows.append(0 if (arc, is_more) in seen else max(push, 0) * times)
            seen.add((arc, is_more))
        prices, items = [-price * times for price in pricing.at_nodes], self._graph.items
        sides = _sides(prices[:items], prices[-items - 1 : -1])
        cuts = [(cut, price * times) for cut, price in pricing.at_cuts if price]
        return "forest", items, 1 if pricing.is_ray else pricing.scale, *sides, on_rows[::-1], cuts

    def _rule_out(self, trips: list[list[int]]) -> Generator[None, None, Cut]:
        """By one trip that no courier can drive, since the checker follows no matching."""
        for trip in trips:
            if (claims := self._against(trip)) is not None:
                inside = np.isin(np.arange(self._graph.items + 1), trip)
                cut = Cut(PARTITION, inside, 4, parts=(*inside[:-1].astype(int).tolist(), -1))
                self._claims[cut.key] = claims
                return cut
        if tours := (yield from self._drivers.plan_with(trips, self.limit)):
            self._link.offer(tours)
            raise Unproved
        raise Undecided("it does not say which courier drives which trip")

    def _against(self, trip: list[int]) -> list[Claim] | None:
        """For each two bases of couriers that could carry the trip, that it is too long."""
        instance, problem, self._judge.limit = (
            self._writer.instance,
            self._writer.problem,
            self.limit,
        )
        claims: dict[tuple[int, int], Claim] = {}
        for k in sorted(range(instance.couriers), key=lambda k: -instance.fleet[k].speed):
            courier = problem.couriers[k]
            if courier.ends not in claims and problem.can_carry(courier, trip):
                if not self._judge.is_too_long(k, trip):
                    return None
                claims[courier.ends] = exact_claim(instance, k, trip, self.limit)
        return list(claims.values())

    def steps(self, proof: list[Step]) -> Iterator[Step]:
        numbers, lemmas = dict[int, int](), Lemmas(lambda _: self._judge, lambda: None)
        for cut in (cut for step in proof if step[0] == "forest" for cut, _ in step[-1]):
            if cut.key not in numbers:
                numbers[cut.key] = len(numbers)
                yield from self._reason(cut, lemmas)
        yield ["total"]
        everything = list(range(self._graph.items))
        if self._writer.problem.enough_to_carry(everything, self._graph.trips):
            for step in proof:
                if step[0] == "forest":
                    step = (*step[:-1], [(numbers[cut.key], price) for cut, price in step[-1]])
                yield step

    def _reason(self, cut: Cut, lemmas: Lemmas) -> Iterator[Step]:
        items = np.flatnonzero(cut.inside).tolist()
        if cut.kind == LENGTH:
            yield "length", items
        elif cut.kind == BLOSSOM:
            yield "blossom", items, cut.teeth
        elif cut.kind == PARTITION:
            for claim in self._claims[cut.key]:
                yield from lemmas.prove(claim)
            yield "no tour", items, [*map(lemmas.number, self._claims[cut.key])]
        else:
            yield "passages", cut.least // 2, items
            yield from self._reasons.proofs.get(cut.key, ())


def _sides(leave: list[int], enter: list[int]) -> tuple[list[int], list[int] | None]:
    return leave, None if leave == enter else enter
