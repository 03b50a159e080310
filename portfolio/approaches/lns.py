"""The `lns` worker: rounds of annealing, on as many threads as the race grants it cores.

Rounds grow longer, so that a good plan comes early and a better one late, and the last ones are
fitted to the time left. Each starts from the race's best plan, which is how the threads exchange
theirs. They come in pairs: a hot round melts that plan, and a short warm one only reworks it.
"""

import math
import random
import time
from concurrent.futures import ThreadPoolExecutor

from portfolio.approaches.contract import Link, Spec
from portfolio.kernels.annealing import Annealer, Climate
from portfolio.problem.instance import Instance

_FIRST_ROUND = 20  # batches
_GROWTH = 2.5
_WARM_SHARE = 0.25  # of the hot round's length
_TIGHT = 0.85  # the share of the capacity filled, from which tours need more heat to trade items
_SLICE = 10  # batches between two looks at the race
_IDLE_SECONDS = 0.01
_MARGIN = 0.05  # seconds kept back to hand in the last plan
_MAX_THREADS = 16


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
        # Past this length, several rounds do better than one.
        longest = _FIRST_ROUND + instance.items**2 / 20
        while self._turn():
            left = self.link.seconds_left()
            if pace * batches * _GROWTH > left:
                batches = math.inf
            self._round(annealer, self._hot(), batches, left / (1 + _WARM_SHARE / 2))
            self._round(annealer, self._warm(), batches * _WARM_SHARE, self.link.seconds_left())
            pace = (left - self.link.seconds_left()) / batches
            batches = min(batches * _GROWTH, longest * self._between(0.5, 2))

    def _between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _hot(self) -> Climate:
        instance = self.link.instance
        overloads = max(instance.couriers * self._between(0.1, 0.5), 0.5)
        if instance.sizes.sum() > _TIGHT * instance.capacities.sum():
            return Climate(self._between(1.2, 2.2), self._between(5, 12), overloads)
        return Climate(self._between(0.7, 1.3), self._between(10, 35), overloads)

    def _warm(self) -> Climate:
        return Climate(self._between(0.12, 0.45), self._between(0.5, 6), self._between(0.5, 1.5))

    def _round(self, annealer: Annealer, first: Climate, batches: float, seconds: float) -> None:
        """Cool down over so many batches, or over so many seconds if that is sooner."""
        plan, began = self.link.bounds().plan, time.monotonic()
        start = plan.tours if plan else _spread(self.link.instance)
        annealer.start_from(start, base_weight=self._between(0.005, 0.04))
        last = Climate(self._between(0.012, 0.03), self._between(0.03, 0.2))
        step, done, progress = int(min(max(batches / 20, 1), _SLICE)), 0, 0.0
        while progress < 1 and self._turn():
            if self.lane == 0:
                self.link.doing(f"annealing, {progress:.0%} cooled")
            annealer.run(step, first.towards(last, progress))
            done += step
            progress = max(done / batches, (time.monotonic() - began + _MARGIN) / seconds)
            self._offer(annealer, patient=progress < 1)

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
