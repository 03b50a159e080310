"""Reading a result folder into standings, with each entry checked as far as it can be."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from portfolio.formats.options import flag
from portfolio.problem.instance import Instance
from portfolio.results.checking import check_entries, rival_groups
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.instance_folder import InstanceFolder
from portfolio.results.layout import DEFAULT_KEY, RACE_FOLDER, label_of, natural_order
from portfolio.results.reading import read_folder
from portfolio.views.report.standings import Cell, Row, Standings


def read_standings(
    result_dir: Path,
    instances: InstanceFolder | None = None,
    visit: Callable[[Row, Instance | None], None] | None = None,
) -> Standings:
    """Arrange a folder. With a `instances`, every plan is checked against its instance.

    `visit` sees each row while its instance is in memory: a folder's matrices may not all fit.
    """
    entries, findings = read_folder(result_dir)
    broken = _broken_cells(entries, findings)
    rows = []
    for label, name, alike in _by_instance(entries, broken):
        for remark, instance, rivals in _by_numbers(alike, instances, findings):
            findings.extend(
                _doubts(rivals) if instance is None else check_entries(instance, rivals)
            )
            rows.append(_row(name + remark, [*broken.get(label, []), *_cells(rivals, findings)]))
            if visit is not None:
                visit(rows[-1], instance)
    configurations = sorted(
        {configuration for row in rows for configuration in row.cells},
        key=lambda c: (
            c.folder != RACE_FOLDER,
            c.folder,
            c.key != DEFAULT_KEY,
            natural_order(c.key),
        ),
    )
    return Standings(configurations, rows, findings, checked=instances is not None)


def _broken_cells(entries: list[Entry], findings: list[Finding]) -> dict[str, list[Cell]]:
    """By instance label. A broken file may have held any key that its folder has elsewhere."""
    cells = defaultdict(list)
    for found in findings:
        whole_file = found.key is None and found.path.suffix.lower() == ".json"
        if whole_file and found.severity is Severity.ERROR:
            folder, label = found.path.absolute().parent.name, label_of(found.path.stem)
            for key in {entry.key for entry in entries if entry.folder == folder} or {folder}:
                place = Entry(folder, key, label, found.path, malformed=True)
                cells[label].append(Cell(place, (found.message,), broken=True))
    return cells


def _by_instance(
    entries: Iterable[Entry], more_labels: Iterable[str]
) -> list[tuple[str, str, list[Entry]]]:
    """Each row's label, name and entries.

    One file read with two fleets or scales is two instances, and the names then say which.
    """
    groups: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        reading = "".join(_option(name, value) for name, value in sorted(entry.reading.items()))
        groups[entry.instance][reading].append(entry)
    for label in more_labels:
        groups.setdefault(label, {"": []})
    return [
        (label, _name(label, rivals) + (reading if len(groups[label]) > 1 else ""), rivals)
        for label in sorted(groups, key=natural_order)
        for reading, rivals in sorted(groups[label].items())
    ]


def _option(name: str, value: object) -> str:
    if isinstance(value, list):
        return "".join(_option(name, each) for each in value)
    return f" {flag(name)}" if value is True else f" {flag(name)} {value}"


def _name(label: str, entries: list[Entry]) -> str:
    return next((entry.instance_name for entry in entries if entry.instance_name), label)


def _by_numbers(
    entries: list[Entry], instances: InstanceFolder | None, findings: list[Finding]
) -> Iterator[tuple[str, Instance | None, list[Entry]]]:
    """What an earlier release read otherwise is another instance, whose name gets a remark."""
    groups = rival_groups(instances, entries, findings, Severity.WARNING) if instances else []
    for instance, rivals in groups:
        is_earlier = len(groups) > 1 and instances and instances.correction_of(instance)
        yield " (earlier reading)" if is_earlier else "", instance, rivals
    unchecked = [entry for entry in entries if not any(entry in rivals for _, rivals in groups)]
    if unchecked or not entries:
        yield "", None, unchecked


def _doubts(entries: list[Entry]) -> Iterable[Finding]:
    """What can be seen without the instance."""
    values = (entry.obj for entry in entries if entry.sol is not None and entry.obj is not None)
    least = min(values, default=None)
    for entry in entries:
        if entry.malformed:
            continue
        if entry.sol is None and entry.obj is not None:
            yield entry.error(f"obj is {entry.obj}, but sol holds no plan")
        elif entry.sol is not None and entry.obj is None:
            yield entry.error("sol holds a plan, but obj is missing")
        elif entry.optimal and entry.obj is not None and entry.obj != least:
            claim = f"claims that {entry.obj} is optimal, but another reports {least}"
            yield entry.refuted(claim, Severity.WARNING)


def _cells(entries: list[Entry], findings: list[Finding]) -> list[Cell]:
    errors = [found for found in findings if found.key is not None]
    errors = [found for found in errors if found.severity is Severity.ERROR]
    return [
        Cell(entry, tuple(e.message for e in errors if (e.path, e.key) == (entry.path, entry.key)))
        for entry in entries
    ]


def _row(name: str, cells: list[Cell]) -> Row:
    """Where 7.json and 07.json fill one cell, the better entry stands."""
    ranked = sorted(cells, key=Cell.rank, reverse=True)
    return Row(name, {cell.configuration: cell for cell in ranked})
