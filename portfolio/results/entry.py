"""One key of a result file, in plain values whatever its author wrote, and remarks on it."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from portfolio.race.credit import is_no_workers_work
from portfolio.race.result import Event


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful in a result folder. `key` is None when it concerns a file."""

    severity: Severity
    path: Path
    key: str | None
    message: str
    kind: str | None = None
    """Names a fault that tends to repeat through a folder. Its findings are shown as one."""
    false_proof: bool = False


@dataclass(frozen=True)
class Entry:
    """What one configuration claims on one instance. None of it has been checked.

    A value that is missing or unreadable is None, and so is `sol` when there is no plan.
    """

    folder: str
    key: str
    instance: str
    """The instance's label: `7` for 7.json, 07.json and inst07.json, and otherwise the stem."""
    path: Path
    time: float | None = None
    optimal: bool = False
    obj: float | None = None
    sol: list[list[int]] | None = None
    """One list per courier of item numbers from 1. A 0 is a reload."""
    winner: str | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    events: tuple[Event, ...] = ()
    infeasible: bool = False
    interrupted: bool = False
    time_limit: float | None = None
    found_by: str | None = None
    proved_by: str | None = None
    instance_name: str | None = None
    fingerprint: str | None = None
    reading: dict[str, Any] = field(default_factory=dict)
    """The options that the instance's file was read with."""
    scale: float | None = None
    unit: str | None = None
    """That of `obj / scale`: "s", "m", or None for the file's own."""
    malformed: bool = False
    """Part of the entry could not be read, and a finding says which."""
    certificate: str | None = None
    """The way to its certificate, from the folder of `path`."""

    @property
    def is_no_workers_work(self) -> bool:
        return is_no_workers_work(self.found_by, self.proved_by)

    def error(self, message: str, kind: str | None = None) -> Finding:
        return Finding(Severity.ERROR, self.path, self.key, message, kind)

    def warning(self, message: str, kind: str | None = None) -> Finding:
        return Finding(Severity.WARNING, self.path, self.key, message, kind)

    def refuted(self, message: str, severity: Severity = Severity.ERROR) -> Finding:
        return Finding(severity, self.path, self.key, message, false_proof=True)
