"""Race on each instance, certify the result and verify it: the times and sizes, as a table."""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.cases import Case, find_cases
from portfolio import Result, solve, verify

COLUMNS = ("Case", "Plan", "Bound", "Certified", "Race, s", "Writing, s", "kB", "Checking, s")


def measure(case: Case, time_limit: float) -> list[object]:
    instance, raced = case.read(), 0.0

    def observer(race: Result) -> None:
        nonlocal raced
        raced = raced if race.certifying else race.seconds

    result = solve(instance, time_limit, observer=observer, certify=True)
    row: list[object] = [case.name, result.objective, result.lower_bound]
    times = f"{raced:.1f}", f"{result.seconds - raced:.1f}"
    if result.certificate is None or result.certificate.content is None:
        return [*row, "none", *times, "", ""]
    content, began = result.certificate.content, time.monotonic()
    bound = verify(instance, content).bound
    return [*row, bound, *times, f"{len(content) / 1000:.1f}", f"{time.monotonic() - began:.2f}"]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.certificates", description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", metavar="PATH", help="files and folders")
    parser.add_argument("--only", default="*", metavar="NAME[:M],...", help="patterns of cases")
    parser.add_argument("--time-limit", type=float, default=300, metavar="SECONDS")
    args = parser.parse_args(arguments)
    for row in (COLUMNS, ["---"] * len(COLUMNS)):
        print("|", " | ".join(row), "|")
    for case in find_cases(args.paths, args.only.split(","), (), None):
        print("|", " | ".join(map(str, measure(case, args.time_limit))), "|", flush=True)


if __name__ == "__main__":
    main()
