"""Each courier's length and load: a row each where they fit, and upright bars where not."""

from math import ceil

from rich.cells import cell_len

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name
from portfolio.problem.plan import Plan
from portfolio.race.result import Result
from portfolio.views.loads import Load, loads_of, tightest
from portfolio.views.measures import brief_length
from portfolio.views.terminal import LOAD, PLAN, QUIET, Line, Pen, blank, fit, span
from portfolio.views.text import ruler
from portfolio.views.times import REST, WAIT, kept_schedule, span_text, timeline

_NARROWEST = 38
_GUTTER = 2
_NUMBER_WIDTH = 7
_CAPTION_WIDTH = 7
_NAME_WIDTH = 16
_UNIT_WIDTH = 5
"""The columns that a unit adds to a length or a load."""
_TIMES_WIDTH = 30


def rows_wanted(instance: Instance, width: int) -> int:
    """The rows that give every courier a line of its own."""
    names = min(max(map(cell_len, instance.courier_names or [""])), _NAME_WIDTH)
    each = _NARROWEST + names + _UNIT_WIDTH * (bool(instance.unit) + bool(instance.size_units))
    each += _TIMES_WIDTH * instance.has_times_of_day
    return ceil(instance.couriers / max((width + _GUTTER) // (each + _GUTTER), 1))


def couriers_panel(result: Result, pen: Pen, width: int, height: int) -> list[Line]:
    instance, plan, rows = result.instance, result.plan, height - 1
    if plan is None or rows < 1:
        return [pen.heading("Couriers", width), [span("no plan yet", QUIET)]]
    loads = [tightest(each) for each in loads_of(instance, plan) if each]
    legend = [span("length ", PLAN)]
    if loads:
        legend += [span("and ", QUIET), span("load ", LOAD)]
    if rows_wanted(instance, width) <= rows:
        if instance.has_times_of_day:
            marks = (pen.pick("┄", ".") + " waiting ", WAIT), (pen.pick("▪", "=") + " break ", REST)
            legend += [span(*mark) for mark in marks]
        lines = _listed(instance, plan, loads, pen, width, rows)
    else:
        group = ceil(instance.couriers / max(width - _CAPTION_WIDTH, 1))
        legend.append(span(f"(a bar is the largest of {group}) " if group > 1 else "", QUIET))
        lines = _upright(plan, loads, pen, width, rows, group)
    return [pen.heading("Couriers", width, *legend), *lines]


def _shares(plan: Plan) -> list[float]:
    """Each length as a share of the longest."""
    longest = max(plan.objective, 1)
    return [length / longest for length in plan.lengths]


def _listed(
    instance: Instance, plan: Plan, loads: list[Load], pen: Pen, width: int, rows: int
) -> list[Line]:
    columns = ceil(instance.couriers / rows)
    rows = ceil(instance.couriers / columns)
    each = (width + _GUTTER) // columns - _GUTTER
    letters = min(_NAME_WIDTH, max(each // 4, 4))
    names = [pen.clip(courier_name(instance, c), letters) for c in range(instance.couriers)]
    lengths = [
        brief_length(length, instance.scale, instance.unit, _NUMBER_WIDTH)
        for length in plan.lengths
    ]
    amounts = [pen.clean(load.text(digits=_NUMBER_WIDTH)) for load in loads]
    name_width, length_width, load_width = (
        max(map(cell_len, texts), default=0) for texts in (names, lengths, amounts)
    )
    timed = enumerate(plan.tours) if instance.has_times_of_day else ()
    schedules = [kept_schedule(instance, *each) for each in timed]
    spans = [f" {span_text(each)}" for each in schedules]
    span_width, times = max(map(len, spans), default=0), [s.timing for s in schedules if s.tour]
    day = (
        min((t.starts[0] for t in times), default=0),
        max((t.starts[-1] for t in times), default=0),
    )
    bars = max(
        each - name_width - length_width - span_width - 4 - (load_width + 1) * bool(loads), 2
    )
    load_bar = max(bars * (1 if schedules else 2) // 5, 1) * bool(loads)
    lines: list[Line] = [[] for _ in range(rows)]
    for courier, length in enumerate(_shares(plan)):
        bar = pen.bar(length, bars - load_bar, PLAN)
        if schedules:
            bar = timeline(schedules[courier], day, bars - load_bar, pen)
            bar.append(span(spans[courier].ljust(span_width), QUIET))
        entry = [
            pen.cell(names[courier], name_width, QUIET, right=not instance.courier_names),
            blank(1),
            *bar,
            span(f" {lengths[courier]:>{length_width}}  ", "bold" if length == 1 else ""),
        ]
        if loads:
            entry += pen.bar(loads[courier].share, load_bar, LOAD)
            entry.append(pen.cell(amounts[courier], load_width + 1, right=True))
        lines[courier % rows] += fit(entry, each + _GUTTER)
    return lines


def _upright(
    plan: Plan, carried: list[Load], pen: Pen, width: int, rows: int, group: int
) -> list[Line]:
    """Two strips of bars, each bar for `group` couriers, over the couriers' numbers."""
    firsts = range(0, len(plan.tours), group)
    pitch = max((width - _CAPTION_WIDTH) // len(firsts), 1)
    lengths, loads = (
        [max(shares[first : first + group], default=0) for first in firsts]
        for shares in (_shares(plan), [load.share for load in carried])
    )
    bar_rows = rows - 1 if rows > 2 else rows
    numbers = ruler(
        ((bar * pitch, str(first + 1)) for bar, first in enumerate(firsts)), width - _CAPTION_WIDTH
    )
    load_rows = bar_rows // 2 if carried else 0
    return [
        *_strip("length", lengths, pen, pitch, bar_rows - load_rows, PLAN),
        *_strip("load", loads, pen, pitch, load_rows, LOAD),
        [blank(_CAPTION_WIDTH), span(numbers, QUIET)],
    ]


def _strip(
    caption: str, shares: list[float], pen: Pen, pitch: int, rows: int, style: str
) -> list[Line]:
    blocks = pen.pick(" ▁▂▃▄▅▆▇█", " __..oo##")
    # One eighth stays free at the top, to set this strip off from the one above.
    eighths = [max(round(share * (8 * rows - 1)), share > 0) for share in shares]
    thickness = max(pitch - 1, 1)
    lines = []
    for row in reversed(range(rows)):
        bars = (blocks[min(max(height - 8 * row, 0), 8)] * thickness for height in eighths)
        text = "".join(bar.ljust(pitch) for bar in bars)
        lines.append([pen.cell("" if row else caption, _CAPTION_WIDTH, QUIET), span(text, style)])
    return lines
