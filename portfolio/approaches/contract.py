"""What a worker is given, and the two things that it may claim."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

from portfolio.problem.features import TIMED, Features, lacking
from portfolio.problem.fleet import MAX_ITEMS
from portfolio.problem.fleet import NO_LIMIT as NO_LIMIT
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, PlanError, Tours


class Role(Enum):
    """What a worker is good for, which sets its share of the cores."""

    SEARCH = auto()
    """Finds plans, and proves nothing."""
    PROVER = auto()
    """Raises the bound, and says with `expect_proof` whether it can finish."""
    STRONG_MODEL = auto()
    """A general model that may bound or prove an instance on which the prover fails."""
    MODEL = auto()

    @property
    def leads(self) -> bool:
        """Such workers start first, and take most of the cores from the models."""
        return self in (Role.SEARCH, Role.PROVER)


class Threads(Enum):
    ONE = auto()
    FIXED = auto()
    """It can use spare cores, if it is told their number at the start."""
    ELASTIC = auto()
    """It follows `link.cores()` as it runs."""


@dataclass(frozen=True)
class Profile:
    """All that the race knows of a worker. It is left out where the instance has other features."""

    role: Role = Role.MODEL
    threads: Threads = Threads.ONE
    features: Features = frozenset()
    needs_matrix: bool = True
    """If so, it is also left out where the instance has only `points`."""
    repeatable: bool = False
    """Whether its plans follow from the seed alone. If all do, so do the second stage's."""
    strong_with: Features = frozenset()
    """With any of these features, it is a `STRONG_MODEL`."""

    def role_on(self, instance: Instance) -> Role:
        return Role.STRONG_MODEL if instance.features & self.strong_with else self.role

    def unfit_for(self, instance: Instance) -> str | None:
        """Why the worker is left out, if it is."""
        no_matrix = lacking_matrix("it", instance) if self.needs_matrix else None
        return no_matrix or lacking("it", instance.features, self.features)


@dataclass(frozen=True)
class Spec:
    """A worker's recipe. `name` is the text that the user typed; `options` has its defaults."""

    name: str
    approach: str
    entry: str
    """Where the worker's function lives, as `module:function`."""
    engine: str
    options: Mapping[str, str] = field(default_factory=dict)
    profile: Profile = Profile()


@dataclass(frozen=True)
class Bounds:
    """The race's state at one moment. No plan is shorter than `lower`."""

    plan: Plan | None
    lower: int
    ceiling: int = NO_LIMIT
    """The limit while there is no plan. Refuting it proves that there is none."""
    then: str = "total"
    """What decides between two plans with the same longest tour: see `Plan.rank`."""

    @classmethod
    def at_start(cls, instance: Instance) -> "Bounds":
        """The ceiling lies below a closed road's length, so that no search need know of those."""
        plain = not (instance.has_closed_roads or instance.features)
        is_known = instance.features <= TIMED  # else a tour may outlast the ceiling
        return cls(None, 0, instance.ceiling if is_known and not plain else NO_LIMIT)

    def above(self, limit: int) -> int:
        """The lower bound that follows from refuting `limit`."""
        return NO_LIMIT + 1 if limit >= self.ceiling else int(limit) + 1

    @property
    def limit(self) -> int:
        """The longest tour that a strictly better plan may have."""
        return self.ceiling if self.plan is None else self.plan.objective - 1

    @property
    def closed(self) -> bool:
        return self.lower > self.limit


class Link(Protocol):
    """A worker's only line to the race. Any of the worker's threads may use it."""

    instance: Instance
    seed: int
    threads: int
    """The most threads that the worker may keep busy."""
    memory: int
    """The bytes that the worker's models and caches may take."""
    moves: int
    """How many of the worker's own claims have moved a bound."""

    def bounds(self) -> Bounds:
        """The current bounds, the worker's own claims included. Takes microseconds."""

    def seconds_left(self) -> float:
        """Wall time until the race ends. It runs on while the worker is suspended."""

    def cores(self) -> int:
        """The cores granted just now to a worker whose threads are `ELASTIC`."""

    def offer(self, tours: Tours) -> None:
        """Claim a plan. Raises `PlanError` if it is none; one that is no better is dropped."""

    def refute(self, limit: int) -> None:
        """Claim, on a complete proof only, that no plan keeps every tour within `limit`."""

    def using(self, method: str, engine: str = "") -> None:
        """Say how the claims from now on are made, and on which engine if not the spec's."""

    def share(self, tours: Tours) -> None:
        """Show tours that others may find a use for. They need not be a plan."""

    def seen(self) -> list[tuple[int, ...]]:
        """Tours that were offered or shared since the last call. They are not checked."""

    def doing(self, activity: str) -> None:
        """Say in a few words what the worker is doing now."""

    def note(self, text: str) -> None:
        """Leave a remark in the result, such as why a model was not built."""

    def expect_proof(self, seconds: float) -> None:
        """Estimate the CPU time that a proof still needs; the scheduler favours who can finish."""


def is_open(link: Link) -> bool:
    """Whether the race still has both time and a gap."""
    return link.seconds_left() > 0 and not link.bounds().closed


def offer_if_plan(link: Link, tours: Tours) -> None:
    """Offer tours that were made with no regard to closed roads."""
    with suppress(PlanError):
        link.offer(tours)


class Declined(Exception):
    """Raised by a worker that cannot take part, as when its model would not fit. Says why."""


def lacking_matrix(what: str, instance: Instance) -> str | None:
    """The reason to give where `what` needs a matrix, and the instance has none."""
    if instance.points is None:
        return None
    return f"{what} needs a full matrix, which is not built for more than {MAX_ITEMS:,} items"


Worker = Callable[[Link, Spec], None]
"""Runs in a process of its own until the gap closes, time is up or it has no more to give.

The process, with all that it has started, may be suspended or killed at any moment.
"""
