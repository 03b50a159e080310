"""Running the command as users do: as a process, on pipes or on a terminal."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time

PATIENCE = 120
"""Seconds after which a command counts as hung."""


def write_instance(path, instance):
    rows = [[instance.couriers], [instance.items], instance.capacities, instance.sizes]
    path.write_text("".join(f"{' '.join(map(str, row))}\n" for row in [*rows, *instance.distances]))
    return path


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "portfolio", *map(str, arguments)]
    return subprocess.Popen(command, **pipes | options)


def finish(process):
    """The exit status, standard output and standard error."""
    try:
        output, errors = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    return process.returncode, output, errors


class OnTerminal:
    """The command on a pseudo-terminal of 80 by 24. `seen` holds all that it has written."""

    def __init__(self, *arguments, **environment):
        self._master, slave = pty.openpty()
        self.resize(80, 24)
        unset = ("COLUMNS", "LINES", "NO_COLOR")
        inherited = {name: value for name, value in os.environ.items() if name not in unset}
        env = inherited | {"TERM": "xterm"} | environment
        self.process = start(*arguments, stdin=slave, stdout=slave, stderr=slave, env=env)
        os.close(slave)
        self.seen = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._master)

    def resize(self, columns, rows):
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def wait_for(self, text):
        deadline = time.monotonic() + PATIENCE
        while text not in self.seen:
            assert time.monotonic() < deadline and self._read(), f"never saw {text!r}"

    def finish(self):
        while self._read():
            pass
        return self.process.wait(PATIENCE)

    def _read(self):
        assert select.select([self._master], [], [], PATIENCE)[0], "the command hangs"
        try:
            data = os.read(self._master, 1 << 16)
        except OSError:  # how Linux says that the other side has closed
            return False
        self.seen += data
        return bool(data)
