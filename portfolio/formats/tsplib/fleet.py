"""The couriers of a TSPLIB or VRPLIB file. Each of their sections has a row per vehicle."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.scanning.node_tables import NodeTable
from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.values import Values, read_count
from portfolio.formats.source import Source, quoted
from portfolio.formats.tsplib.keywords import OPEN_TYPES, VEHICLE_SECTIONS, first_word
from portfolio.problem.arrays import MAX_VALUE, Floats, Ints
from portfolio.problem.courier import FASTEST, SLOWEST
from portfolio.problem.fleet import (
    MAX_BASES,
    MAX_COURIERS,
    MAX_POINT_ITEMS,
    UNLIMITED,
    Kind,
    as_speed,
)

NO_END = -1
"""In VEHICLES_END_DEPOT_SECTION, a tour that ends at its last item."""

_FLEET_IN_COMMENT = r"(?i)\b(?:no\.?|number) of (?:trucks|vehicles)\s*[:=]?\s*(\d{1,9})\b"
_FLEET_IN_NAME = r"-k(\d{1,9})\b"


@dataclass(frozen=True)
class Listing:
    """One vehicle's row in a section whose rows may differ in length."""

    span: Span
    row: int
    nodes: Floats

    def refuse(self, cause: str) -> InputError:
        return self.span.row_error(cause, self.row)


