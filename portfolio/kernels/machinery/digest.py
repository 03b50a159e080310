"""A digest of all that a module's machine code depends on. It imports no kernel, nor Numba."""

import functools
import hashlib
import importlib.util
import os
import platform
import re
import sys
from contextlib import suppress
from pathlib import Path

from portfolio.kernels.machinery.processor import features
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS, MAX_POINT_ITEMS

PACKAGE = "portfolio.kernels"
ROOT = Path(__file__).parents[1]

BOUNDS_CHECKED = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
"""Numba's own switch. Object files cannot raise, so it takes the JIT."""

_IMPORT = re.compile(rb"\n *(?:from|import) ([^(\n]*(?:\([^)]*)?)")


@functools.cache
def digest(module: str, jit: bool = False) -> str:
    """`module` is a dotted name within `PACKAGE`."""
    total = hashlib.sha256(_shared() + (_jit_surroundings() if jit else b""))
    for source in sorted(_sources_of(module)):
        total.update(_read(source))
    return total.hexdigest()[:16]


def source_of(module: str) -> Path:
    return ROOT.joinpath(*module.split(".")).with_suffix(".py")


def _sources_of(module: str) -> set[Path]:
    """The module's file and, in turn, each file whose name is a word in one of their imports.

    That may be too many but not too few, and is much quicker than parsing them.
    """
    found = [source_of(module)]
    for source in found:
        words = re.findall(rb"\w+", b" ".join(_IMPORT.findall(b"\n" + _read(source))))
        for word in set(words) & _files_by_name().keys():
            found += [file for file in _files_by_name()[word] if file not in found]
    return set(found)


@functools.cache
def _files_by_name() -> dict[bytes, list[Path]]:
    files: dict[bytes, list[Path]] = {}
    for folder, folders, names in os.walk(ROOT):
        folders[:] = set(folders) - {"__pycache__", "machinery"}
        for file in (Path(folder, name) for name in names if name.endswith(".py")):
            name = file.parent.name if file.stem == "__init__" else file.stem
            files.setdefault(name.encode(), []).append(file)
    return files


@functools.cache
def _read(source: Path) -> bytes:
    return source.read_bytes()


@functools.cache
def _shared() -> bytes:
    """What all modules share: the machinery, the records' sizes and the kind of machine."""
    machinery = [_read(file) for file in sorted(Path(__file__).parent.glob("*.py"))]
    facts = MAX_ITEMS, MAX_POINT_ITEMS, MAX_COURIERS, sys.platform, platform.machine()
    return hashlib.sha256(b"".join([*machinery, repr(facts).encode()])).digest()


@functools.cache
def _jit_surroundings() -> bytes:
    """What Numba's cache depends on, and object files do not."""
    switches = BOUNDS_CHECKED, os.environ.get("NUMBA_OPT")
    facts = sys.implementation.cache_tag, switches, sorted(features()) or platform.platform()
    return b"".join([_release("numba"), _release("llvmlite"), repr(facts).encode()])


def _release(library: str) -> bytes:
    """The text that holds its version. Asking the library, or its metadata, takes too long."""
    spec = importlib.util.find_spec(library)
    if spec and spec.origin:
        with suppress(OSError):
            return Path(spec.origin).with_name("_version.py").read_bytes()
    return b""
