"""The tuning of the cutting planes. No value here bears on whether a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CutParams:
    most_items: int = 1000
    root_step: float = 0.006
    """The bisection on limits that cuts alone refute ends within this share of the bound."""
    behind: float = 0.98
    """With less than this share of the race's bound, branching is unlikely to pass it."""
    far_behind: float = 0.85
    """And with less than this, so is a lower limit."""
    doubling_items: int = 100
    near: float = 1.005
    """For these two, see `take_turns`."""
    root_chains: int = 40
    """Chains of sets that a round grows from random items, at the root."""
    last_chains: int = 200
    """Where those have found nothing."""
    node_chains: int = 10
    chains_per_depot_chain: int = 4
    biases: tuple[float, ...] = (0, 0.05, 0.3, 1)
    """How much more a chain likes the farthest item than the nearest, against a whole arc."""
    noises: tuple[float, ...] = (0.01, 0.3)
    """Likewise, the most that chance adds to an item."""
    most_rounded: int = 6
    """The most passages that a rounded length cut refutes. Its bound is weak beyond them."""
    broken: float = 0.02
    """By less than this, in crossings, a cut is not worth its row."""
    parallel: float = 0.9
    """Two cuts of a round have a cosine below this."""
    cuts_per_round: int = 50
    pool: int = 1000
    """The cuts that are kept after they have left the program."""
    enough_from_pool: int = 10
    idle_solves: int = 4
    """A cut leaves after so many solves with room to spare."""
    priced_arcs: int = 100
    """The columns that are added at a time."""
    columns_per_item: int = 4
    root_rounds: int = 8
    """Cutting ends when so many rounds have together closed less than `root_gain` of the gap."""
    root_gain: float = 0.01
    node_rounds: int = 1
    node_gain: float = 0.25
    probed: int = 6
    """The arcs that strong branching tries at a node, for so many iterations each."""
    probe_iterations: int = 20
    reliable: int = 2
    """After so many probes an arc's gains are taken from its record."""


PARAMS = CutParams()
