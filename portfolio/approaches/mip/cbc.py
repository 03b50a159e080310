"""The CBC engine: the program that PuLP's wheel ships, run on an MPS file."""

import math
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import pulp

from portfolio.approaches.clock import child_ticks, work_clock
from portfolio.approaches.goal import Solution
from portfolio.approaches.mip.program import Program
from portfolio.approaches.mip.report import Report


def solve(program: Program, report: Report[Solution], seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model, answer = Path(folder, "model.mps"), Path(folder, "answer.txt")
        model.write_text("\n".join(program.mps_lines()) + "\n")
        seconds = max(min(report.goal.seconds, 1e6), 0.01)
        options = ["-seconds", f"{seconds:.3f}", "-ratioGap", "0", "-randomCbcSeed", str(seed or 1)]
        started = work_clock()
        _run([pulp.PULP_CBC_CMD.pulp_cbc_path, model, *options, "-solve", "-solution", answer])
        if answer.exists():
            # CBC also says "infeasible" when its time runs out during preprocessing.
            in_time = work_clock() - started < 0.8 * seconds
            _read(answer.read_text(), program, report, in_time)


def _run(command: list[str | Path]) -> None:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        for tick in child_ticks():
            with suppress(subprocess.TimeoutExpired):
                process.wait(tick)
                return


def _read(answer: str, program: Program, report: Report[Solution], in_time: bool) -> None:
    verdict, *lines = answer.splitlines()
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        if in_time:
            report.bound(math.inf)
    elif verdict.startswith(("Optimal", "Stopped")) and "no integer solution" not in verdict:
        values = {name: float(value) for *_, name, value, _ in map(str.split, lines)}
        report.solution([values.get(column.name, 0.0) for column in program.columns])
        if verdict.startswith("Optimal") and in_time:
            report.bound(float(verdict.split()[-1]))
