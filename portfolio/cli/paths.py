"""Files named on the command line: checked before long work."""

import errno
import os
from pathlib import Path

from portfolio.errors import InputError
from portfolio.files import draft_for, is_stream
from portfolio.formats.companions import would_accompany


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
        if not is_stream(path):
            draft = draft_for(path)
            draft.touch()
            draft.unlink()
    except FileNotFoundError:
        raise InputError(f"cannot write {path}: there is no folder {path.parent}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {cause(error)}") from None


def check_no_companion(output: Path, file: Path) -> None:
    """Even where the stops have no fleet or bases yet, the next run would take it for those."""
    if would_accompany(output, file):
        raise InputError(f"cannot write {output}: the input is read from a file of that name")


def cause(error: OSError) -> str:
    return error.strerror or str(error)
