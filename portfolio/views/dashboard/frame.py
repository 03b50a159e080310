"""One picture of a race, laid out for a window of any size."""

from collections.abc import Mapping
from math import ceil

from rich.segment import Segment

from portfolio.race.result import EventKind, Result
from portfolio.views.dashboard.chart import chart_panel
from portfolio.views.dashboard.couriers import couriers_panel, rows_wanted
from portfolio.views.dashboard.events import events_panel
from portfolio.views.dashboard.workers import workers_panel
from portfolio.views.measures import length_text
from portfolio.views.names import author, stage_text, unscaled
from portfolio.views.terminal import BOUND, GOOD, PLAN, QUIET, Line, Pen, blank, fit, span
from portfolio.views.text import compact, count, duration, percent

_HEADER_ROWS = 2
_LEAST_CHART_ROWS = 5
_LEAST_COURIER_ROWS = 3
_SPACIOUS_ROWS = 32
_HINT, _HINT_FROM_ROWS = "Ctrl-C stops, and keeps the best plan", 12
_WIDE = 68
"""The columns from which there is room for the events and for the instance's size."""


def draw_frame(
    result: Result, shares: Mapping[str, float], pen: Pen, width: int, height: int
) -> list[Line]:
    """Exactly `height` lines of `width` cells. `shares` has each worker's recent CPU use."""
    margin = 1 if width > 90 else 0
    inner = width - 2 * margin
    gap: list[Line] = [[]] if height >= _SPACIOUS_ROWS else []
    hint = height >= _HINT_FROM_ROWS
    rows = height - _HEADER_ROWS - 3 * len(gap) - hint
    chart, workers, couriers = _share_rows(result, inner, rows)
    lines = [_title(result, pen, inner), _figures(result, pen, inner), *gap]
    if chart:
        lines += [*_chart_and_events(result, pen, inner, chart), *gap]
    if workers > len(result.workers) + 1:
        lines.append(pen.heading("Workers", inner))
        workers -= 1
    lines += [*_block(workers_panel(result, shares, pen, inner, workers), inner, workers), *gap]
    lines += _block(couriers_panel(result, pen, inner, couriers), inner, couriers)
    lines += [[span(_HINT, QUIET)]] * hint
    return _block([[blank(margin), *fit(line, inner)] for line in lines], width, height)


def _share_rows(result: Result, width: int, rows: int) -> tuple[int, int, int]:
    """The heights of the chart, the workers and the couriers. A low window keeps the workers."""
    workers = len(result.workers) + 2
    least = _LEAST_CHART_ROWS + _LEAST_COURIER_ROWS
    if rows < least + min(workers, 5):
        workers = max(min(workers - 1, rows), 0)
        return 0, workers, rows - workers if rows - workers > 1 else 0
    workers = min(workers, rows - least)
    rest, fleet = rows - workers, result.instance.couriers
    couriers = min(fleet + 1, max(rest * 2 // 5, _LEAST_COURIER_ROWS))
    if rows_wanted(result.instance, width) < couriers:  # even columns may need fewer rows
        couriers = ceil(fleet / ceil(fleet / (couriers - 1))) + 1
    return rest - couriers, workers, couriers


def _block(lines: list[Line], width: int, height: int) -> list[Line]:
    return [fit(line, width) for line in [*lines, *[[]] * height][: max(height, 0)]]


def _title(result: Result, pen: Pen, width: int) -> Line:
    instance = result.instance
    size = f"  {count(instance.couriers, 'courier')}, {count(instance.items, 'item')}  "
    used = f"{duration(result.seconds):>6} used "
    left = f" {duration(max(result.time_limit - result.seconds, 0)):>6} left"
    if width < _WIDE:
        size = "  "
    if doing := stage_text(result.second_stage, result.certifying):
        size = f"  {doing if width >= _WIDE else doing.split()[0]}  "
    room = width - len(size) - len(used) - len(left)
    name = span(pen.clip(instance.name, max(room - 6, 8)), "bold")
    bar = max(min(room - name.cell_length, width * 2 // 5), 0)
    return [
        name,
        span(size, f"bold {GOOD}" if doing else QUIET),
        blank(room - name.cell_length - bar),
        span(used),
        *pen.bar(result.seconds / result.time_limit, bar, GOOD),
        span(left),
    ]


def _figures(result: Result, pen: Pen, width: int) -> Line:
    """The longest tour, the lower bound and the gap, with as much beside them as has room."""
    bounds = (event for event in reversed(result.events) if event.kind == EventKind.BOUND)
    raised_by = next((event.worker for event in bounds), None)
    gap = "-" if result.gap is None else percent(result.gap)
    own = result.instance.scale
    for digits, letters, scale in ((16, 40, own), (16, 12, own), (16, 0, own), (7, 0, None)):
        line = [
            *_figure("longest tour", result.objective, digits, scale, PLAN, result),
            _author(result.found_by, pen, letters),
            *_figure("lower bound", result.lower_bound, digits, scale, BOUND, result),
            _author(raised_by, pen, letters),
            span("gap "),
            span(gap, f"bold {GOOD}"),
        ]
        if Segment.get_line_length(line) <= width:
            break
    return line


def _figure(
    title: str, value: int | None, digits: int, scale: float | None, style: str, result: Result
) -> Line:
    if result.unit and value is not None:
        return [
            span(f"{title} "),
            span(length_text(value, result.scale, result.unit), f"bold {style}"),
        ]
    text = "none yet" if value is None else compact(value, digits)
    in_own_unit = f" ({unscaled(value, scale)})" if scale and value is not None else ""
    return [span(f"{title} "), span(text, f"bold {style}"), span(in_own_unit, style)]


def _author(name: str | None, pen: Pen, letters: int) -> Segment:
    return span(f" by {pen.clip(author(name), letters)}    " if name and letters else "  ", QUIET)


def _chart_and_events(result: Result, pen: Pen, width: int, height: int) -> list[Line]:
    if width < _WIDE:
        return _block(chart_panel(result, pen, width, height), width, height)
    right = min(max(width * 3 // 10, 31), 50)
    left = width - right - 2
    chart = _block(chart_panel(result, pen, left, height), left + 2, height)
    events = _block(events_panel(result, pen, right, height), right, height)
    return [first + second for first, second in zip(chart, events, strict=True)]
