"""The search's tuning. Each round draws from a `Range`, evenly in the logarithm.

Temperatures and slacks are in typical legs: see `Stage`.
"""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class EpochParams:
    """How long epochs are, in batches of moves."""

    first: int = 25
    growth: tuple[float, float] = (2.5, 4)
    """On up to `large_items`, and on more, where a short epoch leaves little to build on."""
    large_items: int = 1000
    cubed_items_per_batch: tuple[int, int] = (13_000, 3_200)
    """Epochs stop growing after the cube of the items over this: many then do better than one.

    The second is for tight capacities.
    """
    spread_power: float = 1.5
    """Among clusters luck counts for more: that length is divided by the spread to this power."""
    cooler_share: float = 0.2
    """Of an epoch, for a second round that does not breed."""
    slice: int = 10
    """The most batches between two looks at the race."""
    least_slices: int = 20
    """The steps in which even a short round cools."""


@dataclass(frozen=True)
class RestartParams:
    """Epochs from the members of the pool, once epochs have stopped growing."""

    shortest: float = 0.03
    """Against the length at which they stopped."""
    least_effort: tuple[float, float] = (0.15, 1)
    """In batches for each item: with room to spare, and with tight capacities."""
    tail: float = 2.2
    """The index of Pareto's distribution, which says how many times longer one is."""
    heat: Range = (0.5, 1.1)
    slack: Range = (0.1, 1)
    """Both against the usual. Stiff tours lead to other basins than loose ones."""
    last: tuple[float, float] = (0.12, 0.4)
    """The temperature and the slack at which the cooler round takes over."""
    visiting: tuple[float, float] = (0.35, 0.7)
    """The share of the work for cooler rounds on the members: usually, and in a packed fleet."""
    visit_length: tuple[float, float] = (0.5, 6)
    """Of a member's first, against a restart. Likewise."""


@dataclass(frozen=True)
class PoolParams:
    sizes: tuple[int, int] = (60, 10)
    """The second is for a packed fleet, whose basins take long to search."""
    apart: float = 0.16
    """Of the pairs of items that a plan keeps together, an unlike one parts this share."""
    first_rank: float = 0.1
    """A member's work goes by one over its rank, counted from this share of the size."""
    deepening: float = 0.35
    """Its visits grow with its work so far, to this power."""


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
    reloading_overloads: float = 0.03
    """In every round, where each item can open a new trip: overload then only wastes moves."""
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
class SqueezeParams:
    """A cooler round as Nagata and Bräysy's squeeze: first the limit, then the capacities."""

    odds: float = 0.6
    """Its chance where the gap is less than a typical leg."""
    stiffness: Range = (2, 100)
    """What the last unit of length costs, in halves of a typical leg."""
    temperature: Range = (0.1, 1)
    last_temperature: float = 0.02
    overloads: Range = (0.5, 2)
    base_weight: Range = (0.02, 0.5)


@dataclass(frozen=True)
class PenaltyParams:
    """A cooler round, in which each tour's excess length has a penalty that adapts."""

    ambition: Range = (0.03, 0.2)
    """How far below the best plan it aims."""
    temperature: Range = (0.1, 0.35)
    last_temperature: float = 0.9
    """Over the root of the items, whose noise must not hide a better plan."""
    slack: Range = (0.006, 0.025)
    """How far below the aim length begins to cost, for each item of a tour."""
    most_slack: float = 3
    rate: Range = (0.08, 0.8)
    too_long: Range = (0.08, 0.35)
    last_too_long: float = 0.45
    """Against the first."""
    overloads: Range = (0.5, 1.5)
    chains: float = 0.3
    """Of the usual number."""


@dataclass(frozen=True)
class BreedParams:
    """A second round for long tours. For freedom, see `Shape`."""

    least_tour_items: tuple[int, int] = (25, 100)
    """With room to spare, and with tight capacities."""
    least_effort: float = 0.4
    """In batches for each item."""
    least_freedom: float = 0.33
    """Times the root of the spread. With less, a few far tours decide."""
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
class TimedParams:
    """The rounds where there is a clock. For the costs, see `Costs`."""

    first: int = 50
    """Batches."""
    growth: float = 2
    longest: float = 0.15
    longest_power: float = 2
    """Rounds stop growing at `longest` times the items to this power."""
    temperature: Range = (0.3, 2.0)
    last_temperature: Range = (0.04, 0.1)
    driving: Range = (0.2, 0.7)
    length: Range = (0.03, 0.3)
    evenness: Range = (0.01, 0.2)
    absence: Range = (15, 40)
    rise: Range = (1.5, 5)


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


EPOCHS, RESTART, POOL, THREADS = EpochParams(), RestartParams(), PoolParams(), ThreadParams()
REHEAT, FREEZE, SWEEP, REPACK = ReheatParams(), FreezeParams(), SweepParams(), RepackParams()
SQUEEZE, BREED, TIMED = SqueezeParams(), BreedParams(), TimedParams()
PENALTIES = (
    PenaltyParams(),
    PenaltyParams(
        temperature=(0.15, 0.5),
        last_temperature=3,
        slack=(0.003, 0.04),
        rate=(0.02, 0.3),
        too_long=(0.1, 0.65),
    ),
)
"""The second is for a packed fleet, whose items take more heat and time to change couriers."""
