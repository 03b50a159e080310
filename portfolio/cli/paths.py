"""Files named on the command line: checked before long work, and written whole."""

import errno
import os
from pathlib import Path

from portfolio.errors import InputError


def check_readable(path: Path) -> None:
    """Refuse a file that is not there. It is not opened, since it may be a pipe."""
    try:
        path.stat()
    except OSError as error:
        raise InputError(f"cannot read {path}: {cause(error)}") from None


def check_writable(path: Path) -> None:
    """Raise `InputError` now if `write_whole` would fail for want of a folder or a permission."""
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_stream(path):
            draft = _draft_for(path)
            draft.touch()
            draft.unlink()
    except FileNotFoundError:
        raise InputError(f"cannot write {path}: there is no folder {path.parent}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {cause(error)}") from None


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file at one stroke, so that a failing disk leaves the older one as it was."""
    if _is_stream(path):
        path.write_bytes(content)
        return
    draft = _draft_for(path)
    try:
        draft.write_bytes(content)
        draft.replace(os.path.realpath(path))
    finally:
        draft.unlink(missing_ok=True)


def cause(error: OSError) -> str:
    return error.strerror or str(error)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, must be written to and never replaced."""
    return path.exists() and not path.is_file()


def _draft_for(path: Path) -> Path:
    return Path(os.path.realpath(path)).with_name(f".portfolio-{os.getpid()}.draft")
