"""What an instance may use beyond one depot and a capacity, and who may say what about it.

A feature is closed until it is opened. Each worker, mode, bound, starting plan and writer lists the
features that it handles, and stays out where there is another. So no list may be "all of them".
"""

from collections.abc import Iterable
from dataclasses import field, fields, replace
from enum import StrEnum
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Feature(StrEnum):
    """The values suit a message."""

    SPEEDS = "speeds"
    BASES = "several bases"
    OPEN = "open tours"
    SERVICE = "service times"
    SKILLS = "skills"
    UNITS = "sizes in several units"
    STOPS = "limits on stops"
    RELOADS = "reloads"
    WINDOWS = "time windows"
    HOURS = "opening hours"
    SHIFTS = "shifts"
    MAX_LENGTH = "limits on a tour's length"
    BREAKS = "breaks"
    RELOAD_TIMES = "times to reload"


Features = frozenset[Feature]

ONE_TRIP_SUMS: Features = frozenset(
    Feature[name] for name in ("SPEEDS", "BASES", "OPEN", "SERVICE", "SKILLS", "UNITS", "STOPS")
)
"""With these a tour is one trip, whose length and loads are sums. The set must not grow."""
SUMS: Features = ONE_TRIP_SUMS | {Feature.RELOADS}
"""With these each trip's length and loads are sums. Nor must this one."""
TIMES_OF_DAY: Features = frozenset({Feature.WINDOWS, Feature.HOURS, Feature.SHIFTS, Feature.BREAKS})
"""With these it matters when a tour leaves."""
CLOCK: Features = TIMES_OF_DAY | {Feature.MAX_LENGTH, Feature.RELOAD_TIMES}
TIMED: Features = SUMS | CLOCK
"""With these each trip's loads are sums, and a tour's length follows from its timing. Likewise."""

RESTRICTIONS: Features = CLOCK | {Feature.SERVICE, Feature.SKILLS, Feature.UNITS, Feature.STOPS}
"""Ignoring one of these is a relaxation: every plan stays a plan, and no tour gets longer."""


def lacking(what: str, used: Features, handled: Iterable[Feature]) -> str | None:
    """The reason to give where `what` does not handle all that is used."""
    missing = used.difference(handled)
    return f"{what} does not handle {listed(missing)}" if missing else None


def may_refute(used: Features, handled: Features) -> bool:
    """Whether a bound that knows only some features holds, because it may ignore the others."""
    return used <= handled | RESTRICTIONS


def listed(features: Iterable[Feature]) -> str:
    """As in "speeds, skills and reloads"."""
    *others, last = [feature.value for feature in Feature if feature in set(features)]
    return f"{', '.join(others)} and {last}" if others else last


def rule(feature: Feature, default: T) -> T:
    """A field of `Kind` or `Cargo` with which an instance has the feature, unless it is `default`.

    Fingerprints and sub-instances take such a field along by themselves.
    """
    return field(default=default, metadata={"feature": feature})


def rules_in(part: Any) -> dict[str, Feature]:
    """The names of those of its fields that are rules and are set, each with its feature."""
    return {
        each.name: each.metadata["feature"]
        for each in fields(part)
        if "feature" in each.metadata and _is_set(getattr(part, each.name), each.default)
    }


def without_rules(part: T, features: Features) -> T:
    """A `Kind` or a `Cargo` with the rules of these features unset."""
    ruled: Any = part
    unset = {f.name: f.default for f in fields(ruled) if f.metadata.get("feature") in features}
    return cast(T, replace(ruled, **unset))


def _is_set(value: object, default: object) -> bool:
    return value is not None if default is None else value != default
