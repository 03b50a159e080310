"""Each courier's length and load: a row each where they fit, and upright bars where not."""

from math import ceil

from portfolio.problem.plan import Plan
from portfolio.race.result import Result
from portfolio.views.terminal import LOAD, PLAN, QUIET, Line, Pen, blank, fit, span
from portfolio.views.text import compact, ruler

_NARROWEST = 38
_GUTTER = 2
_NUMBER_WIDTH = 7
_CAPTION_WIDTH = 7


def rows_wanted(couriers: int, width: int) -> int:
    """The rows that give every courier a line of its own."""
    return ceil(couriers / max((width + _GUTTER) // (_NARROWEST + _GUTTER), 1))


def couriers_panel(result: Result, pen: Pen, width: int, height: int) -> list[Line]:
    plan, rows = result.plan, height - 1
    if plan is None or rows < 1:
        return [pen.heading("Couriers", width), [span("no plan yet", QUIET)]]
    capacities = result.instance.capacities.tolist()
    legend = [span("length ", PLAN)]
    if any(plan.loads):
        legend += [span("and ", QUIET), span("load ", LOAD)]
    if rows_wanted(len(capacities), width) <= rows:
        lines = _listed(plan, capacities, pen, width, rows)
    else:
        group = ceil(len(capacities) / max(width - _CAPTION_WIDTH, 1))
        legend.append(span(f"(a bar is the largest of {group}) " if group > 1 else "", QUIET))
        lines = _upright(plan, capacities, pen, width, rows, group)
    return [pen.heading("Couriers", width, *legend), *lines]


def _shares(plan: Plan, capacities: list[int]) -> tuple[list[float], list[float]]:
    """Each length as a share of the longest, and each load as a share of its capacity."""
    longest = max(plan.objective, 1)
    return (
        [length / longest for length in plan.lengths],
        [load / max(capacity, 1) for load, capacity in zip(plan.loads, capacities, strict=True)],
    )


def _listed(plan: Plan, capacities: list[int], pen: Pen, width: int, rows: int) -> list[Line]:
    couriers = len(capacities)
    columns = ceil(couriers / rows)
    rows = ceil(couriers / columns)
    each = (width + _GUTTER) // columns - _GUTTER
    lengths = [compact(length, _NUMBER_WIDTH) for length in plan.lengths]
    loads = [
        f"{compact(load, _NUMBER_WIDTH)}/{compact(capacity, _NUMBER_WIDTH)}"
        for load, capacity in zip(plan.loads, capacities, strict=True)
    ]
    number_width = len(str(couriers))
    length_width, load_width = max(map(len, lengths)), max(map(len, loads))
    loaded = any(plan.loads)
    bars = max(each - number_width - length_width - 4 - (load_width + 1) * loaded, 2)
    load_bar = max(bars * 2 // 5, 1) * loaded
    lines: list[Line] = [[] for _ in range(rows)]
    for courier, (length, load) in enumerate(zip(*_shares(plan, capacities), strict=True)):
        entry = [
            span(f"{courier + 1:>{number_width}} ", QUIET),
            *pen.bar(length, bars - load_bar, PLAN),
            span(f" {lengths[courier]:>{length_width}}  ", "bold" if length == 1 else ""),
        ]
        if loaded:
            entry += [*pen.bar(load, load_bar, LOAD), span(f" {loads[courier]:>{load_width}}")]
        lines[courier % rows] += fit(entry, each + _GUTTER)
    return lines


def _upright(
    plan: Plan, capacities: list[int], pen: Pen, width: int, rows: int, group: int
) -> list[Line]:
    """Two strips of bars, each bar for `group` couriers, over the couriers' numbers."""
    firsts = range(0, len(capacities), group)
    pitch = max((width - _CAPTION_WIDTH) // len(firsts), 1)
    lengths, loads = (
        [max(shares[first : first + group]) for first in firsts]
        for shares in _shares(plan, capacities)
    )
    bar_rows = rows - 1 if rows > 2 else rows
    numbers = ruler(
        ((bar * pitch, str(first + 1)) for bar, first in enumerate(firsts)), width - _CAPTION_WIDTH
    )
    load_rows = bar_rows // 2 if any(plan.loads) else 0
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
