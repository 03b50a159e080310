"""Where compiled kernels are kept, and compiling them once per installation."""

import functools
import hashlib
import importlib
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError

MODULES = ("annealing", "assignment", "oracle", "forest", "paths")
"""The modules that hold entries. Each compiles in a process of its own."""

_HERE = Path(__file__).parent
_LIMITS = _HERE.parent / "problem" / "instance.py"  # they set the records' sizes


def python_command(module: str, call: str) -> list[str]:
    """A fresh interpreter that runs a function of this very copy of the package."""
    code = (
        "import sys; sys.path.insert(0, sys.argv[1]); import portfolio; del sys.path[0]; "
        f"import {module} as module; module.{call}"
    )
    return [sys.executable, "-P", "-c", code, str(_HERE.parents[1])]


def _processor() -> str:
    """What the machine code depends on. LLVM knows it too, but takes longer to load."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        for line in lines:
            if line.startswith(("flags", "Features")):
                return line
    return platform.platform()


@functools.cache
def _edition() -> str:
    digest = hashlib.sha256(_processor().encode())
    for source in [*sorted(_HERE.glob("*.py")), _LIMITS]:
        digest.update(source.read_bytes())
    return f"kernels-{digest.hexdigest()[:16]}"


def _places() -> Iterator[Path]:
    yield _HERE / "__pycache__" / _edition()
    from platformdirs import user_cache_path

    yield user_cache_path("portfolio") / _edition()


def _compiled() -> Path | None:
    return next((place for place in _places() if os.path.exists(place / "ready")), None)


def folder() -> Path:
    """The compiled kernels' folder: in the package or, if that is read-only, the user's cache."""
    if compiled := _compiled():
        return compiled
    for place in _places():
        with suppress(OSError):
            place.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=place):
                return place
    raise InputError(
        f"cannot store the compiled kernels in {place.parent}; "
        "set XDG_CACHE_HOME to a writable folder"
    )


def ensure_compiled() -> None:
    if _compiled():
        return
    from filelock import FileLock

    place = folder()
    print(
        "portfolio: compiling the kernels, once for this installation (under a minute)",
        file=sys.stderr,
        flush=True,
    )
    with FileLock(place / "lock"):
        if not _compiled():
            _compile(place)
            (place / "ready").touch()


def _compile(place: Path) -> None:
    builders = [
        subprocess.Popen(
            [*python_command("portfolio.kernels.build", f"main({module!r})"), str(place)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        for module in MODULES
    ]
    try:
        for builder in builders:
            _, errors = builder.communicate()
            if builder.returncode:
                raise RuntimeError(f"compiling the kernels failed: {errors.strip()}")
    finally:
        for builder in builders:
            builder.kill()
            builder.wait()


def load_all() -> None:
    """Load every entry now, so that forked workers need not."""
    from portfolio.kernels.native import ENTRIES

    for module in MODULES:
        importlib.import_module(f"portfolio.kernels.{module}")
    for entry in ENTRIES:
        _ = entry.code
