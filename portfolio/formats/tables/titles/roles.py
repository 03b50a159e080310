"""What a column gives, by the words of its title."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import NamedTuple

from portfolio.formats.tables.titles import units
from portfolio.formats.tables.titles.units import COUNTED, MEASURES, ONE_COUNTED, PHYSICAL
from portfolio.formats.tables.titles.words import Word, folded, words_of


class Topic(StrEnum):
    """What a table's rows are. Bases have the titles of stops."""

    STOPS = "stops"
    FLEET = "fleet"


class Certainty(IntEnum):
    LIKELY = 0
    """The title has words that we lack, so the cells must bear the role out."""
    SURE = 1
    STATED = 2
    """By `--column`."""


class Meaning(NamedTuple):
    role: str
    unit: str = ""
    certainty: Certainty = Certainty.SURE
    qualifiers: int = 0
    """The words beside the main one and the unit. Of two rivals, the one with fewer is read."""
    part: str = ""
    """The number of a stop's window, as in "start 2"."""


NAMING = ("name", "long name", "id", "label")
"""The roles that can name a row, the best first."""
RANGES = ("window", "shift", "break_window")
DURATIONS = ("max_length", "break", "reload_time")
TIMES = (
    *("earliest", "latest", "finish_by", "shift_start", "leave_by", "shift_end"),
    *("break_from", "break_to", *RANGES, *DURATIONS),
)


@dataclass(frozen=True)
class Form:
    """One way to title a role. The texts list senses, which are the keys of `words.toml`."""

    role: str
    main: str
    """Groups between `+`. The title has a word of each."""
    beside: str = ""
    """What else it may say. Any other word that we know makes it another title."""
    loose: bool = False
    """Whether it may also have words that we lack."""
    doubtful: bool = False
    """Whether it is only likely, even with no such word."""
    unless: str = ""
    """A word with one of these senses makes it another title."""

    def certainty(self, words: Sequence[Word]) -> Certainty | None:
        groups = [set(group.split()) for group in self.main.split("+")]
        allowed = set(self.beside.split()).union(*groups, ["filler"])
        if any(word.senses and not word.senses & allowed for word in words):
            return None
        if any(word.senses.intersection(self.unless.split()) for word in words):
            return None
        if len(words) < len(groups) or not all(any(w.senses & g for w in words) for g in groups):
            return None
        if all(word.senses for word in words):
            return Certainty.LIKELY if self.doubtful else Certainty.SURE
        # "Laundry weight" is a weight, and "weight class" is none.
        return Certainty.LIKELY if self.loose and words[-1].senses else None


_ROW = "stop order customer place delivery"
_COURIER = "courier tour"
_DEGREES = "coordinate degrees"
_UNITS = f"{PHYSICAL} {MEASURES} {COUNTED} {ONE_COUNTED}"
_AMOUNT = f"size load charge quantity {_UNITS}"
_SUMMED = f"count total gross {_AMOUNT}"
_TIME = "time duration seconds minutes hours mean"
_BASE = f"depot place name id {_COURIER}"
_CLOCK = "time seconds minutes hours period"
_VISIT = f"{_CLOCK} {_ROW} depot service arrival available"
_SHIFT = f"{_CLOCK} {_COURIER} shift available"
_LASTING = "duration span time seconds minutes hours total"


def _coordinates(prefix: str, main: str, beside: str) -> list[Form]:
    """`main` is empty, or further groups that end in `+`."""
    beside += f" {_DEGREES}"
    return [
        Form(f"{prefix}lat", f"{main} lat", beside, loose=True),
        Form(f"{prefix}lon", f"{main} lon", beside, loose=True),
        Form(f"{prefix}lat", f"{main} width + coordinate", beside),
        Form(f"{prefix}lon", f"{main} length + coordinate", beside),
        Form(f"{prefix}lat", f"{main} width", beside, doubtful=True),
        Form(f"{prefix}lon", f"{main} length", beside, doubtful=True),
        Form(f"{prefix}x", f"{main} x", f"{beside} km metres"),
        Form(f"{prefix}y", f"{main} y", f"{beside} km metres"),
        Form(f"{prefix}lat_lon", f"{main} lat + lon", beside),
        Form(f"{prefix}lat_lon", f"{main} coordinate", beside, doubtful=True),
    ]


