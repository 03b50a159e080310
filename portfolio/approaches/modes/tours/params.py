"""The tuning of the tours mode. No value here bears on whether a bound is valid."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TourParams:
    first_labels: int = 250_000
    """The paths after which a listing is given up. This and the next double with each round."""
    first_seconds: float = 0.5
    """The work that the engine gets for one choice among tours."""
    depth: float = 0.5
    """More are not tried if the paths had not reached this share of a mean tour's items."""
    retry: float = 0.995
    """Nor is any limit above this share of that one."""
    longest_priced: int = 45
    """Tours are priced where they have at most so many items on average."""
    most_priced_arcs: int = 1_200_000
    """And where the arcs, once for each kind of courier, are at most so many."""
    levels: tuple[int, int] = (150, 3000)
    """The least and the most that the richest tour's prizes are scaled to."""
    noise: float = 8
    """Rounding the prizes is taken to add so many units to the richest tour."""
    first_box: float = 0.1
    """A step moves a price from the best so far by this share of its mean with the average."""
    box: tuple[float, float] = (0.03, 0.3)
    box_change: tuple[float, float] = (0.98, 1.1)
    """After a step that fails, and one that succeeds."""
    first_rise: float = 0.02
    """How far the limit that is priced lies above the bound."""
    last_rise: float = 0.002
    hopeless: float = 0.998
    """A limit is given up once the couriers collect this share of any prices near the best."""
    horizon: float = 0.25
    """Near means within this share, as for the box."""
    added: int = 150
    """The tours that join the linear program at a time."""
    idle_solves: int = 8
    """A tour leaves it after so many solves with room to spare."""
    most_seen: int = 30_000
    """The tours of other plans that are kept, the latest first."""
    most_chosen_from: int = 4_000


PARAMS = TourParams()
