"""The AMPL models of `encodings/`, on AMPL itself or, translated by GLPK, on HiGHS."""

import math
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from portfolio.approaches.clock import count_child_work
from portfolio.approaches.contract import Declined, Link, Spec
from portfolio.approaches.engines import has_ampl, model_file
from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.approaches.mip.encoding import TRAITS
from portfolio.approaches.mip.model import checked_choice, selection_rows
from portfolio.approaches.mip.report import Report
from portfolio.formats.export.ampl import ampl_lines, ampl_list
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Arc, Routing
from portfolio.problem.selection import Choice, Selection

Index = tuple[int, ...]
_Reader = Callable[[list[Index]], Solution]
"""Makes a solution of the indices at which a model's binary variable is 1."""

# Ranges of AMPL's `solve_result_num`. Any other value is a failure.
_SOLVED = range(200)  # from 100 on with doubts, which checking the solution settles
_STOPPED, _STOPPED_WITH_PLAN = range(400, 500), range(400, 450)
_INFEASIBLE = {*range(200, 300), *range(450, 470)}
"""From 450 on it is "infeasible or unbounded", and every variable of our models has bounds."""

_TELL_TIME_OUTS = ("copt", "cplex", "gurobi", "highs", "mosek", "xpress")
"""The solvers whose drivers have statuses of their own for a time-out. CBC's may say infeasible."""


class _Model(NamedTuple):
    file: str
    variable: str


_WHOLE, _SELECTION = _Model("couriers.mod", "drives"), _Model("selection.mod", "chosen")


class Ampl:
    def __init__(self, link: Link, spec: Spec) -> None:
        self._seed, self._solver = link.seed, spec.engine.removeprefix("ampl-")
        self._native = has_ampl()
        self.traits = replace(TRAITS, seconds_per_term=1e-4, streams=not self._native)
        if not self._native:
            link.note("AMPL is not installed: GLPK translated the model for HiGHS")

    def route(self, routing: Routing) -> Search[Tours]:
        def read(driven: list[Index]) -> Tours:
            arcs: list[list[Arc]] = [[] for _ in routing.couriers]
            for courier, tail, head in driven:
                arcs[courier - 1].append((tail - 1, head - 1))
            return [routing.follow(own) for own in arcs]

        return lambda goal: self._solve(_WHOLE, _routing_data(routing), read, goal)

    def select(self, selection: Selection) -> Search[Choice]:
        def read(chosen: list[Index]) -> Choice:
            return checked_choice(selection, frozenset(option for (option,) in chosen))

        return lambda goal: self._solve(_SELECTION, _selection_data(selection), read, goal)

    def _solve(
        self, model: _Model, data: Iterable[str], read: _Reader[Solution], goal: Goal[Solution]
    ) -> None:
        """AMPL's "solved" may leave a gap, so the model is solved again until it is infeasible."""
        run = self._run_ampl if self._native else self._run_translated
        text, asked = "\n".join(data), None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "data.dat")
            while not goal.over and goal.limit != asked:
                asked = max(goal.limit, 0)
                path.write_text(f"{text}\nparam limit := {asked};\nend;\n")
                run(model, path, read, goal)

    def _run_translated(
        self, model: _Model, data: Path, read: _Reader[Solution], goal: Goal[Solution]
    ) -> None:
        from portfolio.approaches.mip import highs
        from portfolio.approaches.mip.glpk import translate

        solver = highs.new_solver(self._seed)
        solver.readModel(str(translate(model_file(model.file), data)))
        indices = {
            column: tuple(map(int, name[len(model.variable) + 1 : -1].split(",")))
            for column, name in enumerate(solver.getLp().col_names_)
            if name.startswith(f"{model.variable}[")
        }
        highs.run(solver, _report(goal, read, indices))

    def _run_ampl(
        self, model: _Model, data: Path, read: _Reader[Solution], goal: Goal[Solution]
    ) -> None:
        limit = goal.limit
        status, values = self._answer(model, data, goal, timed=True)
        if status in _INFEASIBLE and self._solver not in _TELL_TIME_OUTS:
            # Only a run without a time limit cannot have been cut short by one.
            if goal.over:
                return
            status, values = self._answer(model, data, goal, timed=False)
        if status in _INFEASIBLE:
            goal.refute(limit)
        elif values:
            keys = [tuple(map(int, key if isinstance(key, tuple) else [key])) for key in values]
            _report(goal, read, dict(enumerate(keys))).solution(list(values.values()))

    def _answer(
        self, model: _Model, data: Path, goal: Goal[Solution], timed: bool
    ) -> tuple[int, dict[Any, float]]:
        """One run's status and, if it has a solution, the model's variable by index."""
        from amplpy import AMPL, AMPLException

        try:
            with closing(AMPL()) as ampl:
                ampl.read(str(model_file(model.file)))
                ampl.read_data(str(data))
                status = self._status(ampl, goal, timed)
                if status in _SOLVED or status in _STOPPED_WITH_PLAN:
                    return status, ampl.get_variable(model.variable).get_values().to_dict()
                return status, {}
        except (AMPLException, RuntimeError) as error:
            raise Declined(f"AMPL did not solve the model: {_one_line(str(error))}") from None

    def _status(self, ampl: Any, goal: Goal[Solution], timed: bool) -> int:
        """Solve the model that `ampl` holds. A failure raises `Declined`, with AMPL's own words."""
        seconds = math.ceil(min(goal.seconds, 1e6))
        settings = [f"timelim={seconds}"] if timed else []
        settings += [] if self._solver == "scip" else ["threads=1"]
        ampl.set_option(f"{self._solver}_options", " ".join(settings))
        started = time.monotonic()
        output = ampl.solve(solver=self._solver, verbose=False, return_output=True)
        count_child_work(min(time.monotonic() - started, seconds))
        status = int(ampl.solve_result_num)
        if not (status in _SOLVED or status in _INFEASIBLE or status in _STOPPED):
            said = _one_line(output)
            raise Declined(f"AMPL did not solve the model (solve_result_num {status}): {said}")
        return status


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _report(
    goal: Goal[Solution], read: _Reader[Solution], indices: dict[int, Index]
) -> Report[Solution]:
    """`indices` says which columns belong to the model's variable, and where in it."""
    return Report(goal, lambda values: read([i for c, i in indices.items() if values[c] > 0.5]))


def _routing_data(routing: Routing) -> Iterator[str]:
    instance = routing.instance
    capacities = instance.capacities.clip(max=max(routing.capacities))
    yield from ampl_lines(Instance.adopt(capacities, instance.sizes, instance.distances))
    yield ampl_list("outward", routing.outward.tolist())
    yield ampl_list("homeward", routing.homeward.tolist())
    yield f"param load_symmetry := {int(bool(routing.twins))};"
    yield f"param distance_symmetry := {int(routing.one_way)};"


def _selection_data(selection: Selection) -> Iterator[str]:
    rows = list(selection_rows(selection))
    options = range(1, selection.options + 1)
    yield f"param options := {selection.options};"
    yield f"param rules := {len(rows)};"
    yield ampl_list("exact", [int(row.sense == "==") for row in rows])
    yield ampl_list("bound", [row.bound for row in rows])
    yield ampl_list("price", [selection.cost.weights.get(option, 0) for option in options])
    for rule, row in enumerate(rows, 1):
        yield f"set TERMS[{rule}] := {' '.join(f'({x},{f})' for x, f in row.terms.items())};"
