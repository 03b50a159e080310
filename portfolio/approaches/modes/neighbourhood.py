"""The neighbourhood mode: the solver rearranges a small part of a plan, again and again."""

import random

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.reinsertion import Reinsertion
from portfolio.approaches.modes.segments import Rejoining
from portfolio.approaches.modes.step import Outcome
from portfolio.kernels.prover.oracle import TourOracle
from portfolio.problem.plan import Plan

FEW_COURIERS = 5
REJOINING_SHARES = 0.4, 0.15
"""The work that goes to a complete model on segments, with few couriers and with more."""
PATIENCES = 8, 20
"""Likewise, the steps that may shorten neither the longest tour nor the total before a kick."""
KICKS = 3
DRIFT = 1.04
"""A draft that ends up more than so many times the race's best is dropped."""


class Neighbourhood:
    """Iterated local search on a draft of its own, which it drops for any better plan of the race.

    It improves plans and proves nothing.
    """

    finished = False

    def __init__(self, link: Link, encoding: Encoding, symmetry: str, plan: Plan) -> None:
        self._link = link
        self._rng = random.Random(f"{link.seed} {type(encoding).__name__}")
        self._oracle = TourOracle(link.instance, cache_bytes=2**20)
        self._reinsertion = Reinsertion(link, encoding, self._rng)
        self._rejoining = Rejoining(link, encoding, symmetry, self._rng)
        self._seconds = {self._reinsertion: 0.0, self._rejoining: 0.0}
        many = link.instance.couriers > FEW_COURIERS
        self._rejoining_share, self._patience = REJOINING_SHARES[many], PATIENCES[many]
        self._best: int
        self._start_from(plan)

    def advance(self, seconds: float) -> None:
        link, deadline = self._link, work_clock() + seconds
        link.doing("searching neighbourhoods")
        while work_clock() < deadline and link.seconds_left() > 0:
            bounds = link.bounds()
            if bounds.closed:
                return
            if bounds.plan is not None and bounds.plan.objective < self._best:
                self._start_from(bounds.plan)
            if self._stalled < self._patience:
                self._descend()
            else:
                self._escape(bounds.plan)
            if self._draft.objective < self._best:
                self._best = self._draft.objective
                link.offer(self._draft.tours)

    def _start_from(self, plan: Plan) -> None:
        self._draft = Draft(self._link.instance, plan)
        self._best = plan.objective
        self._begin_descent()

    def _begin_descent(self) -> None:
        self._stalled = 0
        self._least_objective, self._least_total = self._draft.objective, sum(self._draft.lengths)

    def _descend(self) -> None:
        behind = self._seconds[self._rejoining] < self._rejoining_share * sum(
            self._seconds.values()
        )
        move = self._rejoining if behind else self._reinsertion
        started = work_clock()
        outcome = move.step(self._draft)
        self._seconds[move] += work_clock() - started
        move.size.adapt(outcome.finished)
        self._apply(outcome)
        objective, total = self._draft.objective, sum(self._draft.lengths)
        record = objective < self._least_objective or total < self._least_total
        self._stalled = 0 if record else self._stalled + 1
        self._least_objective = min(self._least_objective, objective)
        self._least_total = min(self._least_total, total)

    def _escape(self, best: Plan | None) -> None:
        """Leave a local optimum by kicks, from the race's plan if the draft has strayed far."""
        if best is not None and self._draft.objective > DRIFT * best.objective:
            self._start_from(best)
        for _ in range(KICKS):
            self._apply(self._reinsertion.kick(self._draft))
        self._begin_descent()

    def _apply(self, outcome: Outcome) -> None:
        # Numbers that were rounded to suit the engine can hide an overload.
        if all(self._draft.may_drive(k, tour) for k, tour in outcome.tours.items()):
            for courier, tour in outcome.tours.items():
                self._draft.replace(courier, self._oracle.shorten(courier, tour))
