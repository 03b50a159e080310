"""Launchers that misbehave, and a race against one, for a process of its own."""

import os
import signal
import socket
import sys
import time

from portfolio.cli import main
from portfolio.race import launcher
from portfolio.race.line import Line


def _hang():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    print("hanging", os.getpid(), file=sys.stderr, flush=True)
    time.sleep(600)


def never_gets_ready(end):
    _hang()


def never_reads(end):
    Line(end).send(("ready", 0, 0))
    _hang()


def stops_in_mid_message(end):
    Line(end).send(("ready", 0, 0))
    end.send(b"\0\0\0\x40\0half")
    _hang()


def serve(name, descriptor):
    globals()[name](socket.socket(fileno=descriptor))


def solve_with(name, *arguments):
    def command(module, call):
        code = f"import {__name__} as it; it." + call.replace("main(", f"serve({name!r}, ")
        return [sys.executable, "-c", code]

    launcher.python_command = command
    launcher._ANSWER_SECONDS = 0.2
    sys.path.append("/" + "x" * 10**6)  # it goes with each request, and fills the socket
    sys.exit(main(["solve", *arguments]))
