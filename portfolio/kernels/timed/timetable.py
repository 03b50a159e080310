"""An instance's items and couriers with their times, as all timed kernels read them."""

import numpy as np

from portfolio.kernels.native import COURIERS, RESOURCES, SEARCH_NODES, Record, kernel, layout
from portfolio.problem.clock.windows import Break
from portfolio.problem.instance import CLOSED, Instance

UNITS = RESOURCES - 1
LEAVING, ENDING, RELOADING = 0, 1, 2  # a courier's own windows
_MOST_WINDOWS = 16

HOURS = layout(count="i8", window=("i8", (_MOST_WINDOWS, 2)))
_COURIER = layout(
    start="i8",
    end="i8",
    above="i8",  # its speed's numerator, and so the ticks in a unit of length
    below="i8",  # the ticks that a unit of travel takes
    capacity=("i8", UNITS),
    max_stops="i8",
    reloads="i8",
    reload_time="i8",
    max_length="i8",
    rest="i8",  # its break's length, or 0
    rest_from="i8",
    rest_until="i8",
)
TIMETABLE = layout(
    items="i8",
    couriers="i8",
    units="i8",
    closed="i8",
    service=("i8", SEARCH_NODES),
    amount=("i8", (SEARCH_NODES, UNITS)),
    courier=(_COURIER, COURIERS),
    hours=(HOURS, SEARCH_NODES + 3 * COURIERS),  # each item's, and then the couriers'
)


@kernel
def own_hours(table: Record, courier: int, which: int) -> int:
    return int(table.items + 3 * courier + which)


def describe(table: Record, instance: Instance) -> None:
    items, units = instance.items, instance.units
    table.items, table.couriers, table.units, table.closed = items, instance.couriers, units, CLOSED
    table.service[:items], table.amount[:items, :units] = instance.service, instance.cargo.sizes
    table.courier[: instance.couriers] = [
        (
            kind.start,
            end,
            *kind.speed.as_integer_ratio(),
            (*kind.capacity, *[0] * (UNITS - units)),
            items if kind.max_stops is None else min(kind.max_stops, items),
            kind.reload,
            kind.reload_time,
            kind.max_length,
            *(kind.rest or Break(0)),
        )
        for kind, end in zip(instance.fleet, instance.ends.tolist(), strict=True)
    ]
    own = (each for k in instance.fleet for each in (k.leaving, k.ending, k.start_hours))
    hours = [*instance.windows, *own]
    table.hours["count"][: len(hours)] = counts = list(map(len, hours))
    rows, ranks = np.nonzero(np.arange(_MOST_WINDOWS) < np.array(counts)[:, None])
    listed = [window for each in hours for window in each]
    table.hours["window"][rows, ranks] = np.array(listed, np.int64).reshape(-1, 2)
