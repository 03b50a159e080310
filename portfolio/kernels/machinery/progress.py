"""What the user is told, on standard error, while the kernels compile."""

import sys
import time
from typing import Self

_LOG_EVERY = 15  # seconds


class Progress:
    """One line that a terminal redraws. A log gets a line per module, and one when it is long."""

    def __init__(self) -> None:
        self._terminal = sys.stderr is not None and sys.stderr.isatty()
        self._started = time.monotonic()
        self._shown: tuple[int, int] | None = None
        self._in_line = False

    def show(self, done: int, total: int) -> None:
        seconds = int(time.monotonic() - self._started)
        state = done, seconds if self._terminal else seconds // _LOG_EVERY
        if state != self._shown:
            self._shown, self._in_line = state, self._terminal
            text = f"portfolio: {done} of {total} modules compiled, {seconds} s"
            self._write(f"\r{text}" if self._terminal else f"{text}\n")

    def say(self, notice: str) -> None:
        self._end_line()
        self._write(f"portfolio: {notice}\n")

    def _end_line(self) -> None:
        if self._in_line:
            self._in_line = False
            self._write("\n")

    def _write(self, text: str) -> None:
        if sys.stderr is not None:
            print(text, end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end_line()
