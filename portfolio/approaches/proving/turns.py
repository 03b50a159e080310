"""Two searches by turns.

One tries to refute the best plan's length less one, which proves it optimal. The other climbs a
ladder of lower limits, so that the bound rises even where the first cannot finish.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from portfolio.approaches.contract import Link
from portfolio.approaches.proving.ladder import Ladder


@dataclass(frozen=True)
class TurnParams:
    young_seconds: float = 1.0
    """The CPU time within which a search starts anew under any new limit."""
    outdated: float = 0.99
    """After that, it does so only below this share of the limit that it started with."""
    top_shares: tuple[float, float] = (0.05, 0.75)
    """The top search's share of the time, if it is not expected to finish and if it is."""
    optimism: float = 2
    """It is, if the ladder foretells less than so many times the time left."""
    near_share: float = 0.95
    """Its share once the bound is so near that a rung would take nearly as long."""


PARAMS = TurnParams()


class LimitSearch(Protocol):
    """Decides whether some plan keeps within `limit`, and offers the plans that it finds."""

    @property
    def limit(self) -> int: ...

    def restart(self, limit: int) -> None: ...

    def tighten(self, limit: int) -> None:
        """Go on from where the search is, under a limit that is no higher."""

    def advance(self) -> bool:
        """Work for a moment. True once `limit` is refuted."""


def take_turns(
    link: Link, top_search: LimitSearch, lower_search: LimitSearch, doubling_items: int, near: float
) -> Iterator[None]:
    """Yield after each moment's work, for ever.

    At `doubling_items` a search is taken to need twice what it has had, and more with the square.
    The bound is near once the limit is within the factor `near` of it.
    """
    top, ladder = _Top(link, top_search), _Climb(link, lower_search)
    top_credit = 0.0
    while True:
        bounds = link.bounds()
        needed = ladder.rungs.seconds_to(bounds.limit)
        size = link.instance.items / doubling_items
        to_go = max(top.seconds, ladder.seconds) * (1 + size**2)
        link.expect_proof(max(needed - top.seconds, to_go))
        hopeful = needed < PARAMS.optimism * link.seconds_left()
        share = PARAMS.top_shares[hopeful]
        if bounds.limit < near * bounds.lower:
            hopeful, share = True, PARAMS.near_share
        link.doing(f"refuting {bounds.limit if hopeful else ladder.search.limit}")
        if top_credit >= 0 or bounds.lower >= bounds.limit:
            top_credit = max(top_credit - top.step() * (1 - share), -1)
        else:
            top_credit += ladder.step() * share
        yield


class _Attempt:
    """A search that reports to the race, and the CPU time that it has had since its start."""

    def __init__(self, link: Link, search: LimitSearch) -> None:
        self.link, self.search = link, search
        self.seconds = 0.0
        self.open = False

    def restart(self, limit: int) -> None:
        self.search.restart(limit)
        self.seconds, self.open = 0.0, True

    def advance(self) -> float:
        began = time.process_time()
        if self.search.advance():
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

    def __init__(self, link: Link, search: LimitSearch) -> None:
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
