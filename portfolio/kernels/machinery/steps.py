"""What the compiler's processes do, each for the modules of one subpackage."""

import importlib
import os
import threading
import time
from collections.abc import Callable
from pathlib import Path

from portfolio.kernels.machinery import objects
from portfolio.kernels.machinery.digest import PACKAGE
from portfolio.kernels.machinery.entries import ENTRIES, KERNELS, Entry


def write_objects(entry: Entry, folder: Path) -> None:
    from portfolio.kernels.machinery.emit import emit

    objects.write(entry.function, folder, emit(entry))


def load_objects(entry: Entry, folder: Path) -> None:
    objects.load(entry.function, folder)


def fill_jit_cache(entry: Entry, folder: Path) -> None:
    from portfolio.kernels.machinery import jit

    jit.load(entry.function, entry.kind, KERNELS, folder)


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def run(step: Callable[[Entry, Path], None], folders: dict[str, str]) -> None:
    """Take a step for each entry of each module, in that module's folder."""
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    os.environ.pop("NUMBA_DISABLE_JIT", None)
    for module in folders:
        importlib.import_module(f"{PACKAGE}.{module}")
    for entry in ENTRIES:
        if entry.module in folders:
            step(entry, Path(folders[entry.module]))
