"""The `lns` worker: rounds of annealing, on as many threads as the race grants it cores.

Rounds grow longer, so that a good plan comes early and a better one late, and the last one is
stretched or cut to end with the race. Each starts from the race's best plan, which is how the
threads exchange theirs: a hot round melts it, and a warm one only reworks it.
"""

import math
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from portfolio.approaches.contract import Link, Spec
from portfolio.kernels.annealing import Annealer, Climate
from portfolio.problem.instance import Instance

_FIRST_ROUND = 20  # batches
_GROWTH = 2.0
_SLICE = 10  # batches between two looks at the race
_IDLE_SECONDS = 0.01
_MAX_THREADS = 16


@dataclass(frozen=True)
class Round:
    batches: float
    first: Climate
    last: Climate
    base_weight: float


def run(link: Link, spec: Spec) -> None:
    lanes = min(link.threads, _MAX_THREADS)
    with ThreadPoolExecutor(lanes) as pool:
        for _ in pool.map(lambda lane: _Lane(link, lane).run(), range(lanes)):
            pass


def _spread(instance: Instance) -> list[list[int]]:
    """Tours to start from where there is no plan: the largest item to the roomiest courier."""
    tours: list[list[int]] = [[] for _ in range(instance.couriers)]
    room = instance.capacities.copy()
    for item in (-instance.sizes).argsort().tolist():
        tours[room.argmax()].append(item)
        room[room.argmax()] -= instance.sizes[item]
    return tours


class _Lane:
    """One thread's search. Lane `k` runs while the worker has more than `k` cores."""

    def __init__(self, link: Link, lane: int) -> None:
        self.link, self.lane = link, lane
        self.random = random.Random(f"{link.seed} {lane}")
        self.offered_at = 0.0

    def run(self) -> None:
        if not self._turn():
            return
        instance = self.link.instance
        annealer = Annealer(instance, self.random.getrandbits(63))
        batches, pace = float(_FIRST_ROUND), 0.0
        longest = _FIRST_ROUND + instance.items**2 / 20
        while self._turn():
            plan, left = self.link.bounds().plan, self.link.seconds_left()
            if pace * batches * (1 + _GROWTH) > left:
                batches = math.inf
            settings = self._round(batches)
            annealer.start_from(plan.tours if plan else _spread(instance), settings.base_weight)
            self._anneal(annealer, settings, left)
            pace = (left - self.link.seconds_left()) / batches
            batches = min(batches * _GROWTH, longest * self.random.uniform(0.5, 2))

    def _round(self, batches: float) -> Round:
        def between(low: float, high: float) -> float:
            return math.exp(self.random.uniform(math.log(low), math.log(high)))

        hot = self.random.random() < 0.6
        first = (
            Climate(between(0.6, 1.5), between(10, 40))
            if hot
            else Climate(between(0.15, 0.4), between(1, 10))
        )
        return Round(batches, first, Climate(0.02, between(0.03, 0.2)), between(0.005, 0.04))

    def _anneal(self, annealer: Annealer, settings: Round, left: float) -> None:
        step, done = int(min(max(settings.batches / 20, 1), _SLICE)), 0
        while self._turn():
            progress = max(
                done / settings.batches, 1 - self.link.seconds_left() / left + 0.05 / left
            )
            if done and progress >= 1:
                break
            climate = settings.first.towards(settings.last, min(progress, 1))
            if self.lane == 0:
                self.link.doing(f"annealing, {min(progress, 1):.0%} cooled")
            annealer.run(step, climate, climate)
            done += step
            self._offer(annealer, patient=True)
        self._offer(annealer, patient=False)

    def _offer(self, annealer: Annealer, patient: bool) -> None:
        """Pass on a better plan. In a run of them, only as often as checking them is cheap."""
        record, bounds = annealer.record, self.link.bounds()
        if record is None or record > bounds.limit:
            return
        due = time.monotonic() > self.offered_at + self.link.instance.items * 1e-4
        if due or not patient or record <= bounds.lower:
            self.link.offer(annealer.best())
            self.offered_at = time.monotonic()

    def _turn(self) -> bool:
        """Wait for a core. False once the race is over."""
        while self.link.seconds_left() and not self.link.bounds().closed:
            if self.lane < max(self.link.cores(), 1):
                return True
            time.sleep(_IDLE_SECONDS)
        return False
