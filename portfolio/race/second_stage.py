"""The second stage as the coordinator sees it: its worker, and the time kept back for it."""

from dataclasses import dataclass

from portfolio.approaches.contract import Bounds, Profile, Role, Spec
from portfolio.problem.features import TIMED

SECOND_STAGE_ENTRY = "portfolio.approaches.second_stage:run"


@dataclass(frozen=True)
class Reserve:
    """Each pair is a share of the time limit, and the most seconds."""

    for_polishing: tuple[float, float] = (0.01, 1.5)
    for_starting: tuple[float, float] = (0.1, 0.06)
    """What its process takes to start, which a short limit must leave too."""
    for_searching: tuple[float, float] = (0.08, 8)
    even: float = 0.9
    """Tours are balanced already if the shortest is at least this share of the longest."""
    spare: float = 0.1
    """For further gains the stage may take this share of the time that the race took."""
    grace: float = 0.5
    """The seconds past the limit for which a busy machine's polished tours are waited for."""

    def least(self, time_limit: float) -> float:
        return max(_part(time_limit, *self.for_polishing), _part(time_limit, *self.for_starting))

    def wanted(self, time_limit: float, bounds: Bounds) -> float:
        """The seconds at which a race that is still open gives way."""
        plan = bounds.plan
        if plan is None or len(plan.tours) == 1:
            return 0
        if bounds.then == "balance" and min(plan.lengths) >= self.even * plan.objective:
            return 0
        return _part(time_limit, *self.for_searching)


def _part(seconds: float, share: float, most: float) -> float:
    return min(seconds * share, most)


RESERVE = Reserve()


def second_stage_spec(race_seconds: float) -> Spec:
    return Spec(
        name="second stage",
        approach="second stage",
        entry=SECOND_STAGE_ENTRY,
        engine="numba",
        options={"seconds": str(race_seconds * RESERVE.spare)},
        profile=Profile(Role.SEARCH, features=TIMED, needs_matrix=False),
    )
