"""The second stage's search, in passes of growing effort.

For balance a pass goes down the tours, level by level. The longest are capped at their lengths, and
the annealer and then the prover minimise the longest of the free ones. Capped tours may still trade
items. The higher the level, the more effort it gets.
"""

import math
import random
import time
from collections.abc import Iterator, Mapping
from functools import cached_property

from portfolio.approaches.second_stage.params import PARAMS, Cooling, Task
from portfolio.approaches.second_stage.proving import shorter_plans
from portfolio.kernels.search.annealer import Annealer
from portfolio.kernels.search.polisher import Polisher
from portfolio.problem.bounds import lone_tours
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan, Tours, check_plan, items_of, length_of
from portfolio.problem.subinstance import Part


class Descent:
    """`plan` is the best so far."""

    def __init__(self, instance: Instance, plan: Plan, task: Task) -> None:
        self.plan = plan
        self._instance, self._task, self._then, self._clock = instance, task, task.then, task.clock
        self._annealer, self._random = Annealer(instance, task.seed), random.Random(task.seed)

    def passes(self, polisher: Polisher) -> Iterator[Tours]:
        """The polished plan after each, until one gains little or there is no time to spare."""
        effort = 1.0
        while True:
            before = self.plan.rank(self._then)
            (self._lower_total if self._then != "balance" else self._balance)(effort)
            self._consider(polisher.plan(self.plan.tours))
            yield self.plan.tours
            pairs = zip(before, self.plan.rank(self._then), strict=True)
            gained = any(new < old * (1 - PARAMS.least_gain) for old, new in pairs)
            if not ((gained or effort == 1) and self._clock.has_spare_time()):
                return
            effort *= PARAMS.growth

    def _consider(self, tours: Tours) -> None:
        found = check_plan(self._instance, tours)
        if found.rank(self._then) <= self.plan.rank(self._then):
            self.plan = found

    def _lower_total(self, effort: float) -> None:
        caps = dict.fromkeys(range(self._instance.couriers), self._task.limit)
        self._shorten(caps, PARAMS.total, effort * PARAMS.total_batches)

    def _balance(self, effort: float) -> None:
        first = count = int(self._task.proved)
        while not self._clock.is_up() and any(self.plan.rank("balance")[count:]):
            self._level(count, count - first + 1, effort)
            free = self.plan.rank("balance")[count:]
            even = free[0] - sum(free) / len(free) < self._annealer.leg
            count += math.ceil(len(free) * PARAMS.capped_shares[even])
        caps = dict(enumerate(self.plan.lengths))
        self._shorten(caps, PARAMS.tighten, effort * PARAMS.tighten_batches)

    def _caps(self, count: int) -> dict[int, int]:
        return dict(sorted(enumerate(self.plan.lengths), key=lambda pair: -pair[1])[:count])

    def _free_items(self, tours: Tours, caps: Mapping[int, int]) -> list[int]:
        return [item for k, tour in enumerate(tours) if k not in caps for item in items_of(tour)]

    @cached_property
    def _lone_tours(self) -> Ints:
        return lone_tours(self._instance)

    def _level(self, count: int, level: int, effort: float) -> None:
        """Minimise the longest tour after the `count` longest."""
        batches = effort * PARAMS.level_batches / level**PARAMS.decay
        self._anneal_level(self.plan.tours, self._caps(count), batches * PARAMS.trial_share)
        tours, caps = list(self.plan.tours), self._caps(count)
        free = [courier for courier in range(len(tours)) if courier not in caps]
        one, other = self._random.choice([*caps] or free), self._random.choice(free)
        if one in caps and self._may_take_over(other, one):
            tours[one], tours[other], caps[other] = tours[other], tours[one], caps.pop(one)
            self._anneal_level(tours, caps, batches * PARAMS.trial_share)
        if self._is_open(count):
            self._anneal_level(self.plan.tours, self._caps(count), batches)
        if self._is_open(count):
            self._prove_level(self._caps(count), effort / level**PARAMS.prover_decay)

    def _is_open(self, count: int) -> bool:
        """Whether the longest free tour is more than the way to one far item."""
        items = self._free_items(self.plan.tours, self._caps(count))
        return bool(self.plan.rank("balance")[count] > self._lone_tours[items].max(initial=0))

    def _may_take_over(self, courier: int, capped: int) -> bool:
        """Whether to try the two swapped, which may free a better courier for the other items."""
        instance, tours = self._instance, self.plan.tours
        return bool(
            instance.kind_of[courier] != instance.kind_of[capped]
            and instance.able[courier, items_of(tours[capped])].all()
            and instance.skilled[capped, items_of(tours[courier])].all()
            and (instance.fleet[courier].reload or not instance.fleet[capped].reload)
            and length_of(instance, courier, tours[capped]) <= self.plan.lengths[capped]
        )

    def _anneal_level(self, tours: Tours, caps: Mapping[int, int], batches: float) -> None:
        """`batches` is for each free item."""
        batches = max(batches * len(self._free_items(tours, caps)), PARAMS.least_batches)
        self._annealer.start_from(tours, PARAMS.level_base_weight, caps)
        self._cool(PARAMS.level, batches, self._clock.left() * PARAMS.level_share)

    def _prove_level(self, caps: Mapping[int, int], effort: float) -> None:
        items = self._free_items(self.plan.tours, caps)
        free = [courier for courier in range(self._instance.couriers) if courier not in caps]
        top, slices = self.plan.rank("balance")[len(caps)], int(effort * PARAMS.prover_slices)
        if slices and len(items) <= PARAMS.prover_items:
            part = Part(self._instance, self.plan.tours, free)
            end = time.monotonic() + self._clock.left() * PARAMS.level_share
            for tours in shorter_plans(part.instance, top - 1, slices, end):
                self._consider(part.put_back(tours))

    def _shorten(self, caps: Mapping[int, int], cooling: Cooling, batches: float) -> None:
        """Minimise the total, with a cap on every tour."""
        self._annealer.start_from(self.plan.tours, 1, caps)
        self._cool(cooling, batches * self._instance.items, self._clock.left())

    def _cool(self, cooling: Cooling, batches: float, seconds: float) -> None:
        if seconds <= 0:
            return
        (first, last), began = cooling, time.monotonic()
        step = min(math.ceil(batches / PARAMS.slices), PARAMS.slices)
        count, progress = 0, 0.0
        while progress < 1:
            self._annealer.run(step, first.towards(last, progress))
            count += step
            progress = max(count / batches, (time.monotonic() - began) / seconds)
        if self._annealer.record is not None:
            self._consider(self._annealer.best())
