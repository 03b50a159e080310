"""Users' lists and arrays as read-only whole numbers, with errors that name the cell."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError

MAX_VALUE = 10**12
CLOSED = 2**48
"""Stands for a closed road in a matrix. A plan of closed roads alone still sums within 64 bits."""

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Cell = Callable[[tuple[int, ...]], str]
"""Names the cell at an index, as the user would write it."""


def cell_namer(what: str, *labels: Sequence[object] | None) -> Cell:
    """`labels` has, for each axis that is labelled, the label at each index."""

    def cell(place: tuple[int, ...]) -> str:
        axes = [*labels, *[None] * len(place)]
        keys = (int(i) if axis is None else axis[i] for i, axis in zip(place, axes, strict=False))
        return what + "".join(f"[{key!r:.40}]" for key in keys)

    return cell


def numeric_array(values: Any, what: str, dimensions: int, cell: Cell) -> NDArray[Any]:
    """A copy of `values` that holds only numbers, though not yet checked for their range."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.array(values, order="C")
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim != dimensions:
        raise InputError(_shape_fault(values, what, dimensions))
    if array.dtype.kind in "iuf":
        return array
    array = np.array(values, object, order="C")  # one text would turn every number into text
    for place, value in np.ndenumerate(array):
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputError(f"{cell(place)} is {value!r:.40}, not a number")
    return array


def _shape_fault(values: Any, what: str, dimensions: int) -> str:
    if dimensions == 1:
        return f"{what} must be a list of numbers"
    rule = f"{what} must be rows of numbers, all of one length"
    try:
        lengths = [len(row) for row in values]
    except TypeError:
        return rule
    odd = next((row for row, length in enumerate(lengths) if length != lengths[0]), None)
    return f"{rule}: {what}[{odd}] has {lengths[odd]}, and not {lengths[0]}" if odd else rule


def whole_numbers(array: NDArray[Any], cell: Cell, advice: str = "") -> Ints:
    """`advice` follows the complaint about a fraction."""
    with np.errstate(invalid="ignore"):
        in_range = np.greater_equal(array, 0) & np.less_equal(array, np.float64(MAX_VALUE))
        valid = in_range
        if array.dtype.kind not in "iu":
            valid = in_range & np.equal(np.remainder(array, 1), 0)
    if not valid.all():
        place = tuple(map(int, np.unravel_index(np.argmin(valid), array.shape)))
        raise InputError(
            f"{cell(place)} is {array[place]}, not a whole number from 0 to 10^12"
            + (advice if in_range[place] else "")
        )
    return array.astype(np.int64, copy=False)


def longest_open_tour(distances: Ints) -> int:
    """A length that no tour can pass: each node is left once, at worst by its longest open road."""
    return int(distances.max(axis=1, where=distances != CLOSED, initial=0).sum())
