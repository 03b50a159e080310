"""Sets of times, and a courier's break."""

from collections.abc import Iterable
from typing import NamedTuple

NEVER = 2**46
"""The latest time where there is no limit. Fingerprints hold it, so it must not change."""
MAX_WINDOWS = 16
"""For one place."""

Windows = tuple[tuple[int, int], ...]
"""Each has its earliest and its latest time, both included. They are apart, and in order."""

ALWAYS: Windows = ((0, NEVER),)


class Break(NamedTuple):
    """A rest in one piece, which starts from `earliest` to `latest`."""

    length: int
    earliest: int = 0
    latest: int = NEVER


def united(windows: Iterable[tuple[int, int]]) -> Windows:
    """The times that are in any of them."""
    result: list[tuple[int, int]] = []
    for earliest, latest in sorted(each for each in windows if each[0] <= each[1]):
        if result and earliest <= result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], latest)
        else:
            result.append((earliest, latest))
    return tuple(result)


def between(windows: Windows, earliest: int = 0, latest: int = NEVER) -> Windows:
    return united((max(first, earliest), min(last, latest)) for first, last in windows)


def hull(windows: Windows) -> tuple[int, int]:
    """From the first opening to the last closing. With no window, it ends before it starts."""
    return (windows[0][0], windows[-1][1]) if windows else (0, -1)
