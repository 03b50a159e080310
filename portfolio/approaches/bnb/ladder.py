"""Which lower limit to refute next, and how long a proof is likely to take.

The time to refute a limit grows about exponentially with it. Each rung is therefore set to take
a few times as long as the last, and the same growth, carried on, foretells the proof.
"""

import math

_QUICK = 0.01  # seconds below which times are mostly noise
_GROWTH = 2.5
_PATIENCE = 15


class Ladder:
    def __init__(self) -> None:
        self._rungs: list[tuple[int, float]] = []
        self._too_hard: tuple[int, float] | None = None

    def refuted(self, limit: int, seconds: float) -> None:
        self._rungs.append((limit, max(seconds, _QUICK)))

    def next_limit(self, lower: int, top: int) -> int:
        """A limit from `lower` to `top`."""
        step = (top - lower) / 4
        if slope := self._slope():
            step = min(step * 2, math.log(_GROWTH) / slope)
        return lower + int(step)

    def overdue(self, seconds: float) -> bool:
        """Whether a rung has taken so long that a lower one is the better bet."""
        last = self._rungs[-1][1] if self._rungs else _QUICK
        return seconds > max(_PATIENCE * last, 1.5 * self._too_hard[1] if self._too_hard else 0)

    def step_back(self, lower: int, limit: int, seconds: float) -> int:
        self._too_hard = limit, seconds
        return lower + (limit - lower) // 3

    def seconds_to(self, limit: int) -> float:
        """The likely time to refute `limit`. Until a rung has been hard, the guess is none."""
        slope = self._slope()
        if not slope:
            return math.inf if self._too_hard else 0.0
        last, seconds = self._rungs[-1]
        return seconds * math.exp(min(slope * max(limit - last, 0), 100))

    def _slope(self) -> float:
        """The growth of the time's logarithm per unit of limit, over the last rungs."""
        points = self._rungs[-4:]
        if points and self._too_hard and self._too_hard[0] > points[-1][0]:
            points = [
                *points[-1:],
                max(self._too_hard, (self._too_hard[0], points[-1][1] * _GROWTH)),
            ]
        if len(points) < 2 or points[-1][1] <= points[0][1]:
            return 0.0
        (low, quick), (high, slow) = points[0], points[-1]
        return math.log(slow / quick) / max(high - low, 1)
