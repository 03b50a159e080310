"""The neighbourhood mode: the solver rearranges a small part of a plan, again and again."""

import random

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.reinsertion import Reinsert
from portfolio.approaches.modes.segments import Rejoin
from portfolio.approaches.modes.step import P
from portfolio.kernels.oracle import TourOracle


class Neighbourhood:
    def __init__(self, link: Link, encoding: Encoding, symmetry: str) -> None:
        self.finished = False
        self._link = link
        self._rng = random.Random(link.seed)
        self._oracle = TourOracle(link.instance.distances, cache_bytes=2**20)
        self.moves = [
            Reinsert(link, encoding, self._rng),
            Rejoin(link, encoding, symmetry, self._rng),
        ]
        self.size = [float(m.sizes[1]) for m in self.moves]
        self.spent = [0.0, 0.0]
        self.stats = [[0, 0, 0], [0, 0, 0]]
        self._draft = None
        self._best = None
        self._stalled = 0
        Neighbourhood.last = self

    def advance(self, seconds: float) -> None:
        deadline = work_clock() + seconds
        link = self._link
        while work_clock() < deadline and link.seconds_left() > 0:
            bounds = link.bounds()
            if bounds.closed:
                return
            if self._best is None or bounds.plan.objective < self._best:
                self._draft = Draft(link.instance, bounds.plan)
                self._best = bounds.plan.objective
            draft = self._draft
            which = int(self.spent[1] < P["share"] * sum(self.spent))
            move = self.moves[which]
            started = work_clock()
            self._stalled += 1
            self.moves[0].slack = P["slack"] if self._stalled % P["kick"] >= P["kick"] - 2 else 0
            self.moves[0].aim = min(self._best, draft.objective) - (
                draft.objective - bounds.lower
            ) * P.get("aim", 0.3)
            change, solved = move.step(draft, round(self.size[which]))
            self.spent[which] += work_clock() - started
            low, _, high = move.sizes
            t = P["target"]
            self.size[which] = min(
                max(self.size[which] * (1 + 0.1 * (1 - t) if solved else 1 - 0.1 * t), low),
                high,
                max(link.instance.items, low),
            )
            self.stats[which][0] += 1
            self.stats[which][1] += bool(change)
            if any(
                link.instance.sizes[t].sum() > link.instance.capacities[k]
                for k, t in change.items()
            ):
                continue
            for courier, tour in change.items():
                draft.replace(courier, self._oracle.shorten(tour))
            if draft.objective < self._best:
                self.stats[which][2] += 1
                self._best = draft.objective
                self._stalled = 0
                link.offer(draft.tours)
