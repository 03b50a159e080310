"""What a column that is not read seems to ask of the plan."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from portfolio.formats.tables.titles.roles import Topic
from portfolio.formats.tables.titles.units import COUNTED, MEASURES, PHYSICAL
from portfolio.formats.tables.titles.words import mentions, senses_in, stands_for, yes_or_no

_CLOCK = re.compile(r"(?<![\d:])(?:[01]?\d|2[0-4])(?:[:h][0-5]\d(?!\d)| ?[ap]m\b)", re.I)
_FIGURE = re.compile(r"[-+]?\d[^a-z]*[a-z]{0,7}[^a-z]*", re.I)
_SAMPLE, _LONGEST_STATUS = 200, 30
_AMOUNTS = f"size load quantity amount capacity {PHYSICAL} {MEASURES} {COUNTED}"


class Rule(NamedTuple):
    senses: str
    """A title with a word of any of these suggests the rule."""
    name: str
    is_role: bool = False
    """Whether we keep such a rule, and `--column` takes `name` for it."""
    in_figures: bool = False
    """Whether the cells must be numbers or times, or else the column is something else."""
    roles: str = ""
    """Those that `--column` takes for it, where there are several."""


_PICKUPS = Rule("pickup", "pickups")
_WINDOWS = Rule("window earliest latest", "time windows", roles="earliest, latest or window")
_SHIFTS = Rule("shift window earliest latest", "shifts", roles="shift_start, leave_by or shift_end")
_LENGTHS = Rule("distance km duration span", "limits on a tour's length", roles="max_length")
_OF_EITHER = [Rule("cost", "costs"), Rule("priority", "priorities")]
_RULES = {
    Topic.STOPS: [
        _PICKUPS,
        *_OF_EITHER,
        Rule("break", "breaks at a stop"),
        _WINDOWS,
        Rule("service duration", "service", is_role=True, in_figures=True),
        Rule("lat lon x y", "further coordinates", in_figures=True),
        _WINDOWS._replace(senses="start end hours shift", in_figures=True),
        _WINDOWS._replace(senses="time"),
        Rule("need skill equipment required", "needs", is_role=True),
        Rule("courier couriers sequence", "fixed couriers or orders of stops"),
        Rule("depot", "fixed bases for stops"),
        Rule(f"{_AMOUNTS} minutes", "size", is_role=True, in_figures=True),
        Rule("size", "sizes that are no numbers"),
        Rule("max", "limits at a stop"),
    ],
    Topic.FLEET: [
        *_OF_EITHER,
        Rule("break", "breaks", roles="break or break_window"),
        _SHIFTS,
        Rule("speed km_h mph", "speed", is_role=True, in_figures=True),
        _LENGTHS,
        Rule(
            "time hours minutes",
            "shifts and limits on a tour's length",
            roles="shift or max_length",
        ),
        Rule("stop stops", "max_stops", is_role=True, in_figures=True),
        Rule("end pickup", "end", is_role=True),
        Rule("start depot address place lat lon x y", "start", is_role=True),
        Rule(_AMOUNTS, "capacity", is_role=True, in_figures=True),
        Rule("skill equipment", "skills", is_role=True),
        Rule("available", "count", is_role=True),
        Rule("reload", "reload", is_role=True),
        Rule("zone", "zones"),
        Rule("profile", "profiles for each courier"),
        Rule("capacity", "capacities that are no numbers"),
        Rule("max", "such limits"),
    ],
}


def suggested_rule(title: str, cells: Sequence[str], topic: Topic) -> Rule | None:
    """By the title's words or, whatever its language, by cells that hold times of day."""
    filled = [cell for cell in cells if cell]
    has_times = holds_times(filled)
    has_figures = has_times or any(_FIGURE.fullmatch(cell[:40]) for cell in filled[:_SAMPLE])
    senses = senses_in(title)
    for rule in _RULES[topic]:
        suits = not (rule.is_role and has_times) and (has_figures or not rule.in_figures)
        if suits and senses.intersection(rule.senses.split()):
            return rule
    if has_times:
        return _WINDOWS if topic is Topic.STOPS else _SHIFTS
    return _PICKUPS if topic is Topic.STOPS and any(map(is_pickup, set(filled))) else None


def holds_times(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell][:_SAMPLE]
    return 2 * sum(bool(_CLOCK.search(cell[:80])) for cell in filled) > len(filled)


def is_pickup(cell: str) -> bool:
    return (
        len(cell) <= _LONGEST_STATUS
        and mentions(cell, "pickup")
        and stands_for(cell, "pickup", "up")
    )


def cancelled_rows(title: str, cells: Sequence[str]) -> list[int]:
    """Those whose cell says so in a word, or with a yes or a no under a title that asks."""
    said = senses_in(title)
    if "cancelled" in said or "active" in said:
        answer = "cancelled" in said
        return [row for row, cell in enumerate(cells) if cell and yes_or_no(cell) is answer]
    marks = {c for c in set(cells) if len(c) <= _LONGEST_STATUS and mentions(c, "cancelled")}
    return [row for row, cell in enumerate(cells) if cell in marks]
