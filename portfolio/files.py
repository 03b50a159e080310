"""Writing a file whole."""

import os
from pathlib import Path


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
    return path.exists() and not path.is_file()


def draft_for(path: Path) -> Path:
    return Path(os.path.realpath(path)).with_name(f".portfolio-{os.getpid()}.draft")
