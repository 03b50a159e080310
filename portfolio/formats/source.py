"""An input file: its bytes, and the errors and notices that name it."""

import gzip
import os
import select
import stat
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from portfolio.errors import InputError
from portfolio.problem.travel.rounding import RoundingLoss

MAX_FILE_MB = 512
_SECONDS_FOR_A_WRITER = 1
_GZIP_MARK = b"\x1f\x8b"


class Source:
    """An open file that can be read at any place, any number of times."""

    def __init__(self, label: str, file: IO[bytes]) -> None:
        self.label = label
        self.notices: list[str] = []
        self.rounding = RoundingLoss()
        self._file = file

    def read(self, start: int, count: int) -> bytes:
        self._file.seek(start)
        return self._file.read(count)

    def whole(self) -> bytes:
        self._file.seek(0)
        return self._file.read()

    def error(self, cause: str, line: int | None = None) -> InputError:
        place = self.label if line is None else f"{self.label}: line {line}"
        return InputError(f"{place}: {cause}")

    def notice(self, text: str) -> None:
        """Keep a remark for the user, who is not to see it if the file is refused after all."""
        self.notices.append(f"{self.label}: {text}")


@contextmanager
def open_source(path: str | os.PathLike[str], max_mb: int = MAX_FILE_MB) -> Iterator[Source]:
    """Open a file or a pipe, gzipped or not. The system's errors become `InputError`."""
    name = os.fspath(path)
    label = name if name.isprintable() else repr(name)
    if "\0" in name:
        raise InputError(f"{label}: no file can have this name")
    if os.path.isdir(name):
        raise InputError(f"{label}: this is a directory, not a file")
    try:
        with ExitStack() as stack:
            file: IO[bytes] = stack.enter_context(open(name, "rb", opener=_open_without_waiting))
            mode = os.fstat(file.fileno()).st_mode
            if stat.S_ISFIFO(mode):
                file = _spool(file, stack.enter_context(tempfile.TemporaryFile()), max_mb << 20)
            elif not stat.S_ISREG(mode):
                raise InputError(f"{label}: this is a device, not a file")
            file.seek(0)
            if file.read(len(_GZIP_MARK)) == _GZIP_MARK:
                file = _unzip(file, stack.enter_context(tempfile.TemporaryFile()), max_mb, label)
            if file.seek(0, os.SEEK_END) > max_mb << 20:
                raise InputError(f"{label}: the file is larger than the limit of {max_mb} MB")
            yield Source(label, file)
    except OSError as error:
        if error.errno is None:  # Not the system's: a TimeoutError from a signal handler, say.
            raise
        raise InputError(f"{label}: cannot be read: {error.strerror}") from None


def quoted(text: str) -> str:
    """A file's own words, made fit for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _open_without_waiting(name: str, flags: int) -> int:
    """A plain open would wait for ever on a named pipe that nobody writes to."""
    return os.open(name, flags | getattr(os, "O_NONBLOCK", 0))


def _spool(pipe: IO[bytes], copy: IO[bytes], limit: int) -> IO[bytes]:
    if os.name == "posix":
        select.select([pipe], [], [], _SECONDS_FOR_A_WRITER)
        os.set_blocking(pipe.fileno(), True)
    return _copy(pipe, copy, limit)


def _unzip(packed: IO[bytes], copy: IO[bytes], max_mb: int, label: str) -> IO[bytes]:
    packed.seek(0)
    try:
        return _copy(gzip.GzipFile(fileobj=packed, mode="rb"), copy, max_mb << 20)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{label}: the gzip data is damaged or cut short: {error}") from None


def _copy(stream: IO[bytes] | gzip.GzipFile, copy: IO[bytes], limit: int) -> IO[bytes]:
    """Stops a little past `limit` bytes."""
    while copy.tell() <= limit and (data := stream.read(1 << 20)):
        copy.write(data)
    return copy
