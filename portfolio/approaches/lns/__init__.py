"""The `lns` worker: a large neighbourhood search, on as many threads as the race grants cores."""

from concurrent.futures import ThreadPoolExecutor

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.lns.clocks import StepClock, WallClock
from portfolio.approaches.lns.lane import Lane
from portfolio.approaches.lns.params import LANES
from portfolio.approaches.lns.strategy import search


def run(link: Link, spec: Spec) -> None:
    """With the option `steps` there is one thread, and no choice depends on the time."""
    if not link.instance.able.any(axis=0).all():
        return  # there is no plan to find
    link.using("large neighbourhood search")
    if "steps" in spec.options:
        search(Lane(link, 0, clock := StepClock(int(spec.options["steps"]))))
        if clock.left() > 0 and not link.bounds().closed:
            link.note("the time ran out before the steps did, so another run may differ")
        return
    lanes = min(link.threads, LANES.most)
    with ThreadPoolExecutor(lanes) as pool:
        for _ in pool.map(lambda number: search(Lane(link, number, WallClock(link))), range(lanes)):
            pass
