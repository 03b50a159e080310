"""The AMPL models of `encodings/`, on AMPL itself or, translated by GLPK, on HiGHS."""

import math
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from portfolio.approaches.clock import count_child_work
from portfolio.approaches.contract import Declined, Link, Spec
from portfolio.approaches.engines import has_ampl, model_file
from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.approaches.mip.encoding import TRAITS
from portfolio.approaches.mip.model import selection_rows
from portfolio.approaches.mip.report import Report
from portfolio.formats.export_ampl import ampl_lines, ampl_list
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Arc, Routing
from portfolio.problem.selection import Choice, Selection

Index = tuple[int, ...]
_Reader = Callable[[list[Index]], Solution]
"""Makes a solution of the indices at which a model's binary variable is 1."""

# Ranges of AMPL's `solve_result_num`.
_SOLVED, _INFEASIBLE = range(100), range(200, 300)
_STOPPED, _STOPPED_WITH_PLAN = range(400, 500), range(400, 450)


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
            return frozenset(option for (option,) in chosen)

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
        from amplpy import AMPL

        seconds = math.ceil(min(goal.seconds, 1e6))
        threads = "" if self._solver == "scip" else " threads=1"
        options = {f"{self._solver}_options": f"timelim={seconds}{threads}"}
        with closing(AMPL()) as ampl:
            ampl.read(str(model_file(model.file)))
            ampl.read_data(str(data))
            started = time.monotonic()
            ampl.solve(solver=self._solver, verbose=False, **options)
            count_child_work(min(time.monotonic() - started, seconds))
            status = ampl.solve_result_num
            if status in _SOLVED or status in _STOPPED_WITH_PLAN:
                values = ampl.get_variable(model.variable).get_values().to_dict()
                keys = [tuple(map(int, key if isinstance(key, tuple) else [key])) for key in values]
                _report(goal, read, dict(enumerate(keys))).solution(list(values.values()))
            elif status in _INFEASIBLE:
                goal.refute(goal.limit)
            elif status not in _STOPPED:
                raise Declined(f"AMPL did not solve the model: solve_result_num is {status}")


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
