"""The HiGHS engine."""

import math
from itertools import accumulate
from typing import Any

import highspy

from portfolio.approaches.goal import Solution
from portfolio.approaches.mip.program import Program
from portfolio.approaches.mip.report import SHORT_RUN, Report

_SPARED_IN_SHORT_RUNS = (
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)


def solve(program: Program, report: Report[Solution], seed: int) -> None:
    highs = new_solver(seed)
    highs.passModel(_as_lp(program))
    run(highs, report)


def new_solver(seed: int) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    # The default relative gap of 10^-4 reports false optima.
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "random_seed": seed}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def run(highs: Any, report: Report[Solution]) -> None:
    """Solve the model that `highs` holds, streaming solutions and bounds."""

    def look_up(event: Any) -> None:
        report.bound(_finite(event.data_out.mip_dual_bound))
        event.interrupt(report.goal.over)

    if report.goal.seconds < SHORT_RUN:
        for name in _SPARED_IN_SHORT_RUNS:
            highs.setOptionValue(name, False)
    highs.cbMipImprovingSolution += lambda event: report.solution(event.data_out.mip_solution)
    highs.cbMipInterrupt += look_up
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        report.solution(highs.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        report.bound(math.inf)
    elif status == highspy.HighsModelStatus.kOptimal:
        report.bound(_finite(info.mip_dual_bound))


def _finite(bound: float) -> float:
    """Only the final status says that there is no solution."""
    return bound if math.isfinite(bound) else 0.0


def _as_lp(program: Program) -> Any:
    columns, rows = program.columns, program.rows
    kinds = {True: highspy.HighsVarType.kInteger, False: highspy.HighsVarType.kContinuous}
    lp: Any = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(columns), len(rows)
    lp.col_cost_ = [1] + [0] * (len(columns) - 1)
    lp.col_lower_, lp.col_upper_ = [0] * len(columns), [column.upper for column in columns]
    lp.integrality_ = [kinds[column.integer] for column in columns]
    lp.row_lower_ = [row.bound if row.sense == "==" else -math.inf for row in rows]
    lp.row_upper_ = [row.bound for row in rows]
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = [0, *accumulate(len(row.terms) for row in rows)]
    matrix.index_ = [column for row in rows for column in row.terms]
    matrix.value_ = [factor for row in rows for factor in row.terms.values()]
    return lp