class Vehicles:
    """`couriers` is the user's number of them, which serves where no section lists them."""

    def __init__(self, fields: dict[str, Span], source: Source, couriers: int | None) -> None:
        self._fields, self._source = fields, source
        self._type = first_word(fields["TYPE"]) if "TYPE" in fields else ""
        self._ids: Ints | None = None
        listed = next((name for name in VEHICLE_SECTIONS if name in fields), None)
        if listed is None:
            self.count = couriers or self._stated() or self._inferred()
        else:
            self.count = self._stated() or len(fields[listed].row_ends)
            if not 1 <= self.count <= MAX_COURIERS:
                raise fields[listed].error(f"{listed} must list 1 to {MAX_COURIERS} couriers")

    def kinds(
        self, units: int, bases: dict[int, int], home: int, skills: list[frozenset[str]]
    ) -> list[Kind]:
        """`bases` gives each depot's row for its number in the file. `home` is the default row."""
        starts = self._bases("VEHICLES_DEPOT_SECTION", bases) or [home] * self.count
        columns = (
            self._capacities(units),
            starts,
            self._ends(bases, starts),
            self._speeds(),
            skills,
            self._most_stops(),
            self._reloads(bases, starts),
        )
        return list(map(Kind, *columns))

    def listings(self, name: str) -> Iterator[Listing]:
        """The nodes that each vehicle's row lists, by vehicle."""
        span = self._fields[name]
        if span.count > self.count * (MAX_POINT_ITEMS + MAX_BASES + 1):
            raise span.error(f"{name} lists more nodes than there can be")
        values = Values(span)
        rows = [values.take(length) for length in span.row_lengths]
        firsts = zip(rows, [0, *span.row_ends], strict=False)
        ids = [int(values.whole(row[:1], "row number", first)[0]) for row, first in firsts]
        return (Listing(span, row, rows[row][1:]) for row in self.order(name, ids))

    def order(self, name: str, ids: list[int]) -> list[int]:
        """Each vehicle's row in a section whose rows start with `ids`. All sections must agree."""
        span = self._fields[name]
        if len(ids) != self.count:
            raise span.error(f"{name} has {len(ids):,} rows instead of {self.count:,}")
        if self._ids is None:
            self._ids = np.unique(ids)
        for row, number in enumerate(ids):
            if number in ids[:row]:
                raise span.row_error(f"{name} lists {number} twice", row)
            if number not in self._ids:
                raise span.error(f"{name} has a vehicle {number}, which another section lacks")
        return sorted(range(len(ids)), key=ids.__getitem__)

    def _stated(self) -> int | None:
        span = self._fields.get("VEHICLES")
        return read_count(span, "VEHICLES", 1, MAX_COURIERS) if span else None

    def _inferred(self) -> int:
        for prefix, pattern in (("COMMENT", _FLEET_IN_COMMENT), ("NAME", _FLEET_IN_NAME)):
            for keyword, span in self._fields.items():
                if keyword.startswith(prefix) and (found := re.search(pattern, span.head())):
                    couriers = int(found[1])
                    taken = f"{couriers} couriers from {quoted(found[0])} in its {prefix}"
                    if not 1 <= couriers <= MAX_COURIERS:
                        raise span.error(f"{taken}; the limit is 1 to {MAX_COURIERS}")
                    self._source.notice(f"taking {taken}; --couriers M sets another number")
                    return couriers
        raise self._source.error(
            "the file does not say how many couriers there are: add --couriers M"
        )

    def table(self, name: str, columns: int = 1) -> NodeTable | None:
        if name not in self._fields:
            return None
        table = NodeTable.read(name, self._fields[name], self.count, columns)
        self.order(name, table.ids.tolist())
        return table

    def _capacities(self, units: int) -> list[tuple[int, ...]]:
        single, section = self._fields.get("CAPACITY"), self._fields.get("CAPACITY_SECTION")
        if single and section:
            raise section.error("the capacities are ambiguous: CAPACITY or CAPACITY_SECTION")
        if table := self.table("CAPACITY_SECTION", units):
            return list(map(tuple, table.amounts("capacity", infinity=UNLIMITED).tolist()))
        if single is None:
            return [(0,)] * self.count
        if single.count != units:
            wanted = "one number" if units == 1 else f"{units} numbers, as each demand is"
            raise single.error(f"CAPACITY must be {wanted}, not {quoted(single.head())}")
        values = Values(single)
        amounts = values.take(units)
        limits = values.whole(np.where(amounts == math.inf, 0, amounts), "CAPACITY", 0)
        return [tuple(np.where(amounts == math.inf, UNLIMITED, limits).tolist())] * self.count

    def _bases(self, name: str, bases: dict[int, int]) -> list[int] | None:
        if not (table := self.table(name)):
            return None
        table.require(np.isin(table.rows[:, 1], list(bases)), f"in {name} is not a depot")
        return [bases[int(node)] for node in table.rows[table.order, 1]]

    def _ends(self, bases: dict[int, int], starts: list[int]) -> list[int | None]:
        name = "VEHICLES_END_DEPOT_SECTION"
        ends = self._bases(name, bases | {NO_END: NO_END})
        if self._type not in OPEN_TYPES:
            return [None if end == NO_END else end for end in ends or starts]
        if ends and set(ends) != {NO_END}:
            raise self._fields[name].error(f"the ends are ambiguous: TYPE {self._type} or {name}")
        return [None] * self.count

    def _speeds(self) -> list[Fraction]:
        if not (table := self.table("VEHICLES_SPEED_SECTION")):
            return [Fraction(1)] * self.count
        speeds = table.rows[:, 1]
        in_range = (speeds >= SLOWEST) & (speeds <= FASTEST)
        table.require(in_range, f"is not a speed from {SLOWEST} to {FASTEST}")
        return [as_speed(speed) for speed in speeds[table.order].tolist()]

    def _most_stops(self) -> list[int | None]:
        if not (table := self.table("VEHICLES_MAX_STOPS_SECTION")):
            return [None] * self.count
        limits = table.amounts("number of stops", infinity=UNLIMITED)[:, 0].tolist()
        return [None if limit > MAX_VALUE else limit for limit in limits]

    def _reloads(self, bases: dict[int, int], starts: list[int]) -> list[bool]:
        name = "VEHICLES_RELOAD_DEPOT_SECTION"
        if name not in self._fields:
            return [self._type.startswith("MTVRP")] * self.count
        numbers = {row: number for number, row in bases.items()}
        reloads = []
        for listing, start in zip(self.listings(name), starts, strict=True):
            if len(others := listing.nodes[listing.nodes != numbers[start]]):
                raise listing.refuse(
                    f"not supported: {name} with node {others[0]:g} (reloading elsewhere than at "
                    f"the courier's start, node {numbers[start]})"
                )
            reloads.append(len(listing.nodes) > 0)
        return reloads
