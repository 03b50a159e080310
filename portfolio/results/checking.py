"""Rechecking a result folder against its instances. Nothing that an entry says is believed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.problem.instance import Instance
from portfolio.problem.plan import PlanError
from portfolio.race.settings import Settings
from portfolio.results.claims import Measured, check_claims
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.instance_folder import InstanceFolder, unusable_instance
from portfolio.results.plans import WrongOrder, plan_of
from portfolio.results.reading import read_folder


@dataclass(frozen=True)
class Audit:
    entries: list[Entry]
    findings: list[Finding]
    certificates: int = 0

    @property
    def errors(self) -> int:
        return sum(finding.severity is Severity.ERROR for finding in self.findings)


def check_folder(
    instances: InstanceFolder, result_dir: Path, time_limit: float | None = None
) -> Audit:
    """Without `time_limit`, each entry is held to the limit that it records, or else to 300 s."""
    entries, findings = read_folder(result_dir)
    by_label = defaultdict(list)
    for entry in entries:
        by_label[entry.instance].append(entry)
        findings.extend(_check_time(entry, time_limit or entry.time_limit or Settings.time_limit))
    for alike in by_label.values():
        for instance, rivals in rival_groups(instances, alike, findings, Severity.ERROR):
            findings.extend(check_entries(instance, rivals))
    return Audit(entries, list(dict.fromkeys(findings)))


def check_entries(instance: Instance, entries: list[Entry]) -> Iterator[Finding]:
    """Check each entry's plan, then each one's claims against those plans and the greedy one."""
    measured: list[Measured] = []
    for entry in entries:
        if entry.fingerprint not in (None, instance.fingerprint):
            yield entry.error(
                f"was made for other numbers than those of {instance.name}: "
                "the instance has changed, or was read with other options",
                "other numbers",
            )
            continue
        length = None
        try:
            length = None if entry.sol is None else plan_of(instance, entry.sol).objective
        except PlanError as error:
            kind = "wrong order" if isinstance(error, WrongOrder) else None
            yield entry.error(f"invalid plan: {error}", kind)
        else:
            yield from _check_fleet(entry, instance.couriers)
            yield from _check_objective(entry, length)
        measured.append((entry, length))
    yield from check_claims(instance, measured)


def rival_groups(
    instances: InstanceFolder, entries: Iterable[Entry], findings: list[Finding], severity: Severity
) -> list[tuple[Instance, list[Entry]]]:
    """Entries are rivals only on the same numbers: one file can be read with several fleets.

    An entry with no usable instance is in no group, and gets a finding of this `severity`.
    """
    groups: dict[str, tuple[Instance, list[Entry]]] = {}
    for entry in entries:
        try:
            instance = instances.instance_for(entry)
        except InputError as error:
            findings.append(unusable_instance(entry, error, severity))
            continue
        groups.setdefault(instance.fingerprint, (instance, []))[1].append(entry)
        if correction := instances.correction_of(instance):
            text = f"is for the file {correction}"
            findings.append(entry.warning(text, text))
    return list(groups.values())


def _check_time(entry: Entry, time_limit: float) -> Iterator[Finding]:
    time, rule = entry.time, "time rule"
    if entry.interrupted:
        yield entry.warning("the race was interrupted before its time limit", "interrupted")
    if time is None:
        if not entry.malformed:
            yield (entry.warning if entry.sol is None else entry.error)(
                "time is missing", "no time"
            )
    elif time < 0:
        yield entry.error(f"time is {time}, below 0", "negative time")
    elif time > time_limit:
        yield entry.error(f"time is {time}, above the time limit of {time_limit:g}", rule)
    elif not entry.optimal and time != time_limit and not entry.malformed:
        yield entry.error(
            f"time is {time}; when not optimal it must be the time limit, {time_limit:g}", rule
        )
    elif entry.optimal and time != int(time):
        yield entry.warning(f"time is {time}, not rounded down to whole seconds", rule)


def _check_fleet(entry: Entry, couriers: int) -> Iterator[Finding]:
    if entry.sol is not None and len(entry.sol) < couriers:
        yield entry.warning(
            f"sol lists {len(entry.sol)} of {couriers} couriers; the rest are taken to be idle",
            "idle couriers left out",
        )


def _check_objective(entry: Entry, length: int | None) -> Iterator[Finding]:
    if entry.obj == length or (entry.malformed and None in (entry.obj, length)):
        return
    if length is None:
        yield entry.error(f"obj is {entry.obj}, but sol holds no plan")
    else:
        claimed = "missing" if entry.obj is None else entry.obj
        yield entry.error(f"obj is {claimed}, but the longest tour is {length}")
