"""The search's tuning. Each round draws from a `Range`, evenly in the logarithm.

Temperatures and slacks are in typical legs: see `Stage`.
"""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class RoundParams:
    """How long epochs are, in batches of moves."""

    first: int = 25
    growth: tuple[float, float] = (2.5, 4)
    """On up to `large_items`, and on more, where a short epoch leaves little to build on."""
    large_items: int = 1000
    cubed_items_per_batch: tuple[int, int] = (13_000, 3_200)
    """Epochs stop growing at the cube of the items over this: many then do better than one.

    The second is for tight capacities.
    """
    longest: Range = (0.3, 3)
    """Times that length."""
    spread_power: float = 1.5
    """Among clusters luck counts for more: that length is divided by the spread to this power."""
    pressed_items: int = 600
    """On up to so many items, an epoch may be one of pressing, once epochs have stopped growing."""
    press_odds: tuple[float, float] = (0.75, 0.45)
    """Where tours are too short to breed, and where they are not."""
    press_batches: Range = (4, 25)
    """For each item."""
    most_pressed: float = 0.5
    """Of the batches so far."""
    least_freedom: float = 0.33
    """With less, times the root of the spread, far tours decide: the second round presses."""
    pressed_shares: tuple[float, float] = (0.38, 0.08)
    """Of such an epoch: with no freedom, and with that much."""
    short_share: float = 0.2
    """Of an epoch, for a second round that intensifies or squeezes."""
    patience: int = 3
    """The epochs without a better plan after which the search counts as stalled."""
    restart_from_last: float = 0.6
    """The chance that a stalled search goes on from its own last tours, and not the best plan."""
    stuck: int = 15
    """After so many, it presses hard from its own last tours, with the next chance."""
    hard_odds: float = 0.8
    hard_batches: Range = (3, 6)
    """For each item."""
    slice: int = 10
    """The most batches between two looks at the race."""
    least_slices: int = 20
    """The steps in which even a short round cools."""


@dataclass(frozen=True)
class RepackParams:
    """Where couriers are nearly full, repacking follows each epoch while it gains faster."""

    shares: tuple[float, float] = (1 / 64, 4)
    """Of the epoch's work, for a trial. It halves when the epoch gains faster, and else doubles."""
    first_batches: float = 2
    """For each item: the least work on a first plan before annealing has a turn."""
    ambition: Range = (0.003, 0.03)
    """The share by which it aims below the best plan."""


@dataclass(frozen=True)
class ReheatParams:
    """The first round of an epoch, which is hot enough to leave the best plan far behind."""

    temperature: Range = (0.7, 1.3)
    slack: Range = (10, 35)
    tight_fill: float = 0.85
    """The share of the capacity filled, from which tours need more heat to trade items."""
    tight_temperature: Range = (1.2, 2.2)
    tight_slack: Range = (5, 12)
    stiff_freedom: float = 0.2
    """With less, every other epoch on a large instance is hotter, with little slack.

    That can send one more courier to a far region, which loose tours never need.
    """
    stiff_heat: Range = (2, 7)
    """Times the usual temperature."""
    stiff_slack: float = 2.5
    """Times the temperature."""
    long_leg_share: float = 0.7
    """Among clusters, rounds are up to as hot as this share of a leg between two of them."""
    fleet: int = 20
    """Couriers, beyond which the slack shrinks in proportion."""
    overloaded_share: Range = (0.1, 0.5)
    least_overloads: float = 0.5
    base_weight: Range = (0.005, 0.04)
    """What a unit of length costs a short tour, against about 1 for the longest."""


@dataclass(frozen=True)
class SweepParams:
    """A round before the first epoch, on a large instance where far items decide."""

    least_couriers: int = 25
    """Fewer find their wedges by annealing, and among clusters better ones."""
    most_freedom: float = 0.4
    """Of the starting plan."""
    batches: float = 0.12
    """For each item."""
    most_share: float = 0.3
    """Of the time."""
    temperature: float = 0.4
    slack: float = 3
    chains: float = 0.3
    kept_below_effort: float = 1
    """With fewer batches for each item, a hot epoch cannot rebuild what it melts."""
    reheat: Range = (1, 2)
    """Such an epoch starts at so many times the temperature."""


