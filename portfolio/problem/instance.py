"""An instance: the couriers, the items and the distances between their places."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from portfolio.errors import InputError
from portfolio.problem import arguments
from portfolio.problem.arguments.edits import Current, checked_change
from portfolio.problem.arguments.nodes import Matrix, Nodes
from portfolio.problem.arguments.times import day_of
from portfolio.problem.arrays import CLOSED, MAX_VALUE, Floats, Ints, longest_open_tour
from portfolio.problem.clock.windows import ALWAYS, Windows
from portfolio.problem.courier import Courier, Place
from portfolio.problem.features import (
    CLOCK,
    SUMS,
    TIMES_OF_DAY,
    Feature,
    Features,
    listed,
    rules_in,
)
from portfolio.problem.fleet import (
    MAX_COURIERS,
    MAX_ITEMS,
    MAX_POINT_ITEMS,
    MAX_TOUR,
    NO_LIMIT,
    UNLIMITED,
    Cargo,
    Kind,
)
from portfolio.problem.likeness import interchangeable
from portfolio.problem.provenance import Provenance
from portfolio.problem.travel.points import Points

__all__ = [
    "CLOSED",
    "MAX_COURIERS",
    "MAX_ITEMS",
    "MAX_POINT_ITEMS",
    "MAX_VALUE",
    "Instance",
    "Ints",
]


class Instance:
    """A validated instance. Its arrays are read-only, and a new value for one is checked.

    `capacities` holds a number or a `Courier` for each courier. `depot` is the depot's row in
    `distances`, from 0, or its label; by default the last. `sizes`, `service` and `needs` leave the
    bases out, or give them 0 where the bases are named. `scale` multiplies the distances and the
    service times, which are then rounded. An infinite distance is a closed road. DataFrames and
    Series are matched by their labels.

    A service starts from `earliest` to `latest` and within `window`, and ends by `finish_by`. Each
    has a value for each item or, with the bases' opening hours, for each row. A window is a pair,
    a list of pairs or a text. Times are in the unit of the distances, and are scaled as they are.
    Where that is seconds they may be clock times, such as "8:30". None sets no limit.

    The attributes always have the items first, from 0, and then the bases, with a diagonal of 0
    and `CLOSED` for a closed road. `fleet`, `cargo` and `distances` are the whole problem. Where
    there are `points`, `distances` and `matrix` are no arrays, and can only be indexed.
    """

    fleet: tuple[Kind, ...]
    cargo: Cargo
    distances: Ints

    # For display only. Those of nodes follow the matrix's order.
    name: str = "instance"
    coordinates: Floats | None = None
    """A row of x and y per node, or of longitude and latitude if `geographic`."""
    geographic: bool = False
    node_ids: tuple[int, ...] | None = None
    """The source file's own numbers."""
    names: tuple[str, ...] | None = None
    courier_names: tuple[str, ...] | None = None
    scale: float | None = None
    """A length divided by this is in `unit`."""
    unit: str | None = None
    """Seconds as "s", metres as "m", or None for the file's own."""
    size_units: tuple[tuple[str, int], ...] | None = None
    """Each unit's name, such as "kg", and the number that the user's sizes were multiplied by."""
    extras: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The table's columns that the problem has no use for: a title, and a text for each node."""
    roads: tuple[str, str] | None = None
    """The path of the map that the distances follow, and the profile, such as "bicycle"."""
    traffic: str | None = None
    """The side of those roads that it keeps to: "left" or "right"."""
    provenance: Provenance = Provenance()

    def __init__(
        self,
        capacities: ArrayLike | Sequence[Courier | float],
        sizes: ArrayLike,
        distances: ArrayLike,
        *,
        name: str = "instance",
        coordinates: ArrayLike | None = None,
        node_ids: Sequence[int] | None = None,
        depot: Place | Sequence[Place] | None = None,
        scale: float | None = None,
        service: ArrayLike | None = None,
        needs: Sequence[str | Iterable[str]] | None = None,
        earliest: Any = None,
        latest: Any = None,
        finish_by: Any = None,
        window: Any = None,
    ) -> None:
        arguments.check_scale(scale, "scale")
        couriers = arguments.as_couriers(capacities, sizes)
        amounts, matrix = arguments.as_amounts(sizes, "sizes"), Matrix(distances)
        nodes = arguments.find_nodes(matrix, couriers, depot, sizes)
        named = [courier.name or number for number, courier in enumerate(couriers, 1)]
        fleet = arguments.as_fleet(couriers, amounts.shape[1], matrix, nodes)
        cargo = Cargo.of(
            arguments.item_values(sizes, amounts, "sizes", nodes),
            arguments.as_service(service, nodes, scale),
            arguments.as_needs(needs, nodes),
        )
        given = {"earliest": earliest, "latest": latest, "finish_by": finish_by, "window": window}
        day = day_of(given, couriers, nodes, scale)
        fleet, cargo = day.applied(fleet, cargo, scale or 1)
        self._store(
            fleet=fleet,
            cargo=cargo,
            unit="s" if day.has_clock_times else None,
            distances=matrix.distances(nodes.order, scale),
            name=str(name),
            coordinates=arguments.as_coordinates(coordinates, nodes),
            node_ids=arguments.as_node_ids(node_ids, nodes),
            names=nodes.names,
            courier_names=tuple(map(str, named)) if any(c.name for c in couriers) else None,
            scale=scale,
        )
        self.check_range()

    @classmethod
    def assemble(
        cls, fleet: Iterable[Kind], cargo: Cargo, distances: Ints, **display: Any
    ) -> Instance:
        """Put together parts that are valid by construction, without a copy or a check.

        For readers, for sub-instances, whose merged numbers may pass `MAX_VALUE`, and for arrays in
        shared memory. The matrix must be C-ordered, and its diagonal 0.
        """
        self = cls.__new__(cls)
        self._store(fleet=tuple(fleet), cargo=cargo, distances=distances, **display)
        return self

    @classmethod
    def adopt(cls, capacities: Ints, sizes: Ints, distances: Ints, **display: Any) -> Instance:
        """As `assemble`, for an instance with no feature."""
        fleet = [Kind((capacity,), len(sizes), len(sizes)) for capacity in capacities.tolist()]
        return cls.assemble(fleet, Cargo.of(sizes), distances, **display)

    def derive(self, **changes: Any) -> Instance:
        """As `assemble`, with all that is not in `changes` taken from this instance."""
        return Instance.assemble(**self.__getstate__() | changes)

    def check_range(self) -> None:
        """Raise `InputError` if a tour could overflow, or pass for a closed road."""
        unlimited = (np.array([kind.capacity for kind in self.fleet]) == UNLIMITED).any(axis=0)
        if (self.cargo.sizes.sum(axis=0)[unlimited] > UNLIMITED).any():
            raise InputError(
                f"where a capacity has no limit, the sizes must total at most {UNLIMITED:.0e}: "
                "use a larger unit"
            )
        if self.features and max(self.most_travel, self.ceiling) >= MAX_TOUR:
            why, most = listed(self.features), MAX_TOUR
        elif self.has_closed_roads and self.ceiling >= CLOSED:
            why, most = "closed roads", CLOSED
        elif self.points is not None and self.ceiling >= NO_LIMIT:
            why, most = f"{self.items:,} items", NO_LIMIT
        else:
            return
        raise InputError(
            f"with {why}, a tour of each node's longest open road must stay under {most:.1e}: "
            "use a larger unit, and inf for closed roads"
        )

    def __getstate__(self) -> dict[str, Any]:
        derived = (name for name, value in vars(Instance).items() if type(value) is cached_property)
        return {name: vars(self)[name] for name in vars(self).keys() - set(derived)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._store(**state)

    def _store(self, **values: Any) -> None:
        kept = self.__getstate__()
        for value in values.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).clear()
        vars(self).update(kept | values)

    def __setattr__(self, attribute: str, value: Any) -> None:
        count = len(self.distances)
        nodes = Nodes(count, list(self.names or ()) or None, tuple(range(self.items, count)))
        named = self.courier_names is not None
        current = Current(self.fleet, self.cargo, nodes, self.points is None, named)
        if (changes := checked_change(current, attribute, value)) is None:
            if hasattr(self, attribute) and attribute in (*dir(type(self)), "fleet", "cargo"):
                raise AttributeError(f"{attribute} cannot be set: make a new Instance")
            changes = {attribute: value}
        self.derive(**changes).check_range()
        self._store(**changes)

    @property
    def couriers(self) -> int:
        return len(self.fleet)

    @property
    def items(self) -> int:
        return len(self.cargo.sizes)

    @property
    def bases(self) -> int:
        return len(self.distances) - self.items

    @property
    def units(self) -> int:
        return int(self.cargo.sizes.shape[1])

    @property
    def depot(self) -> int:
        """The row and column of the depot, which of several bases is the first."""
        return self.items

    @property
    def points(self) -> Points | None:
        """What works the distances out on demand, if the instance has no full matrix."""
        distances: object = self.distances
        return distances if isinstance(distances, Points) else None

    @property
    def service(self) -> Ints:
        return self.cargo.service

    @property
    def needs(self) -> tuple[frozenset[str], ...]:
        return self.cargo.needs

    @cached_property
    def windows(self) -> tuple[Windows, ...]:
        return self.cargo.windows or (ALWAYS,) * self.items

    @cached_property
    def has_clock(self) -> bool:
        return bool(self.features & CLOCK)

    @property
    def has_times_of_day(self) -> bool:
        return bool(self.features & TIMES_OF_DAY)

    @cached_property
    def capacities(self) -> Ints:
        """A number for each courier or, with several units, a row."""
        return _as_given(np.array([kind.capacity for kind in self.fleet], np.int64))

    @cached_property
    def sizes(self) -> Ints:
        """A number for each item or, with several units, a row."""
        return _as_given(self.cargo.sizes)

    @cached_property
    def features(self) -> Features:
        stops = int(self.cargo.stops.sum())
        used = {
            Feature.BASES: self.bases > 1,
            Feature.OPEN: any(kind.end is None for kind in self.fleet),
            Feature.SERVICE: self.service.any(),
            Feature.SKILLS: any(self.needs),
            Feature.UNITS: self.units > 1,
            Feature.STOPS: any(_most_stops(kind, stops) < stops for kind in self.fleet),
        }
        ruled = (rules_in(part).values() for part in (self.cargo, *set(self.fleet)))
        return frozenset(feature for feature, is_used in used.items() if is_used).union(*ruled)

    @cached_property
    def demands(self) -> Ints:
        """Each item's size in each unit and, last of all where stops are limited, its stops."""
        counted = [self.cargo.stops] if Feature.STOPS in self.features else []
        return np.column_stack([self.cargo.sizes, *counted])

    @cached_property
    def limits(self) -> Ints:
        """Each courier's most of each column of `demands`, cut down to the items' total.

        A reload renews all but the stops.
        """
        stops = int(self.cargo.stops.sum())
        rows = np.array([(*kind.capacity, _most_stops(kind, stops)) for kind in self.fleet])
        limits: Ints = np.minimum(rows[:, : self.demands.shape[1]], self.demands.sum(axis=0))
        return limits

    @cached_property
    def kind_of(self) -> tuple[int, ...]:
        """A number for each courier, which two share only if they can swap tours in any plan."""
        return interchangeable(self.fleet, self.limits, frozenset().union(*self.needs))

    @cached_property
    def courier_of_kind(self) -> dict[int, int]:
        """For each number in `kind_of`, one courier that stands for all who have it."""
        return {kind: courier for courier, kind in enumerate(self.kind_of)}

    @cached_property
    def skilled(self) -> NDArray[np.bool_]:
        """For each courier and item, whether the courier has all that the item needs."""
        wants: dict[frozenset[str], int] = {}
        columns = [wants.setdefault(needs, len(wants)) for needs in self.needs]
        has = [[needs <= kind.skills for needs in wants] for kind in self.fleet]
        return np.array(has, bool).reshape(self.couriers, len(wants))[:, columns]

    @cached_property
    def able(self) -> NDArray[np.bool_]:
        """For each courier and item, whether it has the skills, and room for that item alone.

        Nor may the item, or the courier's leaving or ending, be left with no window at all.
        """
        able = self.skilled.copy()
        if self.has_clock:
            able &= np.array([bool(kind.leaving and kind.ending) for kind in self.fleet])[:, None]
            able &= np.array(list(map(bool, self.windows)), bool)
        for demands, limits in zip(self.demands.T, self.limits.T, strict=True):
            able &= demands <= limits[:, None]
        return able

    @cached_property
    def matrix(self) -> Ints:
        """`distances` and, if a tour is open, a last node for it to end at, 0 away from all."""
        if Feature.OPEN not in self.features:
            return self.distances
        if self.points is not None:
            return replace(self.points, open_end=True).as_distances()
        return np.pad(self.distances, (0, 1))

    def travel_of(self, courier: int) -> Ints:
        """The courier's matrix. Only what pools the couriers may read `matrix` itself."""
        return self.matrix

    def arcs_of(self, courier: int) -> Ints:
        """Its travel among the items and a last node, left as its start and entered as its end."""
        items = range(self.items)
        nodes = np.ix_([*items, self.starts[courier]], [*items, self.ends[courier]])
        arcs: Ints = self.travel_of(courier)[nodes]
        return arcs

    @cached_property
    def starts(self) -> Ints:
        return np.array([kind.start for kind in self.fleet])

    @cached_property
    def ends(self) -> Ints:
        """Each courier's last node in `matrix`."""
        return np.array([len(self.distances) if k.end is None else k.end for k in self.fleet])

    @cached_property
    def symmetric(self) -> bool:
        return self.points is not None or bool(np.array_equal(self.distances, self.distances.T))

    @cached_property
    def has_closed_roads(self) -> bool:
        return self.points is None and bool((self.distances == CLOSED).any())

    @cached_property
    def most_travel(self) -> int:
        """What no tour on open roads can pass, even with a reload after every item."""
        reloads = self.items if Feature.RELOADS in self.features else 0
        if self.points is not None:
            longest = self.points.rounding(self.points.farthest).astype(np.int64)
            return int(longest.sum()) + reloads * int(longest[self.items :].max())
        from_bases = longest_open_tour(self.distances[self.items :].reshape(1, -1))
        return longest_open_tour(self.distances) + reloads * from_bases

    @cached_property
    def ceiling(self) -> int:
        """A length that no tour on open roads can pass, nor any time of its best timing."""
        slowest = min(self.fleet, key=lambda kind: kind.speed)
        work = slowest.length(self.most_travel, int(self.service.sum()))
        if not self.has_clock:
            return work
        windows = [*self.windows, *(w for k in self.fleet for w in (k.start_hours, k.end_hours))]
        rests = [kind.rest for kind in self.fleet if kind.rest]
        openings = [each[-1][0] for each in windows if each] + [k.shift_start for k in self.fleet]
        last_wait = max([*openings, *(rest.earliest for rest in rests)])
        reloads = self.items * max(kind.reload_time for kind in self.fleet)
        return last_wait + work + reloads + max((rest.length for rest in rests), default=0)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the numbers alone: equal for two files that hold the same instance."""
        digest = hashlib.sha256(f"{self.couriers} {self.items}".encode())
        for array in (self.capacities, self.sizes):
            digest.update(np.ascontiguousarray(array, "<i8").data)
        if (points := self.points) is None:
            digest.update(np.ascontiguousarray(self.distances, "<i8").data)
        else:
            rule = points.geometry.name, float(points.scale), points.rounding.name
            digest.update(json.dumps(rule).encode())
            digest.update(np.ascontiguousarray(points.coordinates + 0.0, "<f8").data)  # no -0
        if self.features:
            fleet = [(k.start, k.end, str(k.speed), k.max_stops, k.reload) for k in self.fleet]
            digest.update(json.dumps([self.units, fleet, self.service.tolist()]).encode())
            digest.update(self.skilled.tobytes())
        for number, part in enumerate((self.cargo, *self.fleet) if self.features - SUMS else ()):
            for name, feature in rules_in(part).items():
                if feature not in SUMS:
                    digest.update(
                        json.dumps([number, name, vars(part)[name]], default=_plain).encode()
                    )
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.couriers} couriers, {self.items} items>"


def _plain(value: Any) -> Any:
    """What JSON lacks, in a form that is the same in every process."""
    if isinstance(value, frozenset):
        return sorted(value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _most_stops(kind: Kind, stops: int) -> int:
    return stops if kind.max_stops is None else min(kind.max_stops, stops)


def _as_given(amounts: Ints) -> Ints:
    given = amounts[:, 0] if amounts.shape[1] == 1 else amounts
    given.flags.writeable = False
    return given
