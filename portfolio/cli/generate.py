"""Write a random instance that is sure to have a plan."""

import argparse
import sys
from pathlib import Path

from portfolio.cli.options import whole
from portfolio.cli.paths import cause, check_writable
from portfolio.errors import InputError
from portfolio.files import write_whole
from portfolio.formats.course import course_lines
from portfolio.formats.export.vrplib import vrplib_lines
from portfolio.problem.generator import DEFAULT_FILL, KINDS, generate
from portfolio.problem.generator.features import FEATURE_NAMES

EPILOG = """\
examples:
  portfolio generate --couriers 5 --items 40 -o town.dat
  portfolio generate --couriers 20 --items 300 --fill 0.98 --kind clustered -o full.dat
  portfolio generate --couriers 4 --items 30 --features speeds,reloads -o fleet.vrp
  portfolio generate --couriers 6 --items 60 --features clock,service -o day.vrp

The same options give the same file on every machine."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--couriers", type=whole, required=True, metavar="M", help="the number of couriers"
    )
    parser.add_argument(
        "--items", type=whole, required=True, metavar="N", help="the number of items"
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="picks the instance (default: %(default)s)"
    )
    parser.add_argument(
        "--fill",
        type=float,
        default=DEFAULT_FILL,
        metavar="SHARE",
        help="the share of all capacity that the items take, up to 1 (default: %(default)s)",
    )
    parser.add_argument(
        "--kind", choices=KINDS, default="euclidean", help="the distances (default: %(default)s)"
    )
    parser.add_argument(
        "--features",
        default=(),
        metavar="NAME,...",
        help=f"any of {', '.join(FEATURE_NAMES)}; all is short for those up to reloads, and clock "
        "for those from windows to breaks. The file is then in VRPLIB's format",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="where to write (default: standard output)",
    )


def run(args: argparse.Namespace) -> int:
    if args.output:
        check_writable(args.output)
    instance = generate(
        args.couriers, args.items, args.seed, fill=args.fill, kind=args.kind, features=args.features
    )
    lines = course_lines(instance)
    if args.features:
        lines = (f"{line}\n" for line in vrplib_lines(instance))
    if not args.output:
        sys.stdout.writelines(lines)
        return 0
    try:
        write_whole(args.output, b"".join(map(str.encode, lines)))
    except OSError as error:
        raise InputError(f"cannot write {args.output}: {cause(error)}") from None
    return 0