FORMS = {
    Topic.STOPS: [
        Form("name", "name"),
        Form("long name", "name", f"{_ROW} depot", loose=True),
        Form("id", "id", _ROW),
        Form("label", "stop order customer place label"),
        *_coordinates("", "", f"{_ROW} depot address"),
        Form("type", "type", "stop place"),
        Form("is_depot", "depot"),
        Form("size", "size load quantity", f"{_ROW} {_SUMMED}", loose=True),
        Form("size", f"{PHYSICAL} {MEASURES} {COUNTED}", f"{_ROW} {_SUMMED}", loose=True),
        Form("service", "service duration", f"{_ROW} {_TIME}", loose=True),
        Form("service", "stop + time duration seconds minutes", _TIME),
        Form("needs", "need skill", f"required {_ROW}"),
        Form("needs", "required + equipment", _ROW),
        Form("finish_by", "finished + latest till service", _VISIT, unless="period"),
        Form("earliest", "earliest", f"{_VISIT} start since"),
        Form("latest", "latest", f"{_VISIT} start end till dated"),
        Form("earliest", f"start since + {_VISIT}", unless="leave"),
        Form("latest", f"end till + {_VISIT}"),
        Form("earliest", "start since", doubtful=True, unless="leave"),
        Form("latest", "end till", doubtful=True, unless="arrival"),
        Form("window", "period", _VISIT),
        Form("window", "time hours", _VISIT, doubtful=True),
    ],
    Topic.FLEET: [
        Form("name", "name"),
        Form("long name", "courier", "name"),
        Form("long name", "name", _COURIER),
        Form("id", "id", _COURIER),
        Form("label", "label type", "courier"),
        Form("count", "count quantity couriers available", "courier"),
        Form("max_stops", "max capacity + stop stops order", f"count quantity total {_COURIER}"),
        Form("capacity", "capacity", f"max {_COURIER} {_SUMMED}", loose=True),
        Form("capacity", f"max + {_AMOUNT}", f"{_COURIER} {_SUMMED}", loose=True),
        Form("capacity", f"{MEASURES} {COUNTED}", f"load {PHYSICAL}"),
        Form("speed", "speed km_h mph", f"{_COURIER} mean km hours t metres seconds", loose=True),
        *_coordinates("end_", "end +", _BASE),
        *_coordinates("start_", "", f"start {_BASE}"),
        Form("end", "end", _BASE),
        Form("start", "start depot", _BASE),
        Form("skills", "skill equipment", "courier"),
        Form("reload", "reload"),
        Form("reload", "multi + tour"),
        Form("reload_time", f"reload + {_LASTING}"),
        Form("break_from", "break + earliest start since", _CLOCK, unless="latest till"),
        Form("break_to", "break + period + end till", _CLOCK),
        Form("break_to", "break + latest till end", f"{_CLOCK} start", unless="finished"),
        Form("break_window", "break + period", _CLOCK),
        Form("break", "break", _LASTING, unless="time"),
        Form("break", "break + time", _LASTING, doubtful=True),
        Form("max_length", f"max + {_LASTING}", f"{_COURIER} shift", unless="driving"),
        Form("max_length", "shift + duration span", _LASTING),
        Form("leave_by", "start leave + latest till", _SHIFT),
        Form("shift_start", "earliest", f"{_SHIFT} start leave since"),
        Form("shift_end", "latest", f"{_SHIFT} end till pickup arrival"),
        Form("shift_start", f"start leave since + {_CLOCK} shift available", _SHIFT),
        Form("shift_end", f"end till + {_CLOCK} shift available pickup", _SHIFT),
        Form("shift_end", "pickup + time", _SHIFT),
        Form("shift", "shift period", _SHIFT),
        Form("shift", "time hours available", _SHIFT, doubtful=True, unless="driving"),
    ],
}
_UNIT_OF: dict[str, Callable[[Sequence[Word]], str | None]] = {
    "size": units.size_unit,
    "capacity": units.size_unit,
    "service": units.time_unit,
    "speed": units.speed_unit,
    **dict.fromkeys(TIMES, units.time_unit),
}
_OPEN_UNITS = {Topic.STOPS: "size", Topic.FLEET: "capacity"}
"""The roles whose word may be followed by a unit of the user's own, as in "size_bags"."""
_NO_UNIT = {"pickup", "cost", "window", "time", "distance", "type", "id", "name", "priority"}


@lru_cache(maxsize=4096)
def meaning(title: str, topic: Topic) -> Meaning | None:
    words = words_of(title)
    if not words or not words[0].text[:1].isalpha():
        return None
    if topic is Topic.STOPS and len(words) > 1 and (part := words[-1].text).isdecimal():
        own = _best(words[:-1], topic)
        if own and own.role in ("earliest", "latest", "window"):
            return own._replace(part=part)
    best = _best(words, topic)
    if best is None or best.certainty is Certainty.LIKELY:
        return _with_own_unit(title, words, _OPEN_UNITS[topic]) or best
    return best


def unit_in(title: str, role: str) -> str:
    return _UNIT_OF.get(role, lambda _: "")(words_of(title)) or ""


def has_coordinates(roles: set[str]) -> bool:
    return roles >= {"lat", "lon"} or roles >= {"x", "y"} or "lat_lon" in roles


def _best(words: Sequence[Word], topic: Topic) -> Meaning | None:
    found = (_read(form, words) for form in FORMS[topic])
    return max(filter(None, found), key=lambda each: each.certainty, default=None)


def _read(form: Form, words: Sequence[Word]) -> Meaning | None:
    if (certainty := form.certainty(words)) is None:
        return None
    if (unit := _UNIT_OF.get(form.role, lambda _: "")(words)) is None:
        return None
    if unit and len(words) == len(words[0].text) == 1:  # t and l stand for much else
        return None
    plain = {"filler", *form.main.split()}
    qualifiers = [word for word in words if not word.senses & plain and word.text != unit]
    return Meaning(form.role, unit, certainty, len(qualifiers))


def _with_own_unit(title: str, words: Sequence[Word], role: str) -> Meaning | None:
    heads = {role}
    if role == "capacity" and "max" in words[0].senses:
        words, heads = words[1:], {role, "load"}
    if len(words) < 2 or not heads & words[0].senses or any(w.senses & _NO_UNIT for w in words):
        return None
    rest = folded(title).partition(words[0].text)[2].removeprefix("s_").strip("_")
    return Meaning(role, units.own_unit(rest.removeprefix("in_")))
