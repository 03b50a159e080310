"""The launcher's process: it loads the kernels once, forks the workers, and outlives them.

It does no solving, so it always notices at once when the coordinator has gone, and then kills
every worker, suspended or not, and removes their temporary files.
"""

import ctypes
import gc
import os
import pkgutil
import shutil
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from typing import Any

import multiprocess
import psutil
from multiprocess.connection import wait

from portfolio.approaches.registry import APPROACHES
from portfolio.kernels.cache import load_all
from portfolio.race import trees
from portfolio.race.line import Line
from portfolio.race.link import Job, work
from portfolio.race.second_stage import SECOND_STAGE_ENTRY

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


class ForkServer:
    """Answers each request with ("started", ticket, pid), and later ("ended", ticket, status)."""

    def __init__(self, descriptor: int) -> None:
        self.line = Line(socket.socket(fileno=descriptor))
        self.workers: dict[int, tuple[Any, str | None]] = {}

    def serve(self) -> None:
        self.line.send(("ready", 0, 0))
        while True:
            # A worker's children may inherit its sentinel and hold it open, hence the time-out.
            sentinels = [process.sentinel for process, _ in self.workers.values()]
            busy = sentinels or self.line.has_unsent
            wait([self.line, *sentinels], timeout=0.2 if busy else None)
            for (ticket, job, path), (board, pipe) in self.line.exchange():
                self._start(ticket, job, path, board, pipe)
            for ticket, (process, _) in list(self.workers.items()):
                if process.exitcode is not None:
                    self._bury(ticket)
                    self.line.send(("ended", ticket, process.exitcode))

    def _start(self, ticket: int, job: Job, path: list[str], board: int, pipe: int) -> None:
        sys.path[:] = path
        scratch = None
        with suppress(OSError):  # most workers need no disk
            scratch = tempfile.mkdtemp(prefix="portfolio-")
        process = multiprocess.get_context("fork").Process(
            target=self._become_worker, args=(job, board, pipe, scratch)
        )
        self.workers[ticket] = process, scratch
        process.start()
        os.kill(process.pid, signal.SIGSTOP)  # until the scheduler gives it a core
        os.close(board)
        os.close(pipe)
        self.line.send(("started", ticket, process.pid))

    def _become_worker(self, job: Job, board: int, pipe: int, scratch: str | None) -> None:
        _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        self.line.close()
        os.set_inheritable(pipe, False)
        os.dup2(sys.stdout.fileno(), 2)  # both go nowhere
        if scratch:
            os.environ["TMPDIR"] = tempfile.tempdir = scratch
        work(job, board, pipe)
        os._exit(0)  # a solver's threads must not hold the process up

    def _bury(self, ticket: int) -> None:
        """Kill what a worker has left running, which falls to this process, and its files."""
        _, scratch = self.workers.pop(ticket)
        living = {process.pid for process, _ in self.workers.values()}
        while orphans := set(trees.children(os.getpid())) - living:
            for pid in orphans:
                with suppress(psutil.Error, ChildProcessError):
                    trees.kill(psutil.Process(pid))
                    os.waitpid(pid, 0)
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)

    def close(self) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        for pid in trees.children(os.getpid()):
            with suppress(psutil.Error):
                trees.kill(psutil.Process(pid))
        for ticket in list(self.workers):
            self._bury(ticket)


def _import_leaders() -> None:
    """Import once, and not in each race, the workers that start first and load no solver."""
    leaders = (a for a in APPROACHES.values() if a.profile.role.leads and a.engines == ("numba",))
    for entry in (*(approach.entry for approach in leaders), SECOND_STAGE_ENTRY):
        with suppress(Exception):  # the worker meets it again, and reports it
            pkgutil.resolve_name(entry)


def main(descriptor: int) -> None:
    load_all()
    _import_leaders()
    gc.freeze()  # or each worker's collector would copy the pages that it shares with us
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)
    server = ForkServer(descriptor)
    try:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        with suppress(EOFError, ConnectionError):
            server.serve()
    finally:
        server.close()
    os._exit(0)
