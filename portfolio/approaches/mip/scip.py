"""The SCIP engine."""

import math
from collections.abc import Callable
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING

from portfolio.approaches.goal import Solution
from portfolio.approaches.mip.program import Program
from portfolio.approaches.mip.report import SHORT_RUN, Report

_CPU_CLOCK = 1


def solve(program: Program, report: Report[Solution], seed: int) -> None:
    model, variables = _build(program)

    def offer_best(*_: Any) -> None:
        best = model.getBestSol()
        report.solution([best[variable] for variable in variables])

    def look_up(*_: Any) -> None:
        if not model.isInfinity(bound := model.getDualbound()):
            report.bound(bound)
        if report.goal.over:
            model.interruptSolve()

    _configure(model, report.goal.seconds, seed)
    _on(model, offer_best, SCIP_EVENTTYPE.BESTSOLFOUND)
    _on(model, look_up, SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPSOLVED)
    model.optimize()
    if model.getNSols():
        offer_best()
    if model.getStatus() == "infeasible":
        report.bound(math.inf)
    elif model.getStatus() in ("optimal", "timelimit"):
        report.bound(model.getDualbound())
    model.freeProb()


def _on(model: Any, callback: Callable[..., None], event: int) -> None:
    model.attachEventHandlerCallback(callback, [event], name=callback.__name__)


def _configure(model: Any, seconds: float, seed: int) -> None:
    model.hideOutput()
    if seconds < SHORT_RUN:
        model.setPresolve(SCIP_PARAMSETTING.FAST)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParam("timing/clocktype", _CPU_CLOCK)
    model.setParam("limits/time", min(seconds, 1e9))
    model.setParam("misc/catchctrlc", False)
    model.setParam("randomization/randomseedshift", seed)


def _build(program: Program) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    variables = [
        model.addVar(column.name, "I" if column.integer else "C", ub=column.upper)
        for column in program.columns
    ]
    for row in program.rows:
        total = pyscipopt.quicksum(factor * variables[c] for c, factor in row.terms.items())
        model.addCons(total == row.bound if row.sense == "==" else total <= row.bound)
    model.setObjective(variables[0])
    return model, variables
