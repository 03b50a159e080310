"""What the readers find, in the user's own order and units. `assembly` makes an instance of it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from portfolio.formats.tables.sheet import Origin, some
from portfolio.formats.tables.times.cells import TimeCell
from portfolio.problem.arrays import Floats
from portfolio.problem.provenance import ColumnReading


@dataclass
class Stops:
    """The items and the depots. Each list has a value for each, or is empty where none has one."""

    origin: Origin
    places: list[str]
    """Where each stands in its file."""
    names: list[str]
    named: bool = True
    """False where the names are only the rows' numbers."""
    aliases: list[list[str]] = field(default_factory=list)
    """The other columns that a stop may be known by, such as its id beside its name."""
    points: Floats | None = None
    geographic: bool = False
    is_depot: Sequence[bool | None] = ()
    sizes: dict[str, list[Decimal]] = field(default_factory=dict)
    service: list[float] = field(default_factory=list)
    service_seconds: int | None = None
    """How many seconds a service time of 1 is. None where it is in the unit of length."""
    needs: list[frozenset[str]] = field(default_factory=list)
    times: list[tuple[TimeCell, ...]] = field(default_factory=list)
    extras: list[tuple[str, list[str]]] = field(default_factory=list)
    readings: list[ColumnReading] = field(default_factory=list)

    def row_of(self, name: str) -> int | None:
        rows = (names.row_of(name) for names in self._lookups)
        return next((row for row in rows if row is not None), None)

    @cached_property
    def _lookups(self) -> list[Names]:
        return [Names(names) for names in (self.names, *map(_unless_repeated, self.aliases))]


@dataclass(frozen=True)
class Vehicle:
    """One courier. `start` and `end` are rows of the stops, or None for the depot and the start."""

    place: str | None = None
    name: str = ""
    capacity: dict[str, Decimal | None] = field(default_factory=dict)
    speed: Fraction | None = None
    factor: Fraction = Fraction(1)
    """Multiplies the speed, even where that is a map's or a matrix's."""
    start: int | None = None
    end: int | None = None
    open: bool = False
    skills: frozenset[str] = frozenset()
    max_stops: int | None = None
    reload: bool = False
    times: tuple[TimeCell, ...] = ()


@dataclass
class Fleet:
    origin: Origin
    vehicles: list[Vehicle]
    in_km_h: bool = False
    """Whether the file itself says that the speeds are in km/h."""
    readings: list[ColumnReading] = field(default_factory=list)


@dataclass
class Matrices:
    """A user's travel times or distances, with inf for a closed road."""

    origin: Origin
    by_unit: dict[str | None, Floats]
    """Under "s", "m" or both, or under None where the file does not tell."""
    labels: list[str] | None = None
    points: Floats | None = None
    """Each row's longitude and latitude, where the file has them."""
    rows: list[int] | None = None
    """Each stop's row, where neither labels nor positions tell it."""

    @property
    def size(self) -> int:
        return len(next(iter(self.by_unit.values())))


class Names:
    """Finds a name as it is written or else, if only one fits, whatever its case and zeros."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact = {name: row for row, name in enumerate(names)}
        self._alike: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(names):
            self._alike[_loosely(name)].append(row)

    def row_of(self, name: str) -> int | None:
        alike = self._alike.get(_loosely(name), [])
        return self._exact.get(name, alike[0] if len(alike) == 1 else None)


def told_apart(names: Sequence[str], origin: Origin) -> list[str]:
    """The second "Mill" becomes "Mill (2)". Empty names stay as they are."""
    taken, uses, distinct = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        own = name
        if name and uses[name] > 1:
            while (own := f"{name} ({uses[name]})") in taken:
                uses[name] += 1
            taken.add(own)
        distinct.append(own)
    if changed := [own for own, name in zip(distinct, names, strict=True) if own != name]:
        origin.notice(f"names that repeat are told apart, as {some(changed)}")
    return distinct


def _unless_repeated(names: Sequence[str]) -> list[str]:
    uses = Counter(names)
    return [name if uses[name] == 1 else "" for name in names]


def _loosely(name: str) -> str:
    return name.lstrip("0") or "0" if name.isdecimal() else " ".join(name.casefold().split())
