"""The AMPL models of `encodings/`, on AMPL itself or, translated by GLPK, on HiGHS."""

import math
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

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

# Ranges of AMPL's `solve_result_num`.
_SOLVED, _INFEASIBLE, _STOPPED_WITH_PLAN = range(100), range(200, 300), range(400, 450)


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

        return lambda goal: self._solve(
            "couriers.mod", _routing_data(routing), "drives", read, goal
        )

    def select(self, selection: Selection) -> Search[Choice]:
        def read(chosen: list[Index]) -> Choice:
            return frozenset(option for (option,) in chosen)

        return lambda goal: self._solve(
            "selection.mod", _selection_data(selection), "chosen", read, goal
        )

    def _solve(
        self,
        model: str,
        lines: Iterable[str],
        variable: str,
        read: Callable[[list[Index]], Solution],
        goal: Goal[Solution],
    ) -> None:
        """`read` gets the indices at which the binary `variable` is 1."""
        indices: dict[int, Index] = {}
        report = Report(
            goal, lambda values: read([i for c, i in indices.items() if values[c] > 0.5])
        )
        with tempfile.TemporaryDirectory() as folder:
            data = Path(folder, "data.dat")
            data.write_text("\n".join([*lines, f"param limit := {report.limit};", "end;", ""]))
            run = self._run_ampl if self._native else self._run_translated
            run(model_file(model), data, variable, indices, report)

    def _run_translated(
        self,
        model: Path,
        data: Path,
        variable: str,
        indices: dict[int, Index],
        report: Report[Solution],
    ) -> None:
        from portfolio.approaches.mip import highs
        from portfolio.approaches.mip.glpk import translate

        solver = highs.new_solver(self._seed)
        solver.readModel(str(translate(model, data)))
        for column, name in enumerate(solver.getLp().col_names_):
            if name.startswith(f"{variable}["):
                indices[column] = tuple(map(int, name[len(variable) + 1 : -1].split(",")))
        highs.run(solver, report)

    def _run_ampl(
        self,
        model: Path,
        data: Path,
        variable: str,
        indices: dict[int, Index],
        report: Report[Solution],
    ) -> None:
        from amplpy import AMPL

        seconds = math.ceil(min(report.goal.seconds, 1e6))
        options = {f"{self._solver}_options": f"timelim={seconds} mipgap=0 threads=1"}
        ampl, started = AMPL(), time.monotonic()
        try:
            ampl.read(str(model))
            ampl.read_data(str(data))
            ampl.solve(solver=self._solver, verbose=False, **options)
            status = ampl.solve_result_num
            if status in _SOLVED or status in _STOPPED_WITH_PLAN:
                values = ampl.get_variable(variable).get_values().to_dict()
                for column, key in enumerate(values):
                    indices[column] = tuple(map(int, key if isinstance(key, tuple) else [key]))
                report.solution(list(values.values()))
            if status in _SOLVED:
                report.bound(float(ampl.get_value("_obj[1]")))
            elif status in _INFEASIBLE:
                report.bound(math.inf)
            elif status not in range(100, 500):
                raise Declined(f"AMPL did not solve the model: solve_result_num is {status}")
        finally:
            ampl.close()
            count_child_work(min(time.monotonic() - started, seconds))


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
