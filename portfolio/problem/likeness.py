"""Which couriers are alike, for each purpose.

Each purpose strikes out what cannot matter to it, and compares the rest. So a new field of `Kind`
sets couriers apart everywhere, until it is struck out here.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from portfolio.problem.arrays import Ints
from portfolio.problem.fleet import Kind


def interchangeable(fleet: Sequence[Kind], limits: Ints, needed: frozenset[str]) -> tuple[int, ...]:
    """`Instance.kind_of`, from `Instance.limits` and the skills that some item needs."""
    numbers: dict[Kind, int] = {}
    effective = (
        replace(kind, capacity=tuple(most), max_stops=None, skills=kind.skills & needed)
        for kind, most in zip(fleet, limits.tolist(), strict=True)
    )
    return tuple(numbers.setdefault(kind, len(numbers)) for kind in effective)


def driving_alike(fleet: Sequence[Kind], also: Iterable[Hashable] | None = None) -> list[list[int]]:
    """Groups of couriers for whom each trip is equally long, and who are equal in `also`."""
    groups: dict[Hashable, list[int]] = {}
    for courier, (kind, more) in enumerate(zip(fleet, also or [0] * len(fleet), strict=True)):
        groups.setdefault((_driving(kind), more), []).append(courier)
    return list(groups.values())


def outrun_by(fleet: Sequence[Kind]) -> list[list[int]]:
    """For each courier, those for whom no trip is shorter than for it. It is one of them."""
    numbers: dict[Kind, int] = {}
    ways = [numbers.setdefault(replace(_driving(k), speed=Kind.speed), len(numbers)) for k in fleet]
    return [
        [
            other
            for other, rival in enumerate(fleet)
            if ways[other] == way and rival.speed <= k.speed
        ]
        for k, way in zip(fleet, ways, strict=True)
    ]


def _driving(kind: Kind) -> Kind:
    return replace(kind, capacity=(), skills=frozenset(), max_stops=None, reload=False)
