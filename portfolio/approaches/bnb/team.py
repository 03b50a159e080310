"""The search over assignments on as many threads as the race grants cores.

Each lane has a prover and caches of its own. One with nothing to do takes over the largest branch
that another has yet to search, so the lanes' branches are always the whole of what is left.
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
    """The same beside other lanes, who wait for the last to finish."""
    round_seconds: float = 0.08
    """Lanes meet so often, or as soon as one has news."""
    solo_slices: int = 1
    """A search has so many slices before others join it."""
    cache_bytes: int = 128 << 20
    """For each lane. All together take at most a quarter of the worker's memory."""
    most_lanes: int = 16
    most_items: int = 500
    """Beyond this there is one lane, as each holds several matrices."""


PARAMS = TeamParams()


class Team:
    """The lanes' provers, each made when it is first needed."""

    def __init__(self, link: Link, paths: Ints, threads: Executor) -> None:
        self.link, self.threads, self._paths = link, threads, paths
        small = link.instance.items <= PARAMS.most_items
        self.lanes = min(link.threads, PARAMS.most_lanes) if small else 1
        self._provers: list[Prover] = []

    def prover(self, lane: int) -> Prover:
        while len(self._provers) <= lane:
            cache = min(PARAMS.cache_bytes, self.link.memory // 4 // self.lanes)
            self._provers.append(Prover(self.link.instance, self._paths, cache))
        return self._provers[lane]


class TeamSearch:
    """The search number `index` of every lane's prover, as one."""

    def __init__(self, team: Team, index: int) -> None:
        self._team, self._index, self.limit = team, index, 0
        self._busy: dict[int, Search] = {}
        self._slices, self._meet_at = 0, math.inf

    def _search(self, lane: int) -> Search:
        return self._team.prover(lane).searches[self._index]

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
        cores = max(min(link.cores(), self._team.lanes), 1)
        if self._slices > PARAMS.solo_slices:
            self._share_out(cores)
        first, *others = lanes = list(self._busy)[:cores]
        if others:
            self._meet_at = time.monotonic() + PARAMS.round_seconds
            running = [self._team.threads.submit(self._run, lane) for lane in others]
            outcomes = [self._run(first), *(each.result() for each in running)]
        else:
            outcomes = [self._busy[first].advance(PARAMS.slice)]
        for lane, outcome in zip(lanes, outcomes, strict=True):
            if outcome == PLAN:
                link.offer(self._busy[lane].plan())
                self.tighten(link.bounds().limit)
            elif outcome == REFUTED:
                del self._busy[lane]
        return not self._busy

    def _share_out(self, cores: int) -> None:
        for lane in range(self._team.lanes):
            if lane not in self._busy and len(self._busy) < cores:
                donor = min(self._busy.values(), key=Search.first_open_depth)
                if self._search(lane).take_from(donor):
                    self._busy[lane] = self._search(lane)

    def _run(self, lane: int) -> int:
        while (outcome := self._busy[lane].advance(PARAMS.shared_slice)) == PAUSED:
            if time.monotonic() > self._meet_at:
                return PAUSED
        self._meet_at = 0
        return outcome
