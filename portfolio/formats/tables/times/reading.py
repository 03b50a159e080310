"""The day that the time cells of the stops and the fleet make, once the unit of length is known."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from portfolio.formats.source import quoted
from portfolio.formats.tables.numbers import NotANumber, Notation, is_number
from portfolio.formats.tables.parts import Fleet, Stops, Vehicle
from portfolio.formats.tables.sheet import Origin
from portfolio.formats.tables.times.bare import OF_UNIT, Reading, readings_of, time_of
from portfolio.formats.tables.times.cells import TimeCell, TimeColumn
from portfolio.formats.tables.titles.roles import DURATIONS, Meaning
from portfolio.formats.tables.titles.units import SECONDS_IN
from portfolio.problem.clock.day import Day, Hours, Shift, Time
from portfolio.problem.clock.texts import means_no_limit, moment_in, seconds_in, windows_in
from portfolio.problem.provenance import NOT_KEPT, ColumnReading

REQUEST = "request"
"""The table of a VROOM request's times, none of which may be left out."""

_TO_GET_SECONDS = {
    "m": "the lengths are metres: give --speed KM/H, or take times from --roads or --matrix",
    None: "the lengths have no known unit: give lat and lon with --speed, or a --matrix-unit",
}


class TableTimes:
    """`order` has the stops' rows in the instance's order."""

    def __init__(
        self, stops: Stops, fleet: Fleet, order: list[int], unit: str | None, leave_at: str | None
    ) -> None:
        self._stops, self._fleet, self._order, self._unit = stops, fleet, order, unit
        self._leave_at = None
        if leave_at is not None:
            origin = Origin("--leave-at", stops.origin.notices)
            column = TimeColumn(origin, "", "", Meaning("leave_at"), Notation(None))
            self._leave_at = TimeCell(column, None, leave_at)
        rows = [*stops.times, *(vehicle.times for vehicle in fleet.vehicles), [self._leave_at]]
        self._columns: dict[TimeColumn, list[TimeCell]] = defaultdict(list)
        for cell in dict.fromkeys(cell for row in rows for cell in row if cell):
            self._columns[cell.column].append(cell)
        self._unfit = set() if unit == "s" else set(filter(self._is_unfit, self._columns))
        self._bare = self._bare_readings() if unit == "s" else {}

    def day(self) -> Day:
        stops, fleet = self._stops, self._fleet
        places = [
            self._hours(
                stops.origin.about(stops.places[row]), stops.times[row] if stops.times else ()
            )
            for row in self._order
        ]
        day = Day(places, list(map(self._shift, fleet.vehicles)))
        if day.has_doubtful_dates:
            stops.origin.notice("the dates may have the day or the month first: taking the closer")
        return day

    def readings(self, readings: Iterable[ColumnReading]) -> tuple[ColumnReading, ...]:
        """With the columns that cannot be kept marked so."""
        unfit = {(column.table, column.title) for column in self._unfit}
        marked = f"{NOT_KEPT}: times"
        return tuple(r._replace(read_as=marked) if r[:2] in unfit else r for r in readings)

    def _is_unfit(self, column: TimeColumn) -> bool:
        """Whether it needs lengths in seconds. That gets a notice."""
        cells, unit = self._columns[column], self._unit
        has_numbers = any(is_number(part) for cell in cells for part in cell.parts)
        title, why = quoted(column.title), _TO_GET_SECONDS[unit]
        if has_numbers and not (unit == "m" and column.speaks_of_time):
            if unit == "m" or column.meaning.unit:
                column.origin.notice(f"taking {title} in the unit of length, since {why}")
            return False
        if column.table in ("", REQUEST):
            raise column.origin.error(f"times of day need lengths in seconds, and {why}")
        column.origin.notice(f"the plan ignores the times in the column {title}, since {why}")
        return True

    def _bare_readings(self) -> dict[str, Reading]:
        """For each table. One that leaves a doubt follows another that does not."""
        found: dict[str, list[tuple[TimeCell, str]]] = defaultdict(list)
        for column, cells in self._columns.items():
            if column.meaning.role not in DURATIONS and not column.meaning.unit:
                found[column.table] += [(c, x) for c in cells for x in c.parts if is_number(x)]
        likely = {
            table: readings_of([text for _, text in each], [self._number(*pair) for pair in each])
            for table, each in found.items()
            if each
        }
        chosen = {}
        for table, readings in likely.items():
            sure = [each for each in readings if [each] in likely.values()]
            cell, text = max(found[table], key=lambda pair: self._number(*pair))
            if len(sure) != 1:
                advice = "write times as in 9:00, or end the column's title in _min or _h"
                raise cell.error(f"{quoted(text)} may be {' or '.join(readings)}: {advice}")
            if self._number(cell, text):
                cell.column.origin.notice(f"taking times such as {quoted(text)} as {sure[0]}")
            chosen[table] = sure[0]
        return chosen

    def _hours(self, where: str, cells: Sequence[TimeCell]) -> Hours:
        """Numbered pairs of columns are windows, and so then is a pair with no number."""
        windows: list[tuple[Time, Time]] = []
        pairs: dict[str, dict[str, Time]] = defaultdict(dict)
        for cell in self._kept(cells):
            meaning = cell.column.meaning
            if meaning.role == "window":
                windows += self._windows(cell)
            else:
                pairs[meaning.part][meaning.role] = self._time(cell, cell.text)
        finish_by = pairs[""].pop("finish_by", None)
        ends = [(pair.get("earliest"), pair.get("latest")) for pair in pairs.values() if pair]
        if pairs.keys() - {""}:
            return Hours(where, windows + ends, finish_by=finish_by)
        return Hours(where, windows, *next(iter(ends), (None, None)), finish_by)

    def _shift(self, vehicle: Vehicle) -> Shift:
        origin, times, lengths = self._fleet.origin, dict[str, Time](), dict[str, Fraction]()
        for cell in self._kept(vehicle.times):
            role = cell.column.meaning.role
            if role in DURATIONS:
                lengths[role] = self._duration(cell)
            elif role in ("shift", "break_window"):
                window, *more = self._windows(cell)
                if more:
                    raise cell.error("a courier can have only one shift and one break")
                ends = (
                    ("shift_start", "shift_end") if role == "shift" else ("break_from", "break_to")
                )
                times = dict(zip(ends, window, strict=True)) | times
            else:
                times[role] = self._time(cell, cell.text)
        rest = times.pop("break_from", None), times.pop("break_to", None)
        longest, length, reload_time = map(lengths.get, ("max_length", "break", "reload_time"))
        start, leave_by, end = map(times.get, ("shift_start", "leave_by", "shift_end"))
        where = origin.about(vehicle.place)
        shift = Shift(where, start, leave_by, end, rest, longest, length, reload_time)
        self._remark_on(shift)
        if self._leave_at is None:
            return shift
        time = self._time(self._leave_at, self._leave_at.text)
        return replace(shift, shift_start=time, leave_by=time)

    def _remark_on(self, shift: Shift) -> None:
        notice = self._fleet.origin.notice
        if shift.break_length and shift.break_window[1] is None:
            notice("a break with no latest start may follow the tour: give a break_window")
        if shift.break_length is None and shift.break_window != (None, None):
            notice("a break_window has no effect without a break, which is its length")
        if shift.reload_time and not any(each.reload for each in self._fleet.vehicles):
            notice("reload_time has no effect, since no courier has reload set to yes")

    def _kept(self, cells: Sequence[TimeCell]) -> list[TimeCell]:
        return [cell for cell in cells if cell.column not in self._unfit]

    def _windows(self, cell: TimeCell) -> list[tuple[Time, Time]]:
        if (windows := windows_in(cell.text, is_number)) is None:
            example = "8:00-10:00; 14:00-16:00" if self._unit == "s" else "80-120; 200-260"
            raise cell.error(f"{quoted(cell.text)} is not a window, as in {example}")
        return [(self._time(cell, first), self._time(cell, last)) for first, last in windows]

    def _time(self, cell: TimeCell, text: str) -> Time:
        if means_no_limit(text):
            return None
        if self._unit != "s":
            return self._number(cell, text)
        if not is_number(text):
            if (moment := moment_in(text)) is None:
                raise cell.error(f"{quoted(text)} is not a time, as in 8:30 or 2pm")
            return moment
        reading = OF_UNIT.get(cell.column.meaning.unit) or self._bare[cell.column.table]
        return time_of(self._number(cell, text), reading)

    def _duration(self, cell: TimeCell) -> Fraction:
        if self._unit != "s":
            return self._number(cell, cell.text)
        if is_number(cell.text):
            return self._number(cell, cell.text) * SECONDS_IN[cell.column.meaning.unit or "min"]
        if (seconds := seconds_in(cell.text)) is None:
            raise cell.error(f"{quoted(cell.text)} is not a duration, as in 45, 8h or 7:30")
        return seconds

    def _number(self, cell: TimeCell, text: str) -> Fraction:
        try:
            number = Fraction(cell.column.notation.number(text))
        except NotANumber as fault:
            is_clock = self._unit != "s" and (moment_in(text) or seconds_in(text))
            why = f", and {_TO_GET_SECONDS[self._unit]}" if is_clock else ""
            raise cell.error(f"{fault}{why}") from None
        if number < 0:
            raise cell.error(f"{quoted(text)} is below 0")
        return number
