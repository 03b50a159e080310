"""One thread of the search: its share of the time, and its dealings with the race."""

import math
import random
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np

from portfolio.approaches.contract import Link, is_open
from portfolio.approaches.lns.clocks import Clock
from portfolio.approaches.lns.params import EPOCHS, THREADS, Range
from portfolio.kernels.bounds.ng_routes import MOST_ITEMS
from portfolio.kernels.search.annealer import Annealer
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, length_of


@dataclass(frozen=True)
class Budget:
    """So many batches of moves, or so many seconds if that is sooner."""

    batches: float
    seconds: float = math.inf

    def __mul__(self, share: float) -> "Budget":
        return Budget(self.batches * share, self.seconds * share)


class Searcher(Protocol):
    @property
    def record(self) -> int | None: ...

    def best(self) -> Tours: ...

    def current(self) -> Tours: ...


AnySearcher = TypeVar("AnySearcher", bound=Searcher)


class Thread(ABC, Generic[AnySearcher]):
    """Thread number `k` runs while the worker has more than `k` cores."""

    def __init__(self, link: Link, number: int, clock: Clock) -> None:
        self.link, self.instance, self.clock = link, link.instance, clock
        self.random = random.Random(f"{link.seed} {number}")
        self.epochs, self.batches = 0, 0.0
        """Done so far."""
        self.gained = 0
        """By how much this thread's plans have shortened the race's."""
        self.number = number
        self._offered_at = self._shared_at = -math.inf

    @abstractmethod
    def _new_annealer(self, seed: int) -> AnySearcher: ...

    @cached_property
    def annealer(self) -> AnySearcher:
        return self._new_annealer(self.random.getrandbits(63))

    def draw(self, between: Range) -> float:
        return math.exp(self.random.uniform(*map(math.log, between)))

    def turn(self) -> bool:
        """Wait for a core. False once the race is over."""
        while is_open(self.link) and self.clock.left() > 0:
            if self.number < max(self.link.cores(), 1):
                return True
            time.sleep(THREADS.idle_seconds)
        return False

    def slices(self, activity: str, budget: Budget, cost: float = 1) -> Iterator[tuple[int, float]]:
        """How many pieces of work to do next, of `cost` batches each, and the share done so far."""
        clock, began, done, progress = self.clock, self.clock.now(), 0.0, 0.0
        seconds = max(min(budget.seconds, clock.left() - clock.margin), 1e-9)
        count = max(int(min(budget.batches / EPOCHS.least_slices, EPOCHS.slice) / cost), 1)
        while progress < 1 and self.turn():
            if self.number == 0:
                self.link.doing(f"{activity}, {progress:.0%} done")
            yield count, progress
            clock.count(count * cost)
            done, self.batches = done + count * cost, self.batches + count * cost
            progress = max(done / budget.batches, (clock.now() - began) / seconds)
            self._offer(patient=progress < 1)

    def share(self) -> None:
        """Others may make a better plan of the tours that the search passes through."""
        items = self.instance.items
        pause = items * THREADS.share_seconds_per_item
        if items < MOST_ITEMS and self.clock.now() > self._shared_at + pause:
            self.link.share(self.annealer.current())
            self._shared_at = self.clock.now()

    def _offer(self, patient: bool) -> None:
        """Pass on a better plan. If `patient`, not too soon after the last."""
        record, bounds = self.annealer.record, self.link.bounds()
        if record is None or record > bounds.limit:
            return
        pause = self.instance.items * THREADS.offer_seconds_per_item
        if self.clock.now() > self._offered_at + pause or not patient or record <= bounds.lower:
            self.link.offer(self.annealer.best())
            self.gained += bounds.limit + 1 - record if bounds.plan else 0
            self._offered_at = self.clock.now()


class SearchThread(Thread[Annealer]):
    """One for an instance whose lengths are sums."""

    def __init__(self, link: Link, number: int, clock: Clock) -> None:
        super().__init__(link, number, clock)
        self.has_swept, self._polisher = False, Polisher(link.instance)
        self._polished: Plan | None = None

    def _new_annealer(self, seed: int) -> Annealer:
        return Annealer(self.instance, seed)

    def best(self) -> Tours:
        plan = self.link.bounds().plan
        return plan.tours if plan else _worst_fit(self.instance)

    def polish_longest(self) -> None:
        """A record may have been set while it was hot, and the second stage leaves this tour be."""
        while (plan := self.link.bounds().plan) and plan != self._polished and is_open(self.link):
            self._polished = plan
            tours, longest = list(plan.tours), plan.longest
            tours[longest] = tuple(self._polisher.tour(longest, tours[longest]))
            if length_of(self.instance, longest, tours[longest]) == plan.objective:
                return
            self.link.offer(tours)


def _worst_fit(instance: Instance) -> list[list[int]]:
    """Tours to start from where there is no plan: the largest item to the roomiest able courier."""
    tours: list[list[int]] = [[] for _ in range(instance.couriers)]
    sizes, room = instance.demands[:, 0], instance.limits[:, 0].astype(float)
    for item in (-sizes).argsort().tolist():
        courier = np.where(instance.able[:, item], room, -np.inf).argmax()
        tours[courier].append(item)
        room[courier] -= sizes[item]
    return tours
