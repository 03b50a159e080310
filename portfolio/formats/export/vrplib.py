"""An instance as a VRPLIB file, which reads back with the same fingerprint."""

import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from portfolio.formats.tsplib.fleet import NO_END
from portfolio.problem.clock.windows import ALWAYS, NEVER, Break
from portfolio.problem.features import Feature
from portfolio.problem.fleet import UNLIMITED
from portfolio.problem.instance import CLOSED, Instance

_PLAIN_SKILL = re.compile(r"(?i)(?!eof\b|.*_section)[\w.+-]{1,100}")


def vrplib_lines(instance: Instance) -> Iterator[str]:
    """The bases come first, as other readers expect. A section that says nothing is left out."""
    order = np.roll(np.arange(len(instance.distances)), instance.bases)
    yield f"NAME : {re.sub(r'[^A-Za-z0-9_.-]', '_', instance.name[:200])}"
    if instance.scale not in (None, 1) or instance.unit:
        unit = instance.unit or "the source's unit"
        yield f"COMMENT : lengths are in {unit}, times {instance.scale or 1:g}"
    yield "TYPE : HFVRP"
    yield f"DIMENSION : {len(order)}"
    yield f"VEHICLES : {instance.couriers}"
    yield "EDGE_WEIGHT_TYPE : EXPLICIT"
    yield "EDGE_WEIGHT_FORMAT : FULL_MATRIX"
    yield "EDGE_WEIGHT_SECTION"
    for node in order:
        yield " ".join(map(str, instance.distances[node, order].tolist())).replace(
            str(CLOSED), "inf"
        )
    if instance.coordinates is not None and np.isfinite(instance.coordinates).all():
        yield from _section("NODE_COORD_SECTION", instance.coordinates[order].tolist())
    at_bases = ((instance.bases, 0), (0, 0))
    yield from _section("DEMAND_SECTION", np.pad(instance.cargo.sizes, at_bases).tolist())
    if instance.service.any():
        times = np.pad(instance.service[:, None], at_bases)
        yield from _section("SERVICE_TIME_SECTION", times.tolist())
    yield from _fleet(instance)
    yield from _skills(instance)
    yield from _clock(instance)
    yield "DEPOT_SECTION"
    yield from map(str, range(1, instance.bases + 1))
    yield "-1"
    yield "EOF"


def _section(name: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield name
    for number, row in enumerate(rows, 1):
        yield " ".join(map(str, (number, *row)))


def _fleet(instance: Instance) -> Iterator[str]:
    def number(base: int | None) -> int:
        return NO_END if base is None else base - instance.items + 1

    fleet = instance.fleet
    capacities = (["inf" if most == UNLIMITED else most for most in k.capacity] for k in fleet)
    yield from _section("CAPACITY_SECTION", capacities)
    if instance.bases > 1:
        yield from _section("VEHICLES_DEPOT_SECTION", ([number(k.start)] for k in fleet))
    if any(kind.end != kind.start for kind in fleet):
        yield from _section("VEHICLES_END_DEPOT_SECTION", ([number(k.end)] for k in fleet))
    if any(kind.speed != 1 for kind in fleet):
        yield from _section("VEHICLES_SPEED_SECTION", ([f"{float(k.speed):.15g}"] for k in fleet))
    if any(kind.max_stops is not None for kind in fleet):
        stops = (["inf" if k.max_stops is None else k.max_stops] for k in fleet)
        yield from _section("VEHICLES_MAX_STOPS_SECTION", stops)
    if any(kind.reload for kind in fleet):
        depots = ([number(k.start)] * k.reload for k in fleet)
        yield from _section("VEHICLES_RELOAD_DEPOT_SECTION", depots)


def _skills(instance: Instance) -> Iterator[str]:
    """A skill whose name would not read back as one word gets another."""
    skills = [kind.skills for kind in instance.fleet]
    known: frozenset[str] = frozenset().union(*skills, *instance.needs)
    spare = (name for n in itertools.count(1) if (name := f"skill-{n}") not in known)
    words = {name: name if _PLAIN_SKILL.fullmatch(name) else next(spare) for name in sorted(known)}
    needs = [frozenset[str]()] * instance.bases + list(instance.needs)
    for section, rows in (("VEHICLES_SKILLS_SECTION", skills), ("REQUIRED_SKILLS_SECTION", needs)):
        if any(rows):
            yield from _section(section, (sorted(words[name] for name in row) for row in rows))


def _clock(instance: Instance) -> Iterator[str]:
    fleet = instance.fleet
    hours = {k.end: k.end_hours for k in fleet} | {k.start: k.start_hours for k in fleet}
    windows = [hours.get(base, ALWAYS) for base in range(instance.items, len(instance.distances))]
    sections: dict[str, tuple[set[Feature], Iterable[Iterable[int]]]] = {
        "TIME_WINDOW_SECTION": (
            {Feature.WINDOWS, Feature.HOURS},
            (itertools.chain(*each) for each in (*windows, *instance.windows)),
        ),
        "VEHICLES_SHIFT_SECTION": (
            {Feature.SHIFTS},
            ((k.shift_start, k.leave_by, k.shift_end) for k in fleet),
        ),
        "VEHICLES_MAX_DURATION_SECTION": ({Feature.MAX_LENGTH}, ([k.max_length] for k in fleet)),
        "VEHICLES_BREAK_SECTION": ({Feature.BREAKS}, (k.rest or Break(0) for k in fleet)),
        "VEHICLES_RELOAD_TIME_SECTION": ({Feature.RELOAD_TIMES}, ([k.reload_time] for k in fleet)),
    }
    for name, (features, rows) in sections.items():
        if instance.features & features:
            yield from _section(name, (["inf" if t == NEVER else t for t in row] for row in rows))
