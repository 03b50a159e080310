"""SIGINT, SIGTERM and the timer: each either raises or asks a race to stop."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import NoReturn, Self

ENDING = (signal.SIGINT, signal.SIGTERM)


class Interrupted(KeyboardInterrupt):
    """SIGINT or SIGTERM arrived outside a race. `status` is the exit status that it calls for."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.status = 128 + number


class OutOfTime(BaseException):
    """The time of `within` ran out. Not an `Exception`, so that no reader takes it for its own."""


class Interrupts:
    """While entered, SIGINT and SIGTERM only set `stop`, so that a race can end in good order.

    `status` is then 130 or 143, after the first of them.
    """

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.status: int | None = None
        self._handlers = ExitStack()

    def __enter__(self) -> Self:
        self._handlers.enter_context(_handling(ENDING, self._record))
        return self

    def __exit__(self, *_: object) -> None:
        self._handlers.close()

    @contextmanager
    def raising(self) -> Iterator[None]:
        """For work that does not watch `stop`: the first signal also raises `Interrupted`."""

        def abort(number: int, frame: FrameType | None) -> None:
            if self.status is None:
                self._record(number, frame)
                raise Interrupted(number)

        with _handling(ENDING, abort):
            if self.status is not None:
                raise Interrupted(self.status - 128)
            yield

    def _record(self, number: int, _: FrameType | None) -> None:
        if self.status is None:
            self.status = 128 + number
            self.stop.set()


@contextmanager
def raising_on_signals() -> Iterator[None]:
    """Raise `Interrupted` on either signal, so that SIGTERM too runs every `finally`."""
    with Interrupts() as interrupts, interrupts.raising():
        try:
            yield
        except Exception as error:
            if interrupts.status is None:
                raise
            # An interrupted import, for one, passes the interruption off as an error of its own.
            raise Interrupted(interrupts.status - 128) from error


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Raise `OutOfTime` in the block after `seconds`, where the system has a timer signal."""

    def expire(*_: object) -> NoReturn:
        raise OutOfTime

    if not hasattr(signal, "setitimer") or not _in_main_thread():
        yield
        return
    with _handling([signal.SIGALRM], expire):
        earlier = signal.setitimer(signal.ITIMER_REAL, min(seconds, 10**8))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, *earlier)


@contextmanager
def _handling(
    numbers: Sequence[int], handler: Callable[[int, FrameType | None], None]
) -> Iterator[None]:
    earlier = {number: signal.signal(number, handler) for number in numbers if _in_main_thread()}
    try:
        yield
    finally:
        for number, previous in earlier.items():
            signal.signal(number, previous)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
