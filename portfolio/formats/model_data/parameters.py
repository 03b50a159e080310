"""Decide which of a data file's named parameters are the capacities, sizes and distances.

Shapes decide first and names break ties. MiniZinc and AMPL data share this.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from portfolio.formats.contents import Contents, numbered_nodes
from portfolio.formats.model_data.closed_roads import CLOSED_ROAD, close_roads
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.node_tables import chosen_depot, sizes_include_depot
from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.values import read_count
from portfolio.formats.source import Source
from portfolio.problem.arguments.nodes import depot_last
from portfolio.problem.arrays import Ints
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS

_COUNT = r"(?i)(?:n|no|nb|nr|num|number)?(?:of)?(?:{})s?(?:count|num|number)?"
_COURIER_COUNTS = (_COUNT.format("courier|vehicle|truck"), "m", "K", "k", "M")
_ITEM_COUNTS = (_COUNT.format("item|package|customer|object"), "n", "N")
_CAPACITY_NAME = r"(?i).*(?:cap|courier|vehicle|truck|max|limit).*|c"
_SIZE_NAME = r"(?i).*(?:size|weight|demand|item|pack|object).*|[sw]"
_DISTANCE_NAME = r"(?i).*dist.*|d"
_DEPOT_NAME = r"(?i)depot|origin"


@dataclass(frozen=True)
class Vector:
    name: str
    line: int
    length: int
    first_index: int
    read: Callable[[str], Ints]
    """Takes what one value is called in error messages."""


@dataclass(frozen=True)
class Matrix:
    name: str
    line: int
    rows: int
    columns: int
    first_index: int
    read: Callable[[Ints], Ints]
    """Takes the place in the result of each of the file's nodes."""


Array = TypeVar("Array", Vector, Matrix)


