"""Which trials a benchmark runs, in what order, and on which cores."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from benchmarks.cases import Case
from benchmarks.harness import run_trials
from benchmarks.runs import Log, Run
from benchmarks.solvers import SINGLE_THREADED, is_ours
from benchmarks.trial import Brief
from portfolio.approaches.contract import lacking
from portfolio.errors import InputError


@dataclass(frozen=True)
class Schedule:
    cases: Sequence[Case]
    solvers: Sequence[str]
    seeds: Sequence[int]
    time_limit: float
    cores: Sequence[int]
    log: Log
    complain: Callable[[str], None]
    jobs: int = 1
    skip_proved: bool = False
    again: bool = False

    def run(self) -> Iterator[Run]:
        """The solvers that take all the cores go first, so their proofs can spare the others."""
        narrow = [solver for solver in self.solvers if solver in SINGLE_THREADED]
        wide = sorted(
            (solver for solver in self.solvers if solver not in narrow), key=is_ours, reverse=True
        )
        single_cores = [[core] for core in self.cores[: self.jobs]]
        for solvers, lanes in ((wide, [self.cores]), (narrow, single_cores)):
            for run in run_trials(self._trials(solvers, len(lanes[0])), lanes):
                self.log.add(run)
                yield run

    def _trials(self, solvers: Sequence[str], cores: int) -> Iterator[tuple[Run, Brief]]:
        for case in self.cases if solvers else ():
            try:
                instance = case.read()
            except InputError as error:
                self.complain(f"{case.name} is left out: {error}")
                continue
            for solver, seed in ((solver, seed) for solver in solvers for seed in self.seeds):
                if not is_ours(solver) and (reason := lacking(f"our {solver} model", instance, ())):
                    self.complain(f"{case.name} is left out: {reason}")
                    continue
                run = Run(case.name, instance.fingerprint, solver, seed, self.time_limit, cores)
                run.scale, run.known = instance.scale or 1, case.known
                optimum = self.log.proved_value(instance.fingerprint)
                spared = self.skip_proved and optimum is not None and not is_ours(solver)
                if not spared and (self.again or not self.log.has(run)):
                    yield run, Brief(instance, solver, seed, self.time_limit, cores, optimum)
