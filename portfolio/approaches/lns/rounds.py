"""The `lns` worker: rounds of annealing, on as many threads as the race grants it cores.

Rounds grow longer, so that a good plan comes early and a better one late, and the last ones are
fitted to the time left. Each starts from the race's best plan, which is how the threads exchange
theirs. They come in pairs: a hot round melts that plan, and a short one reworks or squeezes it.
"""

import math
import random
import time
from concurrent.futures import ThreadPoolExecutor

from portfolio.approaches.contract import Link, Spec, is_open
from portfolio.kernels.search.annealing import Annealer, Stage
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours

_FIRST_ROUND = 20  # batches
_GROWTH = 2.5
_WARM_SHARE = 0.25  # of the hot round's length
_TIGHT = 0.85  # the share of the capacity filled, from which tours need more heat to trade items
_FLEET = 20  # couriers, beyond which their tours are held closer together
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
        self.tight = link.instance.sizes.sum() > _TIGHT * link.instance.capacities.sum()
        self.offered_at = 0.0
        self.stalled = 0  # pairs of rounds since this lane's last better plan

    def run(self) -> None:
        if not self._turn():
            return
        instance = self.link.instance
        annealer = Annealer(instance, self.random.getrandbits(63))
        batches, pace = float(_FIRST_ROUND), 0.0
        # Past this length, many rounds do better than a long one.
        longest = _FIRST_ROUND + instance.items**3 / (4000 if self.tight else 16000)
        wandered = self._best()
        while self._turn():
            left = self.link.seconds_left()
            if pace * batches * _GROWTH > left:
                batches = math.inf
            # A round may not melt a plan through, so a stalled search also wanders off.
            wander = self.stalled > 3 and self.random.random() < 0.6
            start = wandered if wander else self._best()
            self._melt(annealer, start, batches, left / (1 + _WARM_SHARE / 2))
            wandered = annealer.current()
            rework = self._squeeze if self._should_squeeze(annealer.leg) else self._rework
            rework(annealer, batches * _WARM_SHARE)
            pace, self.stalled = (left - self.link.seconds_left()) / batches, self.stalled + 1
            batches = min(batches * _GROWTH, longest * self._between(0.3, 3))

    def _best(self) -> Tours:
        plan = self.link.bounds().plan
        return plan.tours if plan else _spread(self.link.instance)

    def _between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _melt(self, annealer: Annealer, start: Tours, batches: float, seconds: float) -> None:
        between = self._between
        heat, slack = ((1.2, 2.2), (5, 12)) if self.tight else ((0.7, 1.3), (10, 35))
        couriers = self.link.instance.couriers
        overloads = max(couriers * between(0.1, 0.5), 0.5)
        first = Stage(between(*heat), between(*slack) * min(_FLEET / couriers, 1), overloads)
        annealer.start_from(start, base_weight=between(0.005, 0.04))
        self._cool(annealer, first, self._cold(annealer.leg), batches, seconds)

    def _rework(self, annealer: Annealer, batches: float) -> None:
        between = self._between
        first = Stage(between(0.12, 0.45), between(0.5, 6), between(0.5, 1.5))
        annealer.start_from(self._best(), base_weight=between(0.005, 0.04))
        self._cool(annealer, first, self._cold(annealer.leg), batches, math.inf)

    def _should_squeeze(self, leg: float) -> bool:
        bounds = self.link.bounds()
        odds = 0.6 if bounds.limit - bounds.lower < leg else 0.2 if self.stalled > 3 else 0
        return bounds.plan is not None and self.random.random() < odds

    def _squeeze(self, annealer: Annealer, batches: float) -> None:
        """Make the last unit too dear to keep, so that couriers are overloaded to be rid of it."""
        between = self._between
        slack = annealer.leg**-2 / between(2, 100)
        annealer.start_from(self._best(), base_weight=between(0.02, 0.5))
        annealer.aim_at(self.link.bounds().limit)
        first, last = Stage(between(0.1, 1), slack, between(0.5, 2)), Stage(0.02, slack, 1)
        self._cool(annealer, first, last, batches, math.inf)

    def _cold(self, leg: float) -> Stage:
        """Cold enough to tell apart the lengths that are still open, however close they lie."""
        bounds = self.link.bounds()
        scale = min(max(bounds.limit + 1 - bounds.lower, 1) / leg, 1) ** self.random.random()
        return Stage(scale * self._between(0.012, 0.03), scale * self._between(0.02, 0.2))

    def _cool(
        self, annealer: Annealer, first: Stage, last: Stage, batches: float, seconds: float
    ) -> None:
        """One round, of so many batches, or of so many seconds if that is sooner."""
        began, seconds = time.monotonic(), min(seconds, self.link.seconds_left()) + 1e-9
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
            self.offered_at, self.stalled = time.monotonic(), 0

    def _turn(self) -> bool:
        """Wait for a core. False once the race is over."""
        while is_open(self.link):
            if self.lane < max(self.link.cores(), 1):
                return True
            time.sleep(_IDLE_SECONDS)
        return False
