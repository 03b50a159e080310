"""Where compiled modules are kept, and whether what is there can be trusted."""

import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import StrEnum
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.kernels.machinery import processor
from portfolio.kernels.machinery.digest import ROOT, digest, source_of

SHIPPED = ROOT / "compiled"
"""Where a wheel has its object files."""

_SEAL = "ready"


class Form(StrEnum):
    OBJECTS = "objects"
    """Object files, which load without Numba."""
    JIT = "jit"
    """The cache of Numba's ordinary JIT."""


class Build(NamedTuple):
    """One module's entries in one form. It counts once it is sealed, and while it is unchanged."""

    place: Path
    module: str
    form: Form

    @property
    def folder(self) -> Path:
        jit = self.form is Form.JIT
        target = self.form if jit else processor.level()
        return self.place / f"{self.module}-{digest(self.module, jit)}-{target}"

    def seal(self) -> None:
        (self.folder / _SEAL).write_bytes(self._checksum())

    def unseal(self) -> None:
        with suppress(OSError):
            (self.folder / _SEAL).unlink()

    def is_sealed(self) -> bool:
        try:
            return (self.folder / _SEAL).read_bytes() == self._checksum()
        except OSError:
            return False

    def _checksum(self) -> bytes:
        total = 0
        for folder, _, names in os.walk(self.folder):
            for name in set(names) - {_SEAL}:
                total += zlib.crc32(Path(folder, name).read_bytes())
        if self.form is Form.OBJECTS:
            return str(total).encode()
        # Numba would silently compile again, on the race's clock, if any of these had changed.
        source = source_of(self.module)
        facts = total, str(source), source.stat().st_mtime, os.access(self.folder, os.W_OK)
        return repr(facts).encode()


def _places() -> Iterator[Path]:
    yield ROOT / "__pycache__" / "kernels"
    from platformdirs import user_cache_path

    yield user_cache_path("portfolio") / "kernels"


def find(module: str, forms: Iterable[Form] = Form) -> Build | None:
    places = chain([SHIPPED], _places())
    builds = (Build(place, module, form) for place in places for form in forms)
    return next((build for build in builds if build.is_sealed()), None)


def writable_place() -> Path:
    """In the package or, if that is read-only, in the user's cache."""
    for place in _places():
        with suppress(OSError):
            place.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=place):
                return place
    raise InputError(
        f"cannot store the compiled kernels in {place.parent}; "
        "set XDG_CACHE_HOME to a writable folder"
    )
