"""A table's columns, and which of them gives what."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from portfolio.formats.source import quoted
from portfolio.formats.tables.numbers import is_number, means_unlimited, seconds_of_service
from portfolio.formats.tables.sheet import Origin, Row, Uncomputed, tidy
from portfolio.formats.tables.times.cells import bear_out, by_its_cells
from portfolio.formats.tables.titles.glossary import MOST_TITLES, Glossary
from portfolio.formats.tables.titles.roles import NAMING, TIMES, Certainty, Meaning, Topic
from portfolio.formats.tables.titles.rules import holds_times
from portfolio.formats.tables.titles.words import folded, yes_or_no

AXES = ("lat", "lon", "x", "y")
PER_UNIT = ("size", "capacity")
NUMERIC = (*AXES, *PER_UNIT, "service", "speed", "count", "max_stops")

_ANGLE = r"[-+\u2212]?\d{1,3}[.,]\d+"
_PAIR = re.compile(rf"[(\[]?({_ANGLE})(?: ?[,;] ?| )({_ANGLE})[)\]]?")
_FINE_ANGLE = re.compile(r"[-+\u2212]?\d{1,3}[.,]\d{3,}")


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    meaning: Meaning | None
    cells: list[str]

    @property
    def role(self) -> str | None:
        return self.meaning and self.meaning.role

    @property
    def unit(self) -> str:
        return self.meaning.unit if self.meaning else ""

    @property
    def is_numeric(self) -> bool:
        return _bare(self.role or "") in NUMERIC


def read_columns(
    header: Row, body: list[Row], topic: Topic, glossary: Glossary, origin: Origin
) -> list[Column]:
    """At most one has each role, or each unit of it, but for those that name the rows."""
    filled = {k for row in (header, *body) for k, cell in enumerate(row.cells) if cell}
    columns: list[Column] = []
    for k in sorted(filled):
        title, *cells = (row.cells[k] if k < len(row.cells) else "" for row in (header, *body))
        title = tidy(title) or f"column {k + 1}"
        column = Column(title, glossary.meaning(title, topic), cells)
        if not (glossary.as_released or glossary.is_ignored(title)):
            column = replace(column, meaning=by_its_cells(column.meaning, cells, topic))
        columns += _parted(column) if _is_borne_out(column) else [replace(column, meaning=None)]
    glossary.meet([column.title for column in columns], topic)
    rivals = [column for column in columns if column.role]
    if len(rivals) > MOST_TITLES:
        cause = f"more than {MOST_TITLES} columns have titles that we read: keep those that count"
        raise origin.error(cause, header.place)
    return [
        column
        if column.role and _prevails(column, rivals, origin)
        else replace(column, meaning=None)
        for column in columns
    ]


def _bare(role: str) -> str:
    return role.removeprefix("start_").removeprefix("end_")


def _is_borne_out(column: Column) -> bool:
    """Whether the cells can be what the title suggests. "Parcel size" may hold S, M and L."""
    meaning, cells = column.meaning, [cell for cell in column.cells if cell]
    if meaning is None or meaning.certainty is Certainty.STATED:
        return meaning is not None
    role, is_sure = _bare(meaning.role), meaning.certainty is Certainty.SURE
    if not cells:
        return is_sure
    if meaning.role in TIMES:
        return bear_out(meaning, cells)
    if role == "is_depot":
        return set(map(yes_or_no, column.cells)) == {True, False}
    if role in ("start", "end"):
        return not holds_times(cells)
    if role == "lat_lon":
        return any(map(_PAIR.fullmatch, cells))
    if role in NAMING:
        return is_sure or len(set(cells)) == len(cells)
    if role not in NUMERIC:
        return True
    if not is_sure and role in AXES:
        return all(map(is_number, cells)) and any(map(_FINE_ANGLE.fullmatch, cells))
    # Under a plain title, "8 kg" is a slip to be told of, and no sign of another meaning.
    is_plain = is_sure and not meaning.qualifiers and not (role == "service" and holds_times(cells))
    if is_plain and any(cell[0].isdigit() for cell in cells):
        return True
    enough: Callable[[Iterator[bool]], bool] = any if is_sure else all
    return enough(map(_is_amount, cells))


def _is_amount(cell: str) -> bool:
    is_other = (
        seconds_of_service(cell) is not None
        or means_unlimited(cell)
        or isinstance(cell, Uncomputed)
    )
    return is_other or is_number(cell)


def _parted(column: Column) -> list[Column]:
    """Two coordinates in one cell make two columns. The latitude leads unless the title differs."""
    if column.meaning is None or _bare(column.meaning.role) != "lat_lon":
        return [column]
    prefix = column.meaning.role.removesuffix("lat_lon")
    axes = ("lon", "lat") if re.search("(?i)lo?ng?.*lat", column.title) else ("lat", "lon")
    pairs = [(cell, _PAIR.fullmatch(cell)) for cell in column.cells]
    return [
        Column(
            column.title,
            column.meaning._replace(role=prefix + axis),
            [pair[part] if pair else cell for cell, pair in pairs],
        )
        for part, axis in enumerate(axes, 1)
    ]


def _prevails(column: Column, columns: list[Column], origin: Origin) -> bool:
    """Whether no other column gives the same, under a surer or a plainer title."""
    mine = column.meaning
    assert mine is not None
    others = [(each, each.meaning) for each in columns if each is not column and each.meaning]
    twins = [(each, theirs) for each, theirs in others if _give_the_same(mine, theirs)]
    if mine.certainty is Certainty.LIKELY:
        kin = (theirs for _, theirs in others if _stand_in(mine.role, theirs.role))
        return not twins and all(theirs.certainty is Certainty.LIKELY for theirs in kin)
    if any(_rank(theirs) > _rank(mine) for _, theirs in twins):
        return False
    for other in (each for each, theirs in twins if _rank(theirs) == _rank(mine)):
        both = f"the columns {quoted(column.title)} and {quoted(other.title)}"
        advice = "rename one" if folded(other.title) == folded(column.title) else "--ignore one"
        raise origin.error(f"{both} both give {mine.role}: {advice}")
    return True


def _rank(meaning: Meaning) -> tuple[int, int]:
    return meaning.certainty, -meaning.qualifiers


def _stand_in(first: str, second: str) -> bool:
    """Whether a table with the one role can do without the other, as with x and lon."""
    kinds = (NAMING, ("lon", "x"), ("lat", "y"))
    return first == second or any(first in kind and second in kind for kind in kinds)


def _give_the_same(first: Meaning, second: Meaning) -> bool:
    if first.role != second.role or first.role in NAMING or first.part != second.part:
        return False
    return first.role not in PER_UNIT or first.unit == second.unit
