"""Rounds of annealing, on as many threads as the race grants cores.

Rounds grow longer, so that a good plan comes early and a better one late, and the last ones are
fitted to the time left. Each starts from the race's best plan, which is how the threads exchange
theirs. They come in pairs: a long one reheats that plan, and a short one intensifies or squeezes.
"""

import math
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from portfolio.approaches.contract import Link, Spec, is_open
from portfolio.approaches.lns.params import (
    FREEZE,
    INTENSIFY,
    LANES,
    REHEAT,
    RELOADING,
    ROUNDS,
    SQUEEZE,
    Range,
)
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.fleet import Feature
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, length_of


def run(link: Link, spec: Spec) -> None:
    if not link.instance.able.any(axis=0).all():
        return  # there is no plan to find
    lanes = min(link.threads, LANES.most)
    with ThreadPoolExecutor(lanes) as pool:
        for _ in pool.map(lambda lane: _Lane(link, lane).run(), range(lanes)):
            pass


def _worst_fit(instance: Instance) -> list[list[int]]:
    """Tours to start from where there is no plan: the largest item to the roomiest able courier."""
    tours: list[list[int]] = [[] for _ in range(instance.couriers)]
    sizes, room = instance.demands[:, 0], instance.limits[:, 0].astype(float)
    for item in (-sizes).argsort().tolist():
        courier = np.where(instance.able[:, item], room, -np.inf).argmax()
        tours[courier].append(item)
        room[courier] -= sizes[item]
    return tours


def _is_tight(instance: Instance) -> bool:
    """A courier that reloads has every reason to leave full."""
    room = np.sum([kind.capacity for kind in instance.fleet], axis=0)
    filled = instance.cargo.sizes.sum(axis=0) > REHEAT.tight_fill * room
    if Feature.STOPS in instance.features:
        filled |= instance.demands[:, -1].sum() > REHEAT.tight_fill * instance.limits[:, -1].sum()
    return bool(filled.any()) or Feature.RELOADS in instance.features


