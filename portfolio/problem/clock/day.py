"""A user's times, and the whole numbers that an instance makes of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from portfolio.errors import InputError
from portfolio.problem.arrays import MAX_VALUE
from portfolio.problem.clock.texts import DAY, Moment
from portfolio.problem.clock.windows import ALWAYS, MAX_WINDOWS, NEVER, Break, Windows, united
from portfolio.problem.fleet import Cargo, Kind

Time = Moment | Fraction | None
"""A number is in the unit of length, and None is no limit."""
Span = tuple[Fraction, Fraction | None]


@dataclass(frozen=True)
class Hours:
    """When a service may start, or when a base is open. `where` begins an error about it."""

    where: str = ""
    windows: Sequence[tuple[Time, Time]] = ()
    earliest: Time = None
    latest: Time = None
    finish_by: Time = None

    def times(self) -> Iterator[Time]:
        yield from (self.earliest, self.latest, self.finish_by)
        yield from (time for window in self.windows for time in window)


@dataclass(frozen=True)
class Shift:
    """A courier's times, and its durations in the unit of length."""

    where: str = ""
    shift_start: Time = None
    leave_by: Time = None
    shift_end: Time = None
    break_window: tuple[Time, Time] = (None, None)
    max_length: Fraction | None = None
    break_length: Fraction | None = None
    reload_time: Fraction | None = None

    def times(self) -> Iterator[Time]:
        yield from (self.shift_start, self.leave_by, self.shift_end, *self.break_window)


