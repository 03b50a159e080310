"""The `bnb` worker: the dedicated prover.

It takes turns between the search over assignments and a bound on the sum of the tours.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from portfolio.approaches.bnb.team import Team, TeamSearch
from portfolio.approaches.bnb.timed import TimedSearch
from portfolio.approaches.contract import NO_LIMIT, Declined, Link, Spec, is_open, offer_if_plan
from portfolio.approaches.modes.timed.conflicts import Conflicts
from portfolio.approaches.proving.turns import take_turns
from portfolio.approaches.relaxed import with_no_clock
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.timed.orderer import Orderer
from portfolio.kernels.timed.view import MOST_ITEMS
from portfolio.problem.features import ONE_TRIP_SUMS, SUMS, lacking, may_refute
from portfolio.problem.packing import NoPacking, pack


@dataclass(frozen=True)
class ProverParams:
    hopeless: float = 2
    """Prices never raise the bound on the sum by this factor."""
    sum_delay: float = 0.01
    """Seconds by which the searches lead the bound on the sum."""
    large_items: int = 100
    sum_shares: tuple[float, float] = (0.3, 5)
    """Its time against the searches', up to `large_items` and beyond."""
    doubling_items: int = 60
    near: float = 1.02
    """For these two, see `take_turns`."""
    relaxed_share: float = 0.3
    """Of their usual time, for the bounds that know no clock."""
    timed_items: int = 100
    """The most on which several couriers are searched with a clock."""
    timed_doubling_items: int = 15


PARAMS = ProverParams()
_SEARCH = "the search over assignments"

Effort = Iterator[float]
"""Works a slice at each step, and yields the share of the time that it deserves."""


def run(link: Link, spec: Spec) -> None:
    """Where there is a clock, the bounds that know none go on beside a search that does."""
    sums = with_no_clock(link)
    if link.bounds().plan is None:
        _pack(sums)
    efforts: dict[Effort, float] = {_prove(sums): 0, _bound_sum(sums): PARAMS.sum_delay}
    if link.instance.has_clock:
        efforts = {_prove_timed(link): 0} | {_beside(sums, e): t for e, t in efforts.items()}
    while efforts and is_open(link):
        effort, began = min(efforts, key=efforts.__getitem__), time.process_time()
        if share := next(effort, None):
            efforts[effort] += (time.process_time() - began) / share
        else:
            del efforts[effort]


def _beside(relaxed: Link, effort: Effort) -> Effort:
    while is_open(relaxed) and (share := next(effort, None)):
        yield share * PARAMS.relaxed_share


def _pack(link: Link) -> None:
    """Until somebody has a plan, the first question is whether the items fit."""
    link.doing("packing the items")
    link.using("bin completion", "python")
    try:
        loads = pack(link.instance, lambda: link.bounds().plan is not None or not is_open(link))
    except NoPacking:
        link.refute(NO_LIMIT)
    else:
        if loads is not None:
            offer_if_plan(link, loads)


def _bound_sum(link: Link) -> Effort:
    if not may_refute(link.instance.features, SUMS):
        return
    forest = SumBound(link.instance, link.bounds().limit + 1)
    for bound in forest.ascend(lambda: link.bounds().lower):
        if 0 < bound * PARAMS.hopeless < link.bounds().lower:
            return
        link.using("the forest bound")
        link.refute(bound - 1)
        yield PARAMS.sum_shares[link.instance.items > PARAMS.large_items]


def _prove(link: Link) -> Effort:
    if reason := lacking(_SEARCH, link.instance.features, ONE_TRIP_SUMS):
        link.note(f"only the sum of the tours is bounded: {reason}")
        return
    link.doing("finding shortest paths")
    paths = link.instance.matrix.copy()
    for _ in closure_in_slices(paths, link.instance.items):
        yield 1
    with ThreadPoolExecutor() as threads:
        team = Team(link, paths, threads)
        top, lower = TeamSearch(team, 0), TeamSearch(team, 1)
        link.using(_SEARCH)
        for _ in take_turns(link, top, lower, PARAMS.doubling_items, PARAMS.near):
            yield 1
            link.using(_SEARCH)


def _prove_timed(link: Link) -> Effort:
    instance, is_alone = link.instance, link.instance.couriers == 1
    if instance.items > (most := MOST_ITEMS if is_alone else PARAMS.timed_items):
        link.note(f"above {most} items, it bounds the tours with no regard to the clock")
        return
    conflicts = Conflicts(Orderer(instance, link.memory // 2), link.seed)
    searches = TimedSearch(link, conflicts), TimedSearch(link, conflicts)
    method = "the search over orders" if is_alone else _SEARCH
    link.using(method)
    try:
        for _ in take_turns(link, *searches, PARAMS.timed_doubling_items, PARAMS.near):
            yield 1
            link.using(method)
    except Declined as reason:
        link.note(str(reason))
