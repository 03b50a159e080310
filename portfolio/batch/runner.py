"""The batch's loop: start races while there is room, and save each result as its race ends."""

import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Protocol

from portfolio.batch.attempt import Attempt
from portfolio.batch.tasks import Ending, Outcome, Task
from portfolio.batch.venue import Standing, Venue, VenueLost
from portfolio.files import write_whole
from portfolio.race.result import Result
from portfolio.results.reading import read_entry
from portfolio.results.record import link_to, record_of
from portfolio.results.store import save_record

TICK_SECONDS = 0.1


class Audience(Protocol):
    """Follows a batch. It is called from the batch's thread only."""

    def running(self, races: Sequence[tuple[Task, Standing | None]]) -> None:
        """The races under way, about ten times a second. None until a race has begun."""

    def ended(self, outcome: Outcome, result: Result | None) -> None: ...

    def warn(self, message: str) -> None: ...


class Batch:
    """Setting `stop` ends the running races, which are saved, and starts no more."""

    def __init__(
        self, venue: Venue, audience: Audience, stop: threading.Event, *, resume: bool = False
    ) -> None:
        self._venue, self._audience, self._stop, self._resume = venue, audience, stop, resume
        self._waiting: deque[Task] = deque()
        self._running: list[Attempt] = []
        self._ended: SimpleQueue[Attempt] = SimpleQueue()
        self._outcomes: dict[Task, Outcome] = {}
        self._told: set[str] = set()
        """Specs that run alone read the same file, and its warnings are passed on once."""

    def run(self, tasks: Sequence[Task]) -> list[Outcome]:
        """An outcome for each task, in the tasks' order."""
        self._waiting.extend(tasks)
        self._outcomes = {task: Outcome(task, Ending.NOT_RUN) for task in tasks}
        try:
            while self._has_work():
                self._fill_slots()
                with suppress(Empty):
                    self._finish(self._ended.get(timeout=TICK_SECONDS))
                for attempt in self._running:
                    self._pass_on_warnings(attempt)
                self._audience.running([(each.task, each.standing) for each in self._running])
        except BaseException:
            self._stop.set()
            raise
        return list(self._outcomes.values())

    def _has_work(self) -> bool:
        if self._stop.is_set():
            return any(attempt.racing for attempt in self._running)
        return bool(self._waiting or self._running)

    def _fill_slots(self) -> None:
        try:
            room = self._venue.slots() - len(self._running) if self._waiting else 0
        except VenueLost as error:
            self._audience.warn(str(error))
            self._waiting.clear()
            return
        for _ in range(min(room, len(self._waiting))):
            if not self._stop.is_set():
                task = self._waiting.popleft()
                self._running.append(Attempt(task, self._venue, self._stop, resume=self._resume))
                self._running[-1].start(self._ended.put)

    def _finish(self, attempt: Attempt) -> None:
        self._running.remove(attempt)
        if isinstance(attempt.end, Result):
            outcome, result = self._save(attempt.task, attempt.end), attempt.end
            for warning in result.warnings:
                if warning not in attempt.of_reader:
                    attempt.warnings.put(f"{attempt.task.name}: {warning}")
        else:
            outcome, result = attempt.end, None
        self._outcomes[attempt.task] = outcome
        self._pass_on_warnings(attempt)
        self._audience.ended(outcome, result)

    def _save(self, task: Task, result: Result) -> Outcome:
        proof, problem = self._save_certificate(task, result)
        link = link_to(proof, task.result_file) if proof else None
        record = record_of(result, task.settings, task.reading, link)
        entry = read_entry(task.result_file, task.key, record, [])
        try:
            save_record(task.out, task.name, task.settings.approaches, record, self._audience.warn)
        except OSError as error:
            problem = f"cannot write {task.result_file}: {error.strerror or error}"
        facts = record.get("certificate") and {
            **record["certificate"],
            "file": proof and str(proof),
        }
        return Outcome(task, Ending.UNSAVED if problem else Ending.SAVED, entry, problem, facts)

    def _save_certificate(self, task: Task, result: Result) -> tuple[Path | None, str | None]:
        """Where it now lies, or else what the disk said."""
        path, certificate = task.certificate_file, result.certificate
        if path is None or certificate is None:
            return None, None
        if certificate.note:
            lack = "no certificate" if certificate.content is None else "the certificate"
            self._audience.warn(f"{task.name}: {lack}: {certificate.note}")
        if certificate.content is None:
            return None, None
        try:
            write_whole(path, certificate.content)
        except OSError as error:
            return None, f"cannot write {path}: {error.strerror or error}"
        return path, None

    def _pass_on_warnings(self, attempt: Attempt) -> None:
        while not attempt.warnings.empty():
            if (warning := attempt.warnings.get()) not in self._told:
                self._told.add(warning)
                self._audience.warn(warning)
