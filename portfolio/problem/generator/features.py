"""Random features for a generated instance. Each keeps the plan that was planted in it valid."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError
from portfolio.problem.arrays import Ints
from portfolio.problem.features import CLOCK, SUMS, TIMED, Feature, Features
from portfolio.problem.fleet import Cargo, Kind
from portfolio.problem.instance import Instance

FEATURE_NAMES = {feature.name.lower(): feature for feature in Feature if feature in TIMED}
_GROUPS = {"all": SUMS, "clock": CLOCK - {Feature.RELOAD_TIMES}}
"""The first has no clock, since its instances must stay as they are."""

_SPEEDS = tuple(Fraction(quarters, 4) for quarters in (2, 3, 5, 6, 8))
_SKILLS = ("cold", "fragile", "heavy")
_SHORTEST_SERVICE, _LONGEST_SERVICE = 5, 50
_ITEMS_PER_NEED = 3
_COURIERS_PER_BASE = 3
_TRIPS = 3
"""A courier that reloads has its capacity divided by this."""


def as_features(names: str | Iterable[str]) -> Features:
    """From keys of `FEATURE_NAMES`, "all" or "clock", in a list or in one text with commas."""
    chosen: set[Feature] = set()
    for name in names.split(",") if isinstance(names, str) else names:
        word = name.name.lower() if isinstance(name, Feature) else str(name).strip().lower()
        if word in _GROUPS:
            chosen |= _GROUPS[word]
        elif word in FEATURE_NAMES:
            chosen.add(FEATURE_NAMES[word])
        else:
            known = ", ".join(FEATURE_NAMES)
            raise InputError(f"a feature must be one of {known}, all or clock, not {name!r:.40}")
    return frozenset(chosen | ({Feature.RELOADS} if Feature.RELOAD_TIMES in chosen else set()))


def base_count(couriers: int, features: Features) -> int:
    return max(math.ceil(couriers / _COURIERS_PER_BASE), 2) if Feature.BASES in features else 1


def with_features(
    instance: Instance, features: Features, owners: Ints, fill: float, rng: np.random.RandomState
) -> Instance:
    """`owners` is the planted plan: a courier for each item, and the first for the first.

    The instance has its bases and its units already.
    """
    fleet = [
        _equipped(instance, courier, features, owners == courier, fill, rng)
        for courier in range(instance.couriers)
    ]
    service = needs = None
    if Feature.SERVICE in features:
        service = rng.randint(_SHORTEST_SERVICE, _LONGEST_SERVICE + 1, len(owners), dtype=np.int64)
    if Feature.SKILLS in features:
        needs = [frozenset[str]()] * instance.items
        for item in range(0, instance.items, _ITEMS_PER_NEED):
            skills = sorted(fleet[owners[item]].skills)
            needs[item] = frozenset([skills[_below(len(skills), rng)]])
    return instance.derive(fleet=tuple(fleet), cargo=Cargo.of(instance.cargo.sizes, service, needs))


def _below(number: int, rng: np.random.RandomState) -> int:
    return int(rng.randint(number, dtype=np.int64))


def _equipped(
    instance: Instance,
    courier: int,
    features: Features,
    owned: NDArray[np.bool_],
    fill: float,
    rng: np.random.RandomState,
) -> Kind:
    start = instance.depot + courier % instance.bases
    is_open = Feature.OPEN in features and courier % 2 == 0
    kind = replace(instance.fleet[courier], start=start, end=None if is_open else start)
    if Feature.SPEEDS in features:
        kind = replace(kind, speed=_SPEEDS[_below(len(_SPEEDS), rng)])
    if Feature.SKILLS in features:
        drawn = (_SKILLS[_below(len(_SKILLS), rng)] for _ in range(2))
        kind = replace(kind, skills=frozenset(drawn))
    if Feature.STOPS in features:
        stops = int(owned.sum())
        most = min(math.ceil(stops / fill), instance.items - 1)
        kind = replace(kind, max_stops=max(most, stops))
    if Feature.RELOADS in features:
        largest = instance.cargo.sizes[owned].max(axis=0, initial=0)
        room = np.maximum(np.array(kind.capacity) // _TRIPS, largest)
        kind = replace(kind, capacity=tuple(room.tolist()), reload=True)
    return kind
