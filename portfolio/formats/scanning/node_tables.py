"""Rows that start with the number of a node or a vehicle, as TSPLIB and its kin write them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.values import Values
from portfolio.formats.source import Source, quoted
from portfolio.problem.arrays import Floats, Ints


@dataclass(frozen=True)
class NodeTable:
    values: Values
    rows: Floats
    ids: Ints
    """In rising order."""
    order: Ints
    """The row of each of the `ids`."""

    @classmethod
    def read(cls, name: str, span: Span, rows: int, columns: int) -> NodeTable:
        width = columns + 1
        values = Values(span)
        if span.count != rows * width:
            span.check_rows(width, name)
            cause = f"{name} has {span.count // width:,} rows instead of {rows:,}"
            raise span.error(cause)
        table = values.take(span.count).reshape(rows, width)
        written = values.whole(table[:, 0], "row number", 0, width)
        order = np.argsort(written, kind="stable")
        if len(repeats := order[1:][np.diff(written[order]) == 0]):
            raise span.error(f"{name} lists {written[repeats[0]]} twice", int(repeats[0]) * width)
        return cls(values, table, written[order], order)

    def amounts(self, what: str, infinity: int | None = None) -> Ints:
        """Whole numbers, in as many columns as the table has. `infinity` stands in for inf."""
        endless = (self.rows == np.inf) & (infinity is not None)
        whole = self.values.whole(np.where(endless, 0, self.rows).ravel(), what, 0)
        return np.where(endless, infinity or 0, whole.reshape(self.rows.shape))[self.order, 1:]

    def require(self, valid: NDArray[np.bool_], fault: str) -> None:
        """Raise for the first value of the first row that is not `valid`."""
        if not valid.all():
            index, span = int(valid.argmin()) * self.rows.shape[1] + 1, self.values.span
            raise span.error(f"{quoted(span.word(index)[0])} {fault}", index)

    def points(self) -> Floats:
        if not (finite := np.isfinite(self.rows)).all():
            raise self.values.span.error("a coordinate is infinite", int(finite.argmin()))
        return self.rows[self.order, 1:]


def chosen_depot(ids: Ints, depot: int | str | None, source: Source) -> int | None:
    """Where the node that `--depot` names is among the file's rising node numbers."""
    if depot is None:
        return None
    if isinstance(depot, str) or depot not in ids:
        raise source.error(f"--depot {depot} is none of the file's nodes, {ids[0]} to {ids[-1]}")
    return int(np.searchsorted(ids, depot))


def sizes_include_depot(empty: list[int], nodes: int) -> str:
    """The complaint about as many sizes as nodes, of which those in the rows `empty` are 0."""
    advice = f"add --depot {empty[0] + 1} if that node is" if len(empty) == 1 else "--depot N names"
    cause = f"the sizes seem to include the depot, as the matrix has only {nodes:,} rows"
    return f"{cause}: {advice} the depot"
