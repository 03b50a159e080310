"""A race on a Dask worker, which shares no disk with the client."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from queue import Empty, SimpleQueue
from typing import Any
from urllib.parse import urlsplit

from portfolio.batch.local import divide, run_order
from portfolio.batch.venue import Order, Standing
from portfolio.problem.instance import Instance
from portfolio.race.launcher import Launcher
from portfolio.race.result import Result
from portfolio.race.settings import Settings

REPORT_SECONDS = 0.25

_idle: SimpleQueue[tuple[Launcher, ExitStack]] = SimpleQueue()
"""This worker's warm launchers, kept from race to race, each with the means to close it."""


def race(order: Order, channel: str, sharing: Mapping[str, int]) -> Result | None:
    """The result without its instance, which the client has. None if the batch has stopped.

    `channel` names both the topic that hears the race's progress and the event that stops it.
    `sharing` is the number of races that each host may be running at once.
    """
    messenger = _Messenger(channel)
    if messenger.told_to_stop():
        return None
    races = sharing.get(host_of(messenger.worker.address), messenger.worker.state.nthreads)
    order = replace(order, settings=_with_share(order.settings, races))
    with _warm_launcher() as launcher, messenger.reporting():
        result = run_order(order, launcher, messenger.watch, messenger.stop)
    if result.interrupted:
        close_launchers()  # the client may be dead, and then cannot ask for it
    return replace(result, instance=Instance([0], [], [[0]]))


def close_launchers() -> None:
    with suppress(Empty):
        while True:
            _idle.get_nowait()[1].close()


def host_of(address: str) -> str:
    return urlsplit(address).hostname or ""


def _with_share(settings: Settings, races: int) -> Settings:
    """What the user has not set for each race is an equal share of this machine."""
    share = divide(Settings(), races)
    return replace(
        settings,
        cores=settings.cores or share.cores,
        memory_limit=settings.memory_limit or share.memory_limit,
    )


@contextmanager
def _warm_launcher() -> Iterator[Launcher]:
    with ExitStack() as closer:
        try:
            launcher, kept = _idle.get_nowait()
            closer.push(kept)
        except Empty:
            launcher = closer.enter_context(Launcher())
        yield launcher
        _idle.put((launcher, closer.pop_all()))


class _Messenger:
    """Talks to the client from a thread of its own, so that a slow network delays no race."""

    def __init__(self, channel: str) -> None:
        import distributed

        dask: Any = distributed  # typed only in part
        self.worker = dask.get_worker()
        self.stop = threading.Event()
        self._channel, self._key = channel, self.worker.get_current_task()
        self._stop_signal = dask.Event(channel, client=dask.get_client())
        self._standing = Standing()

    def watch(self, standing: Standing) -> None:
        self._standing = standing

    def told_to_stop(self) -> bool:
        """The scheduler cancels a task whose client has died, but Dask cannot end its thread."""
        task = self.worker.state.tasks.get(self._key)
        return task is None or task.state == "cancelled" or bool(self._stop_signal.is_set())

    @contextmanager
    def reporting(self) -> Iterator[None]:
        threading.Thread(target=self._report, daemon=True).start()
        try:
            yield
        finally:
            self.stop.set()

    def _report(self) -> None:
        try:
            while not self.stop.wait(REPORT_SECONDS) and not self.told_to_stop():
                self.worker.log_event(self._channel, (self._key, asdict(self._standing)))
        except (OSError, RuntimeError):
            pass  # the scheduler is gone, so nobody would get the result
        self.stop.set()
