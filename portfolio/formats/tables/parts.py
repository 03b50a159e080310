"""What the readers find, in the user's own order and units. `assembly` makes an instance of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from portfolio.formats.tables.sheet import Origin
from portfolio.problem.arrays import Floats


@dataclass
class Stops:
    """The items and the depots. Each list has a value for each, or is empty where none has one."""

    origin: Origin
    places: list[str]
    """Where each stands in its file."""
    names: list[str]
    named: bool = True
    """False where the names are only the rows' numbers."""
    points: Floats | None = None
    geographic: bool = False
    is_depot: Sequence[bool | None] = ()
    sizes: dict[str, list[Decimal]] = field(default_factory=dict)
    service: list[float] = field(default_factory=list)
    service_seconds: int | None = None
    """How many seconds a service time of 1 is. None where it is in the unit of length."""
    needs: list[frozenset[str]] = field(default_factory=list)
    extras: list[tuple[str, list[str]]] = field(default_factory=list)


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


@dataclass
class Fleet:
    origin: Origin
    vehicles: list[Vehicle]
    in_km_h: bool = False
    """Whether the file itself says that the speeds are in km/h."""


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


def _loosely(name: str) -> str:
    return name.lstrip("0") or "0" if name.isdecimal() else " ".join(name.casefold().split())
