"""Race the solvers on one instance and print the best plan."""

import argparse
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from portfolio.approaches.registry import resolve
from portfolio.cli.options import (
    add_input_options,
    add_race_options,
    reading_from,
    result_folder,
    settings_from,
)
from portfolio.cli.paths import check_no_companion, check_readable, check_writable
from portfolio.cli.signals import Interrupted, Interrupts
from portfolio.errors import InputError
from portfolio.files import Guard
from portfolio.formats.companions import inputs_of, instance_name
from portfolio.race.launcher import Launcher
from portfolio.race.settings import Settings
from portfolio.results.layout import result_path
from portfolio.roads.progress import on_stderr, quietly
from portfolio.roads.tiles import building_on, check_map, tiles_of
from portfolio.views.routes import SUFFIXES, suffix_of

EPILOG = """\
examples:
  portfolio solve instances/inst107.dat --time-limit 60 --out runs --plot race.png
  portfolio solve instances/inst104.dat --approaches cp,sat:search=binary,smt,mip --json
  portfolio solve instances/inst105.dat --approaches models --no-greedy
  portfolio solve examples/town.csv --time-limit 5 --routes day.html --routes day.xlsx
  portfolio solve FILE.tsp --couriers 3 --scale 100

exit status:
  0 a plan   1 an internal failure   2 bad input or usage   3 proved infeasible
  4 no plan in time   130, 143 SIGINT, SIGTERM (the best plan is printed and saved)"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="the instance: a CSV or Excel table of stops, the course's format, "
        "MiniZinc or AMPL data, TSPLIB or its kin",
    )
    parser.add_argument(
        "--initial",
        type=Path,
        metavar="FILE",
        help="start from the plan of an earlier result or sheet of --routes, repaired if need be",
    )
    add_race_options(parser)
    add_input_options(parser)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--json", action="store_true", help="print one JSON object in place of the summary"
    )
    output.add_argument(
        "--out",
        type=result_folder,
        metavar="DIR",
        help="save the result in DIR, in the course's layout",
    )
    output.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the bounds and tours to a .png or .svg file"
    )
    output.add_argument(
        "--routes",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"write each courier's stops as {', '.join(SUFFIXES)} (a map); may be repeated",
    )
    output.add_argument(
        "--certificate",
        type=Path,
        metavar="PROOF",
        help="write the plan and a proof of the bound, for `portfolio verify`",
    )
    output.add_argument(
        "--no-dashboard",
        action="store_true",
        help="in a terminal too, show progress as a plain line per improvement",
    )
    output.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def run(args: argparse.Namespace) -> int:
    # What is quick to refuse goes before the launcher, which may have kernels to compile.
    settings = settings_from(args, certify=args.certificate is not None)
    resolve(settings.approaches)
    if args.file.is_dir():
        raise InputError(f"{args.file} is a folder: portfolio batch {args.file} solves its files")
    for path in filter(None, (args.file, args.initial)):
        check_readable(path)
    if args.plot is not None and args.plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot draws to a .png or .svg file, not to {args.plot}")
    _check_outputs(args, settings)
    if args.roads:
        check_map(Path(args.roads))
    with Interrupts() as interrupts, quietly(args.quiet), ExitStack() as stack:
        stack.enter_context(building_on(settings.cores))
        launcher, before = None, time.monotonic()
        with suppress(Interrupted), interrupts.raising():
            launcher = stack.enter_context(Launcher())
            if args.roads:
                tiles_of(Path(args.roads), on_stderr, args.traffic)
        # Compiling kernels and building tiles are done once, and are not on the clock.
        started = args.started + time.monotonic() - before

        from portfolio.cli.solving import Solving  # loads while the launcher warms up

        return Solving(args, settings, interrupts, started).run(launcher)


def _check_outputs(args: argparse.Namespace, settings: Settings) -> None:
    guard = Guard(inputs_of(args.file, reading_from(args)))
    if args.out is not None:  # it may hold the initial plan, since a result file is added to
        guard.claim(result_path(args.out, instance_name(args.file), settings.approaches))
    if args.initial is not None:
        guard.protect(args.initial)
    for path in args.routes:
        suffix_of(path)
    for path in filter(None, (args.plot, args.certificate, *dict.fromkeys(args.routes))):
        guard.claim(path)
        check_no_companion(path, args.file)
        check_writable(path)
