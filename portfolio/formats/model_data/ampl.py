"""AMPL and GNU MathProg data files, with whole numbers as indices."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from portfolio.formats.contents import Contents
from portfolio.formats.model_data.parameters import Matrix, Parameters, Vector
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.scanner import Scanner, Span, Stop
from portfolio.formats.scanning.values import DISTANCE, NUMBER, Values
from portfolio.problem.arrays import CLOSED, MAX_VALUE, Floats, Ints
from portfolio.problem.instance import MAX_ITEMS

_SEPARATORS = ",[]"
_END = Stop.at(";:=")
_NAME = r"[A-Za-z_]\w{0,99}\b"
_COLUMNS = rf":\s*(?:{_NAME}\s*:(?!=))?((?:[\s,]*{_NAME})+)\s*:="
_SINGLE = (
    rf"(?P<name>{_NAME})\s*(?:default\s+(?P<default>[^\s:;]+)\s*)?(?:\[\*\]\s*)?(?::?=\s*)?"
    r"(?:\[[*,\s]+\]\s*)?(?P<transposed>\(tr\))?"
)
_UNSET = -1
_BATCH = 50_000


def is_ampl(head: str) -> bool:
    return bool(re.search(r"(?:\A|;)\s*+param\b[^;]{0,200}?:?=", head))


def read_ampl(scanner: Scanner, options: ReadOptions) -> Contents:
    parameters = Parameters(scanner.source)
    for line in scanner.statements(";"):
        keyword = scanner.expect(r"(?:param|set|data|end)\b", "'param' or 'set'")[0]
        if keyword == "end":
            scanner.mention_rest("end")
            break
        if keyword == "set":
            if named := scanner.take(rf"({_NAME})\s*:?="):
                parameters.names.add(named[1])
            scanner.span(_END)
        elif keyword == "param" and (columns := scanner.take(_COLUMNS)):
            names = columns[1].replace(",", " ").split()
            _add_vectors(parameters, names, line, scanner.span(_END, _SEPARATORS))
        elif keyword == "param":
            _scan_parameter(scanner, parameters, options.scale)
        scanner.expect(";", f"';' to end the statement of line {line}")
    return parameters.read(options)


def _scan_parameter(scanner: Scanner, parameters: Parameters, scale: float | None) -> None:
    line = scanner.line
    header = scanner.expect(_SINGLE, "a parameter's name")
    name, default = header["name"], header["default"]
    if default and not re.fullmatch(NUMBER, default, re.ASCII):
        default = None
    grid = _Grid(name, line, float(default) if default else None, scale)
    if scanner.take(":"):
        parameters.declare(name, line)
        parameters.matrices.append(grid.from_tables(_scan_tables(scanner), header["transposed"]))
        return
    span = scanner.span(_END, _SEPARATORS)
    if scanner.peek(1) != ";":
        return
    if span.count and span.count % 2 == 0 and _starts_with_pairs(span):
        if default:
            raise span.error(f"{name} has a default, which hides its length: list every value")
        _add_vectors(parameters, [name], line, span)
    elif span.count == 0:
        _add_vectors(parameters, [name], line, span)
    elif span.count == 1:
        parameters.declare(name, line)
        if re.fullmatch(NUMBER, span.head()):
            parameters.scalars[name] = span
    elif span.count % 3 == 0:
        parameters.declare(name, line)
        parameters.matrices.append(grid.from_triples(span))
    else:
        raise span.error(f"{name} must list each index once with its value, as in '1 18 2 30'")


def _scan_tables(scanner: Scanner) -> list[tuple[Span, Span]]:
    """The column labels and the rows of each table. A wide matrix may come as several."""
    tables = []
    for _ in scanner.statements():
        labels = scanner.span(_END, _SEPARATORS)
        scanner.expect(":=", "':=' after the column labels")
        tables.append((labels, scanner.span(_END, _SEPARATORS, row_end="\n")))
        if not scanner.take(":(?!=)"):
            return tables
    raise scanner.error("the file ends inside a table")


def _starts_with_pairs(span: Span) -> bool:
    """Whether every other word is a new index. Among a matrix's triples, some come again."""
    indices = Values(span, gaps=True).take(min(span.count, 2 * MAX_ITEMS + 4))[::2]
    if span.count > 2 * MAX_ITEMS + 2:
        return len(np.unique(indices)) == len(indices)
    return _is_range(indices)


def _is_range(indices: Floats) -> bool:
    """Whether these are consecutive numbers from 0, 1 or 2 on, in any order."""
    first = indices.min() if len(indices) else 1
    return first in (0, 1, 2) and np.array_equal(np.sort(indices), first + np.arange(len(indices)))


def _add_vectors(parameters: Parameters, names: list[str], line: int, span: Span) -> None:
    """Add a vector for each column of rows that start with an index."""
    width = len(names) + 1
    length, rest = divmod(span.count, width)
    if length > MAX_ITEMS + 1:
        raise span.error(f"{names[0]} is over the limit of {MAX_ITEMS} items")
    if rest:
        raise span.error(f"each row of {', '.join(names)} must have an index and a value for each")
    values = Values(span, gaps=True)
    table = values.take(span.count).reshape(length, width)

    def add(column: int, name: str) -> None:
        given = ~np.isnan(table[:, column])
        indices = table[given, 0]
        if not _is_range(indices):
            raise span.error(f"the indices of {name} must count up from 0 or 1, each one once")

        def read(what: str) -> Ints:
            whole = values.whole(np.where(given, table[:, column], 0), what, column, width)
            return whole[given][np.argsort(indices)]

        parameters.declare(name, line)
        first_index = int(indices.min()) if len(indices) else 1
        parameters.vectors.append(Vector(name, line, len(indices), first_index, read))

    for column, name in enumerate(names, 1):
        add(column, name)


