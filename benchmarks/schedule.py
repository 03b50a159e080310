"""Which trials a benchmark runs, in what order, and on which cores."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from benchmarks.cases import Case
from benchmarks.harness import run_trials
from benchmarks.runs import Log, Run
from benchmarks.solvers import SINGLE_THREADED, is_ours, unfit
from benchmarks.trial import Brief
from portfolio.errors import InputError


@dataclass(frozen=True)
class Schedule:
    cases: Sequence[Case]
    solvers: Sequence[str]
    seeds: Sequence[int]
    time_limit: float
    core_sets: Sequence[Sequence[int]]
    """Equally large sets of cores. Each takes one run at a time, whatever the solver."""
    log: Log
    complain: Callable[[str], None]
    skip_proved: bool = False
    again: bool = False

    def run(self) -> Iterator[Run]:
        """Ours go first and the heuristics last, so that a proof can spare the later runs."""
        for _, solvers in groupby(sorted(self.solvers, key=_turn), _turn):
            for run in run_trials(self._trials(list(solvers)), self.core_sets):
                self.log.add(run)
                yield run

    def _trials(self, solvers: Sequence[str]) -> Iterator[tuple[Run, Brief]]:
        cores = len(self.core_sets[0])
        for case in self.cases:
            try:
                instance = case.read()
            except InputError as error:
                self.complain(f"{case.name} is left out: {error}")
                continue
            for solver, seed in ((solver, seed) for solver in solvers for seed in self.seeds):
                if reason := unfit(solver, instance):
                    self.complain(f"{case.name} is left out: {reason}")
                    continue
                run = Run(case.name, instance.fingerprint, solver, seed, self.time_limit, cores)
                run.scale, run.known = instance.scale or 1, case.known
                optimum = self.log.proved_value(instance.fingerprint)
                spared = self.skip_proved and optimum is not None and not is_ours(solver)
                if not spared and (self.again or not self.log.has(run)):
                    yield run, Brief(instance, solver, seed, self.time_limit, cores, optimum)


def _turn(solver: str) -> tuple[bool, bool]:
    return not is_ours(solver), solver in SINGLE_THREADED