@dataclass(frozen=True)
class Day:
    """`places` has the items and then the bases."""

    places: Sequence[Hours]
    shifts: Sequence[Shift]

    @property
    def has_clock_times(self) -> bool:
        return bool(self._moments)

    @property
    def has_doubtful_dates(self) -> bool:
        """Whether 03/04 and its like make sense both ways round, and the two senses differ."""
        readings = {time.days for time in self._moments if time.days}
        gaps = {first - second if first and second else None for first, second in readings}
        return len(gaps) > 1 and None not in gaps

    def numbers(self) -> list[float]:
        """All that a scale should make whole."""
        times = (time for part in self._parts for time in part.times())
        durations = (each for s in self.shifts for each in (s.break_length, s.reload_time))
        values = (t.seconds if isinstance(t, Moment) else t for t in (*times, *durations))
        return [float(value) for value in values if value]

    def applied(
        self, fleet: Sequence[Kind], cargo: Cargo, scale: float
    ) -> tuple[tuple[Kind, ...], Cargo]:
        factor, items = Fraction(str(scale)), len(cargo.sizes)
        service = [*cargo.service.tolist(), *[0] * (len(self.places) - items)]
        windows = [self._windows(*pair, factor) for pair in zip(self.places, service, strict=True)]
        kinds = (
            self._kind(*pair, windows, factor) for pair in zip(fleet, self.shifts, strict=True)
        )
        return tuple(kinds), cargo.within(windows[:items])

    def _windows(self, hours: Hours, service: int, factor: Fraction) -> Windows:
        where = hours.where
        if not any(time is not None for time in hours.times()):
            return ALWAYS
        earliest, latest = _whole(self._span(hours.earliest, hours.latest, where), factor, where)
        finish = _whole(self._span(hours.earliest, hours.finish_by, where), factor, where)[1]
        latest = min(latest, NEVER if finish == NEVER else finish - service)
        spans = (self._span(*window, where) for window in hours.windows or [(None, None)])
        wholes = (_whole(span, factor, where) for span in spans)
        windows = united((max(first, earliest), min(last, latest)) for first, last in wholes)
        if all(_is_daily(time) for time in hours.times() if time is not None):
            day = round(DAY * factor)
            later = (w for w in windows if self._is_at_night((w[0] / factor, w[1] / factor)))
            windows = united([*windows, *((first + day, last + day) for first, last in later)])
        if len(windows) > MAX_WINDOWS:
            raise InputError(f"{where}: there can be at most {MAX_WINDOWS} windows")
        return windows

    def _kind(self, kind: Kind, shift: Shift, hours: list[Windows], factor: Fraction) -> Kind:
        where = shift.where
        span = self._span(shift.shift_start, shift.shift_end, where)
        leaving = self._span(shift.shift_start, shift.leave_by, where, may_be_midnight=True)
        start, end = _whole(span, factor, where)
        rest, longest = None, shift.max_length
        if shift.break_length:
            first, last = self._span(*shift.break_window, where)
            if (
                last
                and _is_daily(shift.break_window[1])
                and _is_after_midnight((first, last), span)
            ):
                first, last = first + DAY, last + DAY
            length = whole_time(shift.break_length, factor, where)
            rest = Break(length, *_whole((first, last), factor, where))
        return replace(
            kind,
            reload_time=whole_time(shift.reload_time or 0, factor, where) * kind.reload,
            shift_start=start,
            leave_by=_whole(leaving, factor, where)[1],
            shift_end=end,
            start_hours=hours[kind.start],
            end_hours=ALWAYS if kind.end is None else hours[kind.end],
            max_length=NEVER if longest is None else min(math.floor(longest * factor), NEVER),
            rest=rest,
        )

    def _span(self, first: Time, last: Time, where: str, may_be_midnight: bool = False) -> Span:
        """One that ends before it starts runs past midnight, as does one that ends at 0:00."""
        start = Fraction(0) if first is None else self._number(first)
        if last is None:
            return start, None
        end = self._number(last)
        if _is_daily(last):
            end = end if end or may_be_midnight else Fraction(DAY)
            end += DAY * max(math.ceil((start - end) / DAY), 0)
        if end < start:
            raise InputError(f"{where}: a window or a shift ends before it starts")
        return start, end

    def _is_at_night(self, window: Span) -> bool:
        return any(_is_after_midnight(window, shift) for shift in self._night_shifts)

    @cached_property
    def _night_shifts(self) -> set[Span]:
        spans = {self._span(s.shift_start, s.shift_end, s.where) for s in self.shifts}
        return {(start, end) for start, end in spans if end and end > DAY}

    def _number(self, time: Moment | Fraction) -> Fraction:
        """From the first day's midnight."""
        if isinstance(time, Fraction):
            return time
        if time.days is None:
            return self._local(time, 0) % DAY if time.zone is not None else time.seconds
        order, first_day = self._calendar
        return self._local(time, order) - first_day * DAY

    def _local(self, time: Moment, order: int) -> Fraction:
        day = time.days[order] if time.days else 0
        return (
            (day or 0) * DAY + time.seconds + (0 if time.zone is None else self._zone - time.zone)
        )

    @cached_property
    def _calendar(self) -> tuple[int, int]:
        """Which reading of the dates holds, and the first day. In doubt, they lie close."""
        dated, choices = {time for time in self._moments if time.days}, []
        for order in (0, 1):
            if all(time.days and time.days[order] for time in dated):
                days = [self._local(time, order) // DAY for time in dated]
                choices.append((max(days) - min(days), order, min(days)))
        if not choices:
            where = next(p.where for p in self._parts if dated.intersection(p.times()))
            raise InputError(f"{where}: some dates have the month first, and others the day")
        return min(choices)[1:]

    @cached_property
    def _zone(self) -> int:
        """The first that is named. Times that name none are in it."""
        return next(time.zone for time in self._moments if time.zone is not None)

    @cached_property
    def _moments(self) -> list[Moment]:
        return [time for part in self._parts for time in part.times() if isinstance(time, Moment)]

    @property
    def _parts(self) -> list[Hours | Shift]:
        return [*self.places, *self.shifts]


def _is_daily(time: Time) -> bool:
    return isinstance(time, Moment) and time.days is None


def _is_after_midnight(window: Span, shift: Span) -> bool:
    """Whether the shift misses the window on the first day, and meets it on the next."""
    (opens, closes), (start, end) = window, shift
    return closes is not None and end is not None and closes < start and opens + DAY < end


def _whole(span: Span, factor: Fraction, where: str) -> tuple[int, int]:
    first, last = span
    return whole_time(first, factor, where), NEVER if last is None else whole_time(
        last, factor, where
    )


def whole_time(time: Fraction | int, factor: Fraction, where: str) -> int:
    if not 0 <= (whole := math.floor(time * factor + Fraction(1, 2))) <= MAX_VALUE:
        at = f" at the scale {float(factor):g}" * (factor != 1)
        raise InputError(f"{where}: a time of {float(time):.12g} is not from 0 to 10^12{at}")
    return whole
