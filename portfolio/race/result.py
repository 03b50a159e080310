"""What a race reports, while it runs and when it has ended."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from portfolio.certificates.certificate import Certificate
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan
from portfolio.problem.tour import Schedule
from portfolio.race.tours import tour_json


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class EventKind(StrEnum):
    PLAN = "plan"
    BOUND = "bound"


class WorkerState(StrEnum):
    WAITING = "waiting"  # not started yet, or suspended while others use the cores
    RUNNING = "running"
    FINISHED = "finished"  # ended by itself, or closed the gap
    STOPPED = "stopped"  # still at work, or not needed, when the race ended
    SKIPPED = "skipped"  # declined to take part; the note says why
    FAILED = "failed"  # crashed, was killed or broke the contract; the note says how
    OUT_OF_MEMORY = "out of memory"


@dataclass(frozen=True)
class Means:
    """How a worker came by a plan or a bound. Both are empty for what no worker did."""

    method: str = ""
    engine: str = ""

    def __str__(self) -> str:
        return " on ".join(filter(None, (self.method, self.engine)))


@dataclass(frozen=True)
class Event:
    """One improvement of the plan or of the lower bound."""

    seconds: float
    worker: str
    kind: EventKind
    value: int


@dataclass(frozen=True)
class WorkerReport:
    name: str
    approach: str
    engine: str
    state: WorkerState
    cpu_seconds: float = 0.0
    memory_mb: float = 0.0
    peak_memory_mb: float = 0.0
    activity: str = ""
    limit: int | None = None
    """The longest tour that the worker last knew a better plan may have."""
    plans: int = 0
    bounds: int = 0
    note: str = ""


@dataclass(frozen=True)
class Result:
    """A race's outcome. Observers get the same object for the race so far."""

    instance: Instance
    status: Status
    plan: Plan | None
    lower_bound: int | None
    """None when the instance is infeasible."""
    seconds: float
    time_limit: float
    winner: str | None
    found_by: str | None
    proved_by: str | None
    workers: tuple[WorkerReport, ...] = ()
    events: tuple[Event, ...] = ()
    reason: str | None = None
    """Why the instance is infeasible."""
    warnings: tuple[str, ...] = ()
    interrupted: bool = False
    second_stage: str | None = None
    """The goal of `then`, while the other tours are being shortened, after the race."""
    certifying: bool = False
    """Whether the certificate is being written, which comes last."""
    certificate: Certificate | None = None
    """None unless one was asked for."""
    found_with: Means = Means()
    bounded_by: str | None = None
    """Who gave the lower bound, whether or not it proves the plan optimal."""
    bounded_with: Means = Means()

    @property
    def objective(self) -> int | None:
        return None if self.plan is None else self.plan.objective

    @property
    def routes(self) -> list[list[int]] | None:
        """One list per courier, in order, of item numbers from 1. A 0 is a reload."""
        return None if self.plan is None else self.plan.routes

    @property
    def scale(self) -> float:
        """`objective / scale` is in `unit`."""
        return self.instance.scale or 1

    @property
    def unit(self) -> str | None:
        """Seconds as "s", metres as "m", or None for the file's own."""
        return self.instance.unit

    @property
    def tours(self) -> list[dict[str, Any]] | None:
        """Each courier's name, its stops, and its length, load and times in the user's units."""
        if self.plan is None:
            return None
        return [tour_json(Schedule(self.instance, *each)) for each in enumerate(self.plan.tours)]

    @property
    def gap(self) -> float | None:
        """The share of the objective that the lower bound leaves open."""
        if self.plan is None or self.lower_bound is None:
            return None
        return (self.plan.objective - self.lower_bound) / max(self.plan.objective, 1)

    def to_json(self) -> dict[str, Any]:
        """The object that `solve --json` prints."""
        return {
            "instance": self.instance.name,
            "status": self.status,
            "objective": self.objective,
            "lower_bound": self.lower_bound,
            "scale": self.scale,
            "unit": self.unit,
            "routes": self.routes,
            "tours": self.tours,
            "seconds": self.seconds,
            "time_limit": self.time_limit,
            "winner": self.winner,
            "found_by": self.found_by,
            "proved_by": self.proved_by,
            "found_with": asdict(self.found_with),
            "bounded_by": self.bounded_by,
            "bounded_with": asdict(self.bounded_with),
            "reason": self.reason,
            "columns": [column._asdict() for column in self.instance.provenance.columns],
            **({"traffic": self.instance.traffic} if self.instance.roads else {}),
            "warnings": list(self.warnings),
            "interrupted": self.interrupted,
            **({"certificate": self.certificate.to_json()} if self.certificate else {}),
            "workers": [asdict(worker) for worker in self.workers],
            "events": [asdict(event) for event in self.events],
        }
