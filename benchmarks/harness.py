"""Running trials, each in a process of its own, held to its cores and killed if it overruns."""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from benchmarks.runs import Run
from benchmarks.trial import BRIEF_FILE, REPORT_FILE, Brief
from benchmarks.verify import verify

ROOT = Path(__file__).parent.parent
GRACE_SECONDS = 4
"""Beyond the time limit, for the imports before the clock starts and the clearing up after."""
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def allowed_cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def run_trials(
    trials: Iterable[tuple[Run, Brief]], lanes: Sequence[Sequence[int]]
) -> Iterator[Run]:
    """Fill in each run and give it as it ends. A lane is a set of cores, with a trial at a time."""
    waiting = iter(trials)
    busy: dict[int, _Child] = {}
    try:
        while True:
            for lane, cores in enumerate(lanes):
                if lane not in busy and (trial := next(waiting, None)) is not None:
                    busy[lane] = _Child(*trial, cores)
            if not busy:
                return
            time.sleep(0.02)
            for lane in [lane for lane, child in busy.items() if child.is_over()]:
                yield busy.pop(lane).collect()
    finally:
        for child in busy.values():
            child.collect()


class _Child:
    def __init__(self, run: Run, brief: Brief, cores: Sequence[int]) -> None:
        self._run, self._brief = run, brief
        self._cleanup = ExitStack()
        self._folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))
        (self._folder / BRIEF_FILE).write_bytes(pickle.dumps(brief))
        (self._folder / REPORT_FILE).touch()
        with (self._folder / "stderr").open("wb") as stderr:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "benchmarks.trial", str(self._folder)],
                cwd=ROOT,
                env=os.environ | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                start_new_session=True,
            )
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(self._process.pid, cores)
        self._deadline = time.monotonic() + brief.time_limit + GRACE_SECONDS

    def is_over(self) -> bool:
        return self._process.poll() is not None or time.monotonic() > self._deadline

    def collect(self) -> Run:
        run, status = self._run, self._process.poll()
        if status is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        with self._cleanup:
            self._read_report()
            complaint = (self._folder / "stderr").read_text(errors="replace").strip()
        if status is None:
            run.note = "killed past its time limit"
        elif status != 0:
            run.note, run.failed = complaint.rpartition("\n")[2] or f"exit status {status}", True
        verify(run, self._brief.instance)
        return run

    def _read_report(self) -> None:
        run = self._run
        with (self._folder / REPORT_FILE).open() as report:
            for claim in (json.loads(line) for line in report if line.endswith("\n")):
                if "plan" in claim:
                    run.plans.append((claim["at"], claim["plan"]))
                if "bound" in claim:
                    run.bounds.append((claim["at"], claim["bound"]))
                if "infeasible" in claim:
                    run.infeasible_at = claim["at"]
                run.routes = claim.get("routes", run.routes)
                run.winner = claim.get("winner", run.winner)
                run.note = claim.get("note", run.note)
