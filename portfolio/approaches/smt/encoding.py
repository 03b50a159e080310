"""The SMT approach's two models on its three engines."""

from dataclasses import replace

import z3

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.encoding import Traits
from portfolio.approaches.goal import Search
from portfolio.approaches.logic.descent import Descent, feed_clauses
from portfolio.approaches.logic.formula import Decider
from portfolio.approaches.logic.z3_decider import Z3Decider
from portfolio.approaches.smt.fleet_model import FleetModel
from portfolio.approaches.smt.model import encode
from portfolio.approaches.smt.script import Script
from portfolio.problem.features import TIMED
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Selection

_DIRECT = Traits(
    largest=2**62,
    bytes_per_term=6_000,
    seconds_per_term=3e-5,
    whole_items=25,
    step_seconds=0.05,
    features=TIMED,
)
_THROUGH_PYSMT = replace(_DIRECT, bytes_per_term=15_000, seconds_per_term=5e-4, step_seconds=0.3)


class Smt:
    def __init__(self, link: Link, spec: Spec) -> None:
        self._seed, self._engine = link.seed, spec.engine
        self._direct = spec.engine == "z3"
        self.traits = _DIRECT if self._direct else _THROUGH_PYSMT

    def route(self, routing: Routing) -> Search[Tours]:
        script = Script(pseudo_boolean=self._direct)
        model = (
            FleetModel(script, routing) if routing.instance.features else encode(script, routing)
        )
        return Descent(script, self._decider(script), model.tours, model.variables)

    def select(self, selection: Selection) -> Search[Choice]:
        script = Script(selection.options, pseudo_boolean=self._direct)
        script.state(selection)
        search: Search[Choice] = Descent(
            script, self._decider(script), frozenset, selection.options
        )
        return feed_clauses(selection, script, search)

    def _decider(self, script: Script) -> Decider:
        if self._direct:
            return Z3Decider(z3.SimpleSolver(), self._seed, script.take, "b{}".format)
        from portfolio.approaches.smt.pysmt_decider import PysmtDecider

        return PysmtDecider(script, self._engine.removeprefix("pysmt-"), self._seed)
