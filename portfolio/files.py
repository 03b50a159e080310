"""Writing a file whole, and never over an input."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from portfolio.errors import InputError


class Guard:
    """Keeps outputs off the inputs and off each other, under any of their names."""

    def __init__(self, inputs: Iterable[str | os.PathLike[str]]) -> None:
        self._taken: dict[object, str] = {}
        for path in inputs:
            self.protect(path)

    def protect(self, path: str | os.PathLike[str]) -> None:
        self._taken |= dict.fromkeys(_identities(path), f"the input is read from {os.fspath(path)}")

    def check(self, output: Path) -> None:
        for identity in () if is_stream(output) else _identities(output):
            if identity in self._taken:
                raise InputError(f"cannot write {output}: {self._taken[identity]}")

    def claim(self, output: Path) -> None:
        """As `check`, and no later output may be this file either."""
        self.check(output)
        self._taken |= dict.fromkeys(_identities(output), f"{output} is named for two outputs")


def _identities(path: str | os.PathLike[str]) -> Iterator[object]:
    with suppress(OSError, ValueError):
        yield os.path.realpath(path)
        facts = os.stat(path)
        yield facts.st_dev, facts.st_ino


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file at one stroke, so that a failing disk leaves the older one as it was."""
    if is_stream(path):
        path.write_bytes(content)
        return
    draft = draft_for(path)
    try:
        draft.write_bytes(content)
        draft.replace(os.path.realpath(path))
    finally:
        draft.unlink(missing_ok=True)


def is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def draft_for(path: Path) -> Path:
    return Path(os.path.realpath(path)).with_name(f".portfolio-{os.getpid()}.draft")