@dataclass(frozen=True)
class _Entries:
    """Indexed distances, which are every `step`th word of `values` from word `first` on."""

    rows: Ints
    columns: Ints
    distances: Floats
    values: Values
    first: int
    step: int


@dataclass(frozen=True)
class _Grid:
    """A parameter with two indices, whose entries may come in any order."""

    name: str
    line: int
    default: float | None
    scale: float | None

    def from_tables(self, tables: list[tuple[Span, Span]], transposed: str | None) -> Matrix:
        span = tables[0][1]
        columns = sum(labels.count for labels, _ in tables)
        if columns > MAX_ITEMS + 1:
            raise span.error(f"{self.name} is over the limit of {MAX_ITEMS} items and a depot")
        for labels, body in tables:
            if not labels.count or body.count % (labels.count + 1):
                if len(body.row_ends) <= columns + 1:
                    body.check_rows(labels.count + 1, f"{self.name}, with its label,")
                raise body.error(f"the numbers of {self.name} do not fill its rows")
        rows = min(body.count // (labels.count + 1) for labels, body in tables)
        indices = [Values(labels).take_whole(labels.count, "index") for labels, _ in tables]
        first = int(min(map(np.min, indices)))

        def entries() -> Iterator[_Entries]:
            for labels, (_, body) in zip(indices, tables, strict=True):
                values = Values(body, self.scale, gaps=True)
                while values.taken < body.count:
                    row = np.broadcast_to(values.take_whole(1, "index"), labels.shape)
                    start = values.taken
                    origins, ends = (labels, row) if transposed else (row, labels)
                    yield _Entries(origins, ends, values.take(len(labels)), values, start, 1)

        return self._matrix(span, rows, columns, first, entries())

    def from_triples(self, span: Span) -> Matrix:
        count = span.count // 3
        if count > (MAX_ITEMS + 1) ** 2:
            raise span.error(f"{self.name} is over the limit of {MAX_ITEMS} items and a depot")
        side = math.isqrt(count - 1) + 1
        if self.default is None and count < side * (side - 1):
            raise span.error(f"{self.name} has {count:,} entries, too few for a square matrix")
        # A sparse matrix shows its size only in its indices. A full one does so by its count.
        sparse = self.default is not None
        bounds = [
            bound(indices)
            for batch in islice(self._triples(span), None if sparse else 1)
            for indices in (batch.rows, batch.columns)
            for bound in (np.min, np.max)
        ]
        first = int(min(bounds))
        if sparse or count <= _BATCH:
            side = int(max(bounds)) - first + 1
        return self._matrix(span, side, side, first, self._triples(span))

    def _triples(self, span: Span) -> Iterator[_Entries]:
        values = Values(span, self.scale, gaps=True)
        while (first := values.taken) < span.count:
            words = values.take(min(3 * _BATCH, span.count - first))
            rows, columns = (values.whole(words[k::3], "index", first + k, 3) for k in (0, 1))
            yield _Entries(rows, columns, words[2::3], values, first + 2, 3)

    def _matrix(
        self, span: Span, rows: int, columns: int, first: int, entries: Iterator[_Entries]
    ) -> Matrix:
        def read(places: Ints) -> Ints:
            matrix = np.full((rows, rows), _UNSET, np.int64)
            given = sum(self._enter(matrix, places, first, batch) for batch in entries)
            if given != sum(np.count_nonzero(row != _UNSET) for row in matrix):
                raise span.error(f"{self.name} gives the same distance twice")
            np.fill_diagonal(matrix, 0)
            self._fill_gaps(matrix, places, first, span)
            return matrix

        return Matrix(self.name, self.line, rows, columns, first, read)

    def _enter(self, matrix: Ints, places: Ints, first: int, batch: _Entries) -> int:
        """Write the batch's distances into the matrix, and count them."""
        rows, columns = batch.rows - first, batch.columns - first
        outside = (np.minimum(rows, columns) < 0) | (np.maximum(rows, columns) >= len(places))
        if outside.any():
            cause = f"the indices of {self.name} must be from {first} to {first + len(places) - 1}"
            raise batch.values.span.error(cause, batch.first + batch.step * int(outside.argmax()))
        given = (rows != columns) & ~np.isnan(batch.distances)
        known = np.where(given, batch.distances, 0)
        distances = batch.values.whole(known, DISTANCE, batch.first, batch.step)
        matrix[places[rows[given]], places[columns[given]]] = distances[given]
        return int(np.count_nonzero(given))

    def _fill_gaps(self, matrix: Ints, places: Ints, first: int, span: Span) -> None:
        for node, place in enumerate(places):
            gaps = matrix[place] == _UNSET
            if not gaps.any():
                continue
            if self.default is None:
                other = int(gaps[places].argmax())
                raise span.error(f"{self.name}[{node + first},{other + first}] is missing")
            if self.default == math.inf:
                matrix[place, gaps] = CLOSED
                continue
            default = (
                self.default if self.scale is None else np.floor(self.default * self.scale + 0.5)
            )
            if not (self.default >= 0 and default <= MAX_VALUE and default % 1 == 0):
                cause = f"the default of {self.name} is not a whole number from 0 to 10^12"
                raise span.error(cause)
            matrix[place, gaps] = default
