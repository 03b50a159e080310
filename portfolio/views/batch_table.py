"""A batch that has ended: the closing table, and the same facts as JSON."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TextIO

from rich.cells import cell_len
from rich.segment import Segment, Segments

from portfolio.batch.tasks import Ending, Outcome
from portfolio.race.result import Status
from portfolio.results.entry import Entry
from portfolio.views.measures import full_length
from portfolio.views.names import winner_text
from portfolio.views.terminal import BAD, BOUND, GOOD, Line, Pen, console_for, span
from portfolio.views.text import count, duration

NUMERIC = ("longest tour", "bound", "time")
STYLES = {"optimal": GOOD, "feasible": "", "infeasible": "", "interrupted": BOUND, "not run": BOUND}


def print_closing_table(outcomes: Sequence[Outcome], seconds: float, stream: TextIO) -> None:
    console = console_for(stream)
    pen = Pen.of(console)
    lines = [*_table(outcomes, pen), []]
    lines += [[span(pen.clean(text))] for text in _remarks(outcomes, seconds)]
    segments = [segment for line in lines for segment in (*line, Segment.line())]
    console.print(Segments(segments), crop=False)


def batch_json(outcomes: Sequence[Outcome], seconds: float) -> dict[str, Any]:
    """The object that `batch --json` prints."""
    return {
        "races": [_race_json(outcome) for outcome in outcomes],
        "wins": dict(wins(outcomes).most_common()),
        "seconds": round(seconds, 3),
    }


def status_of(outcome: Outcome) -> str:
    """One word or two for how far the task got."""
    if outcome.entry is None:
        return outcome.ending
    if outcome.entry.interrupted and not outcome.entry.optimal:
        return "interrupted"
    status = _status(outcome.entry)
    return "no plan" if status is Status.UNKNOWN else status


def wins(outcomes: Sequence[Outcome]) -> Counter[str]:
    """Races won per approach. Where specs ran alone, the best of them wins each instance.

    What no worker did is a win of the greedy plan, the initial one or the simple bound.
    """
    if not _solo(outcomes):
        winners = [each.entry.winner for each in outcomes if each.entry and each.entry.winner]
        return Counter(winner.partition(":")[0] for winner in winners)
    rivals: dict[str, list[Entry]] = {}
    for outcome in outcomes:
        if outcome.entry and _status(outcome.entry) is not Status.UNKNOWN:
            rivals.setdefault(outcome.task.name, []).append(outcome.entry)
    best = (min(entries, key=_rank) for entries in rivals.values())
    return Counter(str(each.winner) if each.is_no_workers_work else each.key for each in best)


def _rank(entry: Entry) -> tuple[float, bool, bool, float]:
    """The shorter plan, then a proof, then a worker's own work, then whoever got there first."""
    last_plan = max((event.seconds for event in entry.events if event.kind == "plan"), default=0)
    proved = entry.optimal or entry.infeasible
    return (
        entry.obj or 0,
        not proved,
        entry.is_no_workers_work,
        (entry.seconds or 0) if proved else last_plan,
    )


def _solo(outcomes: Sequence[Outcome]) -> bool:
    return len({outcome.task.key for outcome in outcomes}) > 1


def _status(entry: Entry) -> Status:
    if entry.sol is None:
        return Status.INFEASIBLE if entry.infeasible else Status.UNKNOWN
    return Status.OPTIMAL if entry.optimal else Status.FEASIBLE


def _table(outcomes: Sequence[Outcome], pen: Pen) -> Iterator[Line]:
    """Never cropped: a narrow terminal wraps a line, and loses none of it."""
    columns = ["instance", *["spec"] * _solo(outcomes), "status", *NUMERIC, "winner"]
    rows = [{name: pen.clean(text) for name, text in _row(each).items()} for each in outcomes]
    widths = {name: max(len(name), *(cell_len(row[name]) for row in rows)) for name in columns}

    def line(row: dict[str, str], style: str, status_style: str) -> Line:
        cells = []
        for name in columns[:-1]:
            cell_style = status_style if name == "status" else style
            cells += [pen.cell(row[name], widths[name], cell_style, right=name in NUMERIC)]
            cells += [span("  ")]
        return [*cells, span(row[columns[-1]], style)]

    yield line({name: name for name in columns}, "bold", "bold")
    for row in rows:
        yield line(row, "", STYLES.get(row["status"], BAD))


def _row(outcome: Outcome) -> dict[str, str]:
    entry = outcome.entry
    cells = {
        "instance": outcome.task.name,
        "spec": outcome.task.key,
        "status": status_of(outcome),
        "longest tour": entry and _length(entry.obj, entry),
        "bound": entry and _length(entry.lower_bound, entry),
        "time": entry and duration(entry.seconds or 0),
        "winner": entry and entry.winner and winner_text(entry.winner),
    }
    return {name: "-" if value is None else str(value) for name, value in cells.items()}


def _length(length: float | None, entry: Entry) -> str | None:
    return None if length is None else full_length(length, entry.scale, entry.unit)


def _remarks(outcomes: Sequence[Outcome], seconds: float) -> Iterator[str]:
    statuses = _tally(map(status_of, outcomes))
    yield f"{count(len(outcomes), 'race')} in {duration(seconds)}: {statuses}."
    if won := wins(outcomes):
        raced = len({outcome.task.name for outcome in outcomes if outcome.entry})
        winners = ", ".join(f"{winner_text(name)} {n}" for name, n in won.most_common())
        yield f"Wins on {count(raced, 'instance')}: {winners}."
    endings = Counter(outcome.ending for outcome in outcomes)
    if endings[Ending.RESUMED]:
        yield f"Skipped {endings[Ending.RESUMED]} that an earlier run had done."
    if endings[Ending.SAVED]:
        yield f"Saved {count(endings[Ending.SAVED], 'result')} under {outcomes[0].task.out}."
    if saved := sum(bool(each.certificate and each.certificate["file"]) for each in outcomes):
        yield f"Saved {count(saved, 'certificate')}."
    if {"interrupted", Ending.NOT_RUN} & set(map(status_of, outcomes)):
        yield "The same command with --resume finishes the batch."
    for outcome in outcomes:
        if outcome.ending is Ending.UNSAVED:
            yield f"Not saved: {json.dumps(_race_json(outcome))}"


def _tally(words: Iterable[str]) -> str:
    return ", ".join(f"{n} {word}" for word, n in Counter(words).most_common())


def _race_json(outcome: Outcome) -> dict[str, Any]:
    task, entry = outcome.task, outcome.entry
    return {
        "instance": task.name,
        "status": entry and _status(entry),
        "objective": entry and entry.obj,
        "lower_bound": entry and entry.lower_bound,
        "scale": entry and (entry.scale or 1),
        "unit": entry and entry.unit,
        "routes": entry and entry.sol,
        "seconds": entry and entry.seconds,
        "winner": entry and entry.winner,
        "found_by": entry and entry.found_by,
        "proved_by": entry and entry.proved_by,
        "interrupted": entry is not None and entry.interrupted,
        "file": str(task.file),
        "result_file": str(task.result_file),
        "key": task.key,
        "ending": outcome.ending,
        "error": outcome.error,
        **({"certificate": outcome.certificate} if outcome.certificate else {}),
    }
