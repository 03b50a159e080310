"""What a bare number means as a time of day, by the other numbers of its table."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from fractions import Fraction

from portfolio.problem.clock.texts import DAY, HOUR, Moment

_FIRST_TIMESTAMP, _FIRST_IN_MILLISECONDS = 10**8, 10**11
_SERIAL_DATES = 20_000, 80_000
_UNIX_DAY, _SERIAL_DAY = date(1970, 1, 1).toordinal(), date(1899, 12, 30).toordinal()
_QUARTERS = {0, 15, 30, 45}


class Reading(StrEnum):
    """The values suit a message."""

    HOURS = "hours from midnight"
    POINTED = "hours and minutes, as in 8.30"
    JOINED = "hours and minutes, as in 1730"
    MINUTES = "minutes from midnight"
    SECONDS = "seconds from midnight"
    DAYS = "shares of a day"
    SERIAL = "a spreadsheet's dates"
    TIMESTAMP = "Unix timestamps, in UTC"


OF_UNIT = {"h": Reading.HOURS, "min": Reading.MINUTES, "s": Reading.SECONDS}


def readings_of(texts: Sequence[str], numbers: Sequence[Fraction]) -> list[Reading]:
    """Those that are likely. Several are a doubt."""
    top, has_fractions = max(numbers), any(number.denominator > 1 for number in numbers)
    if top >= _FIRST_TIMESTAMP:
        return [Reading.TIMESTAMP]
    if has_fractions and _SERIAL_DATES[0] < min(numbers) <= top < _SERIAL_DATES[1]:
        return [Reading.SERIAL] if top - min(numbers) < 366 else [Reading.SECONDS]
    if has_fractions and top < Fraction(3, 2):
        return [Reading.DAYS]
    if top <= 24:
        return _of_hours(texts, {number % 1 * 100 for number in numbers})
    if top <= 48:
        return [Reading.HOURS, Reading.MINUTES]
    return _of_hundreds(texts, numbers) if top <= 48 * 60 else [Reading.SECONDS]


def _of_hours(texts: Sequence[str], hundredths: set[Fraction]) -> list[Reading]:
    may_be_minutes = all(each < 60 and each % 5 == 0 for each in hundredths)
    if hundredths == {0} or not may_be_minutes:
        return [Reading.HOURS]
    if not hundredths <= {0, 25, 50}:
        return [Reading.POINTED]
    is_padded = any(text.endswith("50") for text in texts)
    return [Reading.HOURS, Reading.POINTED] if is_padded else [Reading.HOURS]


def _of_hundreds(texts: Sequence[str], numbers: Sequence[Fraction]) -> list[Reading]:
    if not all(number.denominator == 1 and number % 100 < 60 for number in numbers):
        return [Reading.MINUTES]
    if any(0 < number <= 24 and len(text) < 3 for text, number in zip(texts, numbers, strict=True)):
        return [Reading.JOINED, Reading.MINUTES]
    if max(numbers) > 24 * 60 or any(len(text) == 4 and text[0] == "0" for text in texts):
        return [Reading.JOINED]
    is_round = {
        Reading.JOINED: all(number % 100 in _QUARTERS for number in numbers),
        Reading.MINUTES: all(number % 15 == 0 for number in numbers),
    }
    return [reading for reading in is_round if is_round[reading]] or list(is_round)


def time_of(number: Fraction, reading: Reading) -> Moment | Fraction:
    """Seconds are the unit of length, and so never run past midnight."""
    if reading is Reading.TIMESTAMP or (reading is Reading.SECONDS and number >= _FIRST_TIMESTAMP):
        days, seconds = divmod(number / (1000 if number >= _FIRST_IN_MILLISECONDS else 1), DAY)
        return Moment(seconds, (_UNIX_DAY + days,) * 2, 0) if number >= _FIRST_TIMESTAMP else number
    if reading is Reading.SERIAL:
        days, seconds = divmod(Fraction(round(number * DAY)), DAY)
        return Moment(seconds, (_SERIAL_DAY + days,) * 2)
    if reading in (Reading.POINTED, Reading.JOINED):
        hours, minutes = divmod(number * (100 if reading is Reading.POINTED else 1), 100)
        return Moment(hours * HOUR + minutes * 60)
    if reading is Reading.SECONDS:
        return number
    each = {Reading.HOURS: HOUR, Reading.MINUTES: 60, Reading.DAYS: DAY}[reading]
    return Moment(Fraction(round(number * each)))
