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
    goal = report.goal
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.mps")
        model.write_text("\n".join(program.mps_lines()) + "\n")
        options = ["-ratioGap", "0", "-randomCbcSeed", str(seed or 1)]
        seconds = max(min(goal.seconds, 1e6), 0.01)
        timed = _run(model, [*options, "-seconds", f"{seconds:.3f}"], lambda: False)
        verdict = _read(timed, program, report)
        if verdict.startswith(_STOPPED):
            # The run has had its time, even where the work clock saw less of it.
            count_child_work(min(goal.seconds, seconds))
        elif verdict.startswith((_OPTIMAL, *_INFEASIBLE)) and not goal.over:
            verdict = _read(_run(model, options, lambda: goal.over), program, report)
            if verdict.startswith(_INFEASIBLE):
                report.bound(math.inf)
            elif verdict.startswith(_OPTIMAL):
                report.bound(float(verdict.split()[-1]))


def _run(model: Path, options: list[str], give_up: Callable[[], bool]) -> str:
    """CBC's answer, which is empty if it failed, or was killed because `give_up` came true."""
    answer = model.with_name("answer.txt")
    answer.unlink(missing_ok=True)
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, model, *options, "-solve", "-solution", answer]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        for tick in child_ticks():
            with suppress(subprocess.TimeoutExpired):
                process.wait(tick)
                break
            if give_up():
                process.kill()
    return answer.read_text() if process.returncode == 0 and answer.exists() else ""


def _read(answer: str, program: Program, report: Report[Solution]) -> str:
    """Pass on the answer's solution, if it has one, and return its verdict."""
    verdict, *lines = answer.splitlines() or [""]
    if verdict.startswith((_OPTIMAL, _STOPPED)) and "no integer solution" not in verdict:
        values = {name: float(value) for *_, name, value, _ in map(str.split, lines)}
        report.solution([values.get(column.name, 0.0) for column in program.columns])
    return verdict
