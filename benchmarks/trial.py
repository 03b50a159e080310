"""What a solver is given, and how it reports.

Runs as `python -m benchmarks.trial BRIEF_FILE COPY REPORT_FILE`.
"""

import json
import pickle
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TextIO

from benchmarks.solvers import SINGLE_THREADED, solver_module
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_plan


@dataclass(frozen=True)
class Brief:
    instance: Instance
    solver: str
    seed: int
    time_limit: float
    cores: int
    optimum: int | None = None
    """A proved optimum, at which a solver that can prove nothing may as well stop."""

    @property
    def copies(self) -> int:
        """A solver with one thread uses its cores by running once on each."""
        return self.cores if self.solver in SINGLE_THREADED else 1

    def for_copy(self, copy: int) -> "Brief":
        """No two copies share a seed, in one run or across a case's runs."""
        return replace(self, seed=self.seed * self.copies + copy, cores=self.cores // self.copies)


class Trial:
    """Writes each claim down at once, so that a solver that has to be killed keeps its credit.

    The clock starts with the solver imported and the instance in memory. Building models counts.
    """

    def __init__(self, brief: Brief, report: TextIO) -> None:
        self.brief, self.instance = brief, brief.instance
        self.best: Plan | None = None
        self.started = time.monotonic()
        self._report = report
        self._bound = -1

    def seconds_left(self) -> float:
        return max(0.0, self.started + self.brief.time_limit - time.monotonic())

    def finished(self) -> bool:
        reached = self.best is not None and self.best.objective <= (self.brief.optimum or 0)
        return reached or self.seconds_left() == 0

    def improves(self, value: int) -> bool:
        return self.best is None or value < self.best.objective

    def offer(self, tours: Tours) -> None:
        """Check and measure a plan. An invalid one fails the run."""
        plan = check_plan(self.instance, tours)
        if self.improves(plan.objective):
            self.best = plan
            self.write(plan=plan.objective, routes=plan.routes)

    def bound(self, value: int) -> None:
        if value > self._bound:
            self._bound = value
            self.write(bound=value)

    def write(self, at: float | None = None, **claims: Any) -> None:
        seconds = time.monotonic() - self.started if at is None else at
        print(json.dumps({"at": round(seconds, 3), **claims}), file=self._report, flush=True)


def main(brief_file: Path, copy: int, report_file: Path) -> None:
    brief: Brief = pickle.loads(brief_file.read_bytes())
    module = solver_module(brief.solver)
    with report_file.open("a") as report:
        module.solve(Trial(brief.for_copy(copy), report))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
