"""Running trials, each in processes of its own, held to its cores and killed if it overruns."""

import heapq
import json
import math
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.runs import Run
from benchmarks.trial import Brief
from benchmarks.verify import verify

ROOT = Path(__file__).parent.parent
GRACE_SECONDS = 4
"""Beyond the time limit, for the imports before the clock starts and the clearing up after."""
Claim = dict[str, Any]
"""A line of a trial's report."""
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def allowed_cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def split_cores(cores: Sequence[int], each: int) -> list[Sequence[int]]:
    """As many sets of `each` cores as there are, with no core in two."""
    return [cores[first : first + each] for first in range(0, len(cores) - each + 1, each)]


def run_trials(
    trials: Iterable[tuple[Run, Brief]], core_sets: Sequence[Sequence[int]]
) -> Iterator[Run]:
    """Fill in each run and give it as it ends. Each set of cores takes a trial at a time."""
    waiting = iter(trials)
    busy: dict[int, _Child] = {}
    try:
        while True:
            for slot, cores in enumerate(core_sets):
                if slot not in busy and (trial := next(waiting, None)) is not None:
                    busy[slot] = _Child(*trial, cores)
            if not busy:
                return
            time.sleep(0.02)
            for slot in [slot for slot, child in busy.items() if child.is_over()]:
                yield busy.pop(slot).collect()
    finally:
        for child in busy.values():
            child.collect()


def credit(run: Run, reports: Iterable[Iterable[Claim]]) -> None:
    """Enter the claims of a run's copies, so that the best plan of any counts at each moment."""
    best = math.inf
    for claim in heapq.merge(*reports, key=lambda claim: claim["at"]):
        if "plan" in claim:
            if claim["plan"] >= best:
                continue
            best = claim["plan"]
            run.plans.append((claim["at"], claim["plan"]))
        if "bound" in claim:
            run.bounds.append((claim["at"], claim["bound"]))
        if "infeasible" in claim:
            run.infeasible_at = claim["at"]
        run.routes = claim.get("routes", run.routes)
        run.winner = claim.get("winner", run.winner)
        run.note = claim.get("note", run.note)


class _Child:
    """A run under way. Its copies share out its cores."""

    def __init__(self, run: Run, brief: Brief, cores: Sequence[int]) -> None:
        self._run, self._brief = run, brief
        self._folder = tempfile.TemporaryDirectory()
        brief_file = Path(self._folder.name) / "brief.pickle"
        brief_file.write_bytes(pickle.dumps(brief))
        self._copies = [
            _Copy(brief_file, copy, cores[copy :: brief.copies]) for copy in range(brief.copies)
        ]
        self._deadline = time.monotonic() + brief.time_limit + GRACE_SECONDS

    def is_over(self) -> bool:
        ended = all(copy.process.poll() is not None for copy in self._copies)
        return ended or time.monotonic() > self._deadline

    def collect(self) -> Run:
        run, statuses = self._run, [copy.stop() for copy in self._copies]
        with self._folder:
            credit(run, [copy.claims() for copy in self._copies])
            if None in statuses:
                run.note = "killed past its time limit"
            for copy, status in zip(self._copies, statuses, strict=True):
                if status:
                    run.note, run.failed = copy.last_words() or f"exit status {status}", True
        verify(run, self._brief.instance)
        return run


class _Copy:
    """A solver's process. Those that it starts inherit its cores."""

    def __init__(self, brief_file: Path, copy: int, cores: Sequence[int]) -> None:
        self._report = brief_file.with_name(f"report{copy}.jsonl")
        self._stderr = brief_file.with_name(f"stderr{copy}")
        self._report.touch()
        with self._stderr.open("wb") as stderr:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "benchmarks.trial", brief_file, str(copy), self._report],
                cwd=ROOT,
                env=os.environ | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                start_new_session=True,
            )
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(self.process.pid, cores)

    def stop(self) -> int | None:
        """The exit status, or None if the process had to be killed."""
        if (status := self.process.poll()) is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        return status

    def claims(self) -> Iterator[Claim]:
        with self._report.open() as report:
            yield from (json.loads(line) for line in report if line.endswith("\n"))

    def last_words(self) -> str:
        return self._stderr.read_text(errors="replace").strip().rpartition("\n")[2]
