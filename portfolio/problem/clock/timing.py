"""When a courier does what along a sequence of places, so that its tour is as short as can be.

Times are exact here: they count in ticks, of which a unit of length has the numerator of the
courier's speed. So a leg takes its travel times the denominator.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from portfolio.problem.clock.windows import Break, Windows

Stretch = tuple[int, int, int]
"""A part of a tour, with one window chosen for each place: its work, earliest end and latest start.

Begun at any time up to the last, it ends after its work or at its earliest end, if that is later.
"""

_BEFORE = -1
"""In place of a leg, for a break before the tour. One after it has the number of calls."""
_ENDLESS = 2**62


class Call(NamedTuple):
    """The courier is at a place: at its start, an item, a reload or its end."""

    travel: int
    """From the last place."""
    service: int
    windows: Windows


class Timing(NamedTuple):
    """The lists have a time for each call, rounded up to whole units since leaving."""

    arrivals: list[int]
    starts: list[int]
    departures: list[int]
    break_start: int | None


class Late(Exception):
    """No timing keeps to the window of the call with this index or, with None, to the break's."""

    def __init__(self, call: int | None) -> None:
        self.call = call


def best_timing(calls: Sequence[Call], speed: tuple[int, int], rest: Break | None) -> Timing:
    """The courier leaves when that makes the length least, and as early as it can among those."""
    above, below = speed
    legs = [call.travel * below for call in calls]
    halts = [
        [(work, earliest * above + work, latest * above) for earliest, latest in call.windows]
        for call in calls
        for work in [call.service * above]
    ]
    places = [_joined([(leg, 0, _ENDLESS)], halt) for leg, halt in zip(legs, halts, strict=True)]
    heads = list(accumulate(places, _joined))
    if not heads[-1]:
        raise Late(heads.index([]))
    rest = rest and Break(*(time * above for time in rest))
    days = _with_break(rest, heads, legs, halts, places) if rest else [(heads[-1], _BEFORE)]
    choices = [
        (length, end - length, -leg)
        for stretches, leg in days
        for work, end, start in stretches
        for length in [max(work, end - start)]
    ]
    if not choices:
        raise Late(None)
    _, leaving, leg = min(choices)  # the later the break, the fewer services it holds up
    *lists, break_start = _walk(leaving, legs, halts, rest, -leg)

    def rounded(time: int) -> int:
        """No whole limit is passed by this, and the ends lie just the length apart."""
        return leaving // above - (leaving - time) // above

    arrivals, starts, departures = (list(map(rounded, times)) for times in lists)
    return Timing(arrivals, starts, departures, rest and rounded(break_start))


def _joined(firsts: list[Stretch], seconds: list[Stretch]) -> list[Stretch]:
    """Each of the one before each of the other. Those of a list have the same work."""
    both = [
        (work + more, max(end + more, then_end), min(start, then_start - work))
        for work, end, start in firsts
        for more, then_end, then_start in seconds
        if end <= then_start and work <= then_start
    ]
    best: list[Stretch] = []
    for stretch in sorted(both, key=itemgetter(1)):
        if not best or stretch[2] > best[-1][2]:
            best.append(stretch)
    return best


def _with_break(
    rest: Break,
    heads: list[list[Stretch]],
    legs: list[int],
    halts: list[list[Stretch]],
    places: list[list[Stretch]],
) -> Iterator[tuple[list[Stretch], int]]:
    """The whole tour with the break on each leg in turn, and with it before and after."""
    over, whole = rest.earliest + rest.length, heads[-1]
    yield _joined([(0, over, _ENDLESS)], whole), _BEFORE
    yield _joined(whole, [(0, 0, rest.latest)]), len(legs)
    onward = [(0, 0, _ENDLESS)]
    for leg in range(len(legs) - 1, 0, -1):
        if rested := _joined(heads[leg - 1], [(legs[leg] + rest.length, over, rest.latest)]):
            yield _joined(_joined(rested, halts[leg]), onward), leg
        onward = _joined(places[leg], onward)


def _walk(
    time: int, legs: list[int], halts: list[list[Stretch]], rest: Break | None, resting: int
) -> tuple[list[int], list[int], list[int], int]:
    """Everything as early as can be after leaving at `time`, with the break on that leg."""
    arrivals, starts, departures = [], [], []
    break_start = min(time - rest.length, rest.latest) if rest else 0
    for index, (leg, halt) in enumerate(zip(legs, halts, strict=True)):
        arrival = ready = time + leg
        if rest and index == resting:
            break_start = max(min(arrival, rest.latest), rest.earliest)
            ready = max(arrival, break_start) + rest.length
            arrival = arrival if break_start >= arrival else ready
        work, end, _ = next(window for window in halt if ready <= window[2])
        time = max(ready + work, end)
        arrivals.append(arrival)
        starts.append(time - work)
        departures.append(time)
    if rest and resting == len(legs):
        break_start = max(time, rest.earliest)
    return arrivals, starts, departures, break_start
