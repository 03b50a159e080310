"""The worker processes of one race: launching, listening, sharing cores, guarding memory."""

import selectors
import time
from collections.abc import Sequence

from portfolio.race import trees
from portfolio.race.launcher import Launcher
from portfolio.race.result import WorkerState
from portfolio.race.runner import Runner
from portfolio.race.scheduler import QUANTUM, Outlook, Scheduler

_MEASURE_EVERY = 0.2
_BURIAL_SECONDS = 0.3
_NO_ANSWER = "never started: the process that launches workers did not answer"


class Crew:
    def __init__(
        self, runners: Sequence[Runner], launcher: Launcher, cores: int, memory_limit: int
    ) -> None:
        """`cores` is what there is to share, and `memory_limit` is in MB."""
        self.runners, self.launcher, self.memory_limit = runners, launcher, memory_limit
        self._scheduler = Scheduler(cores)
        self._launched = False
        self._scheduled_at = self._measured_at = 0.0
        self._scheduled: list[Runner] = []

    @property
    def live(self) -> list[Runner]:
        return [runner for runner in self.runners if runner.live]

    def wait(self, seconds: float) -> None:
        """Sleep until somebody has news, or for `seconds`."""
        with selectors.PollSelector() as selector:
            selector.register(self.launcher, selectors.EVENT_READ)
            for runner in self.runners:
                if runner.pipe is not None:
                    selector.register(runner.pipe, selectors.EVENT_READ)
            selector.select(seconds)

    def listen(self, seconds: float) -> None:
        """Take in the workers' claims and the launcher's news, `seconds` into the race."""
        for runner in self.runners:
            runner.listen(seconds)
        for kind, ticket, value in self.launcher.news():
            for runner in self.runners:
                if runner.ticket == ticket and kind == "started":
                    runner.started(value)
                elif runner.ticket == ticket:
                    runner.ended(value, seconds)
        if self.launcher.dead:
            for runner in self.live:
                runner.end(WorkerState.FAILED, "the process that launches workers has died")

    def manage(self, seconds: float, outlook: Outlook) -> None:
        if self.launcher.ready and not self._launched:
            self._launched = True
            for runner in sorted(self.live, key=lambda r: not r.job.spec.profile.role.leads):
                runner.launch(self.launcher)
        if seconds - self._measured_at >= _MEASURE_EVERY:
            self._measured_at = seconds
            for runner in self.live:
                runner.measure()
            self._guard_memory()
        present = [runner for runner in self.live if runner.process]
        if seconds - self._scheduled_at >= QUANTUM or present != self._scheduled:
            contenders = [runner.contender() for runner in present]
            grants = self._scheduler.grant(seconds - self._scheduled_at, contenders, outlook)
            self._scheduled_at, self._scheduled = seconds, present
            for runner in sorted(present, key=lambda runner: grants[runner.name]):
                runner.grant(grants[runner.name])

    def _guard_memory(self) -> None:
        most_bytes = self.memory_limit << 20
        # Resident sizes count shared pages many times, so they can only rule an excess out.
        if sum(runner.resident for runner in self.live) <= most_bytes:
            return
        held = {runner: trees.own_memory(runner.process) for runner in self.live if runner.process}
        if sum(held.values()) > most_bytes:
            largest = max(held, key=held.__getitem__)
            largest.end(
                WorkerState.OUT_OF_MEMORY,
                f"stopped at {held[largest] >> 20} MB, as the largest worker "
                f"when they passed the memory limit of {self.memory_limit} MB",
            )

    def dismiss(self, winner: str | None = None) -> None:
        """Kill whoever is left, and give the launcher a moment to clear up after them."""
        if self.launcher.overdue:
            self.launcher.dead = True
            for runner in self.live:
                if not runner.process:
                    runner.end(WorkerState.FAILED, _NO_ANSWER)
        for runner in self.live:
            runner.end(WorkerState.FINISHED if runner.name == winner else WorkerState.STOPPED)
        deadline = time.monotonic() + _BURIAL_SECONDS
        while any(runner.ticket for runner in self.runners) and not self.launcher.dead:
            if time.monotonic() > deadline:
                self.launcher.dead = True  # so that the next race starts with a new one
                return
            self.wait(QUANTUM)
            self.listen(0)
