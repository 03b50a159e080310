"""Show a folder of results as a table, in the terminal and as an HTML page."""

import argparse
import shlex
import sys
from pathlib import Path

from portfolio.certificates.certificate import SUFFIX
from portfolio.cli.options import add_input_options, reading_from
from portfolio.cli.paths import cause, check_writable
from portfolio.cli.streams import complain
from portfolio.files import Guard, write_whole
from portfolio.results.folders import require_contents
from portfolio.results.instance_folder import InstanceFolder
from portfolio.views.report.arranging import read_standings
from portfolio.views.report.page import Page
from portfolio.views.report.table import print_standings

_STORED = (".json", SUFFIX)
EPILOG = """\
example:
  portfolio report instances/results --instances instances --html report.html

The options on reading serve entries that do not record how their instance was read."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result_dir",
        type=Path,
        metavar="RESULT_DIR",
        help="the results, as in RESULT_DIR/CP/7.json",
    )
    parser.add_argument(
        "--instances",
        type=Path,
        metavar="DIR",
        help="the instances, to check the plans against and to draw their tours",
    )
    parser.add_argument(
        "--html",
        type=Path,
        metavar="FILE",
        help="also write one self-contained page, with wins, bounds over time and maps",
    )
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    swapped = ["portfolio", "report", str(args.instances), "--instances", str(args.result_dir)]
    require_contents(args.instances, args.result_dir, shlex.join(swapped))
    page = Page()
    if args.html is not None:
        check_writable(args.html)
    instances = _instances(args)
    standings = read_standings(args.result_dir, instances, page.add if args.html else None)
    if args.html is not None:
        stored = (path for path in args.result_dir.rglob("*") if path.suffix.lower() in _STORED)
        Guard([*stored, *(instances.inputs if instances else ())]).check(args.html)
        title = args.result_dir.resolve().name
        try:
            write_whole(args.html, page.render(standings, title).encode())
        except OSError as error:
            raise OSError(f"cannot write {args.html}: {cause(error)}") from error
    print_standings(standings, sys.stdout)
    if args.html is not None:
        complain(f"wrote {args.html}")
    return 0


def _instances(args: argparse.Namespace) -> InstanceFolder | None:
    if args.instances is None:
        return None
    return InstanceFolder(args.instances, reading_from(args))
