"""Show a folder of results as a table, in the terminal and as an HTML page."""

import argparse
import sys
from pathlib import Path

from portfolio.cli.options import add_input_options
from portfolio.cli.paths import cause, check_writable, write_whole
from portfolio.cli.streams import complain
from portfolio.errors import InputError
from portfolio.results.shelf import Shelf
from portfolio.views.report.page import Page
from portfolio.views.report.standings import read_standings
from portfolio.views.report.table import print_standings

EPILOG = """\
example:
  portfolio report res --instances instances --html report.html

--couriers and --scale serve entries that do not record how their instance was read."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result_dir", type=Path, metavar="RESULT_DIR", help="the results, as in res/CP/7.json"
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
    page = Page()
    if args.html is not None:
        check_writable(args.html)
    standings = read_standings(args.result_dir, _shelf(args), page.add if args.html else None)
    if not standings.rows and not standings.findings:
        raise InputError(f"{args.result_dir} holds no result files")
    if args.html is not None:
        title = args.result_dir.resolve().name
        try:
            write_whole(args.html, page.render(standings, title).encode())
        except OSError as error:
            raise OSError(f"cannot write {args.html}: {cause(error)}") from error
    print_standings(standings, sys.stdout)
    if args.html is not None:
        complain(f"wrote {args.html}")
    return 0


def _shelf(args: argparse.Namespace) -> Shelf | None:
    if args.instances is None:
        return None
    if not args.instances.is_dir():
        raise InputError(f"{args.instances} is not a folder of instances")
    return Shelf(args.instances, couriers=args.couriers, scale=args.scale)
