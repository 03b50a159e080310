"""MiniZinc data files."""

from __future__ import annotations

import math
import re
from functools import partial

from portfolio.formats.contents import Contents
from portfolio.formats.model_data.parameters import Matrix, Parameters, Vector
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanning.scanner import Scanner, Span, Stop
from portfolio.formats.scanning.values import NUMBER, Values
from portfolio.problem.instance import Ints

_ASSIGNMENT = r"(?:(?:int|float|bool|set|array)\b[^=;:]*:\s*)?([A-Za-z_]\w{0,99})\s*="
_INDEX_RANGE = re.compile(r"\s*(-?\d{1,9})\s*\.\.\s*(?:(-?\d{1,9})\s*\Z)?")


def is_dzn(head: str) -> bool:
    """Whether the text starts with an assignment, and more than a title such as "m=2; n=3"."""
    first_line, _, rest = head.partition("\n")
    has_array = re.search(r"=\s*+(?:\[|array\dd)", head)
    return bool(re.match(_ASSIGNMENT, head) and (has_array or (";" in first_line and "=" in rest)))


def read_dzn(scanner: Scanner, options: ReadOptions) -> Contents:
    parameters = Parameters(scanner.source)
    for line in scanner.statements(";"):
        name = scanner.expect(_ASSIGNMENT, "a parameter, as in 'm = 2;'")[1]
        parameters.declare(name, line)
        _Assignment(parameters, name, line, options.scale).scan(scanner)
        if scanner.skip():
            scanner.expect(";", f"';' after {name}")
    return parameters.read(options)


class _Assignment:
    """The value of one parameter, to be added to `parameters` under its shape."""

    def __init__(self, parameters: Parameters, name: str, line: int, scale: float | None) -> None:
        self.parameters, self.name, self.line, self.scale = parameters, name, line, scale

    def scan(self, scanner: Scanner) -> None:
        if call := scanner.take(r"array\dd\s*\(([^\[;]*),\s*\["):
            span = self._scan_list(scanner)
            scanner.expect(r"\)", f"')' to close {self.name}")
            self._add_indexed(span, call[1].split(","))
        elif scanner.take(r"\[\s*\|"):
            self._add_rows(self._scan_list(scanner))
        elif scanner.take(r"\[\s*\["):
            self._add_rows(scanner.span(Stop.at(";="), ",[]", row_end="]"))
        elif scanner.take(r"\["):
            self._add_list(self._scan_list(scanner), 1)
        elif not scanner.take(r'"(?:[^"\\\n]|\\.)*"'):
            self._scan_scalar(scanner)

    def _scan_list(self, scanner: Scanner) -> Span:
        span = scanner.span(Stop.at("];="), ",|", row_end="|")
        scanner.expect(r"\]", f"']' to close {self.name}")
        return span

    def _scan_scalar(self, scanner: Scanner) -> None:
        """Keep a plain number, and pass over sets, Booleans and expressions."""
        span = scanner.span(Stop.at(";="))
        if scanner.peek(1) == "=":
            raise span.error(f"expected ';' after {self.name}")
        if re.fullmatch(NUMBER, span.head()):
            self.parameters.scalars[self.name] = span

    def _add_list(self, span: Span, first_index: int) -> None:
        read = partial(Values(span).take_whole, span.count)
        self.parameters.vectors.append(Vector(self.name, self.line, span.count, first_index, read))
        side = math.isqrt(span.count)
        if side > 1 and side**2 == span.count:
            self._add_matrix(span, side, side, 1)

    def _add_rows(self, span: Span) -> None:
        lengths = span.row_lengths
        if lengths:
            columns = len(lengths) if len(lengths) in lengths else lengths[0]
            span.check_rows(columns, self.name)
            self._add_matrix(span, span.count // columns, columns, 1)

    def _add_indexed(self, span: Span, index_sets: list[str]) -> None:
        """An index set may be an expression, such as 1..n+1: then the count gives the shape."""
        ranges = [_INDEX_RANGE.match(index_set) for index_set in index_sets]
        firsts = [int(found[1]) if found else 1 for found in ranges]
        shape = [
            max(int(found[2]) - int(found[1]) + 1, 0) for found in ranges if found and found[2]
        ]
        if len(shape) < len(ranges):
            shape = [span.count] if len(ranges) == 1 else [math.isqrt(span.count)] * 2
        if len(ranges) > 2:
            return
        if math.prod(shape) != span.count:
            cause = f"{self.name} has {span.count:,} numbers, which do not fill its index sets"
            raise span.error(cause)
        if len(ranges) == 1:
            self._add_list(span, firsts[0])
        elif firsts[0] != firsts[1] and shape[0] == shape[1]:
            raise span.error(f"the rows and columns of {self.name} have different indices")
        elif span.count:
            self._add_matrix(span, shape[0], shape[1], firsts[0])

    def _add_matrix(self, span: Span, rows: int, columns: int, first_index: int) -> None:
        def read(places: Ints) -> Ints:
            return Values(span, self.scale).take_matrix(places)

        matrix = Matrix(self.name, self.line, rows, columns, first_index, read)
        self.parameters.matrices.append(matrix)
