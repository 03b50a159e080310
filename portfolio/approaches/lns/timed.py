"""The search where there is a clock: rounds that cool, each longer than the last."""

import math

from portfolio.approaches.lns.params import THREADS, TIMED
from portfolio.approaches.lns.thread import Budget, Thread
from portfolio.kernels.timed.annealer import Costs, TimedAnnealer


class TimedThread(Thread[TimedAnnealer]):
    def _new_annealer(self, seed: int) -> TimedAnnealer:
        return TimedAnnealer(self.instance, seed)


def search_timed(thread: TimedThread) -> None:
    """Rounds start from the race's best plan. The last is fitted to the time left."""
    clock, batches, pace = thread.clock, float(TIMED.first), 0.0
    longest = TIMED.first + TIMED.longest * thread.instance.items**TIMED.longest_power
    while thread.turn():
        left, done = clock.left(), thread.batches
        _cool(thread, Budget(math.inf if pace * batches * TIMED.growth > left else batches))
        pace = (left - clock.left()) / max(thread.batches - done, 1)
        batches = min(batches * TIMED.growth, longest)
        thread.epochs += 1


def _cool(thread: TimedThread, budget: Budget) -> None:
    annealer, draw, plan = thread.annealer, thread.draw, thread.link.bounds().plan
    ranges = TIMED.driving, TIMED.length, TIMED.evenness, TIMED.absence, TIMED.rise
    if plan or not thread.epochs:
        annealer.start_from(plan.tours if plan else [], Costs(*map(draw, ranges)))
    first, last = draw(TIMED.temperature), draw(TIMED.last_temperature)
    for count, progress in thread.slices("annealing", budget):
        bounds = thread.link.bounds()
        known = bounds.limit + 1 if bounds.plan else math.inf
        annealer.run(count, first * (last / first) ** progress, known)
        if progress > THREADS.shared_from:
            thread.share()
