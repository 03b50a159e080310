"""Numbers that can be read, but hardly mean what they say."""

from __future__ import annotations

import re

import numpy as np

from portfolio.formats.source import quoted
from portfolio.formats.tables.geometry import between, blocks
from portfolio.formats.tables.parts import Stops
from portfolio.formats.tables.sheet import Origin
from portfolio.problem.arrays import Floats

_FAR_ABOVE, _ROUND_AND_ABOVE = 1_000, 20
"""The largest entry stands for no route if it is so many times the next: any, and a round one."""
_ROUND = re.compile(r"9{4,}|10{4,}|32767|65535|2147483647|4294967295")
_APART_METRES = 1_000
_WIDEST_DEGREES, _LEAST_OFFSET = 5, 5
"""Degrees span at most so much, and lie so many times as far from 0."""


def check_matrix(matrix: Floats, stops: Stops, order: list[int], origin: Origin) -> None:
    """`order` has the stop of each of the matrix's rows."""
    largest = _largest_below(matrix, np.inf)
    if following := _largest_below(matrix, largest):
        is_round = _ROUND.fullmatch(f"{largest:.15g}")
        if largest >= following * (_ROUND_AND_ABOVE if is_round else _FAR_ABOVE):
            origin.notice(
                f'{largest:.15g} looks like "no route", and is taken as a length: '
                "write inf, or null in JSON, to close a road"
            )
    if pair := _far_apart_at_no_cost(matrix, stops, order):
        first, second, metres = pair
        origin.notice(
            f"the way from {quoted(stops.names[first])} to {quoted(stops.names[second])} is 0, "
            f"though they lie {metres / 1000:,.1f} km apart: was the matrix made for these stops?"
        )
    elif largest == 0 and len(matrix) > 1 and not stops.geographic:
        origin.notice("every way that is open is 0: was the matrix made for these stops?")


def check_plane(stops: Stops) -> None:
    if stops.points is None or stops.geographic:
        return
    sizes, span = np.abs(stops.points).max(axis=0), np.ptp(stops.points, axis=0).max()
    fits_the_globe = sizes.max() <= 180 and sizes.min() <= 90
    is_patch = 0 < span <= _WIDEST_DEGREES and sizes.max() > _LEAST_OFFSET * span
    if fits_the_globe and is_patch and (stops.points * 2 % 1).any():
        stops.origin.notice(
            "x and y look like degrees, and are taken as lengths in a plane: if they are degrees, "
            "say which is which, as in --column lon=x --column lat=y"
        )


def _largest_below(matrix: Floats, limit: float) -> float:
    parts = (matrix[rows] for rows in blocks(len(matrix)))
    return max(float(part.max(where=part < limit, initial=0)) for part in parts)


def _far_apart_at_no_cost(
    matrix: Floats, stops: Stops, order: list[int]
) -> tuple[int, int, float] | None:
    if stops.points is None or not stops.geographic:
        return None
    points = stops.points[order]
    for rows in blocks(len(matrix)):
        tails, heads = np.nonzero(matrix[rows] == 0)
        metres = between(points[rows][tails], points[heads], geographic=True)
        if metres[worst := metres.argmax()] > _APART_METRES:
            return order[rows][tails[worst]], order[heads[worst]], float(metres[worst])
    return None