@dataclass
class Parameters:
    """A file's parameters, measured but not yet read. A flat list may be vector and matrix."""

    source: Source
    scalars: dict[str, Span] = field(default_factory=dict)
    vectors: list[Vector] = field(default_factory=list)
    matrices: list[Matrix] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    """All that the file defines, whether or not it can be read."""

    def declare(self, name: str, line: int) -> None:
        if name in self.names:
            raise self.source.error(f"{name} is given twice", line)
        self.names.add(name)

    def read(self, options: ReadOptions) -> Contents:
        couriers = self._declared(_COURIER_COUNTS, MAX_COURIERS)
        items = self._declared(_ITEM_COUNTS, MAX_ITEMS)
        stated = self._declared([_DEPOT_NAME], MAX_ITEMS + 1)
        matrix = self._choose_matrix()
        depot = self._named_depot(matrix, stated, options.depot)
        capacities, sizes = self._choose_vectors(matrix, couriers)
        amounts = sizes.read("size")
        if sizes.length == matrix.rows:
            depot = self._depot_among_sizes(matrix, sizes, amounts, depot, items)
            amounts = np.delete(amounts, depot)
        else:
            depot = self._depot_without_size(matrix, sizes, depot)
        # Where the depot has a size, the count of items may include it or not.
        counted = sizes.length if items and items[1] == sizes.length else len(amounts)
        self._check_counts(couriers, items, capacities, replace(sizes, length=counted), matrix)
        scalars = [scalar[0] for scalar in (couriers, items, stated) if scalar]
        self._mention_unused({matrix.name, capacities.name, sizes.name, CLOSED_ROAD, *scalars})
        order = depot_last(matrix.rows, depot)
        distances = matrix.read(np.argsort(order))
        if CLOSED_ROAD in self.scalars:
            close_roads(distances, self.scalars[CLOSED_ROAD], options.scale)
        node_ids = numbered_nodes(order, matrix.first_index)
        return Contents(capacities.read("capacity"), amounts, distances, node_ids=node_ids)

    def _declared(self, patterns: Sequence[str], limit: int) -> tuple[str, int] | None:
        """The name and value of the scalar that fits the earliest of `patterns`."""
        for pattern in patterns:
            for name, span in self.scalars.items():
                if re.fullmatch(pattern, name.replace("_", "")):
                    # Some models swap m and n, so one letter does not say which limit holds.
                    highest = MAX_ITEMS if len(name) == 1 else limit
                    return name, read_count(span, name, 0, highest)
        return None

    def _choose_matrix(self) -> Matrix:
        lists = {vector.name for vector in self.vectors}
        tables = [matrix for matrix in self.matrices if matrix.name not in lists]
        lengths = {vector.length for vector in self.vectors}
        found = _prefer(tables or self.matrices, lambda m: m.rows == m.columns)
        found = _prefer(found, lambda m: m.rows - 1 in lengths or m.rows in lengths)
        found = _prefer(found, lambda m: bool(re.fullmatch(_DISTANCE_NAME, m.name)))
        if not found:
            raise self.source.error("no parameter is a square matrix of distances")
        matrix = found[0]
        if len(found) > 1:
            cause = f"it is ambiguous which of {_names(found)} holds the distances: name it D"
            raise self.source.error(cause, matrix.line)
        if max(matrix.rows, matrix.columns) > MAX_ITEMS + 1:
            cause = f"{matrix.name} is over the limit of {MAX_ITEMS} items and a depot"
            raise self.source.error(cause, matrix.line)
        if matrix.rows != matrix.columns:
            cause = f"{matrix.name} is {matrix.rows} by {matrix.columns}, and must be square"
            raise self.source.error(cause, matrix.line)
        return matrix

    def _choose_vectors(
        self, matrix: Matrix, couriers: tuple[str, int] | None
    ) -> tuple[Vector, Vector]:
        vectors = [vector for vector in self.vectors if vector.name != matrix.name]
        if len(vectors) < 2:
            cause = f"expected a list of capacities and a list of sizes, found {len(vectors)}"
            raise self.source.error(f"{cause} besides the matrix {matrix.name}", matrix.line)
        length = self._count_sizes(matrix, vectors)
        pairs = [
            (capacities, sizes)
            for sizes in vectors
            if sizes.length == length
            for capacities in vectors
            if capacities is not sizes
        ]
        pairs = [pair for pair in pairs if couriers and pair[0].length == couriers[1]] or pairs
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if _names_agree(*pair, only_lists=len(vectors) == 2)]
        if len(pairs) != 1:
            raise self.source.error(
                f"it is ambiguous which of {_names(vectors)} holds the capacities and which the "
                "sizes: name them capacities and sizes",
                vectors[0].line,
            )
        return pairs[0]

    def _count_sizes(self, matrix: Matrix, vectors: list[Vector]) -> int:
        """One for each node, or one fewer where the depot has none."""
        nodes = matrix.rows
        fitting = [vector for vector in vectors if vector.length == nodes - 1]
        as_long = [vector for vector in vectors if vector.length == nodes]
        if any(_leaning(vector.name) < 0 for vector in fitting):
            return nodes - 1
        # With one courier fewer than nodes, shapes alone would take the capacities for sizes.
        if any(not fitting or _leaning(vector.name) < 0 for vector in as_long) or (
            as_long and all(_leaning(vector.name) > 0 for vector in fitting)
        ):
            return nodes
        if not fitting:
            lengths = ", ".join(f"{vector.name} has {vector.length}" for vector in vectors[:5])
            cause = f"{matrix.name} is {nodes} by {nodes} and needs {nodes - 1} sizes: {lengths}"
            raise self.source.error(cause, min(vectors, key=lambda v: _leaning(v.name)).line)
        return nodes - 1

    def _check_counts(
        self,
        couriers: tuple[str, int] | None,
        items: tuple[str, int] | None,
        capacities: Vector,
        sizes: Vector,
        matrix: Matrix,
    ) -> None:
        if not 1 <= capacities.length <= MAX_COURIERS:
            cause = f"{capacities.name} has {capacities.length} couriers"
            raise self.source.error(f"{cause}; the limit is 1 to {MAX_COURIERS}", capacities.line)
        swapped = (
            couriers is not None
            and items is not None
            and len(couriers[0]) == len(items[0]) == 1
            and (items[1], couriers[1]) == (capacities.length, sizes.length)
        )
        if swapped and capacities.length != matrix.rows:
            return
        for declared, vector in ((items, sizes), (couriers, capacities)):
            if declared and declared[1] != vector.length:
                name, count = declared
                cause = f"{name} is {count}, but {vector.name} has {vector.length} numbers"
                if vector is sizes and count == matrix.rows:
                    cause += f": {name} counts the depot, or {matrix.name} lacks the depot's row"
                raise self.source.error(cause, vector.line)

    def _mention_unused(self, used: set[str]) -> None:
        if unused := sorted(self.names - used):
            self.source.notice(f"ignoring {', '.join(unused)}")

    def _named_depot(
        self, matrix: Matrix, stated: tuple[str, int] | None, option: int | None
    ) -> int | None:
        """The row that `--depot` names, or else the file's own scalar."""
        chosen = chosen_depot(np.arange(1, matrix.rows + 1), option, self.source)
        if stated is None:
            return chosen
        name, row = stated[0], stated[1] - matrix.first_index
        if chosen not in (None, row):
            self.source.notice(f"using --depot {option} instead of the file's {name}")
        elif not 0 <= row < matrix.rows:
            first, last = matrix.first_index, matrix.first_index + matrix.rows - 1
            cause = f"{name} is {stated[1]}, and the first node of {matrix.name} is {first}"
            raise self.scalars[name].error(f"{cause} and the last {last}")
        return row if chosen is None else chosen

    def _depot_among_sizes(
        self,
        matrix: Matrix,
        sizes: Vector,
        amounts: Ints,
        named: int | None,
        items: tuple[str, int] | None,
    ) -> int:
        """Where every node has a size: the named row, or the first or last if only it has 0."""
        nodes, empty = matrix.rows, np.flatnonzero(amounts == 0).tolist()
        if named is not None and named not in empty:
            cause = f"{sizes.name} gives the depot the size {amounts[named]}, and it must be 0"
            raise self.source.error(cause, sizes.line)
        if named is not None:
            return named
        if not empty:
            raise self.source.error(
                f"{matrix.name} is {nodes} by {nodes} and lacks the depot: the {nodes} sizes of "
                f"{sizes.name} need {nodes + 1} by {nodes + 1}, with the depot last or named",
                matrix.line,
            )
        if empty not in ([0], [nodes - 1]) or (items and items[1] == nodes):
            raise self.source.error(sizes_include_depot(empty, nodes), sizes.line)
        node = empty[0] + matrix.first_index
        self.source.notice(f"node {node} of {matrix.name} has the size 0, so it is the depot")
        return int(empty[0])

    def _depot_without_size(self, matrix: Matrix, sizes: Vector, named: int | None) -> int:
        """The named row, or the one whose index the sizes lack: the last, or else the first."""
        shift = sizes.first_index - matrix.first_index if sizes.length else 0
        if shift not in (0, 1) or (shift and named not in (None, 0)):
            raise self.source.error(
                f"{sizes.name} is indexed from {sizes.first_index} and {matrix.name} from "
                f"{matrix.first_index}, so it is ambiguous which node has which size",
                matrix.line,
            )
        if named is None and shift:
            node = matrix.first_index
            self.source.notice(f"node {node} of {matrix.name} has no size, so it is the depot")
            return 0
        return matrix.rows - 1 if named is None else named


def _leaning(name: str) -> int:
    """Above 0 for a name of capacities, below 0 for a name of sizes."""
    if re.fullmatch(_CAPACITY_NAME, name):
        return 2
    if re.fullmatch(_SIZE_NAME, name):
        return -2
    # The course's l means capacities. L and "load" mean either, so the other name decides.
    return 1 if name == "l" else 0


def _names_agree(capacities: Vector, sizes: Vector, *, only_lists: bool) -> bool:
    """One telling name settles it between two lists. Among more, both names must tell."""
    if only_lists:
        return _leaning(capacities.name) > _leaning(sizes.name)
    return _leaning(capacities.name) > 0 > _leaning(sizes.name)


def _prefer(arrays: list[Array], test: Callable[[Array], bool]) -> list[Array]:
    return [array for array in arrays if test(array)] or arrays


def _names(arrays: list[Array]) -> str:
    return ", ".join(array.name for array in arrays[:5])
