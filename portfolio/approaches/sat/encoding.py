"""The SAT approach's two models, under linear search, binary search or Z3's optimiser."""

from collections.abc import Callable

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.encoding import Traits
from portfolio.approaches.goal import Search, Solution
from portfolio.approaches.logic.descent import Descent, feed_clauses
from portfolio.approaches.logic.formula import Decider
from portfolio.approaches.sat.cnf import Cnf
from portfolio.approaches.sat.model import clause_count, encode
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Selection

CLAUSES_PER_OPTION = 40


def _whole_terms(arcs: int, instance: Instance) -> int:
    return clause_count(arcs, instance) // CLAUSES_PER_OPTION


class Sat:
    traits = Traits(
        largest=2**62,
        bytes_per_term=30_000,
        seconds_per_term=1e-4,
        whole_items=20,
        step_seconds=0.1,
        whole_terms=_whole_terms,
        colours=True,
    )

    def __init__(self, link: Link, spec: Spec) -> None:
        self._seed, self._engine, self._search = link.seed, spec.engine, spec.options["search"]

    def route(self, routing: Routing) -> Search[Tours]:
        cnf = Cnf()
        skeleton = encode(cnf, routing)
        return self._minimise(cnf, skeleton.tours, skeleton.variables)

    def select(self, selection: Selection) -> Search[Choice]:
        cnf = Cnf(selection.options)
        cnf.state(selection)
        return feed_clauses(selection, cnf, self._minimise(cnf, frozenset, selection.options))

    def _minimise(
        self, cnf: Cnf, read: Callable[[Choice], Solution], visible: int
    ) -> Search[Solution]:
        if self._search == "optimize" and cnf.objective:
            from portfolio.approaches.sat.z3_engine import Optimiser

            return Optimiser(cnf, read, visible)
        return Descent(cnf, self._decider(cnf), read, visible, bisect=self._search == "binary")

    def _decider(self, cnf: Cnf) -> Decider:
        if self._engine == "cadical":
            from portfolio.approaches.sat.cadical import Cadical

            return Cadical(cnf, self._seed)
        from portfolio.approaches.sat.z3_engine import sat_decider

        return sat_decider(cnf, self._seed)
