"""Standard output and error, which may be closed, full or unable to encode a name."""

import contextlib
import io
import os
import sys
from typing import TextIO

from portfolio.views.text import printable


def prepare_streams() -> None:
    """Make both streams exist, and escape the characters that their encodings lack."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def complain(message: str) -> None:
    """Print one line on standard error, if anyone is still reading it."""
    try:
        print(f"portfolio: {printable(message)}", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)


def share_a_reader(first: TextIO, second: TextIO) -> bool:
    """Whether both lead to one terminal, pipe or file."""
    try:
        return os.path.sameopenfile(first.fileno(), second.fileno())
    except (OSError, ValueError):
        return False


def discard(stream: TextIO) -> None:
    """Drop what a broken stream holds, so that Python's last flush does not fail on it again."""
    try:
        stream.flush()
    except OSError:
        with contextlib.suppress(OSError), open(os.devnull, "w") as sink:
            os.dup2(sink.fileno(), stream.fileno())
