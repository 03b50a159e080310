"""The coordinator's handle on the warm process from which workers are forked."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Self

from portfolio.errors import InputError
from portfolio.kernels.cache import ensure_compiled
from portfolio.kernels.machinery.interpreter import python_command
from portfolio.race.line import Line
from portfolio.race.link import Job

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
_ANSWER_SECONDS = 10.0
_EXIT_SECONDS = 0.5


class Launcher:
    """Starts workers in milliseconds, for any number of races, one race at a time.

    Creating it compiles the kernels if need be, and then warms up in the background. It is a
    fresh interpreter, so the caller's script is never imported again and its threads never forked.
    Only `close` waits for the process, and not for long.
    """

    def __init__(self) -> None:
        if os.name != "posix":
            raise InputError("the race needs Linux or macOS; on Windows, run it under WSL")
        ensure_compiled()
        self._tickets = count(1)
        self._open()

    def _open(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                python_command("portfolio.race.fork_server", f"main({theirs.fileno()})"),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD,
                start_new_session=True,  # Ctrl-C is for the coordinator alone
            )
        self._line = Line(ours)
        self._in_transit: dict[int, list[int]] = {}  # descriptors, by ticket
        self._asked_at = time.monotonic()
        self.ready = False
        self.dead = False
        self.overdue = False
        """Whether it had long owed an answer at the last `news`."""

    def revive(self) -> None:
        """Replace the process if it has died since the last race."""
        if self.dead or self._process.poll() is not None:
            self.close()
            self._open()

    def fileno(self) -> int:
        return self._line.fileno()

    def launch(self, job: Job, board: int, pipe: int) -> int:
        """Ask for a suspended worker. The ticket names it in `news`."""
        ticket, path = next(self._tickets), [os.path.abspath(folder) for folder in sys.path]
        self._in_transit[ticket] = [os.dup(board), os.dup(pipe)]
        self._asked_at = time.monotonic()
        try:
            if not self.dead:
                self._line.send((ticket, job, path), self._in_transit[ticket])
        except OSError:
            self.dead = True
        return ticket

    def news(self) -> Iterator[tuple[str, int, int]]:
        """What has started (with its process id) or ended (with its status)."""
        if self.dead:
            return
        try:
            for (kind, ticket, value), _ in self._line.exchange():
                self.ready = True
                self._release(ticket)
                yield kind, ticket, value
        except (EOFError, OSError, pickle.UnpicklingError):
            self.dead = True
        owing = not self.ready or bool(self._in_transit)
        self.overdue = owing and time.monotonic() - self._asked_at > _ANSWER_SECONDS

    def _release(self, ticket: int) -> None:
        for descriptor in self._in_transit.pop(ticket, ()):
            os.close(descriptor)

    def close(self) -> None:
        self._line.close()
        for ticket in list(self._in_transit):
            self._release(ticket)
        if not self.ready:  # still warming up, so it is not listening, and has nothing to clean
            self._process.terminate()
        self._process.send_signal(signal.SIGCONT)  # a suspended one could not clean up
        if not self._exits():
            self._kill()

    def _kill(self) -> None:
        import psutil  # not at the top, where it would delay the process's start

        from portfolio.race import trees

        with suppress(psutil.Error):
            trees.kill(psutil.Process(self._process.pid))
        self._exits()

    def _exits(self) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        return self._process.returncode is not None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
