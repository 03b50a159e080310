"""Times, durations and windows as people type them and spreadsheets save them."""

import re
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from portfolio.problem.clock.windows import MAX_WINDOWS

HOUR, DAY = 3600, 86_400

_LONGEST_TIME = 60
_DATE = r"(?P<a>\d{4}|\d\d?)(?P<joint>[-/.]) ?(?P<b>\d\d?)(?P=joint) ?(?P<c>\d{4}|\d\d?)"
_TIME = re.compile(
    rf"(?:{_DATE}(?:t|,? )|(?P<days>\d{{1,4}}) days?,? )?"
    r"(?P<hours>\d{1,4})(?:(?P<mark>[:.]| ?h ?)(?P<minutes>\d\d?)"
    r"(?:[:.](?P<seconds>\d\d?(?:[.,]\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>h|hrs?|uhr|uur))?"
    r" ?(?P<zone>z|utc|(?P<sign>[-+])(?P<ahead>[01]\d):?(?P<and>[0-5]\d)?)?",
    re.A,
)
_NAMED = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_NO_DATES = ((1899, 12, 30), (1899, 12, 31), (1900, 1, 0))
"""What spreadsheets put before a time that has no date."""

_AMOUNT = r"(\d{1,12}(?:[.,]\d{1,9})?)"
_COLONS = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]?\d)(?::([0-5]?\d(?:\.\d{1,9})?))? ?h?", re.A
)
_WORDED = re.compile(
    rf"p?(?:{_AMOUNT} ?d(?:ays?)? ?)?t?(?:{_AMOUNT} ?(?:h|hrs?|hours?|std)\.? ?)?"
    rf"(?:{_AMOUNT} ?(?:(?:m|mins?|minutes?)\.? ?|$))?(?:{_AMOUNT} ?(?:s|secs?|seconds?)\.?)?",
    re.A,
)

_NO_LIMIT = frozenset(
    ["", "-", "none", "null", "nan", "nat", "<na>", "n/a", "inf", "infinity", "\u221e", "unlimited"]
) | {"any", "anytime", "any time", "all day"}
_BETWEEN_WINDOWS = re.compile(r"[;|&\n]|[)\]] ?,? ?[(\[]| and | or | und | et ")
_WITHIN_WINDOW = (
    re.compile(r"[-\u2010-\u2015\u2212~]|\.\.| (?:to|until|till|bis|tot|[aà]) "),
    re.compile(r"[,/]? |,"),
)
_ONE_SIDE = re.compile(r"(?:(?P<after>after|from|ab|>=?)|before|by|until|till|bis|<=?) ?(.+)")
_HALF = re.compile(r"([ap])\.? ?m\.?$")


class Moment(NamedTuple):
    """A clock time, perhaps on a date."""

    seconds: Fraction
    """From midnight."""
    days: tuple[int | None, int | None] | None = None
    """The date's ordinal if its month comes first, and if its day does. None where it cannot."""
    zone: int | None = None
    """Seconds ahead of UTC."""


def means_no_limit(text: str) -> bool:
    return _plain(text) in _NO_LIMIT


def plain_number(text: str) -> Fraction | None:
    """One from 0, as a program would write it."""
    is_number = re.fullmatch(r"(?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:e[-+]?\d\d?)?", text, re.A)
    return Fraction(text) if is_number else None


@lru_cache(maxsize=4096)
def moment_in(text: str) -> Moment | None:
    """None for anything else, such as a bare number or a date alone."""
    text = _plain(text[: 2 * _LONGEST_TIME])
    found = _TIME.fullmatch(_NAMED.get(text, text))
    if not found or not (found["half"] or found["word"] or found["mark"] not in (None, ".")):
        return None
    hours, minutes = int(found["hours"]), int(found["minutes"] or 0)
    seconds = _fraction(found["seconds"])
    if found["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found["half"] == "p")
    elif found["word"] and not found["mark"] and len(found["hours"]) > 2:  # 0830 hrs
        hours, minutes = divmod(hours, 100)
    days = _days(found) if found["a"] else None
    if minutes >= 60 or seconds >= 60 or days == (None, None) or (found["sign"] and not days):
        return None
    ahead = int(found["ahead"] or 0) * HOUR + int(found["and"] or 0) * 60
    zone = (-ahead if found["sign"] == "-" else ahead) if found["zone"] else None
    return Moment(int(found["days"] or 0) * DAY + hours * HOUR + minutes * 60 + seconds, days, zone)


def _days(found: re.Match[str]) -> tuple[int | None, int | None] | None:
    a, b, c = (int(found[part]) for part in "abc")
    year = c if len(found["c"]) == 4 else 2000 + c
    readings = [(year, a, b), (year, b, a)]
    if len(found["a"]) == 4:
        readings = [(a, b, c)] * 2
    elif found["joint"] == ".":
        readings = readings[1:] * 2
    if any(reading in _NO_DATES for reading in readings):
        return None
    return _ordinal(*readings[0]), _ordinal(*readings[1])


def _ordinal(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def seconds_in(text: str) -> Fraction | None:
    """Of a duration that says its unit, as 7:30, 1h30 and 45 min do."""
    text = _plain(text[: 2 * _LONGEST_TIME])
    is_worded = re.search(r"\d ?[dhms]", text)
    if not (found := _COLONS.fullmatch(text) or (is_worded and _WORDED.fullmatch(text))):
        return None
    days, hours, minutes, seconds = map(_fraction, found.groups())
    return days * DAY + hours * HOUR + minutes * 60 + seconds


def windows_in(text: str, is_number: Callable[[str], bool]) -> list[tuple[str, str]] | None:
    """The texts of each window's two times, with an empty one for no limit."""
    if len(text) > 2 * _LONGEST_TIME * MAX_WINDOWS:
        return None
    windows: list[tuple[str, str]] = []
    for part in _BETWEEN_WINDOWS.split(text.casefold()):
        if part := _plain(part.strip(" []()\t\r")):
            found = [_window(part, is_number)]
            if found == [None]:
                found = [_window(each.strip(), is_number) for each in re.split(",| / ", part)]
            if None in found:
                return None
            windows += filter(None, found)
    return windows or None


def _window(text: str, is_number: Callable[[str], bool]) -> tuple[str, str] | None:
    def reads(side: str) -> bool:
        return side in _NO_LIMIT or moment_in(side) is not None or is_number(side)

    text = text.removeprefix("between ")
    bare = re.sub("^(?:from|von|van|de) ", "", text)
    for marks in _WITHIN_WINDOW if len(text) <= 2 * _LONGEST_TIME else ():
        for mark in marks.finditer(bare):
            first, last = bare[: mark.start()].strip(), bare[mark.end() :].strip()
            if (first or not is_number(last)) and reads(first) and reads(last):
                return _with_half(first, last), last
        if moment_in(bare) or is_number(bare):  # a space or a comma may be part of one time
            break
    if (found := _ONE_SIDE.fullmatch(text)) and reads(found[2]):
        return (found[2], "") if found["after"] else ("", found[2])
    return None


def _with_half(first: str, last: str) -> str:
    """In 2-4pm both are after noon, and in 11-1pm the first is not."""
    end, said = moment_in(last), _HALF.search(last)
    if end is None or said is None or (start := moment_in(f"{first} {said[0]}")) is None:
        return first
    other = "am" if said[1] == "p" else "pm"
    return f"{first} {said[0] if start.seconds <= end.seconds else other}"


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def _fraction(text: str | None) -> Fraction:
    return Fraction(text.replace(",", ".")) if text else Fraction(0)
