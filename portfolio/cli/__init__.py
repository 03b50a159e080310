"""The command line: choose a command, run it, and turn what goes wrong into an exit status.

Each command is a module of this package with a one-line docstring, `add_arguments(parser)` and
`run(args) -> int`. Only the chosen one is imported. It may have an `EPILOG` for its help.
"""

import argparse
import atexit
import gc
import importlib
import os
import re
import signal
import sys
import time
import traceback
from collections.abc import Sequence
from typing import NoReturn

from portfolio.cli.signals import Interrupted, raising_on_signals
from portfolio.cli.streams import complain, discard, prepare_streams
from portfolio.cli.suggestions import suggest_option
from portfolio.errors import InputError

COMMANDS = ("solve", "batch", "check", "verify", "report", "export", "generate", "doctor")
DESCRIPTION = """\
Multiple Couriers Planning: give every item to a courier, within capacity, so that
the longest tour is as short as possible. CP, SAT, SMT, MIP, a heuristic and a
prover race on each instance and share their bounds.

It reads spreadsheets of stops and couriers (CSV or Excel), distance matrices and
benchmark files, and writes routes as sheets, maps and GPS tracks."""
EPILOG = """\
examples:
  portfolio solve examples/town.csv --time-limit 5 --routes day.html
  portfolio generate --couriers 5 --items 40 -o town.dat
  portfolio solve town.dat --time-limit 60
  portfolio batch instances --time-limit 10 --out runs
  portfolio report runs --instances instances --html report.html

`portfolio COMMAND --help` lists a command's options."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    started = time.monotonic()
    # Before NumPy loads: its thread pool slows start-up and would escape --cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # spares the last collection, which can take a tenth of a second
    prepare_streams()
    try:
        with raising_on_signals():
            status = _run(sys.argv[1:] if argv is None else list(argv), started)
            sys.stdout.flush()
            return status
    except InputError as error:
        complain(f"error: {error}")
        return 2
    except Interrupted as interruption:
        return interruption.status
    except BrokenPipeError:
        discard(sys.stdout)
        return 128 + getattr(signal, "SIGPIPE", 13)
    except Exception as error:
        _report_failure(error)
        return 1


def _run(argv: list[str], started: float) -> int:
    parser = _parser([argv[0]] if argv and argv[0] in COMMANDS else COMMANDS)
    if not argv:
        parser.print_help(sys.stderr)
        return 2
    try:
        args, unknown = parser.parse_known_args(argv, argparse.Namespace(started=started))
    except SystemExit:  # after --help or --version
        return 0
    if unknown:
        meant = suggest_option(unknown, re.findall(r"--[a-z-]+", args.parser.format_usage()))
        advice = f"; did you mean {meant}?" if meant else ""
        args.parser.error(f"unrecognized arguments: {' '.join(unknown)}{advice}")
    return int(args.run(args))


def _parser(commands: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="portfolio",
        description=DESCRIPTION,
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in commands:
        module = importlib.import_module(f"{__name__}.{name}")
        command = choices.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            epilog=getattr(module, "EPILOG", None),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run, parser=command)
    return parser


def _report_failure(error: Exception) -> None:
    if os.environ.get("PORTFOLIO_DEBUG"):
        traceback.print_exception(error)
    if isinstance(error, OSError):
        discard(sys.stdout)
        complain(f"error: {error}")
    else:
        complain(f"internal error: {error!r} (PORTFOLIO_DEBUG=1 shows the traceback)")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (for usage: {self.prog} --help)")


class _Version(argparse.Action):
    """Looks the version up only when asked, since that takes tens of milliseconds."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"portfolio {version('portfolio')}")
        parser.exit()
