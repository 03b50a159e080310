"""The worker that certifies by conflicts: CaDiCaL colours, and its proof is taken down."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import combinations, groupby

from pysat.solvers import Cadical195

from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.resolution import Clause, reasons_needed
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.approaches.contract import NO_LIMIT, Link, Spec
from portfolio.approaches.modes.timed.colouring import Colouring
from portfolio.approaches.modes.timed.conflicts import Conflicts
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Invalid, Steps
from portfolio.certificates.timed_checker import Clauses, TimedProblem
from portfolio.kernels.timed.orderer import Orderer
from portfolio.kernels.timed.view import MOST_ITEMS

_CONFLICTS = 1_000  # of the solver's, between two looks at the time
_WIDTH = 100_000
_SURELY_CHECKED = 10  # items. A larger conflict is tried on the checker
_MOST_PAIRS = 2_000_000  # of couriers, over all items


def run(link: Link, spec: Spec) -> None:
    instance = link.instance
    if 0 < instance.items <= MOST_ITEMS and instance.items * instance.couriers**2 <= _MOST_PAIRS:
        writer = ProofWriter(link, spec, method="conflicts")
        conflicts = Conflicts(Orderer(instance, link.memory // 2), link.seed)

        def attempt(limit: int) -> None:
            writer.hand_in(limit, _Refutation(writer, conflicts, limit).steps())

        writer.climb(attempt, PARAMS.search_share)


class _Refutation:
    def __init__(self, writer: ProofWriter, conflicts: Conflicts, limit: int) -> None:
        self._writer, self._items, self._limit = writer, writer.instance.items, limit
        self._colouring = colouring = Colouring.whole(conflicts, limit, NO_LIMIT)
        self._order, self._ranks = colouring.seed("load")
        groups = colouring.selection.groups
        once = ((-a, -b) for group in groups for a, b in combinations(group, 2))
        self._own: list[Clause] = [*groups, *once]

    def steps(self) -> Iterator[Step]:
        learned = self._solve()
        axioms = [*self._colouring.selection.clauses, *self._own]
        clauses = [*axioms, *learned, ()]
        needed = reasons_needed(clauses, len(axioms), self._writer.tick)
        stated = [(self._axiom(i, clauses[i]), i) for i in needed if i < len(axioms)]
        stated.sort(key=lambda each: (each[0][0], str(each[0][2:])))
        order = [index for _, index in stated] + [index for index in needed if index >= len(axioms)]
        number = {index: place for place, index in enumerate(order)}
        yield "order", self._order
        yield from self._merged([step for step, _ in stated])
        for index in order[len(stated) :]:
            yield "clause", clauses[index], [number[reason] for reason in needed[index]]

    def _solve(self) -> list[Clause]:
        """The clauses that the solver has learned on its way to the empty one."""
        colouring, given = self._colouring, 0
        with Cadical195(bootstrap_with=self._own, with_proof=True) as solver:
            while colouring.is_exact:
                self._writer.tick()
                solver.append_formula(colouring.selection.clauses[given:])
                given = len(colouring.selection.clauses)
                solver.conf_budget(_CONFLICTS)
                if (answer := solver.solve_limited()) is False:
                    lines = (line.split() for line in solver.get_proof() if line[0] != "d")
                    return [list(map(int, words[:-1])) for words in lines if len(words) > 1]
                choice = frozenset(x for x in solver.get_model() if x > 0) if answer else None
                if choice and (tours := colouring.examine(choice, _WIDTH)):
                    self._writer.link.offer(list(tours.values()))
                    break
        raise Unproved

    def _axiom(self, index: int, clause: Clause) -> Step:
        if index < len(self._ranks):
            return "ranked", *self._ranks[index]
        denied = [divmod(-literal - 1, self._items) for literal in clause if literal < 0]
        couriers, items = (sorted({pair[side] for pair in denied}) for side in (0, 1))
        if not denied:
            return "some", (clause[0] - 1) % self._items
        if len(couriers) > 1:
            return "once", items[0], couriers
        return "conflict", couriers, len(clause) == self._items, items

    def _merged(self, steps: Sequence[Step]) -> Iterator[Step]:
        """One step states a conflict for all its couriers, so that it is checked once."""
        problem = self._writer.problem
        assert isinstance(problem, TimedProblem)
        for (rule, *rest), alike in groupby(steps, lambda step: (step[0], *step[2:])):
            if rule != "conflict":
                yield from alike
                continue
            couriers = [step[1][0] for step in alike]
            if len(rest[1]) > _SURELY_CHECKED:
                time = Steps(BytesIO(), self._writer.link.seconds_left() * PARAMS.search_share)
                try:
                    Clauses(problem, self._limit, time).conflict(couriers, *rest)
                except Invalid:
                    raise Unproved("a conflict was too large for the checker") from None
            yield rule, couriers, *rest
