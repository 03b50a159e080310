"""The rows of a benchmark: a file, how it is read, and the best value known for it."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from portfolio.batch.tasks import input_files
from portfolio.errors import InputError
from portfolio.formats import instance_name, read_instance
from portfolio.formats.options import ReadOptions
from portfolio.problem.instance import Instance

UNROUNDED_SCALE = 100
"""For the fleetless formats, a `best_known` column holds unrounded Euclidean lengths, which this
scale comes close to. A matrix is taken as it is, and a table of stops picks its own scale."""
FRACTIONS_SCALE = 10_000
"""For the matrices of single tours that have four decimals."""
FLEETLESS_FORMATS = (".tsp", ".atsp", ".vrp", ".txt", ".gz")


@dataclass(frozen=True)
class Case:
    file: Path
    couriers: int | None = None
    scale: float | None = None
    known: float | None = None
    """In the file's own units."""
    leave_at: int | None = None

    @property
    def name(self) -> str:
        stem = instance_name(self.file) + ("" if self.leave_at is None else f"@{self.leave_at}")
        return case_name(stem, self.couriers)

    def read(self) -> Instance:
        options = {"couriers": self.couriers, "scale": self.scale, "leave_at": self.leave_at}
        return read_instance(self.file, **ReadOptions.among(options).given(), warn=lambda _: None)


def case_name(stem: str, couriers: int | None) -> str:
    return stem if couriers is None else f"{stem}:{couriers}"


def find_cases(
    paths: Sequence[Path], only: Sequence[str], couriers: Sequence[int], scale: float | None
) -> list[Case]:
    """A case per row of each folder's values.csv, and one for each file that has no row.

    `only` holds patterns such as `rat*` or `eil51:2`. A number of couriers that is named there or
    in `couriers` makes a case whether or not it has a row. A path may also be a table of days.
    """
    tables = [path for path in paths if _lists_days(path)]
    cases = [case for table in tables for case in _days(table) if is_chosen(case.name, only)]
    paths = [path for path in paths if path not in tables]
    for file in input_files(paths) if paths else ():
        listed = {case.couriers: case for case in _listed_cases(file, scale)}
        usual = next(iter(listed.values()), Case(file, scale=scale))
        usual_fleets: Sequence[int | None] = list(listed) or [None]
        if couriers and file.suffix.lower() in FLEETLESS_FORMATS:
            usual_fleets = couriers
        fleets: list[int | None] = []
        for pattern, _, fleet in (text.partition(":") for text in only or ["*"]):
            if _matches(instance_name(file), pattern):
                fleets += [_fleet(fleet)] if fleet else usual_fleets
        cases += [listed.get(n, Case(file, n, usual.scale)) for n in dict.fromkeys(fleets)]
    for text in only:
        if not any(_matches(case.name.partition(":")[0], text.partition(":")[0]) for case in cases):
            raise InputError(f"--only {text} matches no instance")
    return cases


def is_chosen(name: str, only: Sequence[str]) -> bool:
    """Whether the patterns of `--only` take the case called `name`."""
    stem, _, fleet = name.partition(":")
    choices = [text.partition(":") for text in only or ["*"]]
    return any(_matches(stem, pattern) and wanted in ("", fleet) for pattern, _, wanted in choices)


def _matches(stem: str, pattern: str) -> bool:
    return stem == pattern or fnmatchcase(stem, pattern)


def _fleet(text: str) -> int:
    if not text.isdecimal():
        raise InputError(f"--only takes NAME or NAME:COURIERS, and {text!r} is no number")
    return int(text)


def _listed_cases(file: Path, scale: float | None) -> Iterator[Case]:
    table = file.parent / "values.csv"
    if not table.is_file():
        return
    with table.open(newline="", encoding="utf-8-sig") as lines:
        rows = list(csv.DictReader(lines))
    fleetless = file.suffix.lower() in FLEETLESS_FORMATS
    for row in rows:
        if (row.get("instance") or row.get("file")) in (instance_name(file), file.name):
            fleet = _number(row.get("couriers")) if fleetless else 0
            unrounded = fleetless and "best_known" in row
            yield Case(
                file,
                couriers=int(fleet) if fleet else None,
                scale=scale or (UNROUNDED_SCALE if unrounded else None),
                known=_number(row.get("best_known") or row.get("optimum") or row.get("value")),
            )


def _lists_days(path: Path) -> bool:
    if path.suffix != ".csv" or not path.is_file():
        return False
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        return bool({"pyvrp", "leaving_at_0"}.intersection(lines.readline().strip().split(",")))


def _days(table: Path) -> Iterator[Case]:
    """Each row has a `file`, and then `couriers`, a `scale` and the value of `pyvrp` at that scale,
    or else the values `leaving_at_0` and `leaving_freely`.
    """
    with table.open(newline="", encoding="utf-8-sig") as lines:
        for row in csv.DictReader(lines):
            file = table.parent / row["file"]
            if "pyvrp" in row:
                scale = float(row["scale"])
                yield Case(file, int(row["couriers"]), scale, float(row["pyvrp"]) / scale)
                continue
            fixed, free = float(row["leaving_at_0"]), _number(row["leaving_freely"])
            fine = None if fixed.is_integer() else FRACTIONS_SCALE
            yield Case(file, None, fine, fixed, leave_at=0)
            yield Case(file, None, fine, free)


def _number(text: str | None) -> float | None:
    try:
        return float(text or "")
    except ValueError:
        return None
