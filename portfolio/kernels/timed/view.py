"""Some items as one courier sees them, in whole ticks, and the step from one place to the next.

The nodes are those items, in the order in which they close, and then the start, the end and the
reload. In a mirrored view time runs backwards, so that a search goes from the end to the start.

A path is known by its times: the least duration, the earliest end and the latest departure. Having
left at any time up to the last, it ends after that duration or at the earliest end, if later.
"""

from portfolio.kernels.native import NODES, Record, kernel, layout, signed
from portfolio.kernels.timed.timetable import (
    ENDING,
    HOURS,
    LEAVING,
    RELOADING,
    TIMETABLE,
    UNITS,
    own_hours,
)
from portfolio.problem.instance import Ints

MOST_ITEMS = min(512, NODES)
PLACES = MOST_ITEMS + 3
BARRED = 2**61
"""Later than any time, and longer than any tour."""
MIRROR = 2**60

Times = tuple[int, int, int]

VIEW = layout(
    table=TIMETABLE,
    # The question.
    courier="i8",
    count="i8",
    item=("i8", PLACES),  # and, once posed, each node's row of the matrix
    limit="i8",  # in units of length
    mirrored="i8",
    # What follows from it.
    longest="i8",
    rest="i8",
    rest_from="i8",
    rest_until="i8",
    leg=("i8", (PLACES, PLACES)),
    path=("i8", (PLACES, PLACES)),  # no way between the two takes less
    service=("i8", PLACES),
    hours=(HOURS, PLACES),
    opens=("i8", PLACES),  # no service starts outside these two
    closes=("i8", PLACES),
    amount=("i8", (PLACES, UNITS)),
)


@kernel
def _closing(view: Record, item: int) -> int:
    hours = view.table.hours[item]
    return int(-hours.window[0, 0] if view.mirrored else hours.window[hours.count - 1, 1])


@kernel
def _copy_hours(view: Record, node: int, index: int) -> None:
    given, own = view.table.hours[index], view.hours[node]
    above, turn = view.table.courier[view.courier].above, MIRROR - view.service[node]
    own.count, view.opens[node], view.closes[node] = given.count, BARRED, -BARRED
    for rank in range(given.count):
        window = given.window[given.count - 1 - rank if view.mirrored else rank]
        opens, closes = window[0] * above, window[1] * above
        if view.mirrored:
            opens, closes = turn - closes, turn - opens
        own.window[rank, 0], own.window[rank, 1] = opens, closes
        view.opens[node], view.closes[node] = min(view.opens[node], opens), closes


@kernel
def pose(view: Record, d: Ints, paths: Ints) -> None:
    table, count, driver = view.table, view.count, view.table.courier[view.courier]
    for index in range(count):
        item = view.item[index]
        while index and _closing(view, view.item[index - 1]) > _closing(view, item):
            view.item[index], index = view.item[index - 1], index - 1
        view.item[index] = item
    start, end, reload = count + view.mirrored, count + 1 - view.mirrored, count + 2
    view.item[start], view.item[end], view.item[reload] = driver.start, driver.end, driver.start
    for node in range(count + 3):
        item = view.item[node]
        service = table.service[item] if node < count else driver.reload_time * (node == reload)
        view.service[node], hours = service * driver.above, item
        if node >= count:
            which = LEAVING if node == start else ENDING if node == end else RELOADING
            hours = own_hours(table, view.courier, which)
        _copy_hours(view, node, hours)
        for unit in range(table.units):
            view.amount[node, unit] = table.amount[item, unit] if node < count else 0
        for other in range(count + 3):
            tail, head = (view.item[other], item) if view.mirrored else (item, view.item[other])
            travel, least = d[tail, head], paths[tail, head]
            view.leg[node, other] = travel * driver.below if travel < table.closed else BARRED
            view.path[node, other] = least * driver.below if least < table.closed else BARRED
    view.longest = min(view.limit, driver.max_length) * driver.above
    view.rest, turn = driver.rest * driver.above, MIRROR - driver.rest * driver.above
    first, last = driver.rest_from * driver.above, driver.rest_until * driver.above
    view.rest_from, view.rest_until = (
        (turn - last, turn - first) if view.mirrored else (first, last)
    )


@kernel
def leaving(view: Record, window: int, rested: int) -> Times:
    """The empty path, perhaps after the break. A duration below 0 says that there is none."""
    start = view.count
    earliest = max(view.hours[start].window[window, 0], view.opens[start])
    latest = min(view.hours[start].window[window, 1], view.closes[start])
    if rested and view.rest:
        earliest = max(earliest, view.rest_from + view.rest)
    return 0 if earliest <= latest else -1, earliest, latest


@kernel
def step(view: Record, times: Times, travel: int, head: int, window: int, resting: int) -> Times:
    """On to the head, served in that window, perhaps with the break on the way."""
    duration, ready, latest = times
    if travel > view.longest or (resting and ready > view.rest_until):
        return -1, 0, 0
    if resting:
        latest = min(latest, view.rest_until - duration)
        duration, ready = duration + view.rest, max(ready, view.rest_from - travel) + view.rest
    closes = min(view.hours[head].window[window, 1], view.closes[head])
    duration += travel
    ready = max(ready + travel, view.hours[head].window[window, 0], view.opens[head])
    latest = min(latest, closes - duration)
    duration = max(duration, ready - latest) + view.service[head]
    if ready > closes or duration + view.path[head, view.count + 1] > view.longest:
        return -1, 0, 0
    return duration, ready + view.service[head], latest


@kernel
def is_alive(view: Record, times: Times, rested: int) -> bool:
    """Whether the step could be taken, and leaves the chance of a break that is still due."""
    return bool(times[0] >= 0 and (rested or times[1] <= view.rest_until))


@kernel
def finished(view: Record, times: Times, tail: int, rested: int) -> int:
    """The least length of a tour that goes on to the end, or BARRED. The break may follow it."""
    end, least = view.count + 1, BARRED
    for window in range(view.hours[end].count):
        for resting in range(2 - rested):
            then = step(view, times, view.leg[tail, end], end, window, resting)
            if is_alive(view, then, rested + resting):
                least = min(least, then[0])
    return signed(least)
