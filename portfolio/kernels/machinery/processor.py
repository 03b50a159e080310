"""Which processors the object files are built for."""

import functools
import os
import platform
from contextlib import suppress

from portfolio.errors import InputError

SETTING = "PORTFOLIO_CPU"

_X86_LEVELS = {
    "x86-64-v3": {"abm", "avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "movbe", "xsave"},
    "x86-64-v2": set(),
}
LEVELS: dict[str, set[str]] = _X86_LEVELS if platform.machine() == "x86_64" else {"generic": set()}
"""LLVM's names for this family's processors, the fastest first, and the features to look for."""


@functools.cache
def features() -> frozenset[str]:
    """Linux's list, or none. LLVM knows them too, but takes longer to load."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        for line in lines:
            if line.startswith(("flags", "Features")):
                return frozenset(line.partition(":")[2].split())
    return frozenset()


def level() -> str:
    """The fastest that this processor can run, unless the setting names another."""
    if not (chosen := os.environ.get(SETTING)):
        return next(name for name, needed in LEVELS.items() if needed <= features())
    if chosen not in LEVELS:
        raise InputError(f"{SETTING} is {chosen!r}; it must be {' or '.join(LEVELS)}")
    return chosen
