"""The search's tuning. A pair is a range from which each round draws, evenly in the logarithm.

Temperatures and slacks are in typical legs: see `Stage`.
"""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class RoundParams:
    """How long rounds are, in batches of moves."""

    first: int = 20
    growth: float = 2.5
    cubed_items_per_batch: int = 16_000
    """Rounds stop growing at the cube of the items over this: many then do better than one."""
    tight_cubed_items_per_batch: int = 4_000
    longest: Range = (0.3, 3)
    """Times that length."""
    short_share: float = 0.25
    """The second round of a pair, against the first."""
    patience: int = 3
    """The pairs of rounds without a better plan after which the search counts as stalled."""
    restart_from_last: float = 0.6
    """The chance that a stalled search goes on from its own last tours, and not the best plan."""
    slice: int = 10
    """The most batches between two looks at the race."""
    least_slices: int = 20
    """The steps in which even a short round cools."""


@dataclass(frozen=True)
class ReheatParams:
    """The first round of a pair, which is hot enough to leave the best plan far behind."""

    temperature: Range = (0.7, 1.3)
    slack: Range = (10, 35)
    tight_fill: float = 0.85
    """The share of the capacity filled, from which tours need more heat to trade items."""
    tight_temperature: Range = (1.2, 2.2)
    tight_slack: Range = (5, 12)
    fleet: int = 20
    """Couriers, beyond which the slack shrinks in proportion."""
    overloaded_share: Range = (0.1, 0.5)
    least_overloads: float = 0.5
    base_weight: Range = (0.005, 0.04)
    """What a unit of length costs a short tour, against about 1 for the longest."""


@dataclass(frozen=True)
class IntensifyParams:
    """The second round of a pair, which stays near the best plan."""

    temperature: Range = (0.12, 0.45)
    slack: Range = (0.5, 6)
    overloads: Range = (0.5, 1.5)


@dataclass(frozen=True)
class SqueezeParams:
    """The second round as Nagata and Bräysy's squeeze: first the limit, then the capacities."""

    odds_near_the_bound: float = 0.6
    """Its chance where the gap is less than a typical leg."""
    odds_when_stalled: float = 0.2
    stiffness: Range = (2, 100)
    """What the last unit of length costs, in halves of a typical leg."""
    temperature: Range = (0.1, 1)
    last_temperature: float = 0.02
    overloads: Range = (0.5, 2)
    base_weight: Range = (0.02, 0.5)


@dataclass(frozen=True)
class FreezeParams:
    """Where rounds end. Both shrink further where the gap is less than a typical leg."""

    temperature: Range = (0.012, 0.03)
    slack: Range = (0.02, 0.2)


@dataclass(frozen=True)
class ReloadParams:
    """Where every item can open a new trip, overload only wastes moves."""

    temperature: Range = (0.6, 1.1)
    slack: Range = (3, 8)
    last_temperature: float = 0.08
    """Of the first round of a pair. The second one freezes."""
    last_slack: float = 0.15
    overloads: float = 0.03


@dataclass(frozen=True)
class LaneParams:
    """The threads, and their dealings with the race."""

    most: int = 16
    idle_seconds: float = 0.01
    """Between two looks for a core."""
    margin_seconds: float = 0.05
    """Kept back to hand in the last plan."""
    offer_seconds_per_item: float = 1e-4
    """Between two plans in a run of them, so that checking them stays cheap."""
    shared_from: float = 0.4
    """From this far into a round, the tours are shown to the other workers."""
    share_seconds_per_item: float = 1e-4


ROUNDS, REHEAT, INTENSIFY = RoundParams(), ReheatParams(), IntensifyParams()
SQUEEZE, FREEZE, LANES = SqueezeParams(), FreezeParams(), LaneParams()
RELOADING = ReloadParams()
