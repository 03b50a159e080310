"""The cores and memory that this process may use, with container limits respected."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import psutil

_MEMORY_SHARE = 0.75


def available_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    for group in _control_groups(root, "cpu"):
        quota = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2 and min(quota) > 0:
            limits.append(max(math.floor(quota[0] / quota[1]), 1))
    return min(limits)


def default_memory_limit(root: Path = Path("/")) -> int:
    """Three quarters of the free memory, in MB."""
    free = [psutil.virtual_memory().available]
    for group in _control_groups(root, "memory"):
        limit = _numbers(group / "memory.max") or _numbers(group / "memory.limit_in_bytes")
        if limit:
            free.append(limit[0] - _held_memory(group))
    return max(int(min(free) * _MEMORY_SHARE) >> 20, 1)


def _held_memory(group: Path) -> int:
    """What a control group uses, less the file cache, which the system takes back at need."""
    words = _read(group / "memory.stat").split()
    figures = dict(zip(words[::2], words[1::2], strict=False))
    return int(figures.get("anon") or figures.get("total_rss") or 0)


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control group and its ancestors, in versions 1 and 2."""
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            mount = root / "sys/fs/cgroup" / (controller if controllers else "")
            group = Path(path.lstrip("/"))
            yield from (mount / folder for folder in (group, *group.parents))


def _numbers(path: Path) -> list[int]:
    try:
        return [int(word) for word in _read(path).split()]
    except ValueError:  # "max": no limit
        return []


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
