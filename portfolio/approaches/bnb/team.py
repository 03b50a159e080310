"""The search over assignments on as many threads as the race grants cores.

Each thread has a prover and caches of its own. One with nothing to do takes over the largest branch
that another has yet to search, so the threads' branches are always the whole of what is left.
"""

import math
import time
from concurrent.futures import Executor
from dataclasses import dataclass

from portfolio.approaches.contract import Link
from portfolio.kernels.prover.assignment import PAUSED, PLAN, REFUTED
from portfolio.kernels.prover.searches import Prover, Search
from portfolio.problem.instance import Ints


@dataclass(frozen=True)
class TeamParams:
    slice: int = 5_000_000
    """Units of work between two looks at the race: a few milliseconds."""
    shared_slice: int = 1_000_000
    """The same beside other threads, who wait for the last to finish."""
    round_seconds: float = 0.08
    """Threads meet so often, or as soon as one has news."""
    solo_slices: int = 1
    """A search has so many slices before others join it."""
    cache_bytes: int = 128 << 20
    """For each thread. All together take at most a quarter of the worker's memory."""
    most_threads: int = 16
    most_items: int = 500
    """Beyond this there is one thread, as each holds several matrices."""


PARAMS = TeamParams()


class Team:
    """The threads' provers, each made when it is first needed."""

    def __init__(self, link: Link, paths: Ints, pool: Executor) -> None:
        self.link, self.pool, self._paths = link, pool, paths
        small = link.instance.items <= PARAMS.most_items
        self.threads = min(link.threads, PARAMS.most_threads) if small else 1
        self._provers: list[Prover] = []

    def prover(self, thread: int) -> Prover:
        while len(self._provers) <= thread:
            cache = min(PARAMS.cache_bytes, self.link.memory // 4 // self.threads)
            self._provers.append(Prover(self.link.instance, self._paths, cache))
        return self._provers[thread]


class TeamSearch:
    """The search number `index` of every thread's prover, as one."""

    def __init__(self, team: Team, index: int) -> None:
        self._team, self._index, self.limit = team, index, 0
        self._busy: dict[int, Search] = {}
        self._slices, self._meet_at = 0, math.inf

    def _search(self, thread: int) -> Search:
        return self._team.prover(thread).searches[self._index]

    def restart(self, limit: int) -> None:
        self.limit, self._busy, self._slices = limit, {0: self._search(0)}, 0
        self._busy[0].restart(limit)

    def tighten(self, limit: int) -> None:
        if limit < self.limit:
            self.limit = limit
            for search in self._busy.values():
                search.tighten(limit)

    def advance(self) -> bool:
        link, self._slices = self._team.link, self._slices + 1
        cores = max(min(link.cores(), self._team.threads), 1)
        if self._slices > PARAMS.solo_slices:
            self._share_out(cores)
        first, *others = threads = list(self._busy)[:cores]
        if others:
            self._meet_at = time.monotonic() + PARAMS.round_seconds
            running = [self._team.pool.submit(self._run, thread) for thread in others]
            outcomes = [self._run(first), *(each.result() for each in running)]
        else:
            outcomes = [self._busy[first].advance(PARAMS.slice)]
        for thread, outcome in zip(threads, outcomes, strict=True):
            if outcome == PLAN:
                link.offer(self._busy[thread].plan())
                self.tighten(link.bounds().limit)
            elif outcome == REFUTED:
                del self._busy[thread]
        return not self._busy

    def _share_out(self, cores: int) -> None:
        for thread in range(self._team.threads):
            if thread not in self._busy and len(self._busy) < cores:
                donor = min(self._busy.values(), key=Search.first_open_depth)
                if self._search(thread).take_from(donor):
                    self._busy[thread] = self._search(thread)

    def _run(self, thread: int) -> int:
        while (outcome := self._busy[thread].advance(PARAMS.shared_slice)) == PAUSED:
            if time.monotonic() > self._meet_at:
                return PAUSED
        self._meet_at = 0
        return outcome
