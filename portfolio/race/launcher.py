"""The coordinator's handle on the warm process from which workers are forked."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from itertools import count
from typing import Self

from multiprocess.connection import Connection
from multiprocess.reduction import sendfds

from portfolio.errors import InputError
from portfolio.kernels.cache import ensure_compiled, python_command
from portfolio.race.link import Job

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class Launcher:
    """Starts workers in milliseconds, for any number of races, one race at a time.

    Creating it compiles the kernels if need be, and then warms up in the background. It is a
    fresh interpreter, so the caller's script is never imported again and its threads never forked.
    """

    def __init__(self) -> None:
        if os.name != "posix":
            raise InputError("the race needs Linux or macOS; on Windows, run it under WSL")
        ensure_compiled()
        self._tickets = count(1)
        self._open()

    def _open(self) -> None:
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                python_command("portfolio.race.nursery", f"main({theirs.fileno()})"),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD,
                start_new_session=True,  # Ctrl-C is for the coordinator alone
            )
        self._line = Connection(os.dup(self._socket.fileno()))
        self.ready = False
        self.dead = False

    def revive(self) -> None:
        """Replace the process if it has died since the last race."""
        if self.dead or self._process.poll() is not None:
            self.close()
            self._open()

    def fileno(self) -> int:
        return self._socket.fileno()

    def launch(self, job: Job, board: int, pipe: int) -> int:
        """Ask for a suspended worker. The ticket names it in `news`."""
        ticket = next(self._tickets)
        try:
            self._line.send((ticket, job, [os.path.abspath(folder) for folder in sys.path]))
            sendfds(self._socket, [board, pipe])
        except OSError:
            self.dead = True
        return ticket

    def news(self) -> Iterator[tuple[str, int, int]]:
        """What has started (with its process id) or ended (with its status). Never waits."""
        try:
            while not self.dead and self._line.poll():
                kind, ticket, value = self._line.recv()
                self.ready = True
                yield kind, ticket, value
        except (EOFError, OSError):
            self.dead = True

    def close(self) -> None:
        self._line.close()
        self._socket.close()
        if not self.ready:  # still warming up, so it is not listening, and has nothing to clean
            self._process.terminate()
        try:
            self._process.wait(timeout=0.5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
