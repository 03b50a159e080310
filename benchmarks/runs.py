"""What one solver did on one case with one seed, and the JSON-lines file that keeps such runs."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path

from portfolio.errors import InputError

Trace = list[tuple[float, int]]
"""Seconds and value of each improvement, in order."""
LENGTH_DECIMALS = 4
"""More than any published value has."""


@dataclass
class Run:
    """Values are the instance's integers, so they are scaled; `known` and `unrounded` are not."""

    case: str
    fingerprint: str
    solver: str
    seed: int
    time_limit: float
    cores: int
    scale: float = 1
    known: float | None = None
    plans: Trace = field(default_factory=list)
    bounds: Trace = field(default_factory=list)
    infeasible_at: float | None = None
    routes: list[list[int]] | None = None
    """The final plan, with items numbered from 1."""
    unrounded: float | None = None
    """The final plan's longest tour from the coordinates, where the distances are Euclidean."""
    winner: str | None = None
    note: str | None = None
    failed: bool = False

    @property
    def identity(self) -> tuple[str, str, str, int, float, int]:
        return self.case, self.fingerprint, self.solver, self.seed, self.time_limit, self.cores

    def value_at(self, seconds: float) -> int | None:
        return min((value for at, value in self.plans if at <= seconds), default=None)

    @property
    def final_length(self) -> float | None:
        """The final plan's longest tour in the file's own units, unrounded if it was scaled."""
        if (value := self.value_at(math.inf)) is None:
            return None
        length = self.unrounded if self.scale != 1 and self.unrounded else value / self.scale
        return round(length, LENGTH_DECIMALS)

    def bound_at(self, seconds: float) -> int | None:
        return max((value for at, value in self.bounds if at <= seconds), default=None)

    def time_to(self, target: float) -> float | None:
        """When a plan first reached `target`, if that was within the time limit."""
        times = (at for at, value in self.plans if value <= target and at <= self.time_limit)
        return min(times, default=None)

    @property
    def proved_at(self) -> float | None:
        value = self.value_at(self.time_limit)
        if value is None:
            return self.infeasible_at
        met = [at for at, bound in self.bounds if bound >= value and at <= self.time_limit]
        return max(min(met), self.time_to(value) or 0) if met else None


class Log:
    """Of two lines for the same run, the later one counts."""

    def __init__(self, path: Path) -> None:
        self.path = path
        text = path.read_text() if path.exists() else ""
        self._torn = bool(text) and not text.endswith("\n")
        runs = filter(None, map(self._parse, text.splitlines()))
        self._runs = {run.identity: run for run in runs}

    @property
    def runs(self) -> list[Run]:
        return list(self._runs.values())

    def has(self, run: Run) -> bool:
        """A run that failed is worth trying again."""
        return run.identity in self._runs and not self._runs[run.identity].failed

    def proved_value(self, fingerprint: str) -> int | None:
        """The optimum, if a run in the log has proved it."""
        proofs = (r for r in self.runs if r.fingerprint == fingerprint and r.proved_at is not None)
        return next((run.value_at(run.time_limit) for run in proofs), None)

    def add(self, run: Run) -> None:
        with self.path.open("a") as file:
            file.write("\n" * self._torn + json.dumps(asdict(run), separators=(",", ":")) + "\n")
        self._runs[run.identity], self._torn = run, False

    def _parse(self, line: str) -> Run | None:
        try:
            run = Run(**json.loads(line))
        except (TypeError, ValueError):
            if not line or '{"case":'.startswith(line[:8]):
                return None  # a killed benchmark left half a line
            raise InputError(f"{self.path} is not a log of benchmark runs") from None
        run.plans = [(at, value) for at, value in run.plans]
        run.bounds = [(at, value) for at, value in run.bounds]
        return run
