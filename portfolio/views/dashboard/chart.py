"""The chart of the two bounds closing, in Braille dots or in ASCII."""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.instance import Ints
from portfolio.race.result import Result
from portfolio.views.history import Floats, History
from portfolio.views.terminal import BOUND, GOOD, PLAN, QUIET, Line, Pen, blank, span
from portfolio.views.text import ruler

Dots = NDArray[np.bool_]

_BRAILLE_BLANK = 0x2800
_BRAILLE_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_NARROWEST = 24

# What a character of the chart holds. The plan's and the bound's codes add up to `both`.
_GAP = 4
_STYLES = ("", PLAN, BOUND, GOOD, QUIET)
_ASCII = np.array([ord(character) for character in " *=#."])


def chart_panel(result: Result, pen: Pen, width: int, height: int) -> list[Line]:
    legend = (
        span(pen.pick("⠒⠒ longest tour ", "** longest tour "), PLAN),
        span(pen.pick("⠒⠒ lower bound ", "== lower bound "), BOUND),
    )
    heading = pen.heading("Bounds", width, *legend)
    history = History.of(result.events, result.seconds)
    rows = height - 2
    if history is None or rows < 2 or width < _NARROWEST:
        return [heading]
    history = history.zoomed()
    labels = _value_labels(history, rows, result)
    margin = max(map(len, labels))
    columns = width - margin - 1
    lines = [
        [span(label.rjust(margin) + pen.pick("┤" if label else "│", "|"), QUIET), *line]
        for label, line in zip(labels, _canvas(history, pen, columns, rows), strict=True)
    ]
    return [heading, *lines, [blank(margin + 1), span(_time_labels(history, columns), QUIET)]]


def _canvas(history: History, pen: Pen, columns: int, rows: int) -> list[Line]:
    down, across = _BRAILLE_BITS.shape if pen.fancy else (1, 1)
    plan, bound = (
        np.round((1 - heights) * (rows * down - 1)) for heights in history.sample(columns * across)
    )
    level = np.arange(rows * down)[:, None]
    plan_dots, bound_dots, gap_dots = (
        dots.reshape(rows, down, columns, across)
        for dots in (_trace(plan, level), _trace(bound, level), (plan < level) & (level < bound))
    )
    kinds: Ints = np.asarray(plan_dots.any(axis=(1, 3)) + 2 * bound_dots.any(axis=(1, 3)))
    kinds[(kinds == 0) & gap_dots.any(axis=(1, 3))] = _GAP
    characters = _ASCII[kinds]
    if pen.fancy:
        bits = ((plan_dots | bound_dots) * _BRAILLE_BITS[:, None, :]).sum(axis=(1, 3))
        characters = np.where(bits, _BRAILLE_BLANK + bits, np.where(kinds, ord("·"), ord(" ")))
    return [_styled(*row) for row in zip(characters.tolist(), kinds.tolist(), strict=True)]


def _trace(levels: Floats, level: NDArray[np.int_]) -> Dots:
    """The dots of a staircase: each column reaches from the previous column's level to its own."""
    before = np.concatenate([levels[:1], levels[:-1]])
    dots: Dots = (np.fmin(before, levels) <= level) & (level <= np.fmax(before, levels))
    return dots


def _styled(characters: list[int], kinds: list[int]) -> Line:
    text, line, start = "".join(map(chr, characters)), [], 0
    for kind, run in groupby(kinds):
        end = start + len(list(run))
        line.append(span(text[start:end], _STYLES[kind]))
        start = end
    return line


def _value_labels(history: History, rows: int, result: Result) -> list[str]:
    """Round values, each on the row where it lies. The other rows' labels are empty."""
    labels = [""] * rows
    for tick in history.value_ticks(max(rows // 2, 5), result.scale, result.unit):
        labels[round((1 - tick.place) * (rows - 1))] = tick.label
    return labels


def _time_labels(history: History, columns: int) -> str:
    marks = (
        (min(round(tick.place * columns), columns - len(tick.label)), tick.label)
        for tick in history.time_ticks(columns // 8)
    )
    return ruler(marks, columns)
