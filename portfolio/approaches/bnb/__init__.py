"""The `bnb` worker: the dedicated prover.

It takes turns between the search over assignments and a bound on the sum of the tours.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from portfolio.approaches.bnb.team import Team, TeamSearch
from portfolio.approaches.contract import NO_LIMIT, Link, Spec, is_open, offer_if_plan
from portfolio.approaches.proving.turns import take_turns
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.prover.paths import closure_in_slices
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


PARAMS = ProverParams()
_SEARCH = "the search over assignments"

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
