"""The time windows of a VRPLIB file, and its couriers' times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.times import Times
from portfolio.formats.scanning.values import Values
from portfolio.formats.source import quoted
from portfolio.formats.tsplib.fleet import Vehicles
from portfolio.problem.arrays import Ints
from portfolio.problem.clock.windows import ALWAYS, MAX_WINDOWS, NEVER, Break, Windows
from portfolio.problem.fleet import Kind

_LONGEST = ("VEHICLES_MAX_DURATION", "DISTANCE", "VEHICLES_MAX_DURATION_SECTION")


def read_windows(span: Span | None, ids: Ints, scale: float | None) -> list[Windows]:
    """For each of the nodes with these numbers. A depot's are its opening hours."""
    if span is None:
        return [ALWAYS] * len(ids)
    if len(span.row_ends) != len(ids) or span.count > len(ids) * (2 * MAX_WINDOWS + 1):
        cause = f"a row for each of {len(ids):,} nodes, with up to {MAX_WINDOWS} windows"
        raise span.error(f"TIME_WINDOW_SECTION must have {cause}")
    words = Values(span).take(span.count)
    times, rows = Times(span, words, scale), pairwise([0, *span.row_ends])
    by_id = {float(words[first]): times.windows(first + 1, end) for first, end in rows}
    if lacking := [node for node in ids.tolist() if node not in by_id]:
        raise span.error(f"TIME_WINDOW_SECTION has no row for node {lacking[0]}")
    return [by_id[node] for node in ids.tolist()]


def with_times(
    fleet: Sequence[Kind],
    hours: Sequence[Windows],
    fields: dict[str, Span],
    vehicles: Vehicles,
    scale: float | None,
) -> list[Kind]:
    """`hours` has each node's windows."""

    def rows(name: str, columns: int, default: list[int]) -> Any:
        if (table := vehicles.table(name, columns)) is None:
            return [default] * len(fleet)
        times = Times(table.values.span, table.rows, scale)
        places = (slice(1 + column, None, 1 + columns) for column in range(columns))
        each = [times.at(at, "time", default[at.start - 1] == NEVER) for at in places]
        return np.column_stack(each)[table.order].tolist()

    columns = zip(
        fleet,
        rows("VEHICLES_SHIFT_SECTION", 3, [0, NEVER, NEVER]),
        rows("VEHICLES_BREAK_SECTION", 3, [0, 0, NEVER]),
        rows("VEHICLES_RELOAD_TIME_SECTION", 1, [0]),
        rows("VEHICLES_MAX_DURATION_SECTION", 1, [NEVER]),
        strict=True,
    )
    timed, for_all = [], _longest_for_all(fields, scale)
    for kind, (start, leave_by, end), rest, (reload_time,), (longest,) in columns:
        if start > min(leave_by, end) or rest[1] > rest[2]:
            name = "VEHICLES_BREAK_SECTION" if rest[1] > rest[2] else "VEHICLES_SHIFT_SECTION"
            raise fields[name].error(f"a row of {name} ends before it starts")
        timed.append(
            replace(
                kind,
                reload_time=reload_time * kind.reload,
                shift_start=start,
                leave_by=leave_by,
                shift_end=end,
                start_hours=hours[kind.start],
                end_hours=ALWAYS if kind.end is None else hours[kind.end],
                max_length=min(longest, for_all),
                rest=Break(*rest) if rest[0] else None,
            )
        )
    return timed


def _longest_for_all(fields: dict[str, Span], scale: float | None) -> int:
    """CVRPLIB's DISTANCE counts the service times, and so is a length as long as nobody waits."""
    name, *others = [name for name in _LONGEST if name in fields] or [""]
    if others:
        raise fields[name].error(f"the longest tour is ambiguous: {name} or {others[0]}")
    if not name or name.endswith("_SECTION"):
        return NEVER
    span = fields[name]
    if name == "DISTANCE" and "TIME_WINDOW_SECTION" in fields:
        raise span.error("not supported: DISTANCE with time windows (a limit on the travel alone)")
    if span.count != 1:
        raise span.error(f"{name} must be one number, not {quoted(span.head())}")
    return int(Times(span, Values(span).take(1), scale).at(slice(1), name, endless=True)[0])
