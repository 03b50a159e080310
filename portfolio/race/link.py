"""The worker's side of a race: it reads the board, and writes lines of JSON to its own pipe."""

import importlib
import json
import os
import threading
import time
from dataclasses import dataclass, replace

from portfolio.approaches.contract import NO_LIMIT, Bounds, Declined, Spec, Worker
from portfolio.approaches.local import LocalLink
from portfolio.problem.plan import PlanError, Tours
from portfolio.race.board import Board, Layout

_MAX_NOTES = 20


@dataclass(frozen=True)
class Job:
    """All that a worker's process needs, but for the board's and the pipe's descriptors."""

    spec: Spec
    layout: Layout
    slot: int
    seed: int
    threads: int
    memory: int
    deadline: float
    """On `time.monotonic`, which all processes share."""


class RaceLink(LocalLink):
    def __init__(self, job: Job, board: Board, pipe: int) -> None:
        super().__init__(board.instance(), job.deadline - time.monotonic(), seed=job.seed)
        self.threads, self.memory = job.threads, job.memory
        self.pipe = pipe
        self._board, self._slot = board, board.slots[job.slot]
        self._told = self.means
        self._lock = threading.RLock()
        self._proved = 0  # the others' bounds are not kept, as the ledger may withdraw them

    def bounds(self) -> Bounds:
        with self._lock:
            if news := self._board.news():
                mine = self._bounds.plan
                ahead = mine is not None and mine.beats(news.plan, news.then)
                plan, lower = mine if ahead else news.plan, max(news.lower, self._proved)
                self._bounds = replace(news, plan=plan, lower=lower)
            if self._bounds.plan is not None:
                self._slot["limit"] = self._bounds.limit
            return self._bounds

    def cores(self) -> int:
        return int(self._slot["cores"])

    def offer(self, tours: Tours) -> None:
        with self._lock:
            before = self.bounds().plan
            super().offer(tours)
            if (plan := self._bounds.plan) and plan is not before:
                self._claim("plan", plan.tours)

    def refute(self, limit: int) -> None:
        with self._lock:
            self._slot["reach"] = max(self._slot["reach"], min(limit + 1, NO_LIMIT))
            if limit >= self.bounds().lower:
                super().refute(limit)
                self._proved = self._bounds.lower
                self._claim("refute", int(limit))

    def _claim(self, kind: str, value: object) -> None:
        if self.means != self._told:
            self._told = self.means
            self.send("using", self.means)
        self.send(kind, value)

    def share(self, tours: Tours) -> None:
        self._board.ring.write(tours)

    def seen(self) -> list[tuple[int, ...]]:
        with self._lock:
            return self._board.ring.read()

    def doing(self, activity: str) -> None:
        self._slot["activity"] = activity.encode(errors="replace")

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < _MAX_NOTES:
            super().note(text)
            self.send("note", text)

    def expect_proof(self, seconds: float) -> None:
        self._slot["proof_seconds"] = seconds

    def send(self, kind: str, value: object) -> None:
        line = memoryview(json.dumps([kind, value], separators=(",", ":")).encode() + b"\n")
        with self._lock:
            while line:
                line = line[os.write(self.pipe, line) :]


def work(job: Job, board: int, pipe: int) -> None:
    """Run a worker to its end, and tell the coordinator how it ended."""
    link = RaceLink(job, Board(board, job.layout), pipe)
    try:
        link.doing("starting")
        module, _, function = job.spec.entry.partition(":")
        worker: Worker = getattr(importlib.import_module(module), function)
        worker(link, job.spec)
    except Declined as reason:
        link.send("skipped", str(reason))
    except PlanError as error:
        link.send("failed", f"offered a bad plan: {error}")
    except Exception as error:
        link.send("failed", f"crashed: {type(error).__name__}: {error}"[:1000])
    else:
        link.send("finished", "")
