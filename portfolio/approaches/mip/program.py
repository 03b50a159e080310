"""A mixed-integer program with whole-number data, apart from any solver."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

Sense = Literal["<=", "=="]


@dataclass(frozen=True)
class Column:
    """A variable from 0 to `upper`."""

    name: str
    upper: int
    integer: bool


@dataclass(frozen=True)
class Row:
    terms: Mapping[int, int]
    sense: Sense
    bound: int


@dataclass
class Program:
    """Column 0 is the objective, to be minimised."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, name: str, upper: int = 1, integer: bool = True) -> int:
        self.columns.append(Column(name, upper, integer))
        return len(self.columns) - 1

    def add(self, terms: Mapping[int, int], sense: Sense, bound: int) -> None:
        self.rows.append(Row({c: factor for c, factor in terms.items() if factor}, sense, bound))

    def limit_objective(self, limit: int) -> None:
        """A bound on the variable, which unlike a cut-off means the same to every solver."""
        self.columns[0] = Column(self.columns[0].name, limit, integer=True)

    def mps_lines(self) -> Iterator[str]:
        """The program in free MPS format."""
        yield from ("NAME couriers FREE", "ROWS", " N objective")
        entries: list[list[str]] = [[f"objective {int(c == 0)}"] for c in range(len(self.columns))]
        for index, row in enumerate(self.rows):
            yield f" {'E' if row.sense == '==' else 'L'} r{index}"
            for place, factor in row.terms.items():
                entries[place].append(f"r{index} {factor}")
        yield "COLUMNS"
        for integer in (True, False):
            yield f" marker 'MARKER' '{'INTORG' if integer else 'INTEND'}'"
            for column, lines in zip(self.columns, entries, strict=True):
                if column.integer == integer:
                    yield from (f" {column.name} {line}" for line in lines)
        yield "RHS"
        yield from (
            f" rhs r{index} {row.bound}" for index, row in enumerate(self.rows) if row.bound
        )
        yield "BOUNDS"
        yield from (f" UP bound {column.name} {column.upper}" for column in self.columns)
        yield "ENDATA"
