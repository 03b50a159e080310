"""A link with no race behind it, to run one worker in this process."""

import time
from collections import deque
from dataclasses import replace
from typing import Any

from portfolio.approaches.contract import Bounds
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_offer

_MOST_SEEN = 1000


class LocalLink:
    """Keeps the worker's own claims. The race's link builds on it."""

    def __init__(
        self,
        instance: Instance,
        seconds: float = 60,
        plan: Plan | None = None,
        lower: int = 0,
        seed: int = 0,
        **bounds: Any,
    ) -> None:
        """`bounds` are further fields of `Bounds` to start with."""
        self.instance, self.seed = instance, seed
        self.threads, self.memory, self.moves = 1, 1500 << 20, 0
        self.notes: list[str] = []
        self.activity = ""
        self.means = "", ""
        """The method and the engine, as `using` last had them."""
        self._seen: deque[tuple[int, ...]] = deque(maxlen=_MOST_SEEN)
        self._deadline = time.monotonic() + seconds
        self._bounds = replace(Bounds.at_start(instance), plan=plan, lower=lower, **bounds)

    def bounds(self) -> Bounds:
        return self._bounds

    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def cores(self) -> int:
        return self.threads

    def offer(self, tours: Tours) -> None:
        plan = check_offer(self.instance, tours)
        if plan.beats(self._bounds.plan, self._bounds.then):
            self.moves += plan.objective <= self._bounds.limit
            self._bounds = replace(self._bounds, plan=plan)
            self.share(plan.tours)

    def share(self, tours: Tours) -> None:
        self._seen.extend(map(tuple, tours))

    def seen(self) -> list[tuple[int, ...]]:
        return [self._seen.popleft() for _ in range(len(self._seen))]

    def refute(self, limit: int) -> None:
        if limit >= self._bounds.lower:
            self.moves += 1
            self._bounds = replace(self._bounds, lower=self._bounds.above(limit))

    def using(self, method: str, engine: str = "") -> None:
        self.means = method, engine

    def doing(self, activity: str) -> None:
        self.activity = activity

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def expect_proof(self, seconds: float) -> None:
        """With no rival for the cores, the estimate changes nothing."""
