"""One writer at a time in a result folder, across processes, with nothing left behind."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

WORK_FOLDER = ".writing"
PATIENCE_SECONDS = 60


@contextmanager
def writing_turn(out: Path) -> Iterator[Path]:
    """Hold the lock of `out`, and give the path of a draft that no reader will look at.

    What a killed writer left in the work folder is reused, and removed by the next one.
    """
    work = out / WORK_FOLDER
    lock, draft = work / "lock", work / "draft"
    try:
        with _acquire(lock):
            try:
                yield draft
            finally:
                for path in (draft, lock):
                    with suppress(OSError):
                        path.unlink()
    finally:
        with suppress(OSError):
            work.rmdir()  # fails, as it should, once the next writer has moved in


def _acquire(lock: Path) -> ExitStack:
    """Lock the file that has the name `lock` now.

    Each holder removes the file, so a waiter may end up locking one that has lost its name. It
    tells by keeping the file open from before it waits, and then starts again.
    """
    from filelock import FileLock

    while True:
        with suppress(FileExistsError):
            lock.parent.mkdir()
        with ExitStack() as held:
            try:
                before = held.enter_context(lock.open("ab"))
                held.enter_context(FileLock(lock).acquire(PATIENCE_SECONDS, poll_interval=0.005))
                if os.path.samestat(os.fstat(before.fileno()), lock.stat()):
                    return held.pop_all()
            except FileNotFoundError:
                if lock.is_symlink() or lock.parent.is_symlink():
                    raise
