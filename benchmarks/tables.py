"""The runs as Markdown tables: a row per case and solver, then a row per solver.

Values, gaps, bounds and times are medians over the seeds.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from benchmarks.runs import Run
from benchmarks.solvers import OURS, is_ours
from portfolio.results.layout import natural_order
from portfolio.views.text import printable


@dataclass(frozen=True)
class Row:
    """One solver's seeds on one case."""

    runs: list[Run]
    reference: float | None
    """The value of values.csv or, without one, the best of any run. In the file's own units."""

    @property
    def first(self) -> Run:
        return self.runs[0]

    def median_at(self, seconds: float) -> float | None:
        """None unless every seed has a plan by then."""
        values = [value for run in self.runs if (value := run.value_at(seconds)) is not None]
        return median(values) / self.first.scale if len(values) == len(self.runs) else None

    def gap_at(self, seconds: float) -> float | None:
        value = self.median_at(seconds)
        if value is None or self.reference is None:
            return None
        return (value - self.reference) / (self.reference or 1)


def report(runs: Sequence[Run], moments: Sequence[float], target: float) -> Iterator[str]:
    """A section for each time limit. `target` is a share above the reference."""
    references = _references(runs)
    for time_limit in sorted({run.time_limit for run in runs}):
        seeds = defaultdict(list)
        for run in sorted((run for run in runs if run.time_limit == time_limit), key=_order):
            seeds[run.case, run.fingerprint, run.solver, run.cores].append(run)
        rows = [Row(group, references.get(group[0].fingerprint)) for group in seeds.values()]
        times = sorted({moment for moment in moments if moment < time_limit} | {time_limit})
        yield from (f"## Runs of {time_limit:g} s", "")
        yield from _markdown([_case_cells(row, times, target) for row in rows])
        yield from _markdown(list(_solver_cells(rows, times)))
        yield from _remarks(rows, times)


def _references(runs: Sequence[Run]) -> dict[str, float]:
    best: dict[str, float] = {}
    for run in runs:
        if (value := run.value_at(run.time_limit)) is not None:
            best[run.fingerprint] = min(value / run.scale, best.get(run.fingerprint, math.inf))
    return best | {run.fingerprint: run.known for run in runs if run.known is not None}


def _order(run: Run) -> tuple[list[tuple[int, str]], str, int, bool, str]:
    return natural_order(run.case), run.fingerprint, run.cores, not is_ours(run.solver), run.solver


def _case_cells(row: Row, times: Sequence[float], target: float) -> dict[str, str]:
    first, time_limit = row.first, times[-1]
    cells = {"case": first.case, "solver": first.solver, "cores": str(first.cores)}
    cells["seeds"] = str(len(row.runs))
    cells["known"] = _number(first.known)
    for seconds in times:
        cells[f"{seconds:g} s"] = _number(row.median_at(seconds))
        cells[f"gap {seconds:g} s"] = _percent(row.gap_at(seconds))
    values = [value for run in row.runs if (value := run.value_at(time_limit)) is not None]
    bounds = [bound for run in row.runs if (bound := run.bound_at(time_limit)) is not None]
    lengths = [run.unrounded for run in row.runs if run.unrounded and run.scale != 1]
    goal = (row.reference or 0) * (1 + target) * first.scale + 1e-6
    return cells | {
        "best": _number(min(values) / first.scale if values else None),
        "unrounded": _number(min(lengths, default=None)),
        "bound": _number(median(bounds) / first.scale if bounds else None),
        "proof": _seconds([run.proved_at for run in row.runs]),
        f"to +{100 * target:g}%": _seconds([run.time_to(goal) for run in row.runs]),
    }


def _solver_cells(rows: Sequence[Row], times: Sequence[float]) -> Iterator[dict[str, str]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.first.solver, row.first.cores].append(row)
    for (solver, cores), own in groups.items():
        proved = sum(all(run.proved_at is not None for run in row.runs) for row in own)
        cells = {"solver": solver, "cores": str(cores)}
        cells |= {"cases": str(len(own)), "proved": str(proved)}
        for seconds in times:
            gaps = [gap for row in own if (gap := row.gap_at(seconds)) is not None]
            cells[f"plans {seconds:g} s"] = str(len(gaps))
            cells[f"mean gap {seconds:g} s"] = _percent(fmean(gaps) if gaps else None)
            cells[f"worst {seconds:g} s"] = _percent(max(gaps, default=None))
        yield cells


def _remarks(rows: Sequence[Row], times: Sequence[float]) -> Iterator[str]:
    """Where the default race loses, what beats a known value, and what went wrong."""
    for row in rows:
        where = printable(f"- {row.first.case}, {row.first.solver}")
        rival = _default_race(rows, row.first) or row
        for seconds in times:
            theirs, own = row.median_at(seconds), rival.median_at(seconds)
            if theirs is not None and (own is None or theirs < own):
                yield f"{where}: ahead at {seconds:g} s, {_number(theirs)} to {_number(own)}"
        for run in row.runs:
            if run.note:
                yield f"{where}, seed {run.seed}: {'FAILED, ' * run.failed}{printable(run.note)}"
            if (length := _below_known(run)) is not None:
                yield f"{where}, seed {run.seed}: {length:.10g} is below the known {run.known:.10g}"
    yield ""


def _default_race(rows: Sequence[Row], run: Run) -> Row | None:
    """Its row on the same instance, with as nearly the same cores as there is."""
    same = (row for row in rows if row.first.fingerprint == run.fingerprint)
    ours = (row for row in same if row.first.solver == OURS)
    return min(ours, key=lambda row: abs(row.first.cores - run.cores), default=None)


def _below_known(run: Run) -> float | None:
    """The final plan's true length, if it beats the known value by more than its last digit."""
    if run.known is None or (length := run.final_length) is None:
        return None
    decimals = len(f"{run.known:.10g}".partition(".")[2])
    return length if length < run.known - 0.5 / 10**decimals else None


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}".removesuffix(".00")


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:z.2%}"


def _seconds(times: Sequence[float | None]) -> str:
    """The median of the seeds that got there, and how many did unless all."""
    reached = [time for time in times if time is not None]
    if not reached:
        return "-"
    share = "" if len(reached) == len(times) else f" ({len(reached)}/{len(times)})"
    return f"{median(reached):.2f} s{share}"


def _markdown(rows: Sequence[dict[str, str]]) -> Iterator[str]:
    """Columns with nothing in them are left out."""
    names = [name for name in rows[0] if any(row[name] != "-" for row in rows)]
    lines = [names, *([printable(row[name]).replace("|", r"\|") for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        yield "| " + " | ".join(map(str.ljust, line, widths)) + " |"
    yield ""
