"""Write an instance as data or as a model for another solver."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from portfolio.approaches import export
from portfolio.approaches.contract import NO_LIMIT, lacking_matrix
from portfolio.approaches.encoding import arcs_per_courier
from portfolio.approaches.mip.report import LARGEST
from portfolio.approaches.sat.model import clause_count
from portfolio.cli.options import add_input_options, reading_from
from portfolio.cli.paths import check_no_companion, check_writable
from portfolio.cli.streams import complain
from portfolio.errors import InputError
from portfolio.files import Guard, write_whole
from portfolio.formats import read_instance
from portfolio.formats.companions import inputs_of
from portfolio.formats.export.ampl import ampl_lines
from portfolio.formats.export.dzn import dzn_lines
from portfolio.formats.export.vrplib import vrplib_lines
from portfolio.problem.features import TIMED, lacking
from portfolio.problem.instance import Instance
from portfolio.problem.routing import Routing

EPILOG = """\
formats:
  vrplib  the instance with all its features; the other formats hold none
  dzn     data for encodings/couriers.mzn
  ampl    data for encodings/couriers.mod
  dimacs  clauses that can hold exactly if a plan keeps every tour within the limit
  smtlib  the same question in linear integer arithmetic
  mps     a mixed-integer program that minimises the longest tour"""

_DATA = {"dzn": dzn_lines, "ampl": ampl_lines}
# Each model's writer, its size from the number of arcs, and the size that fills about 2 GB.
_MODELS = {
    "dimacs": (export.dimacs_lines, clause_count, 8_000_000),
    "smtlib": (export.smtlib_lines, arcs_per_courier, 2_500_000),
    "mps": (export.mps_lines, arcs_per_courier, 1_700_000),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the instance")
    parser.add_argument(
        "--format", required=True, choices=["vrplib", *_DATA, *_MODELS], help="see below"
    )
    parser.add_argument(
        "--limit", type=_length, metavar="U", help="allow no tour longer than U (default: any)"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write here and not to standard output"
    )
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.format == "vrplib" and args.limit is not None:
        raise InputError("the vrplib format holds the instance alone, and takes no --limit")
    reading = reading_from(args)
    if args.output is not None:
        check_writable(args.output)
        Guard(inputs_of(args.file, reading)).check(args.output)
        check_no_companion(args.output, args.file)
    instance = read_instance(args.file, **reading.given(), warn=_warn)
    if reason := lacking_matrix(f"the {args.format} format", instance):
        raise InputError(f"{args.file}: {reason}")
    handled = TIMED if args.format == "vrplib" else ()
    if reason := lacking(f"the {args.format} format", instance.features, handled):
        advice = ": --format vrplib writes every feature" * (instance.features <= TIMED)
        raise InputError(f"{args.file}: {reason}{advice}")
    if args.format == "vrplib":
        lines = vrplib_lines(instance)
    elif args.format in _DATA:
        lines = _DATA[args.format](instance, args.limit)
    else:
        lines = _model_lines(instance, args.format, args.limit)
    if args.output is None:
        sys.stdout.writelines(f"{line}\n" for line in lines)
    else:
        write_whole(args.output, "".join(f"{line}\n" for line in lines).encode())
    return 0


def _model_lines(instance: Instance, name: str, limit: int | None) -> Iterator[str]:
    write, size, largest = _MODELS[name]
    routing = Routing(instance, NO_LIMIT if limit is None else limit)
    if size(int(routing.usable.sum()), instance) > largest:
        raise InputError(
            f"the {name} model of {instance.items} items and {instance.couriers} couriers is too "
            "large to write: a lower --limit leaves fewer arcs, and dzn and ampl take any size"
        )
    if name == "mps" and max(routing.limit, *routing.capacities) > LARGEST:
        _warn(f"with lengths or loads above {LARGEST:,}, a MIP solver's tolerances can hide a unit")
    return write(routing)


def _length(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 100):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return min(int(text), NO_LIMIT)


def _warn(message: str) -> None:
    complain(f"warning: {message}")
