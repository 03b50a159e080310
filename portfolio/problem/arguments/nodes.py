"""Which row of a user's matrix is which node, by position or by the labels of pandas.

pandas is never imported: a labelled value is one with an `index` that is no method.
"""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError
from portfolio.problem.arrays import (
    CLOSED,
    Cell,
    Floats,
    Ints,
    cell_namer,
    numeric_array,
    whole_numbers,
)
from portfolio.problem.travel.rounding import RoundingLoss, nearest_whole

Labels = list[str]


def depot_last(nodes: int, *depots: int) -> Ints:
    """The rows in our order: the others as they come, then the depots'."""
    return np.append(np.delete(np.arange(nodes), depots), depots)


def labels_of(values: Any, axis: str = "index") -> Labels | None:
    """As text, since a table that is read from a file has 1 for a row and "1" for its column."""
    labels = getattr(values, axis, None)
    return None if labels is None or callable(labels) else [str(label).strip() for label in labels]


def _counts_from_0(labels: Labels) -> bool:
    """Whether these are the labels that pandas gives where the user gave none."""
    return labels == [str(row) for row in range(len(labels))]


def _places(wanted: Labels, given: Labels | None, what: str) -> list[int] | None:
    """Where each wanted label is among the given ones, or None if only positions can match them."""
    if given is None or given == wanted:
        return None
    if set(given) != set(wanted):
        if _counts_from_0(given) or _counts_from_0(wanted) or not set(given) & set(wanted):
            return None
        lacking = next((label for label in wanted if label not in given), None)
        if lacking is not None:
            raise InputError(f"{what} lack {lacking!r:.40}, which labels a row of distances")
        stray = next(label for label in given if label not in wanted)
        raise InputError(f"{what} have {stray!r:.40}, which labels no row of distances")
    for labels, where in ((given, what), (wanted, "the rows of distances")):
        label, times = Counter(labels).most_common(1)[0]
        if times > 1:
            raise InputError(f"{where} have the label {label!r:.40} {times} times")
    place = {label: index for index, label in enumerate(given)}
    return [place[label] for label in wanted]


@dataclass(frozen=True)
class Nodes:
    """The rows of a user's matrix: their labels, if any, and which are bases."""

    count: int
    labels: Labels | None
    bases: tuple[int, ...]

    @property
    def items(self) -> int:
        return self.count - len(self.bases)

    @property
    def order(self) -> Ints:
        return depot_last(self.count, *self.bases)

    @property
    def names(self) -> tuple[str, ...] | None:
        """The labels in our order, if the user gave any."""
        names = [self.labels[row] for row in self.order] if self.labels else []
        return None if _counts_from_0(names) else tuple(names)

    def per_node(self, values: Any, array: NDArray[Any], what: str) -> NDArray[Any]:
        """`array`, which holds `values` with a row for each node, in our order."""
        places = self.labels and _places(self.labels, labels_of(values), what)
        return (array if places is None else array[places])[self.order]

    def per_item(self, values: Any, array: NDArray[Any], what: str) -> NDArray[Any]:
        """Likewise, where the bases have no row."""
        items = self.labels and [self.labels[row] for row in self.order[: self.items]]
        places = _places(items, labels_of(values), what) if items else None
        return array if places is None else array[places]


class Matrix:
    """A user's square matrix, with its columns in the order of its rows."""

    def __init__(self, distances: Any) -> None:
        rows, columns = labels_of(distances), labels_of(distances, "columns")
        self._cell = cell_namer("distances", *(_unless_default(axis) for axis in (rows, columns)))
        self._array = numeric_array(distances, "distances", 2, self._cell)
        self.shape = self._array.shape
        self._columns = None
        if rows and columns and self.shape[0] == self.shape[1]:
            self._columns = _places(rows, columns, "the columns of distances")
            if self._columns is None and _counts_from_0(rows):
                rows = columns
        self.labels = rows

    def row_of(self, place: object, what: str) -> int:
        """A label goes before a position, as it does in pandas."""
        nodes, labels = int(self.shape[0]), self.labels or []
        if labels.count(str(place).strip()) == 1:
            return labels.index(str(place).strip())
        if isinstance(place, int | np.integer) and -nodes <= place < nodes:
            return int(place) % nodes
        raise InputError(
            f"{what} must be a row of distances, from 0 to {nodes - 1}"
            f"{' or by its label' if labels else ''}, not {place!r:.40}"
        )

    def find_depot(self, sizes: Any) -> list[int]:
        """The depot's row if the labels tell it, as a list of one."""
        nodes, labels = self.shape[0], self.labels or []
        named = [row for row, label in enumerate(labels) if label.casefold() == "depot"]
        if len(named) == 1:
            return named
        sized = labels_of(sizes)
        if not sized or _counts_from_0(sized):
            return []
        spare = [row for row, label in enumerate(labels) if label not in sized]
        if len(spare) != 1 or len(sized) != nodes - 1 or spare == [nodes - 1]:
            return []
        if not _counts_from_0(labels):
            return spare
        # Sizes labelled from 1 may as well be item numbers, with the depot last.
        doubt = f"the last row is taken as the depot; if it is row {spare[0]}, which has no size,"
        warnings.warn(f"{doubt} pass depot={spare[0]}", stacklevel=4)
        return []

    def order_for(self, names: Sequence[str] | None) -> Ints:
        """The rows in the order of `names` or, where those do not apply, with the depot last."""
        places = names and _places(list(names), self.labels, "the new distances")
        if places:
            return np.array(places)
        depot = [] if self.labels == list(names or ()) else self.find_depot(None)
        return depot_last(self.shape[0], *depot or [self.shape[0] - 1])

    def distances(self, order: Ints, scale: float | None) -> Ints:
        """Whole numbers, with rows and columns in `order`. To be called once."""
        array = self._array
        columns = np.arange(len(order)) if self._columns is None else np.array(self._columns)
        array[np.arange(len(order)), columns] = 0
        closed = np.equal(array, np.inf) | np.equal(array, np.float64(CLOSED))
        array[closed] = 0
        if scale is not None:
            exact, array = scaled(array, scale, self._cell)
            _warn_of_loss(exact, array, scale)
        whole = whole_numbers(array, self._cell, "; scale=K multiplies by K and rounds")
        whole[closed] = CLOSED
        in_order = self._columns is None and (np.diff(order) == 1).all()
        return whole if in_order else whole[np.ix_(order, columns[order])]


def _unless_default(labels: Labels | None) -> Labels | None:
    return None if labels is None or _counts_from_0(labels) else labels


def scaled(array: NDArray[Any], scale: float, cell: Cell) -> tuple[Floats, Floats]:
    """The numbers times the scale, and those rounded."""
    with np.errstate(all="ignore"):
        usable = np.greater_equal(array, 0) & np.less_equal(array, 1e300)
        if not usable.all():
            whole_numbers(np.where(usable, 0, array), cell)  # for the error that names the cell
        exact = array.astype(np.float64) * scale
    return exact, nearest_whole(exact)


def _warn_of_loss(exact: Floats, rounded: Floats, scale: float) -> None:
    loss = RoundingLoss()
    for rows in zip(exact, rounded, strict=True):
        loss.see(*rows)
    if warning := loss.warning(scale, "scale="):
        warnings.warn(warning, stacklevel=4)