class _Lane:
    """One thread's search. Lane `k` runs while the worker has more than `k` cores."""

    def __init__(self, link: Link, lane: int) -> None:
        self.link, self.lane = link, lane
        self.random = random.Random(f"{link.seed} {lane}")
        self.tight = _is_tight(link.instance)
        self.polisher = Polisher(link.instance)
        self.offered_at = self.shared_at = 0.0
        self.fruitless = 0  # pairs of rounds since this lane's last better plan

    @property
    def stalled(self) -> bool:
        return self.fruitless > ROUNDS.patience

    def run(self) -> None:
        if not self._turn():
            return
        instance = self.link.instance
        annealer = Annealer(instance, self.random.getrandbits(63))
        batches, pace = float(ROUNDS.first), 0.0
        divisor = ROUNDS.tight_cubed_items_per_batch if self.tight else ROUNDS.cubed_items_per_batch
        longest = ROUNDS.first + instance.items**3 / divisor
        last = self._best()
        while self._turn():
            left = self.link.seconds_left()
            if pace * batches * ROUNDS.growth > left:
                batches = math.inf
            # Even a hot round may fall back into the best plan's basin.
            wander = self.stalled and self.random.random() < ROUNDS.restart_from_last
            start = last if wander else self._best()
            self._reheat(annealer, start, batches, left / (1 + ROUNDS.short_share / 2))
            last = annealer.current()
            second = self._squeeze if self._should_squeeze(annealer.leg) else self._intensify
            second(annealer, batches * ROUNDS.short_share)
            pace = (left - self.link.seconds_left()) / batches
            self.fruitless += 1
            batches = min(batches * ROUNDS.growth, longest * self._draw(ROUNDS.longest))

    def _best(self) -> Tours:
        plan = self.link.bounds().plan
        return plan.tours if plan else _worst_fit(self.link.instance)

    def _draw(self, between: Range) -> float:
        return math.exp(self.random.uniform(*map(math.log, between)))

    def _reheat(self, annealer: Annealer, start: Tours, batches: float, seconds: float) -> None:
        draw, couriers = self._draw, self.link.instance.couriers
        temperature = draw(REHEAT.tight_temperature if self.tight else REHEAT.temperature)
        slack = draw(REHEAT.tight_slack if self.tight else REHEAT.slack)
        overloads = max(couriers * draw(REHEAT.overloaded_share), REHEAT.least_overloads)
        first = Stage(temperature, slack * min(REHEAT.fleet / couriers, 1), overloads)
        annealer.start_from(start, base_weight=draw(REHEAT.base_weight))
        last = self._frozen(annealer.leg)
        if annealer.needs_no_overload:
            first = Stage(draw(RELOADING.temperature), draw(RELOADING.slack))
            last = Stage(RELOADING.last_temperature, RELOADING.last_slack)
        self._cool(annealer, first, last, batches, seconds)

    def _intensify(self, annealer: Annealer, batches: float) -> None:
        draw = self._draw
        first = Stage(draw(INTENSIFY.temperature), draw(INTENSIFY.slack), draw(INTENSIFY.overloads))
        annealer.start_from(self._best(), base_weight=draw(REHEAT.base_weight))
        self._cool(annealer, first, self._frozen(annealer.leg), batches, math.inf)

    def _should_squeeze(self, leg: float) -> bool:
        bounds = self.link.bounds()
        odds = SQUEEZE.odds_when_stalled if self.stalled else 0
        if bounds.limit - bounds.lower < leg:
            odds = SQUEEZE.odds_near_the_bound
        return bounds.plan is not None and self.random.random() < odds

    def _squeeze(self, annealer: Annealer, batches: float) -> None:
        """Make the last unit too dear to keep, so that couriers are overloaded to be rid of it."""
        draw = self._draw
        slack = annealer.leg**-2 / draw(SQUEEZE.stiffness)
        annealer.start_from(self._best(), base_weight=draw(SQUEEZE.base_weight))
        annealer.aim_at(self.link.bounds().limit)
        first = Stage(draw(SQUEEZE.temperature), slack, draw(SQUEEZE.overloads))
        self._cool(annealer, first, Stage(SQUEEZE.last_temperature, slack, 1), batches, math.inf)

    def _frozen(self, leg: float) -> Stage:
        """Cold enough to tell apart the lengths that are still open, however close they lie."""
        bounds = self.link.bounds()
        scale = min(max(bounds.limit + 1 - bounds.lower, 1) / leg, 1) ** self.random.random()
        return Stage(scale * self._draw(FREEZE.temperature), scale * self._draw(FREEZE.slack))

    def _cool(
        self, annealer: Annealer, first: Stage, last: Stage, batches: float, seconds: float
    ) -> None:
        """One round, of so many batches, or of so many seconds if that is sooner."""
        if annealer.needs_no_overload:
            first, last = (replace(each, overloads=RELOADING.overloads) for each in (first, last))
        began, seconds = time.monotonic(), min(seconds, self.link.seconds_left()) + 1e-9
        step = int(min(max(batches / ROUNDS.least_slices, 1), ROUNDS.slice))
        done, progress = 0, 0.0
        while progress < 1 and self._turn():
            if self.lane == 0:
                self.link.doing(f"annealing, {progress:.0%} cooled")
            annealer.run(step, first.towards(last, progress))
            done += step
            spent = time.monotonic() - began + LANES.margin_seconds
            progress = max(done / batches, spent / seconds)
            self._offer(annealer, patient=progress < 1)
            if progress > LANES.shared_from:
                self._share(annealer)
        self._polish_longest()

    def _polish_longest(self) -> None:
        """A record may have been set while it was hot, and the second stage leaves this tour be."""
        while (plan := self.link.bounds().plan) and is_open(self.link):
            tours, longest = list(plan.tours), plan.longest
            tours[longest] = tuple(self.polisher.tour(longest, tours[longest]))
            if length_of(self.link.instance, longest, tours[longest]) == plan.objective:
                return
            self.link.offer(tours)

    def _offer(self, annealer: Annealer, patient: bool) -> None:
        """Pass on a better plan. If `patient`, not too soon after the last."""
        record, bounds = annealer.record, self.link.bounds()
        if record is None or record > bounds.limit:
            return
        pause = self.link.instance.items * LANES.offer_seconds_per_item
        if time.monotonic() > self.offered_at + pause or not patient or record <= bounds.lower:
            self.link.offer(annealer.best())
            self.offered_at, self.fruitless = time.monotonic(), 0

    def _share(self, annealer: Annealer) -> None:
        """Others may make a better plan of the tours that the search passes through."""
        if (
            time.monotonic()
            > self.shared_at + self.link.instance.items * LANES.share_seconds_per_item
        ):
            self.link.share(annealer.current())
            self.shared_at = time.monotonic()

    def _turn(self) -> bool:
        """Wait for a core. False once the race is over."""
        while is_open(self.link):
            if self.lane < max(self.link.cores(), 1):
                return True
            time.sleep(LANES.idle_seconds)
        return False
