"""The MIP approach on the solvers that take its matrix directly."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.encoding import Traits
from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.approaches.mip.model import Flows, checked_choice, selection_program
from portfolio.approaches.mip.program import Program
from portfolio.approaches.mip.report import LARGEST, Report
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Selection

TRAITS = Traits(
    largest=LARGEST, bytes_per_term=10_000, seconds_per_term=3e-5, whole_items=60, step_seconds=0.2
)


class Mip:
    """Each engine is a module of this package with `solve(program, report, seed)`."""

    def __init__(self, link: Link, spec: Spec) -> None:
        self.traits = replace(TRAITS, streams=spec.engine != "cbc")
        self._engine = importlib.import_module(f"{__package__}.{spec.engine}")
        self._seed = link.seed

    def route(self, routing: Routing) -> Search[Tours]:
        flows = Flows(routing)
        return lambda goal: self._solve(flows.program, flows.tours, goal)

    def select(self, selection: Selection) -> Search[Choice]:
        def read(values: Sequence[float]) -> Choice:
            chosen = frozenset(option for option in range(1, len(values)) if values[option] > 0.5)
            return checked_choice(selection, chosen)

        return lambda goal: self._solve(selection_program(selection), read, goal)

    def _solve(
        self, program: Program, read: Callable[[Sequence[float]], Solution], goal: Goal[Solution]
    ) -> None:
        report = Report(goal, read)
        program.limit_objective(report.limit)
        self._engine.solve(program, report, self._seed)