@dataclass(frozen=True)
class IntensifyParams:
    """A second round, which stays near the best plan."""

    temperature: Range = (0.12, 0.45)
    slack: Range = (0.5, 6)
    overloads: Range = (0.5, 1.5)


@dataclass(frozen=True)
class SqueezeParams:
    """A second round as Nagata and Bräysy's squeeze: first the limit, then the capacities."""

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
class PressParams:
    """A round in which each tour has a pressure of its own. These values are for a whole epoch."""

    ambition: Range = (0.02, 0.25)
    """How far below the best plan it aims."""
    temperature: Range = (0.12, 0.5)
    slack: Range = (0.05, 0.7)
    """How far below the aim length begins to cost."""
    straight_odds: float = 0.4
    """The chance that length above the aim costs in a straight line, and not by its square."""
    rate: Range = (0.02, 0.3)
    too_long: Range = (0.1, 0.65)
    cooling: tuple[float, float] = (0.6, 0.35)
    """The last temperature and the last share of tours too long, against the first."""
    chains: float = 0.25
    """Of the usual number."""


@dataclass(frozen=True)
class BreedParams:
    """A second round for long tours. For freedom, see `Shape`."""

    least_tour_items: tuple[int, int] = (25, 100)
    """With room to spare, and with tight capacities."""
    least_effort: float = 0.4
    """In batches for each item."""
    odds_when_stalled: float = 0.5
    share: float = 1.15
    """Of the epoch, times the freedom, and at most the next."""
    most_share: float = 0.9
    members: float = 30
    """Times the root of the effort."""
    founding_share: float = 0.28
    """Of the round, for making the members."""
    founding_chains: float = 0.35
    founding_cost: float = 0.8
    """Of a batch with so few chains."""
    heat: tuple[float, float] = (0.5, 4)
    """A part that is fixed, and one that is multiplied by the freedom."""
    quenched: float = 0.45
    """The temperature at which a copy becomes a member. Variety counts for more than length."""
    slack: float = 25
    slack_power: float = 5
    """The slack is `slack` tours, times the freedom to this power."""
    least_slack: float = 15
    """Times the heat."""
    last_slack: float = 0.03
    """Times the first."""
    temperatures: tuple[float, float] = (0.2, 0.006)
    """The first and the last."""
    pairing_cost: tuple[float, float] = (0.1, 3e-4)
    """In batches: a part that is fixed, and one for each item."""
    balancing_share: float = 0.1
    balancing_temperature: float = 0.1


@dataclass(frozen=True)
class FreezeParams:
    """Where rounds end. Both shrink further where the gap is less than a typical leg."""

    temperature: Range = (0.012, 0.03)
    slack: Range = (0.02, 0.2)
    large_factor: float = 2
    """On a large instance, where time is short, an epoch's first round ends so much warmer."""


@dataclass(frozen=True)
class ReloadParams:
    """Where every item can open a new trip, overload only wastes moves."""

    temperature: Range = (0.6, 1.1)
    slack: Range = (3, 8)
    last_temperature: float = 0.08
    """Of the first round of an epoch. The second one freezes."""
    last_slack: float = 0.15
    overloads: float = 0.03


@dataclass(frozen=True)
class ThreadParams:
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
SQUEEZE, FREEZE, THREADS = SqueezeParams(), FreezeParams(), ThreadParams()
RELOADING, PRESS, BREED, SWEEP = ReloadParams(), PressParams(), BreedParams(), SweepParams()
PRESS_FAR_TOURS = PressParams(
    temperature=(0.12, 0.22),
    slack=(1.5, 4),
    straight_odds=0,
    rate=(0.07, 0.14),
    too_long=(0.05, 0.12),
    chains=0.5,
)
"""As a second round."""
PRESS_HARD = PressParams(
    ambition=(0.2, 0.4),
    temperature=(0.12, 0.18),
    slack=(0.15, 0.3),
    straight_odds=0,
    rate=(0.6, 1.4),
    too_long=(0.3, 0.45),
    cooling=(0.5, 0.5),
)
"""Pressures that swing so fast shake the tours out of any basin, even in the cold."""
REPACK = RepackParams()
