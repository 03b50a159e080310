"""One race, from the starting plan to the result."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from portfolio.approaches.contract import NO_LIMIT, Spec, Threads
from portfolio.approaches.registry import resolve
from portfolio.certificates.certificate import Certificate
from portfolio.certificates.statement import uncovered
from portfolio.machine import available_cores, default_memory_limit
from portfolio.problem.bounds import simple_bound
from portfolio.problem.clock.relaxing import simplest
from portfolio.problem.instance import Instance
from portfolio.problem.packing import NoPacking, check_counts
from portfolio.problem.plan import Tours
from portfolio.problem.start.greedy import starting_plan
from portfolio.race import certification
from portfolio.race.board import Board
from portfolio.race.credit import GREEDY, INITIAL, SIMPLE_BOUND
from portfolio.race.crew import Crew
from portfolio.race.launcher import Launcher
from portfolio.race.ledger import Ledger
from portfolio.race.link import Job
from portfolio.race.opening import why_out_of_reach
from portfolio.race.result import Means, Result, Status, WorkerReport, WorkerState
from portfolio.race.runner import Runner
from portfolio.race.scheduler import QUANTUM, Outlook
from portfolio.race.second_stage import RESERVE, second_stage_spec
from portfolio.race.settings import Settings

Observer = Callable[[Result], None]

_GREEDY_GRACE = 0.3  # a starting plan is worth a little of the second that may follow the limit
_OBSERVE_EVERY = 0.1
_WORKER_MEMORY_MB = 1500


def run_race(
    instance: Instance,
    settings: Settings,
    *,
    initial: Tours | None = None,
    observer: Observer | None = None,
    stop: threading.Event | None = None,
    started: float | None = None,
    launcher: Launcher | None = None,
    specs: Sequence[Spec] | None = None,
) -> Result:
    """Race the workers until the gap closes, time is up or `stop` is set.

    `started` is when the clock began, on `time.monotonic`. `observer` is shown the race about ten
    times a second, and must be quick. `specs` stands in for the settings' approaches, to race
    workers that are in no registry. A KeyboardInterrupt acts as `stop` does.
    """
    specs = resolve(settings.approaches) if specs is None else specs
    with ExitStack() as stack:
        launcher = launcher or stack.enter_context(Launcher())
        launcher.revive()
        started = time.monotonic() if started is None else started
        raced, longest = simplest(instance)
        board = Board.create(raced, len(specs) + 1 + len(certification.METHODS))
        race = _Race(
            instance,
            Ledger(raced, settings.then, longest),
            settings,
            launcher,
            board,
            started,
            stop,
            observer,
        )
        stack.callback(lambda: race.board.close())
        return race.run(specs, initial)


def allot_threads(specs: Sequence[Spec], cores: int) -> list[int]:
    """Spare cores go to those that can use them. An elastic worker may be granted all."""
    kinds = [spec.profile.threads for spec in specs]
    extra = max(cores - len(specs), 0) // max(len(kinds) - kinds.count(Threads.ONE), 1)
    return [{Threads.ONE: 1, Threads.FIXED: 1 + extra, Threads.ELASTIC: cores}[k] for k in kinds]


class _Race:
    def __init__(
        self,
        given: Instance,
        ledger: Ledger,
        settings: Settings,
        launcher: Launcher,
        board: Board,
        started: float,
        stop: threading.Event | None,
        observer: Observer | None,
    ) -> None:
        """The ledger's instance is the `simplest` form of the given one."""
        self.given, self.instance, self.settings = given, ledger.instance, settings
        self.launcher, self.board = launcher, board
        self.started, self.stop, self.observer = started, stop or threading.Event(), observer
        self.ledger = ledger
        self.runners: Sequence[Runner] = ()
        self.reason: str | None = None
        self.second_stage: str | None = None
        self.warnings: list[str] = []
        self.observed_at = -_OBSERVE_EVERY
        self.memory_limit = settings.memory_limit or default_memory_limit()
        self.certifying = False
        self.certificate: Certificate | None = None
        self.race_seconds = settings.time_limit
        """For the race and the second stage."""
        if settings.certify and not uncovered(given):
            self.race_seconds -= certification.reserve(self.race_seconds, given.items)

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self.started, 3)

    def run(self, specs: Sequence[Spec], initial: Tours | None) -> Result:
        end = self.race_seconds - RESERVE.least(self.race_seconds)
        crew = self._crew(specs, 0, end, self.ledger)
        self.runners = crew.runners
        try:
            self._open(initial)
            self._drive(crew, end, self.ledger, self._is_settled)
            self._run_second_stage(specs)
        except KeyboardInterrupt:
            self.stop.set()
        finally:
            crew.dismiss()
        if self.settings.certify:
            self.certificate = self._certify(first_slot=len(specs) + 1)
        return self._result()

    def _open(self, initial: Tours | None) -> None:
        """What the coordinator knows by itself: the simple bound and a starting plan."""

        def give_up() -> bool:
            return self.stop.is_set() or self.seconds > self.settings.time_limit + _GREEDY_GRACE

        bound = 0 if give_up() else simple_bound(self.instance)
        self.ledger.refute(self.seconds, SIMPLE_BOUND, bound - 1)
        if not give_up() and (reason := why_out_of_reach(self.given)):
            self.reason = reason
            self.ledger.refute(self.seconds, SIMPLE_BOUND, NO_LIMIT)
        if self.ledger.status is Status.INFEASIBLE:
            return
        if initial is not None:
            self.ledger.offer(self.seconds, INITIAL, initial)
        plan = None
        try:
            if self.settings.greedy:
                plan = starting_plan(self.instance, give_up=give_up)  # it counts too
            else:
                check_counts(self.instance)
        except NoPacking as proof:
            self.reason = str(proof)
            self.ledger.refute(self.seconds, SIMPLE_BOUND, NO_LIMIT)
        else:
            if plan is not None and plan.objective <= self.ledger.bounds.limit:
                self.ledger.offer(self.seconds, GREEDY, plan.tours)

    def _crew(self, specs: Sequence[Spec], first_slot: int, end: float, ledger: Ledger) -> Crew:
        cores = int(self.settings.cores or available_cores())
        memory = min(_WORKER_MEMORY_MB, self.memory_limit / max(len(specs) / 2, 1))
        runners = []
        for slot, (spec, threads) in enumerate(
            zip(specs, allot_threads(specs, cores), strict=True), first_slot
        ):
            seed, deadline = int(self.settings.seed), self.started + end
            job = Job(spec, self.board.layout, slot, seed, threads, int(memory * 2**20), deadline)
            runners.append(Runner(job, self.board, ledger))
            if spec.profile.threads is Threads.FIXED and runners[-1].live:
                cores -= threads - 1  # its extra cores are its own, and not scheduled
        return Crew(runners, self.launcher, cores, self.memory_limit)

    def _drive(self, crew: Crew, end: float, ledger: Ledger, done: Callable[[], bool]) -> None:
        posted = None
        try:
            while not done() and crew.live and self.seconds < end and not self.stop.is_set():
                if posted != ledger.bounds:
                    posted = ledger.bounds
                    self.board.post(posted)
                left = end - self.seconds
                outlook = Outlook(self.instance.items, left, bool(posted.plan), self.seconds)
                crew.manage(self.seconds, outlook)
                self._observe()
                crew.wait(min(QUANTUM, left))
                crew.listen(self.seconds)
                for runner in crew.runners:
                    if reason := ledger.discredited.get(runner.name):
                        runner.discredit(reason)
        finally:
            crew.dismiss(ledger.winner if ledger.is_decided else None)

    def _is_settled(self) -> bool:
        """Whether the gap is closed, or the time left is better spent on the other tours."""
        bounds, seconds = self.ledger.bounds, self.race_seconds
        return self.ledger.is_decided or self.seconds > seconds - RESERVE.wanted(seconds, bounds)

    def _run_second_stage(self, specs: Sequence[Spec]) -> None:
        plan, end = self.ledger.answer, self.race_seconds
        if (
            plan is None
            or min(self.instance.couriers + self.instance.has_clock, self.instance.items) < 2
            or self.launcher.dead
        ):
            return
        repeatable = all(spec.profile.repeatable for spec in specs)
        spec = second_stage_spec(0 if repeatable else self.seconds)
        crew = self._crew([spec], len(specs), end, self.ledger)
        self.second_stage = self.settings.then
        try:
            self._drive(crew, end + RESERVE.grace, self.ledger, lambda: False)
        finally:
            self.second_stage = None
        self.warnings += _failures(runner.report() for runner in crew.runners)

    def _certify(self, first_slot: int) -> Certificate:
        """A race of its own, whose ledger has only bounds with a proof. No fault costs the plan."""
        if reason := uncovered(self.given):
            return Certificate(note=reason)
        ledger, certified = (
            self.ledger,
            Ledger(self.given, self.settings.then),
        )
        if ledger.answer is not None:
            certified.offer(
                self.seconds, str(ledger.found_by), ledger.answer.tours, ledger.found_with
            )
        end, self.certifying = self.settings.time_limit - certification.LAST_SECONDS, True
        try:
            if self.given is not self.instance:
                raced, self.board = self.board, Board.create(self.given, self.board.layout.slots)
                raced.close()
            with TemporaryDirectory(prefix="portfolio-", ignore_cleanup_errors=True) as folder:
                specs = certification.certifying_specs(
                    Path(folder), ledger.lower, self.given.has_clock
                )
                crew = self._crew(specs, first_slot, end, certified)
                try:
                    self._drive(crew, end, certified, lambda: certified.bounds.closed)
                except KeyboardInterrupt:
                    self.stop.set()
                ledger.take_over(self.seconds, certified)
                for runner in self.runners:
                    if reason := ledger.discredited.get(runner.name):
                        runner.discredit(reason)
                workers, stopped = [each.report() for each in crew.runners], self.stop.is_set()
                self.warnings += _failures(workers)
                return certification.collect(Path(folder), ledger, certified, workers, stopped)
        except OSError as error:
            return Certificate(note=f"its scratch files failed: {error.strerror or error}")
        finally:
            self.certifying = False

    def _observe(self) -> None:
        if self.observer and self.seconds - self.observed_at >= _OBSERVE_EVERY:
            self.observed_at = self.seconds
            self.observer(self._result())

    def _result(self) -> Result:
        ledger, workers = self.ledger, tuple(runner.report() for runner in self.runners)
        infeasible = ledger.status is Status.INFEASIBLE
        limits = "limits" if self.instance.features else "capacities"
        proof = f"{ledger.proved_by} proved that the items cannot be packed into the couriers"
        if self.instance.has_closed_roads:
            proof = f"no plan keeps both within the {limits} and off the closed roads"
        if self.given.has_clock:
            proof = f"{ledger.proved_by} proved that no plan keeps to all the times and the limits"
        has_answer = ledger.answer is not None
        return Result(
            instance=self.given,
            status=ledger.status,
            plan=ledger.answer,
            lower_bound=None if infeasible else ledger.lower,
            seconds=self.seconds,
            time_limit=self.settings.time_limit,
            winner=ledger.winner,
            found_by=ledger.found_by if has_answer else None,
            proved_by=ledger.proved_by,
            found_with=ledger.found_with if has_answer else Means(),
            bounded_by=ledger.bounded_by,
            bounded_with=ledger.bounded_with,
            workers=workers,
            events=ledger.shown_events(),
            reason=(self.reason or proof) if infeasible else None,
            warnings=(*self.instance.provenance.warnings, *_failures(workers), *self.warnings),
            second_stage=self.second_stage,
            certifying=self.certifying,
            certificate=self.certificate,
            interrupted=self.stop.is_set(),
        )


def _failures(workers: Iterable[WorkerReport]) -> list[str]:
    failed = WorkerState.FAILED, WorkerState.OUT_OF_MEMORY
    return [f"{worker.name}: {worker.note}" for worker in workers if worker.state in failed]
