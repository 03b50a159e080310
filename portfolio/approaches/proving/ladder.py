"""Which lower limit to refute next, and how long a proof is likely to take.

The time to refute a limit grows about exponentially with it. Each rung is therefore set to take
a few times as long as the last, and the same growth, carried on, foretells the proof.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class LadderParams:
    quick: float = 0.01
    """Seconds below which times are mostly noise."""
    growth: float = 2.5
    """Each rung is to take so many times as long as the last."""
    steps: tuple[float, float] = (1 / 4, 1 / 2)
    """Shares of the open range: a step while the growth is unknown, and the most after that."""
    patience: float = 15
    """A rung is given up after so many times the last one's seconds."""
    retry_patience: float = 1.5
    """But not before so many times those of the last one that was given up."""
    back_divisor: int = 3
    """The next try then climbs that much less."""
    fitted_rungs: int = 4


PARAMS = LadderParams()


class Ladder:
    def __init__(self) -> None:
        self._rungs: list[tuple[int, float]] = []
        self._too_hard: tuple[int, float] | None = None

    def refuted(self, limit: int, seconds: float) -> None:
        self._rungs.append((limit, max(seconds, PARAMS.quick)))

    def next_limit(self, lower: int, top: int) -> int:
        """A limit from `lower` to `top`."""
        step, most = ((top - lower) * share for share in PARAMS.steps)
        if slope := self._slope():
            step = min(most, math.log(PARAMS.growth) / slope)
        return lower + int(step)

    def overdue(self, seconds: float) -> bool:
        """Whether a rung has taken so long that a lower one is the better bet."""
        last = self._rungs[-1][1] if self._rungs else PARAMS.quick
        given_up = self._too_hard[1] if self._too_hard else 0
        return seconds > max(PARAMS.patience * last, PARAMS.retry_patience * given_up)

    def step_back(self, lower: int, limit: int, seconds: float) -> int:
        self._too_hard = limit, seconds
        return lower + (limit - lower) // PARAMS.back_divisor

    def seconds_to(self, limit: int) -> float:
        """The likely time to refute `limit`. Until a rung has been hard, the guess is none."""
        slope = self._slope()
        if not slope:
            return math.inf if self._too_hard else 0.0
        last, seconds = self._rungs[-1]
        return seconds * math.exp(min(slope * max(limit - last, 0), 100))

    def _slope(self) -> float:
        """The growth of the time's logarithm per unit of limit, over the last rungs."""
        points = self._rungs[-PARAMS.fitted_rungs :]
        if points and self._too_hard and self._too_hard[0] > points[-1][0]:
            points = [
                *points[-1:],
                max(self._too_hard, (self._too_hard[0], points[-1][1] * PARAMS.growth)),
            ]
        if len(points) < 2 or points[-1][1] <= points[0][1]:
            return 0.0
        (low, quick), (high, slow) = points[0], points[-1]
        return math.log(slow / quick) / max(high - low, 1)
