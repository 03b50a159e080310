"""The second stage on the timed search: where there is a clock, or speeds set the travel apart."""

import math
import time
from collections.abc import Iterator, Mapping

import numpy as np

from portfolio.approaches.second_stage.params import TIMED, Clock, Task
from portfolio.kernels.timed.annealer import Costs, TimedAnnealer
from portfolio.kernels.timed.annealing import LONGEST, TOTAL, TRAVEL
from portfolio.kernels.timed.orderer import Orderer
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, PlanError, Tours, check_offer, items_of
from portfolio.problem.subinstance import Part

_ORDERER_BYTES = 200 << 20


class TimedDescent:
    """`plan` is the best so far."""

    def __init__(self, instance: Instance, plan: Plan, task: Task) -> None:
        self.plan, self._instance, self._task, self._clock = plan, instance, task, task.clock
        self._annealer = TimedAnnealer(instance, task.seed)

    def passes(self) -> Iterator[Tours]:
        """The plan after each, until one gains little or there is no time to spare."""
        effort, then = float(TIMED.batches * self._instance.items), self._task.then
        for number in range(TIMED.most_passes):
            before = self.plan.rank(then)
            if then == "balance":
                self._balance(effort)
            else:
                caps = dict.fromkeys(range(self._instance.couriers), self._task.limit)
                self._cool(caps, TOTAL if then == "total" else TRAVEL, effort, TIMED.last_share)
            if then != "travel":
                self._cool(dict(enumerate(self.plan.lengths)), TRAVEL, effort / 4, 1)
            yield self.plan.tours
            pairs = zip(before, self.plan.rank(then), strict=True)
            gained = any(new < old * (1 - TIMED.least_gain) for old, new in pairs)
            if not ((gained or number == 0) and self._clock.has_spare_time()):
                return
            effort *= TIMED.growth

    def _balance(self, effort: float) -> None:
        """Cap the longest tours, ever more of them, and minimise the longest of the others."""
        count, level = int(self._task.proved), 1
        while not self._clock.is_up() and any(free := self.plan.rank("balance")[count:]):
            ranked = sorted(enumerate(self.plan.lengths), key=lambda pair: -pair[1])
            self._cool(dict(ranked[:count]), LONGEST, effort / level, TIMED.level_share)
            count, level = count + math.ceil(len(free) * TIMED.capped_share), level + 1

    def _cool(self, caps: Mapping[int, int], goal: int, batches: float, share: float) -> None:
        """For so many batches, or that share of the time left."""
        annealer, seconds, began = self._annealer, self._clock.left() * share, time.monotonic()
        if seconds <= 0:
            return
        annealer.start_from(self.plan.tours, Costs(*TIMED.costs[goal]), caps, goal)
        (first, last), done, progress = TIMED.temperatures, 0, 0.0
        while progress < 1:
            annealer.run(TIMED.slice, first * (last / first) ** progress)
            done += TIMED.slice
            progress = max(done / batches, (time.monotonic() - began) / seconds)
        if annealer.record is not None:
            self._consider(annealer.best())

    def _consider(self, tours: Tours) -> None:
        try:
            found = check_offer(self._instance, tours)
        except PlanError:  # only where the times are too large for floats
            return
        self.plan = found if found.beats(self.plan, self._task.then) else self.plan


def polished(instance: Instance, plan: Plan, task: Task) -> Tours:
    """Each short tour in its best order, as long as there is time."""
    tours: Tours = plan.tours
    for courier, tour in enumerate(plan.tours):
        if 1 < len(items_of(tour)) <= TIMED.polished_items and not task.clock.is_up():
            part = Part(instance, tours, [courier])
            own, orderer = (
                check_offer(part.instance, part.tours),
                Orderer(part.instance, _ORDERER_BYTES),
            )
            items = range(part.instance.items)
            order = orderer.search(0, items, own.objective, TIMED.polishing_width, by_travel=True)
            if order.tour and check_offer(part.instance, [order.tour]).beats(own, task.then):
                tours = part.put_back([order.tour])
    return tours


def best_of_few(instance: Instance, limit: int, then: str, clock: Clock) -> Tours | None:
    """The best plan within the limit, by dynamic programming over sets, unless that takes long."""
    orderer, bits = Orderer(instance, _ORDERER_BYTES), 1 << np.arange(instance.items)
    options: dict[int, dict[int, tuple[int, int]]] = {}
    best: dict[int, tuple[tuple[int, ...], int, tuple[tuple[int, int, int], ...]]] = {
        0: ((), 0, ())
    }
    for courier, kind in enumerate(instance.kind_of):
        if instance.kind_of[:courier].count(kind) >= instance.items:
            continue
        if kind not in options:
            if (sets := orderer.sets(courier, limit, TIMED.most_paths, by_travel=True)) is None:
                return None
            keys = (sets.lengths, sets.travels)[:: 1 if then == "travel" else -1]
            rows = np.column_stack([sets.members @ bits, sets.lengths, sets.travels])
            options[kind] = {m: (a, b) for m, a, b in rows[np.lexsort(keys)[::-1]].tolist()}
        masks = np.array(list(options[kind]), np.int64)
        for done, (lengths, travel, chosen) in list(best.items()):
            if clock.is_up():
                return None
            for mask in masks[masks & done == 0].tolist():
                length, more = options[kind][mask]
                value = _with_length(lengths, length, then), travel + more
                if done | mask not in best or value < best[done | mask][:2]:
                    best[done | mask] = (*value, (*chosen, (courier, mask, length)))
    tours: list[list[int]] = [[] for _ in instance.fleet]
    for courier, mask, length in best[int(bits.sum())][2]:
        items = np.flatnonzero(bits & mask).tolist()
        order = orderer.search(courier, items, length, TIMED.most_paths, by_travel=True)
        tours[courier] = order.tour or []
    return tours


def _with_length(lengths: tuple[int, ...], length: int, then: str) -> tuple[int, ...]:
    """All of the lengths that the goal looks at."""
    if then == "balance":
        return tuple(sorted((*lengths, length), reverse=True))
    return (sum(lengths) + length,) if then == "total" else ()
