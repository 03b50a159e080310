"""The entries of a result folder, arranged by instance and configuration, and tallied."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from portfolio.errors import InputError
from portfolio.problem.instance import Instance
from portfolio.results.checking import Audit, check_entries
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.layout import RACE_FOLDER, natural_order
from portfolio.results.reading import read_folder
from portfolio.results.shelf import Shelf
from portfolio.views.findings import audit_lines

LEGEND = (
    ("*", "proved optimal"),
    ("!", "faulty"),
    ("-", "no plan"),
    ("blank", "not run"),
)


@dataclass(frozen=True)
class Configuration:
    folder: str
    key: str

    @property
    def name(self) -> str:
        """The folder, and the key where it says more."""
        same = self.key.lower() == self.folder.lower()
        return self.folder if same else f"{self.folder}/{self.key}"


@dataclass(frozen=True)
class Cell:
    entry: Entry
    faults: tuple[str, ...]

    @property
    def configuration(self) -> Configuration:
        return Configuration(self.entry.folder, self.entry.key)

    @property
    def value(self) -> float | None:
        """The longest tour, if there is a plan and nothing speaks against it."""
        return None if self.faults or self.entry.sol is None else self.entry.obj

    @property
    def proved(self) -> bool:
        optimal = self.entry.optimal and self.value is not None
        return optimal or (self.entry.infeasible and not self.faults)

    @property
    def text(self) -> str:
        entry = self.entry
        if entry.obj is not None and (entry.sol is not None or self.faults):
            return str(entry.obj)
        return "infeasible" if entry.infeasible else "-"

    @property
    def mark(self) -> str:
        return "!" if self.faults else "*" if self.proved and self.value is not None else ""


@dataclass(frozen=True)
class Row:
    name: str
    cells: dict[Configuration, Cell]

    @property
    def best(self) -> Cell | None:
        """The shortest plan; among equals a proved one, and then the quickest."""
        planned = (cell for cell in self.cells.values() if cell.value is not None)
        return min(planned, key=_rank, default=None)

    def is_best(self, cell: Cell) -> bool:
        best = self.best
        return best is not None and cell.value == best.value


@dataclass(frozen=True)
class Tally:
    """On how many instances a configuration ran, had a plan, had the best one and had a proof."""

    runs: int
    plans: int
    best: int
    proved: int


@dataclass(frozen=True)
class Standings:
    configurations: list[Configuration]
    rows: list[Row]
    findings: list[Finding]
    checked: bool
    """Whether instances were at hand to check the plans against."""

    def tally(self, configuration: Configuration) -> Tally:
        rows = [row for row in self.rows if configuration in row.cells]
        cells = [row.cells[configuration] for row in rows]
        return Tally(
            runs=len(cells),
            plans=sum(cell.value is not None for cell in cells),
            best=sum(row.is_best(cell) for row, cell in zip(rows, cells, strict=True)),
            proved=sum(cell.proved for cell in cells),
        )

    def remarks(self) -> list[str]:
        """A line for each finding, in the words of `check`."""
        *lines, _totals = audit_lines(Audit([], self.findings))
        return lines

    def wins(self) -> list[tuple[str, int]]:
        """The races that each worker won, the most first. An approach alone is in no race."""
        winners = Counter(
            cell.entry.winner
            for row in self.rows
            for configuration, cell in row.cells.items()
            if configuration.folder == RACE_FOLDER and cell.entry.winner and not cell.faults
        )
        return sorted(winners.items(), key=lambda wins: (-wins[1], wins[0]))


def read_standings(
    result_dir: Path,
    shelf: Shelf | None = None,
    visit: Callable[[Row, Instance | None], None] | None = None,
) -> Standings:
    """Arrange a folder. With a `shelf`, every plan is checked against its instance.

    `visit` sees each row while its instance is in memory: a folder's matrices may not all fit.
    """
    entries, findings = read_folder(result_dir)
    rows = []
    for name, rivals in _by_instance(entries):
        instance = None if shelf is None else _instance_of(rivals, shelf, findings)
        findings.extend(_doubts(rivals) if instance is None else check_entries(instance, rivals))
        rows.append(_row(name, rivals, findings))
        if visit is not None:
            visit(rows[-1], instance)
    configurations = sorted(
        {configuration for row in rows for configuration in row.cells},
        key=lambda c: (c.folder != RACE_FOLDER, c.folder, natural_order(c.key)),
    )
    return Standings(configurations, rows, findings, checked=shelf is not None)


def _by_instance(entries: Iterable[Entry]) -> list[tuple[str, list[Entry]]]:
    """One file read with two fleets or scales is two instances, and the names then say which."""
    groups: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        options = {"--couriers": entry.couriers, "--scale": entry.scale}
        reading = "".join(f" {flag} {value}" for flag, value in options.items() if value)
        groups[entry.instance][reading].append(entry)
    return [
        (_name(label, rivals) + (reading if len(groups[label]) > 1 else ""), rivals)
        for label in sorted(groups, key=natural_order)
        for reading, rivals in sorted(groups[label].items())
    ]


def _name(label: str, entries: list[Entry]) -> str:
    return next((entry.instance_name for entry in entries if entry.instance_name), label)


def _instance_of(entries: list[Entry], shelf: Shelf, findings: list[Finding]) -> Instance | None:
    try:
        return shelf.instance_for(entries[0])
    except InputError as error:
        findings.append(Finding(Severity.WARNING, entries[0].path, None, f"not checked: {error}"))
        return None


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
            yield entry.warning(f"claims that {entry.obj} is optimal, but another reports {least}")


def _row(name: str, entries: list[Entry], findings: list[Finding]) -> Row:
    """Where 7.json and 07.json fill one cell, the better entry stands."""
    errors = [found for found in findings if found.key is not None]
    errors = [found for found in errors if found.severity is Severity.ERROR]
    cells = [
        Cell(entry, tuple(e.message for e in errors if (e.path, e.key) == (entry.path, entry.key)))
        for entry in entries
    ]
    ranked = sorted(cells, key=_rank, reverse=True)
    return Row(name, {cell.configuration: cell for cell in ranked})


def _rank(cell: Cell) -> tuple[bool, float, bool, float]:
    seconds = cell.entry.seconds or cell.entry.time or 0
    return cell.value is None, cell.value or 0, not cell.proved, seconds
