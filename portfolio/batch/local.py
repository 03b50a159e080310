"""Races on this machine, each job with a warm launcher and a share of the cores and memory."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from queue import SimpleQueue

from portfolio.batch.venue import Order, Standing
from portfolio.machine import available_cores, default_memory_limit
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.result import Result
from portfolio.race.settings import Settings


class LocalVenue:
    def __init__(self, launchers: list[Launcher], share: Settings) -> None:
        self._jobs, self._share = len(launchers), share
        self._idle: SimpleQueue[Launcher] = SimpleQueue()
        for launcher in launchers:
            self._idle.put(launcher)

    def slots(self) -> int:
        return self._jobs

    def race(
        self, order: Order, watch: Callable[[Standing], None], stop: threading.Event
    ) -> Result:
        settings = replace(
            order.settings, cores=self._share.cores, memory_limit=self._share.memory_limit
        )
        launcher = self._idle.get()
        try:
            return run_order(replace(order, settings=settings), launcher, watch, stop)
        finally:
            self._idle.put(launcher)


@contextmanager
def local_venue(settings: Settings, jobs: int, warn: Callable[[str], None]) -> Iterator[LocalVenue]:
    cores = settings.cores or available_cores()
    if jobs > cores and settings.cores is not None:
        warn(f"--cores {cores} leaves room for only {cores} of the {jobs} jobs at a time")
        jobs = cores
    elif jobs > cores:
        warn(f"{jobs} jobs are more than the cores ({cores}), so each race has less than one")
    with ExitStack() as launchers:
        share = divide(settings, jobs)
        yield LocalVenue([launchers.enter_context(Launcher()) for _ in range(jobs)], share)


def divide(settings: Settings, races: int) -> Settings:
    """The settings of one of `races` that share the cores and memory of `settings` equally."""
    if races == 1:
        return settings
    return replace(
        settings,
        cores=max(1, (settings.cores or available_cores()) // races),
        memory_limit=max(1, (settings.memory_limit or default_memory_limit()) // races),
    )


def run_order(
    order: Order, launcher: Launcher, watch: Callable[[Standing], None], stop: threading.Event
) -> Result:
    return run_race(
        order.instance,
        order.settings,
        initial=order.initial,
        observer=lambda snapshot: watch(Standing.of(snapshot)),
        stop=stop,
        started=time.monotonic() - order.seconds_spent,
        launcher=launcher,
    )
