"""The CBC engine: the program that PuLP's wheel ships, run on an MPS file.

CBC calls a model infeasible when its time runs out in preprocessing, in the very words of a proof,
and no clock of ours tells for sure whether it did. So a run with a time limit gives only plans.
What it claims to prove, a run without one must prove again.
"""

import math
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pulp

from portfolio.approaches.clock import child_ticks, count_child_work
from portfolio.approaches.goal import Solution
from portfolio.approaches.mip.program import Program
from portfolio.approaches.mip.report import Report

_INFEASIBLE = ("Infeasible", "Integer infeasible")
_OPTIMAL, _STOPPED = "Optimal", "Stopped"


def solve(program: Program, report: Report[Solution], seed: int) -> None:
    goal, options = report.goal, ["-ratioGap", "0", "-randomCbcSeed", str(seed or 1)]
    seconds = max(min(goal.seconds, 1e6), 0.01)
    timed = _run(program, [*options, "-seconds", f"{seconds:.3f}"], lambda: False)
    verdict = _read(timed, program, report)
    if verdict.startswith(_STOPPED):
        # The run has had its time, even where the work clock saw less of it.
        count_child_work(min(goal.seconds, seconds))
    elif verdict.startswith((_OPTIMAL, *_INFEASIBLE)) and not goal.over:
        # Only what is better than the first run's plan is left to rule out.
        report.limit = max(goal.limit, 0)
        program.limit_objective(report.limit)
        verdict = _read(_run(program, options, lambda: goal.over), program, report)
        if verdict.startswith(_INFEASIBLE):
            report.bound(math.inf)
        elif verdict.startswith(_OPTIMAL):
            report.bound(float(verdict.split()[-1]))


def _run(program: Program, options: list[str], give_up: Callable[[], bool]) -> str:
    """CBC's answer, which is empty if it failed, or was killed because `give_up` came true."""
    with tempfile.TemporaryDirectory() as folder:
        model, answer = Path(folder, "model.mps"), Path(folder, "answer.txt")
        model.write_text("\n".join(program.mps_lines()) + "\n")
        command = [pulp.PULP_CBC_CMD.pulp_cbc_path, model, *options, "-solve", "-solution", answer]
        return answer.read_text() if _succeeds(command, give_up) and answer.exists() else ""


def _succeeds(command: list[str | Path], give_up: Callable[[], bool]) -> bool:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        for tick in child_ticks():
            with suppress(subprocess.TimeoutExpired):
                process.wait(tick)
                break
            if give_up():
                process.kill()
    return process.returncode == 0


def _read(answer: str, program: Program, report: Report[Solution]) -> str:
    """Pass on the answer's solution, if it has one, and return its verdict."""
    verdict, *lines = answer.splitlines() or [""]
    if verdict.startswith((_OPTIMAL, _STOPPED)) and "no integer solution" not in verdict:
        values = {name: float(value) for *_, name, value, _ in map(str.split, lines)}
        report.solution([values.get(column.name, 0.0) for column in program.columns])
    return verdict
