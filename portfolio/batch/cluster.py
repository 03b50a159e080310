"""Races on a Dask cluster, seen from the client: an instance goes out, a result comes back."""

import logging
import threading
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from portfolio.batch import remote
from portfolio.batch.venue import Order, Standing, VenueLost
from portfolio.errors import InputError
from portfolio.race.result import Result

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 120
"""How long a cluster may stay without workers before the batch gives up on it."""
STOP_SECONDS = 5
"""How long a stopped race has to hand in its plan."""
POLL_SECONDS = 0.1
CENSUS_SECONDS = 1.0


class ClusterVenue:
    """Runs one race per Dask thread. Dask itself moves a race whose worker has died."""

    def __init__(
        self, distributed: Any, client: Any, jobs: int | None, warn: Callable[[str], None]
    ) -> None:
        self._distributed, self._client, self._jobs, self._warn = distributed, client, jobs, warn
        self._channel = f"portfolio-{uuid.uuid4().hex}"
        self._stop_signal = distributed.Event(self._channel, client=client)
        self._standings: dict[str, Standing] = {}
        self._census_lock = threading.Lock()
        self._threads: Counter[str] = Counter()
        self._counted_at, self._staffed_at = -CENSUS_SECONDS, time.monotonic()
        self._lost: str | None = None
        client.subscribe_topic(self._channel, self._hear)
        if not self._census():
            warn(f"the cluster has no worker yet; waiting up to {NO_WORKER_SECONDS} s for one")

    def slots(self) -> int:
        # With no worker, one race is still submitted: that is what makes an adaptive cluster grow.
        threads = max(1, self._census().total())
        return min(threads, self._jobs or threads)

    def race(
        self, order: Order, watch: Callable[[Standing], None], stop: threading.Event
    ) -> Result | None:
        key = f"race-{uuid.uuid4().hex}"
        sharing = {host: min(n, self._jobs or n) for host, n in self._census().items()}
        future = self._client.submit(remote.race, order, self._channel, sharing, key=key)
        ended = threading.Event()
        future.add_done_callback(lambda _: ended.set())
        try:
            while not stop.is_set() and not ended.wait(POLL_SECONDS):
                self._census()
                if key in self._standings:
                    watch(self._standings[key])
            if not future.done():
                self._stop_signal.set()
                if not ended.wait(STOP_SECONDS if self._threads else 0):
                    return None
            result: Result | None = future.result()
        except CancelledError:
            raise VenueLost("the connection to the scheduler was lost") from None
        except self._distributed.KilledWorker:
            raise VenueLost("every Dask worker that took this race died") from None
        finally:
            self._standings.pop(key, None)
            future.release()
        return None if result is None else replace(result, instance=order.instance)

    def close(self) -> None:
        """Leave no process and no signal of ours on the cluster, if it can still be reached."""
        with suppress(Exception):
            self._census()
            self._stop_signal.clear()
            self._ask(self._client.run, remote.close_launchers, on_error="ignore")

    def _hear(self, event: tuple[float, tuple[str, dict[str, Any]]]) -> None:
        _, (key, standing) = event
        self._standings[key] = Standing(**standing)

    def _ask(self, method: Any, *args: Any, **options: Any) -> Any:
        """A call of the client's that cannot hang on a peer that has gone silent."""

        async def call() -> Any:
            return await method(*args, **options)

        return self._client.sync(call, callback_timeout=CONNECT_SECONDS)

    def _census(self) -> Counter[str]:
        """The Dask threads on each host, at most a second old."""
        with self._census_lock:
            if self._lost is None and time.monotonic() - self._counted_at >= CENSUS_SECONDS:
                self._count_threads()
            if self._lost is not None:
                raise VenueLost(self._lost)
            return self._threads

    def _count_threads(self) -> None:
        if self._client.status != "running":
            self._lost = "the connection to the scheduler was lost"
            return
        with suppress(OSError):  # a busy scheduler may be slow; a dead one changes the status
            workers = self._ask(self._client.nthreads)
            self._threads = Counter(
                remote.host_of(address) for address, n in workers.items() for _ in range(n)
            )
        self._counted_at = time.monotonic()
        if self._threads:
            self._staffed_at = self._counted_at
        elif self._counted_at - self._staffed_at > NO_WORKER_SECONDS:
            self._lost = f"the cluster has had no worker for {NO_WORKER_SECONDS} s"


@contextmanager
def cluster_venue(
    address: str, jobs: int | None, warn: Callable[[str], None]
) -> Iterator[ClusterVenue]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Its tracebacks would repeat, at length, what the batch says in a line.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
    client = _connect(distributed, address)
    try:
        venue = ClusterVenue(distributed, client, jobs, warn)
        try:
            yield venue
        finally:
            venue.close()
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT_SECONDS)


def _connect(distributed: Any, address: str) -> Any:
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
