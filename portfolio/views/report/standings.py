"""The entries of a result folder, arranged by instance and configuration, and tallied."""

from dataclasses import dataclass

from portfolio.results.entry import Entry, Finding
from portfolio.views.measures import converted

LEGEND = (
    ("*", "proved optimal"),
    ("!", "faulty"),
    ("-", "no plan"),
    ("blank", "not run"),
)
NO_WORKER_LEGEND = (("=", "proved by the simple bound"), ("~", "the starting plan stood"))
TALLIES = {
    name.replace(" ", "_"): name for name in ("runs", "plans", "unbeaten", "proved", "no worker")
}
"""The fields of a `Tally`, and their titles."""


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
    broken: bool = False
    """The file could not be read, and `entry` holds only its place."""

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
    def is_no_workers(self) -> bool:
        return self.entry.is_no_workers_work and not self.faults

    @property
    def claimed(self) -> float | None:
        """The longest tour to show, which for a faulty entry is only what it says."""
        return self.entry.obj if self.entry.sol is not None or self.faults else None

    @property
    def text(self) -> str:
        if self.claimed is not None:
            return str(self.claimed)
        return "broken" if self.broken else "infeasible" if self.entry.infeasible else "-"

    @property
    def own_unit(self) -> str | None:
        """The longest tour in the user's unit, where that is another."""
        entry = self.entry
        return None if self.claimed is None else converted(self.claimed, entry.scale, entry.unit)

    @property
    def mark(self) -> str:
        if self.faults:
            return "!"
        if self.is_no_workers:
            return "=" if self.proved else "~"
        return "*" if self.proved and self.value is not None else ""

    def rank(self) -> tuple[bool, float, bool, float]:
        """A sort key: the shorter plan, then a proof, then the quicker run."""
        seconds = self.entry.seconds or self.entry.time or 0
        return self.value is None, self.value or 0, not self.proved, seconds


@dataclass(frozen=True)
class Row:
    name: str
    cells: dict[Configuration, Cell]

    @property
    def best(self) -> Cell | None:
        planned = (cell for cell in self.cells.values() if cell.value is not None)
        return min(planned, key=Cell.rank, default=None)

    def is_best(self, cell: Cell) -> bool:
        best = self.best
        return best is not None and cell.value == best.value


@dataclass(frozen=True)
class Tally:
    """On how many instances a configuration ran, had a plan, was unbeaten and had a proof.

    The last two leave out the runs in which `no_worker` did the work.
    """

    runs: int
    plans: int
    unbeaten: int
    proved: int
    no_worker: int


@dataclass(frozen=True)
class Standings:
    configurations: list[Configuration]
    rows: list[Row]
    findings: list[Finding]
    checked: bool
    """Whether instances were at hand to check the plans against."""

    @property
    def legends(self) -> dict[str, tuple[tuple[str, str], ...]]:
        """The marks, by the title of their line."""
        is_needed = any(cell.is_no_workers for row in self.rows for cell in row.cells.values())
        return {"Longest tour": LEGEND} | ({"By no worker": NO_WORKER_LEGEND} if is_needed else {})

    def tally(self, configuration: Configuration) -> Tally:
        rows = [row for row in self.rows if configuration in row.cells]
        cells = [row.cells[configuration] for row in rows]
        own = [(row, cell) for row, cell in zip(rows, cells, strict=True) if not cell.is_no_workers]
        return Tally(
            runs=len(cells),
            plans=sum(cell.value is not None for cell in cells),
            unbeaten=sum(row.is_best(cell) for row, cell in own),
            proved=sum(cell.proved for _, cell in own),
            no_worker=len(cells) - len(own),
        )
