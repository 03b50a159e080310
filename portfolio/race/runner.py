"""One worker as the coordinator sees it: its process, its pipe and its record."""

import json
import math
import os
import signal
from contextlib import suppress

import psutil

from portfolio.approaches.contract import Threads
from portfolio.problem.plan import PlanError
from portfolio.race import trees
from portfolio.race.board import Board
from portfolio.race.launcher import Launcher
from portfolio.race.ledger import Ledger
from portfolio.race.link import Job
from portfolio.race.progress import Progress
from portfolio.race.result import EventKind, Means, WorkerReport, WorkerState
from portfolio.race.scheduler import Contender

_MAX_LINE = 1 << 20
_MAX_IDLE_MESSAGES = 1000
_MAX_NOTE = 300


class Runner:
    """Trusts nothing that comes down the pipe, and never waits for it."""

    def __init__(self, job: Job, board: Board, ledger: Ledger) -> None:
        self.job, self.name = job, job.spec.name
        self.state = WorkerState.WAITING
        self.process: psutil.Process | None = None
        self.ticket: int | None = None
        self.pipe: int | None = None
        self.notes: list[str] = []
        self.resident = 0
        self._board, self._slot, self._ledger = board, board.slots[job.slot], ledger
        self._unread = b""
        self._idle_messages = self._peak = 0
        self._cpu_seconds, self._moved_at = 0.0, -math.inf
        self._progress, self._means = Progress(), Means(engine=job.spec.engine)
        if reason := job.spec.profile.unfit_for(ledger.instance):
            self.end(WorkerState.SKIPPED, reason)

    @property
    def live(self) -> bool:
        return self.state in (WorkerState.WAITING, WorkerState.RUNNING)

    def launch(self, launcher: Launcher) -> None:
        self.pipe, theirs = os.pipe()
        os.set_blocking(self.pipe, False)
        self.ticket = launcher.launch(self.job, self._board.descriptor, theirs)
        os.close(theirs)

    def started(self, pid: int) -> None:
        with suppress(psutil.Error):
            self.process = psutil.Process(pid)
            if not self.live:
                trees.kill(self.process)

    def ended(self, status: int, seconds: float) -> None:
        """The process is gone. What it said last may still be in the pipe."""
        self.process = self.ticket = None
        while self.listen(seconds):
            pass
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        self.end(WorkerState.FAILED, how)

    def grant(self, cores: int) -> None:
        self._slot["cores"] = cores
        state = WorkerState.RUNNING if cores else WorkerState.WAITING
        if self.process and state is not self.state:
            self.state = state
            trees.send(self.process, signal.SIGCONT if cores else signal.SIGSTOP)

    def measure(self) -> None:
        if self.process:
            seconds, self.resident = trees.usage(self.process)
            self._cpu_seconds = max(self._cpu_seconds, seconds)
            self._peak = max(self._peak, self.resident)
            self._progress.mark(self._cpu_seconds, int(self._slot["reach"]))

    def end(self, state: WorkerState, note: str = "") -> None:
        """Take the worker out of the race. The first reason given stands."""
        if not self.live:
            return
        self.measure()
        self.state, self.resident = state, 0
        self._note(note)
        if self.process:
            trees.kill(self.process)
        self._hang_up()

    def listen(self, seconds: float) -> bool:
        """Act on what the worker has said, up to a pipeful. False if there was nothing."""
        if self.pipe is None:
            return False
        try:
            data = os.read(self.pipe, 1 << 16)
        except BlockingIOError:
            return False
        if not data:
            self._hang_up()
        *lines, self._unread = (self._unread + data).split(b"\n")
        for line in lines:
            if self.live:
                self._heed(line, seconds)
        if len(self._unread) > _MAX_LINE or self._idle_messages > _MAX_IDLE_MESSAGES:
            self.end(WorkerState.FAILED, "flooded its pipe")
        return bool(data)

    def _heed(self, line: bytes, seconds: float) -> None:
        events, useful, before = len(self._ledger.events), False, self._ledger.plan
        try:
            match json.loads(line):
                case ["plan", list(tours)] if all(isinstance(tour, list) for tour in tours):
                    useful = self._ledger.offer(seconds, self.name, tours, self._means)
                case ["refute", int(limit)]:
                    useful = self._ledger.refute(seconds, self.name, limit, self._means)
                case ["using", [str(method), str(engine)]]:
                    self._means = Means(
                        method[:_MAX_NOTE], engine[:_MAX_NOTE] or self.job.spec.engine
                    )
                case ["note", str(text)]:
                    self._note(text)
                case ["finished" | "skipped" | "failed" as state, str(text)]:
                    self.end(WorkerState(state), text)
                case _:
                    raise ValueError
        except PlanError as error:
            self.end(WorkerState.FAILED, f"offered a bad plan: {error}")
        except (ValueError, RecursionError):
            self.end(WorkerState.FAILED, "wrote something other than a message to its pipe")
        self._idle_messages = 0 if useful else self._idle_messages + 1
        if len(self._ledger.events) > events:
            self._moved_at = self._cpu_seconds
            if before and (plan := self._ledger.plan):
                self._progress.shortened(before.objective - plan.objective)

    def discredit(self, reason: str) -> None:
        """Mark a worker whose bound was false, even if it has already ended."""
        self.end(WorkerState.FAILED)
        self.state = WorkerState.FAILED
        self._note(reason)

    def _note(self, text: str) -> None:
        text = " ".join(text.split())[:_MAX_NOTE]
        if text and text not in self.notes:
            self.notes = [*self.notes[-9:], text]

    def _hang_up(self) -> None:
        if self.pipe is not None:
            os.close(self.pipe)
            self.pipe = None

    def contender(self) -> Contender:
        profile, bounds = self.job.spec.profile, self._ledger.bounds
        return Contender(
            self.name,
            profile.role_on(self._ledger.instance),
            approach=self.job.spec.approach,
            width=self.job.threads if profile.threads is Threads.ELASTIC else 1,
            cpu_seconds=self._cpu_seconds,
            quiet_seconds=self._cpu_seconds - self._moved_at,
            proof_seconds=float(self._slot["proof_seconds"]),
            pace=self._progress.pace(bounds.lower, bounds.limit + 1),
            holds_bound=bool(0 < bounds.lower <= self._slot["reach"]),
        )

    def report(self) -> WorkerReport:
        moves = [event.kind for event in self._ledger.events if event.worker == self.name]
        limit = int(self._slot["limit"])
        return WorkerReport(
            name=self.name,
            approach=self.job.spec.approach,
            engine=self.job.spec.engine,
            state=self.state,
            cpu_seconds=round(self._cpu_seconds, 2),
            memory_mb=round(self.resident / 2**20, 1),
            peak_memory_mb=round(self._peak / 2**20, 1),
            activity=self._slot["activity"].decode(errors="replace") if self.live else "",
            limit=None if limit < 0 else limit,
            plans=moves.count(EventKind.PLAN),
            bounds=moves.count(EventKind.BOUND),
            note="; ".join(self.notes),
        )
