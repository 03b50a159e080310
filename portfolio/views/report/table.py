"""The standings in the terminal."""

from collections.abc import Iterator
from typing import TextIO

from rich.segment import Segment

from portfolio.results.entry import Severity
from portfolio.views.findings import remarks
from portfolio.views.report.standings import TALLIES, Configuration, Row, Standings
from portfolio.views.report.wins import race_wins
from portfolio.views.terminal import BAD, GOOD, QUIET, Line, Pen, aligned, console_for, show, span
from portfolio.views.text import count

_GUTTER = 2


def print_standings(standings: Standings, stream: TextIO) -> None:
    """A table too wide for the terminal goes on below. In a pipe it stays in one piece."""
    console = console_for(stream)
    pen = Pen.of(console)
    names = [span(pen.clean(row.name)) for row in standings.rows]
    first = [
        span("instance", "bold"),
        *names,
        span(""),
        *(span(t, "bold") for t in TALLIES.values()),
    ]
    columns = [_column(standings, configuration, pen) for configuration in standings.configurations]
    room = console.width - _width(first) if console.is_terminal else None
    lines: list[Line] = []
    for part in _parts(columns, room):
        rows = [list(row) for row in zip(first, *part, strict=True)]
        lines += [*aligned(rows, right=range(1, len(part) + 1)), []]
    show(console, [*lines, *_footnotes(standings, pen)])


def _column(standings: Standings, configuration: Configuration, pen: Pen) -> list[Segment]:
    tally = standings.tally(configuration)
    return [
        span(f"{pen.clean(configuration.name)} ", "bold"),
        *(_cell(row, configuration) for row in standings.rows),
        span(""),
        *(span(f"{getattr(tally, name)} ") for name in TALLIES),
    ]


def _cell(row: Row, configuration: Configuration) -> Segment:
    cell = row.cells.get(configuration)
    if cell is None:
        return span("")
    style = BAD if cell.faults else GOOD if cell.proved else "" if row.is_best(cell) else QUIET
    own_unit = "" if cell.own_unit is None else f" ({cell.own_unit})"
    return span(f"{cell.text}{own_unit}{cell.mark or ' '}", style)


def _width(column: list[Segment]) -> int:
    return max(cell.cell_length for cell in column)


def _parts(columns: list[list[Segment]], room: int | None) -> Iterator[list[list[Segment]]]:
    part: list[list[Segment]] = []
    for column in columns:
        if part and room is not None and sum(_width(c) + _GUTTER for c in (*part, column)) > room:
            yield part
            part = []
        part.append(column)
    if part:
        yield part


def _footnotes(standings: Standings, pen: Pen) -> Iterator[Line]:
    for title, legend in standings.legends.items() if standings.rows else ():
        marks = "   ".join(f"{mark} {meaning}" for mark, meaning in legend)
        yield [span(f"{title}:   {marks}", QUIET)]
    if standings.rows and not standings.checked:
        yield [span("These are as the files claim; --instances DIR checks them.", QUIET)]
    for wins in race_wins(standings):
        title = f"Wins in {count(wins.races, 'race')} of {wins.configuration.name}: "
        text = ", ".join(f"{worker} {races}" for worker, races in wins.by_worker)
        yield [span(pen.clean(title), "bold"), span(pen.clean(text))]
    for remark in remarks(standings.findings):
        yield [span(remark.text, BAD if remark.severity is Severity.ERROR else QUIET)]
