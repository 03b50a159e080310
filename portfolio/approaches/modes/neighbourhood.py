"""The neighbourhood mode: the solver rearranges a small part of a plan, again and again."""

import random

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.exchange import Exchange
from portfolio.approaches.modes.reinsertion import Reinsertion
from portfolio.approaches.modes.segments import Rejoining
from portfolio.approaches.modes.step import Move, Outcome
from portfolio.kernels.prover.oracle import TourOracle
from portfolio.problem.features import ONE_TRIP_SUMS
from portfolio.problem.plan import Plan

METHOD = "neighbourhood search"
FEW_COURIERS = 5
SHARES = (0.5, 0.25, 0.25), (0.8, 0.15, 0.05)
"""The work that goes to exchange, reinsertion and rejoining, with few couriers and with more."""
PATIENCE = 100
"""The steps that may shorten neither the longest tour nor the total before a kick."""
KICKS = 3
DRIFT = 1.04
"""A draft that ends up more than so many times the race's best is dropped."""


class Neighbourhood:
    """Iterated local search on a draft of its own, which it drops for any better plan of the race.

    It improves plans and proves nothing.
    """

    finished, turns, features = False, 3.0, ONE_TRIP_SUMS

    def __init__(self, link: Link, encoding: Encoding, symmetry: str, plan: Plan) -> None:
        self._link = link
        self._rng = random.Random(f"{link.seed} {type(encoding).__name__}")
        self._oracle = TourOracle(link.instance, cache_bytes=2**20)
        self._reinsertion = Reinsertion(link, encoding, self._rng)
        exchange = Exchange(link, encoding, self._rng)
        rejoining = Rejoining(link, encoding, symmetry, self._rng)
        moves: list[Move] = [exchange, self._reinsertion, rejoining]
        self._shares = dict(zip(moves, SHARES[link.instance.couriers > FEW_COURIERS], strict=True))
        if link.instance.couriers == 1:
            del self._shares[exchange]
        self._seconds = dict.fromkeys(self._shares, 0.0)
        self._best: int
        self._start_from(plan)

    def advance(self, seconds: float) -> None:
        link, deadline = self._link, work_clock() + seconds
        link.doing("searching neighbourhoods")
        link.using(METHOD)
        while work_clock() < deadline and link.seconds_left() > 0:
            bounds = link.bounds()
            if bounds.closed:
                return
            if bounds.plan is not None and bounds.plan.objective < self._best:
                self._start_from(bounds.plan)
            if self._stalled < PATIENCE:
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
        move = min(self._shares, key=lambda move: self._seconds[move] / self._shares[move])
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
