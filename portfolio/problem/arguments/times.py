"""The times that a Python caller gives an `Instance` and its couriers."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.problem.arguments.nodes import Nodes
from portfolio.problem.clock.day import Day, Hours, Shift, Time
from portfolio.problem.clock.texts import (
    means_no_limit,
    moment_in,
    plain_number,
    seconds_in,
    windows_in,
)
from portfolio.problem.courier import Courier


def day_of(
    given: Mapping[str, Any], couriers: Sequence[Courier], nodes: Nodes, scale: float | None
) -> Day:
    """`given` has the arguments that bound a service, by their names."""
    read = _Reader(scale)
    columns = [_per_node(values, name, nodes) for name, values in given.items()]
    places = []
    for row, values in zip(nodes.order.tolist(), zip(*columns, strict=True), strict=True):
        times = dict(zip(given, values, strict=True))
        windows = read.windows(times.pop("window"), f"the window of row {row}")
        limits = {name: read.time(time, f"{name} of row {row}") for name, time in times.items()}
        places.append(Hours(f"row {row}", windows, **limits))
    return Day(places, [read.shift(each, f"capacities[{k}]") for k, each in enumerate(couriers)])


def _per_node(given: Any, what: str, nodes: Nodes) -> list[Any]:
    if given is None or isinstance(given, str) or not hasattr(given, "__len__"):
        return [given] * nodes.items + [None] * len(nodes.bases)
    values = np.empty(len(given), object)
    for row, value in enumerate(given.to_numpy(object) if hasattr(given, "iloc") else given):
        values[row] = value
    if len(values) == nodes.items:
        return [*nodes.per_item(given, values, f"the {what}"), *[None] * len(nodes.bases)]
    if len(values) == nodes.count:
        return list(nodes.per_node(given, values, f"the {what}"))
    raise InputError(f"{what} must hold a value for each of {nodes.items} items, not {len(values)}")


def _is_number(text: str) -> bool:
    return plain_number(text) is not None


def _is_row(value: Any) -> bool:
    return isinstance(value, Sequence | np.ndarray) and not isinstance(value, str)


class _Reader:
    def __init__(self, scale: float | None) -> None:
        self._is_whole = scale is None

    def shift(self, courier: Courier, where: str) -> Shift:
        window, *more = self.windows(courier.break_window, f"{where}.break_window") or [
            (None, None)
        ]
        if more:
            raise InputError(f"{where}.break_window must be one window")
        times = ("shift_start", "leave_by", "shift_end")
        durations = ("max_length", "break_length", "reload_time")
        fields: dict[str, Any] = {
            name: read(getattr(courier, name), f"{where}.{name}")
            for names, read in ((times, self.time), (durations, self.duration))
            for name in names
        }
        return Shift(where, break_window=window, **fields)

    def windows(self, value: Any, what: str) -> list[tuple[Time, Time]]:
        pairs: Any = value
        if not _is_row(value):
            pairs = [] if means_no_limit(str(value)) else windows_in(str(value), _is_number)
        elif len(value) and not _is_row(value[0]):
            pairs = [value]
        if pairs is None or not all(_is_row(pair) and len(pair) == 2 for pair in pairs):
            raise InputError(f"{what} is {value!r:.40}, not a pair of times or a list of pairs")
        return [(self.time(first, what), self.time(last, what)) for first, last in pairs]

    def time(self, value: Any, what: str) -> Time:
        return moment_in(str(value)) or self._number(value, what, "a time")

    def duration(self, value: Any, what: str) -> Fraction | None:
        seconds = seconds_in(str(value))
        return self._number(value, what, "a duration") if seconds is None else seconds

    def _number(self, value: Any, what: str, wanted: str) -> Fraction | None:
        if means_no_limit(text := str(value)):
            return None
        if (number := plain_number(text)) is None:
            raise InputError(f"{what} is {value!r:.40}, not {wanted} or a number from 0")
        if number.denominator > 1 and self._is_whole:
            raise InputError(f"{what} is {text}, not whole; scale=K multiplies by K and rounds")
        return number
