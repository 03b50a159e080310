"""Rechecking a result folder against its instances. Nothing that an entry says is believed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.problem.greedy import greedy_plan
from portfolio.problem.instance import Instance
from portfolio.problem.plan import PlanError, check_plan
from portfolio.race.settings import Settings
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.layout import natural_order
from portfolio.results.reading import read_folder
from portfolio.results.shelf import Shelf


@dataclass(frozen=True)
class Audit:
    entries: list[Entry]
    findings: list[Finding]

    @property
    def errors(self) -> int:
        return sum(finding.severity is Severity.ERROR for finding in self.findings)


@dataclass(frozen=True)
class _Witness:
    """A valid plan's longest tour, and where the plan is from."""

    objective: int
    source: str


def check_folder(shelf: Shelf, result_dir: Path, time_limit: float | None = None) -> Audit:
    """Without `time_limit`, each entry is held to the limit that it records, or else to 300 s."""
    entries, findings = read_folder(result_dir)
    if not entries and not findings:
        findings.append(Finding(Severity.WARNING, result_dir, None, "holds no result files"))
    by_label = defaultdict(list)
    for entry in entries:
        by_label[entry.instance].append(entry)
        findings.extend(_check_time(entry, time_limit or entry.time_limit or Settings.time_limit))
    for rivals in by_label.values():
        findings.extend(_check_on_shelf(shelf, rivals))
    distinct = dict.fromkeys(findings)
    return Audit(entries, sorted(distinct, key=lambda finding: natural_order(str(finding.path))))


def check_entries(instance: Instance, entries: list[Entry]) -> Iterator[Finding]:
    """Check each entry's plan, then each one's proof against the best valid plan among them."""
    lengths = {}
    for place, entry in enumerate(entries):
        if entry.fingerprint not in (None, instance.fingerprint):
            yield entry.error(
                f"was made for other numbers than those of {instance.name}: "
                "the instance has changed, or was read with another --couriers or --scale"
            )
        try:
            if (length := _longest_tour(instance, entry)) is not None:
                lengths[place] = length
            yield from _check_objective(entry, length)
        except PlanError as error:
            yield entry.error(f"invalid plan: {error}")
    witnesses = (_Witness(length, _name(entries[place])) for place, length in lengths.items())
    best = min(witnesses, key=lambda witness: witness.objective, default=None)
    for place, entry in enumerate(entries):
        if entry.sol is None and not entry.malformed:
            yield from _check_claim_without_plan(instance, entry, best)
        if best is not None:
            yield from _check_proof(entry, lengths.get(place), best)


def _check_on_shelf(shelf: Shelf, entries: Iterable[Entry]) -> Iterator[Finding]:
    """Entries are rivals only on the same numbers: one file can be read with several fleets."""
    groups: dict[str, tuple[Instance, list[Entry]]] = {}
    for entry in entries:
        try:
            instance = shelf.instance_for(entry)
        except InputError as error:
            yield Finding(Severity.ERROR, entry.path, None, str(error))
        else:
            groups.setdefault(instance.fingerprint, (instance, []))[1].append(entry)
    for instance, rivals in groups.values():
        yield from check_entries(instance, rivals)


def _check_time(entry: Entry, limit: float) -> Iterator[Finding]:
    time = entry.time
    if entry.interrupted:
        yield entry.warning("the race was interrupted before its time limit")
    if time is None:
        if not entry.malformed:
            yield (entry.warning if entry.sol is None else entry.error)("time is missing")
    elif time < 0:
        yield entry.error(f"time is {time}, below 0")
    elif time > limit:
        yield entry.error(f"time is {time}, above the time limit of {limit:g}")
    elif not entry.optimal and time != limit and not entry.malformed:
        yield entry.error(f"time is {time}; when not optimal it must be the time limit, {limit:g}")
    elif entry.optimal and time != int(time):
        yield entry.warning(f"time is {time}, not rounded down to whole seconds")


def _longest_tour(instance: Instance, entry: Entry) -> int | None:
    if entry.sol is None:
        return None
    return check_plan(instance, [[item - 1 for item in route] for route in entry.sol]).objective


def _check_objective(entry: Entry, length: int | None) -> Iterator[Finding]:
    if entry.obj == length or (entry.malformed and None in (entry.obj, length)):
        return
    if length is None:
        yield entry.error(f"obj is {entry.obj}, but sol holds no plan")
    else:
        claimed = "missing" if entry.obj is None else entry.obj
        yield entry.error(f"obj is {claimed}, but the longest tour is {length}")


def _check_claim_without_plan(
    instance: Instance, entry: Entry, best: _Witness | None
) -> Iterator[Finding]:
    """`optimal` without a plan can only mean that there is none, which any plan refutes."""
    if not (entry.optimal or entry.infeasible):
        return
    if best is None and (plan := greedy_plan(instance)) is not None:
        best = _Witness(plan.objective, "the greedy start")
    claim = "claims that the instance is infeasible"
    if not entry.infeasible:
        claim = "claims optimal without a plan"
    if best is not None:
        yield entry.error(f"{claim}, but {best.source} has a valid plan of {best.objective}")
    elif not entry.infeasible:
        yield entry.warning(f"{claim}, which is right only if the instance is infeasible")


def _check_proof(entry: Entry, length: int | None, best: _Witness) -> Iterator[Finding]:
    contradiction = f"but {best.source} has a valid plan of {best.objective}"
    if entry.optimal and length is not None and length > best.objective:
        yield entry.error(f"claims that {length} is optimal, {contradiction}")
    elif entry.lower_bound is not None and entry.lower_bound > best.objective:
        yield entry.error(f"claims a lower bound of {entry.lower_bound}, {contradiction}")


def _name(entry: Entry) -> str:
    return f"{entry.folder}/{entry.path.name} [{entry.key}]"
