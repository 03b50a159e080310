"""A row for each worker: what it is doing, under which bound, and what it has given and taken."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from rich.cells import cell_len

from portfolio.approaches.contract import NO_LIMIT
from portfolio.problem.instance import Instance
from portfolio.race.result import Result, WorkerReport, WorkerState
from portfolio.views.measures import brief_length
from portfolio.views.terminal import BAD, BOUND, FAULTY, GOOD, PLAN, QUIET, Line, Pen, blank, span
from portfolio.views.text import compact, duration, megabytes

_WINDOW_SECONDS = 3.0
_ACTIVE = (WorkerState.RUNNING, WorkerState.WAITING)
_CRAMPED, _ROOMY = 76, 110
_SHORTEST_ACTIVITY = 8


class CpuMeter:
    """Each worker's share of one core over the last few seconds.

    Workers take turns on the cores many times a second, so their state alone would flicker.
    """

    def __init__(self) -> None:
        self._readings: deque[tuple[float, dict[str, float]]] = deque()

    def read(self, result: Result) -> dict[str, float]:
        used = {worker.name: worker.cpu_seconds for worker in result.workers}
        self._readings.append((result.seconds, used))
        while len(self._readings) > 2 and self._readings[1][0] <= result.seconds - _WINDOW_SECONDS:
            self._readings.popleft()
        then, before = self._readings[0]
        if then >= result.seconds:
            return dict.fromkeys(used, 0.0)
        return {
            name: max(seconds - before.get(name, 0), 0) / (result.seconds - then)
            for name, seconds in used.items()
        }


@dataclass(frozen=True)
class _Column:
    title: str
    cells: list[tuple[str, str]]
    """A text and a style for each worker."""
    widest: int
    right: bool = True

    @property
    def width(self) -> int:
        return min(max([len(self.title), *(cell_len(text) for text, _ in self.cells)]), self.widest)


def workers_panel(
    result: Result, shares: Mapping[str, float], pen: Pen, width: int, height: int
) -> list[Line]:
    workers = _shown(result.workers, height - 1)
    roomy = width >= _ROOMY
    gap, meter = (2, 10) if roomy else (1, 4 if width >= _CRAMPED else 0)
    left, middle, right = _columns(result.instance, workers, shares, pen, width)
    fixed = sum(column.width + gap for column in (*left, *middle, *right)) + meter + gap
    activity = max(width - fixed, _SHORTEST_ACTIVITY)

    def cells(columns: list[_Column], row: int | None) -> Line:
        line = []
        for column in columns:
            text, style = (column.title, "bold") if row is None else column.cells[row]
            line += [pen.cell(text, column.width, style, right=column.right), blank(gap)]
        return line

    def line(row: int | None, doing: tuple[str, str], bar: Line) -> Line:
        doing_cell = [pen.cell(doing[0], activity, doing[1]), blank(gap)]
        return [
            *cells(left, row),
            *doing_cell,
            *cells(middle, row),
            *bar,
            blank(gap),
            *cells(right, row),
        ]

    lines = [line(None, ("doing", "bold"), [blank(meter)])]
    for row, worker in enumerate(workers):
        lines.append(line(row, _doing(worker), pen.bar(_share(worker, shares), meter, GOOD)))
    if len(workers) < len(result.workers):
        lines.append([span(f"and {len(result.workers) - len(workers)} more", QUIET)])
    return lines


def _shown(workers: tuple[WorkerReport, ...], rows: int) -> list[WorkerReport]:
    """All workers or, where they do not fit, those who have given the most."""
    if len(workers) <= rows:
        return list(workers)
    ranked = sorted(workers, key=lambda worker: -worker.plans - worker.bounds)
    return [worker for worker in workers if worker in ranked[: max(rows - 1, 0)]]


def _columns(
    instance: Instance,
    workers: list[WorkerReport],
    shares: Mapping[str, float],
    pen: Pen,
    width: int,
) -> tuple[list[_Column], list[_Column], list[_Column]]:
    """The columns left of the activity, between it and the CPU bar, and right of that bar."""
    roomy = width >= _ROOMY
    letters = width // 3 if roomy else 16 if width >= _CRAMPED else 9
    names = [_name(worker, pen, letters) for worker in workers]
    left = [
        _Column("worker", names, letters, right=False),
        _Column("engine", [(worker.engine, QUIET) for worker in workers], 11, right=False),
    ]
    limits = [(_limit(instance, worker, pen, 16 if roomy else 7), "") for worker in workers]
    middle = [
        _Column("seeks", limits, 18),
        _Column("plans", [_tally(worker.plans, PLAN) for worker in workers], 6),
        _Column("bounds", [_tally(worker.bounds, BOUND) for worker in workers], 6),
    ]
    right = [
        _Column(" CPU", [(f"{_share(worker, shares):.0%}", "") for worker in workers], 5),
        _Column("memory", [(_memory(worker), "") for worker in workers], 7),
    ]
    if roomy:
        used = [(duration(worker.cpu_seconds), "") for worker in workers]
        right.insert(1, _Column("CPU time", used, 9))
    return left, middle, right


def _name(worker: WorkerReport, pen: Pen, width: int) -> tuple[str, str]:
    """The spec, or where it is too long its values alone: specs differ at their ends."""
    name = worker.name
    if len(name) > width:
        name = ":".join(part.rpartition("=")[2] for part in name.split(":"))
    return pen.clean(name), "" if worker.state in _ACTIVE else QUIET


def _doing(worker: WorkerReport) -> tuple[str, str]:
    if worker.state in _ACTIVE:
        return (worker.activity, "") if worker.activity else ("waiting for its turn", QUIET)
    text = f"{worker.state}: {worker.note}" if worker.note else str(worker.state)
    return text, BAD if worker.state in FAULTY else QUIET


def _share(worker: WorkerReport, shares: Mapping[str, float]) -> float:
    return round(shares.get(worker.name, 0), 2) if worker.state in _ACTIVE else 0


def _limit(instance: Instance, worker: WorkerReport, pen: Pen, digits: int) -> str:
    if worker.limit is None or worker.state not in _ACTIVE:
        return "-"
    if worker.limit >= NO_LIMIT:
        return "any"
    return pen.pick("≤", "<=") + brief_length(worker.limit, instance.scale, instance.unit, digits)


def _tally(number: int, style: str) -> tuple[str, str]:
    return (compact(number, 6), style) if number else ("-", QUIET)


def _memory(worker: WorkerReport) -> str:
    return megabytes(worker.memory_mb) if worker.state in _ACTIVE and worker.memory_mb else "-"
