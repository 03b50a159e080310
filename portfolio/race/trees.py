"""Signals to, and measures of, a process with all that it has started."""

import os
import signal
from contextlib import suppress
from pathlib import Path

import psutil

_LISTS_CHILDREN = Path(f"/proc/self/task/{os.getpid()}/children").exists()


def children(pid: int) -> list[int]:
    """Linux lists them at once; psutil has to read every process on the machine."""
    found: list[int] = []
    with suppress(OSError, psutil.Error):
        if not _LISTS_CHILDREN:
            return [child.pid for child in psutil.Process(pid).children()]
        for thread in os.listdir(f"/proc/{pid}/task"):
            with suppress(OSError), open(f"/proc/{pid}/task/{thread}/children", "rb") as file:
                found += map(int, file.read().split())
    return found


def members(root: psutil.Process) -> list[psutil.Process]:
    found = [root]
    for process in found:
        for pid in children(process.pid):
            with suppress(psutil.Error):
                found.append(psutil.Process(pid))
    return found


def send(root: psutil.Process, number: signal.Signals) -> list[psutil.Process]:
    """Signal a whole tree, which process groups cannot do: `fzn-gecode` leaves its parent's."""
    tree = members(root) if root.is_running() else []
    for process in tree:
        with suppress(psutil.Error):
            process.send_signal(number)
    return tree


def kill(root: psutil.Process) -> None:
    """Freeze the tree first, so that none of it starts a process in the meantime."""
    send(root, signal.SIGSTOP)
    send(root, signal.SIGKILL)


def usage(root: psutil.Process) -> tuple[float, int]:
    """The tree's CPU seconds and resident bytes."""
    seconds, resident = 0.0, 0
    for process in members(root):
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:4])
            resident += process.memory_info().rss
    return seconds, resident


def own_memory(root: psutil.Process) -> int:
    """The tree's bytes, with shared pages split among their users where the system tells them.

    Slower than `usage`.
    """
    total = 0
    for process in members(root):
        with suppress(psutil.Error):
            total += _own_bytes(process)
    return total


def _own_bytes(process: psutil.Process) -> int:
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:  # macOS tells only root which pages are shared
        return process.memory_info().rss
    return getattr(memory, "pss", memory.uss)
