"""The summary's table of tours."""

import textwrap
from collections.abc import Sequence

from rich.cells import cell_len
from rich.segment import Segment

from portfolio.problem.clock.wording import minute_text
from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, path_of, place_name
from portfolio.problem.plan import RELOAD, Plan, items_of
from portfolio.problem.tour import Schedule
from portfolio.views.loads import loads_of
from portfolio.views.measures import brief_length
from portfolio.views.names import unscaled
from portfolio.views.terminal import PLAN, QUIET, Line, Pen, aligned, blank, span
from portfolio.views.times import kept_schedule, span_text, wait_text

_NARROWEST_TOUR = 24
_NAME_WIDTH = 20
_BELOW_INDENT = 4
_ALL_DIGITS = 20


def tour_lines(instance: Instance, plan: Plan, pen: Pen, width: int | None) -> list[Line]:
    """Wrapped to `width`, if there is one. If names or features leave no room, tours go below."""
    columns = _columns(instance, plan, pen)
    rows = [
        [span(title, "bold") for title in columns],
        *map(list, zip(*columns.values(), strict=True)),
    ]
    header, *measures = aligned(rows, right=range(bool(instance.courier_names), len(columns)))
    indent = Segment.get_line_length(header)
    cramped = width is not None and width - indent < _NARROWEST_TOUR
    below = cramped and bool(instance.features or instance.names or instance.courier_names)
    width = None if cramped and not below else width
    if not below:
        title = "tour" if _shows_bases(instance) else "tour (items, from the depot and back)"
        header.append(span(title, "bold"))
    indent = _BELOW_INDENT if below else indent
    room = None if width is None else max(width - indent, _NARROWEST_TOUR // 2)
    lines = [header]
    for courier, (measure, tour) in enumerate(zip(measures, plan.tours, strict=True)):
        parts = _tour_text(instance, courier, tour, pen, room)
        lines.append(measure if below else [*measure, parts.pop(0)])
        lines += ([blank(indent), part] for part in parts)
    return lines


def _columns(instance: Instance, plan: Plan, pen: Pen) -> dict[str, list[Segment]]:
    names = (courier_name(instance, courier) for courier in range(instance.couriers))
    columns = {
        "courier": [span(pen.clip(name, _NAME_WIDTH)) for name in names],
        "length": [
            span(
                brief_length(x, instance.scale, instance.unit, _ALL_DIGITS),
                f"bold {PLAN}" * (x == plan.objective),
            )
            for x in plan.lengths
        ],
    }
    if instance.scale and not instance.unit:
        columns["unscaled"] = [span(unscaled(length, instance.scale)) for length in plan.lengths]
    if instance.has_times_of_day:
        columns |= _time_columns([kept_schedule(instance, *each) for each in enumerate(plan.tours)])
    if any(loads := loads_of(instance, plan)):
        title = "fullest trip" if Feature.RELOADS in instance.features else "load"
        texts = (", ".join(load.text() for load in each) for each in loads)
        columns[title] = [span(pen.clean(text)) for text in texts]
    if Feature.STOPS in instance.features:
        columns["stops"] = [
            span(f"{len(items_of(tour))}" + f"/{kind.max_stops}" * (kind.max_stops is not None))
            for kind, tour in zip(instance.fleet, plan.tours, strict=True)
        ]
    return columns


def _time_columns(schedules: list[Schedule]) -> dict[str, list[Segment]]:
    instance, rests = schedules[0].instance, [each.timing.break_start for each in schedules]
    columns = {
        "out": [span_text(each) for each in schedules],
        "waits": [wait_text(instance, sum(each.waits)) for each in schedules],
        "break": ["" if time is None else minute_text(instance, time) for time in rests],
    }
    return {
        title: [span(x or "-") for x in texts] for title, texts in columns.items() if any(texts)
    }


def _with_times(stops: list[str], schedule: Schedule) -> list[str]:
    """Each with the time at which it starts, and any wait before that. The break is one more."""
    instance, timing, timed = schedule.instance, schedule.timing, []
    for name, start, wait in zip(stops, timing.starts, schedule.waits, strict=False):
        waiting = f" after waiting {text}" if (text := wait_text(instance, wait)) else ""
        timed.append(f"{name} ({minute_text(instance, start)}{waiting})")
    if schedule.rests_within:
        rest = f"(break at {minute_text(instance, timing.break_start or 0)})"
        timed.insert(schedule.call_after_break or 0, rest)
    return timed


def _shows_bases(instance: Instance) -> bool:
    by_bases = instance.features & {Feature.BASES, Feature.OPEN, Feature.RELOADS}
    return bool(instance.names or by_bases or instance.has_times_of_day)


def _tour_text(
    instance: Instance, courier: int, tour: Sequence[int], pen: Pen, width: int | None
) -> list[Segment]:
    """The stops in order and, where the file numbers its nodes, the same tour in those numbers."""
    if not tour:
        return [span("idle", QUIET)]
    path = path_of(instance, courier, tour)
    if _shows_bases(instance):
        stops = [place_name(instance, node) for node in path]
        for place, stop in enumerate(tour, 1):
            if stop == RELOAD:
                stops[place] = "reload" if instance.has_times_of_day else "(reload)"
        if instance.has_times_of_day:
            stops = _with_times(stops, kept_schedule(instance, courier, tuple(tour)))
        parts = [span(line) for line in _chained(stops, pen, width)]
    else:
        parts = _wrapped(" ".join(str(item + 1) for item in tour), "", width)
    if instance.node_ids is not None and not instance.names:
        numbers = " ".join(str(instance.node_ids[node]) for node in path)
        parts += _wrapped(f"file's nodes: {numbers}", QUIET, width)
    return parts


def _wrapped(text: str, style: str, width: int | None) -> list[Segment]:
    return [span(part, style) for part in ([text] if width is None else textwrap.wrap(text, width))]


def _chained(stops: list[str], pen: Pen, width: int | None) -> list[str]:
    """The stops with arrows between them. A line breaks only after an arrow."""
    arrow = pen.pick(" →", " >")
    if width is None:
        return [f"{arrow} ".join(map(pen.clean, stops))]
    *earlier, last = (pen.clip(stop, width - len(arrow)) for stop in stops)
    lines: list[str] = []
    for word in (*(stop + arrow for stop in earlier), last):
        if lines and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
