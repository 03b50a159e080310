"""The `bnb` worker: the dedicated prover.

It runs three efforts by turns. One search tries to refute the best plan's length less one, which
proves it optimal. A second climbs a ladder of lower limits, so that the bound rises even where
the first cannot finish. The third bounds the sum of the tours.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

from portfolio.approaches.bnb.ladder import Ladder
from portfolio.approaches.contract import NO_LIMIT, Link, Spec, is_open, lacking, offer_if_plan
from portfolio.kernels.prover.assignment import PLAN, REFUTED
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.prover.searches import Prover, Search
from portfolio.problem.fleet import ALL_FEATURES, Feature
from portfolio.problem.packing import NoPacking, pack


@dataclass(frozen=True)
class ProverParams:
    slice: int = 5_000_000
    """Units of work between two looks at the race: a few milliseconds."""
    cache_bytes: int = 128 << 20
    young_seconds: float = 1.0
    """The CPU time within which a search starts anew under any new limit."""
    outdated: float = 0.99
    """After that, it does so only below this share of the limit that it started with."""
    hopeless: float = 1.3
    """Prices never raise the bound on the sum by this factor."""
    sum_delay: float = 0.01
    """Seconds by which the searches lead the bound on the sum."""
    large_items: int = 100
    sum_shares: tuple[float, float] = (0.3, 5)
    """Its time against the searches', up to `large_items` and beyond."""
    top_shares: tuple[float, float] = (0.05, 0.75)
    """The top search's share of those, if it is not expected to finish and if it is."""
    optimism: float = 2
    """It is, if the ladder foretells less than so many times the time left."""
    doubling_items: int = 60
    """At this size a search is taken to need twice what it has had, and more with the square."""


PARAMS = ProverParams()

Effort = Iterator[float]
"""Works a slice at each step, and yields the share of the time that it deserves."""


def run(link: Link, spec: Spec) -> None:
    if link.bounds().plan is None:
        _pack(link)
    efforts: dict[Effort, float] = {_prove(link): 0, _bound_sum(link): PARAMS.sum_delay}
    while efforts and is_open(link):
        effort, began = min(efforts, key=efforts.__getitem__), time.process_time()
        if share := next(effort, None):
            efforts[effort] += (time.process_time() - began) / share
        else:
            del efforts[effort]


def _pack(link: Link) -> None:
    """Until somebody has a plan, the first question is whether the items fit."""
    link.doing("packing the items")
    try:
        loads = pack(link.instance, lambda: link.bounds().plan is not None or not is_open(link))
    except NoPacking:
        link.refute(NO_LIMIT)
    else:
        if loads is not None:
            offer_if_plan(link, loads)


def _bound_sum(link: Link) -> Effort:
    for bound in SumBound(link.instance, link.bounds().limit + 1).ascend():
        if bound * PARAMS.hopeless < link.bounds().lower:
            return
        link.refute(bound - 1)
        yield PARAMS.sum_shares[link.instance.items > PARAMS.large_items]


def _prove(link: Link) -> Effort:
    if reason := lacking(
        "the search over assignments", link.instance, ALL_FEATURES - {Feature.RELOADS}
    ):
        link.note(f"only the sum of the tours is bounded: {reason}")
        return
    link.doing("finding shortest paths")
    paths = link.instance.matrix.copy()
    for _ in closure_in_slices(paths, link.instance.items):
        yield 1
    prover = Prover(link.instance, paths, min(PARAMS.cache_bytes, link.memory // 4))
    top, ladder = _Top(link, prover.searches[0]), _Climb(link, prover.searches[1])
    top_credit = 0.0
    while True:
        bounds = link.bounds()
        needed = ladder.rungs.seconds_to(bounds.limit)
        # A search that has run long is likely to run longer still, the more so the larger it is.
        size = link.instance.items / PARAMS.doubling_items
        to_go = max(top.seconds, ladder.seconds) * (1 + size**2)
        link.expect_proof(max(needed - top.seconds, to_go))
        hopeful = needed < PARAMS.optimism * link.seconds_left()
        share = PARAMS.top_shares[hopeful]
        link.doing(f"refuting {bounds.limit if hopeful else ladder.search.limit}")
        if top_credit >= 0 or bounds.lower >= bounds.limit:
            top_credit = max(top_credit - top.step() * (1 - share), -1)
        else:
            top_credit += ladder.step() * share
        yield 1


class _Attempt:
    """A search that reports to the race, and the CPU time that it has had since its start."""

    def __init__(self, link: Link, search: Search) -> None:
        self.link, self.search = link, search
        self.seconds = 0.0
        self.open = False

    def restart(self, limit: int) -> None:
        self.search.restart(limit)
        self.seconds, self.open = 0.0, True

    def advance(self) -> float:
        began = time.process_time()
        outcome = self.search.advance(PARAMS.slice)
        if outcome == PLAN:
            self.link.offer(self.search.plan())
            self.search.tighten(self.link.bounds().limit)
        elif outcome == REFUTED:
            self.link.refute(self.search.limit)
            self.open = False
        spent = time.process_time() - began
        self.seconds += spent
        return spent


class _Top(_Attempt):
    """The search just below the best plan."""

    _first_limit = math.inf

    def step(self) -> float:
        limit = self.link.bounds().limit
        # The first choices were made for the first limit, and may suit a lower one badly.
        bearable = 1 if self.seconds < PARAMS.young_seconds else PARAMS.outdated
        if not self.open or limit < min(self.search.limit, self._first_limit * bearable):
            self._first_limit = limit
            self.restart(limit)
        self.search.tighten(limit)
        return self.advance()


class _Climb(_Attempt):
    """The searches at lower limits."""

    def __init__(self, link: Link, search: Search) -> None:
        super().__init__(link, search)
        self.rungs = Ladder()

    def step(self) -> float:
        bounds = self.link.bounds()
        if not self.open or not bounds.lower <= self.search.limit <= bounds.limit:
            self.restart(self.rungs.next_limit(bounds.lower, bounds.limit))
        elif self.rungs.overdue(self.seconds) and self.search.limit > bounds.lower:
            self.restart(self.rungs.step_back(bounds.lower, self.search.limit, self.seconds))
        spent = self.advance()
        if not self.open:
            self.rungs.refuted(self.search.limit, self.seconds)
        return spent
