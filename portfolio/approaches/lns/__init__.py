"""The `lns` worker: a large neighbourhood search, on as many threads as the race grants cores."""

from concurrent.futures import ThreadPoolExecutor

from portfolio.approaches.contract import Link, Spec
from portfolio.approaches.lns.clocks import Clock, StepClock, WallClock
from portfolio.approaches.lns.params import POOL, THREADS
from portfolio.approaches.lns.pool import Pool
from portfolio.approaches.lns.shape import is_packed
from portfolio.approaches.lns.strategy import search
from portfolio.approaches.lns.thread import SearchThread
from portfolio.approaches.lns.timed import TimedThread, search_timed


def run(link: Link, spec: Spec) -> None:
    """With the option `steps` there is one thread, and no choice depends on the time."""
    if not link.instance.able.any(axis=0).all():
        return  # there is no plan to find
    link.using("large neighbourhood search")
    pool = Pool(link.instance.items, POOL.sizes[is_packed(link.instance)])

    def work(number: int, clock: Clock) -> None:
        if link.instance.has_clock:
            search_timed(TimedThread(link, number, clock))
        else:
            search(SearchThread(link, number, clock), pool)

    if "steps" in spec.options:
        work(0, clock := StepClock(int(spec.options["steps"])))
        if clock.left() > 0 and not link.bounds().closed:
            link.note("the time ran out before the steps did, so another run may differ")
        return
    threads = min(link.threads, THREADS.most)
    with ThreadPoolExecutor(threads) as executor:
        list(executor.map(work, range(threads), [WallClock(link)] * threads))
