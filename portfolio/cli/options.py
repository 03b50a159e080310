"""The options that several commands share."""

import argparse
import math
import re
from pathlib import Path

from portfolio.formats.options import MATRIX_UNITS, ReadOptions
from portfolio.race.settings import SECOND_GOALS, Settings
from portfolio.roads import PROFILES, SIDES


def add_input_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading instances")
    group.add_argument(
        "--couriers",
        type=whole,
        metavar="M",
        help="the number of couriers, for a table or a TSPLIB file, or to resize an equal fleet",
    )
    group.add_argument(
        "--capacity",
        type=float,
        metavar="C",
        help="the capacity of each courier that has none of its own",
    )
    group.add_argument(
        "--speed",
        type=positive,
        metavar="V",
        help="likewise the speed: km/h with lat and lon, and otherwise a divisor of distances",
    )
    group.add_argument(
        "--fleet",
        metavar="FILE",
        help="a table of couriers (default: town.fleet.csv beside town.csv, or a sheet of the "
        "workbook)",
    )
    group.add_argument(
        "--bases",
        metavar="FILE",
        help="a table of depots, where the stops lack them (default: town.bases.csv, or a sheet)",
    )
    group.add_argument(
        "--column",
        action="append",
        metavar="NAME=TITLE",
        help="say what a column means, as in lat=Breite or size_kg=Masa; may be repeated",
    )
    group.add_argument(
        "--ignore",
        action="append",
        metavar="TITLE",
        help="say that a column means nothing for the plan; may be repeated",
    )
    group.add_argument("--open", action="store_true", help="end each tour at its last stop")
    group.add_argument(
        "--max-length",
        metavar="L",
        help="the longest that any tour may be: minutes or as in 8h where lengths are seconds, "
        "and otherwise in their unit",
    )
    group.add_argument(
        "--leave-at",
        metavar="TIME",
        help="when all couriers leave, as in 8:00 (default: whenever makes the tour shortest)",
    )
    group.add_argument(
        "--scale",
        type=positive,
        metavar="K",
        help="multiply the distances by K and round them, for a file with fractions "
        "(default for tables: a power of ten that keeps each tour's length to 0.05%%)",
    )
    group.add_argument(
        "--depot",
        type=_name_or_number,
        metavar="NAME|NUMBER",
        help="the depot's name in a table, or its number among the file's nodes, from 1 "
        "(default: as the format says)",
    )
    group.add_argument(
        "--matrix",
        metavar="FILE",
        help="the distances or times between a table's stops: CSV, Excel or OSRM's JSON",
    )
    group.add_argument(
        "--matrix-unit", choices=MATRIX_UNITS, help="the unit of a CSV or Excel matrix"
    )
    group.add_argument(
        "--roads", metavar="MAP.osm.pbf", help="follow the roads of this OpenStreetMap extract"
    )
    group.add_argument(
        "--profile", choices=PROFILES, help="how to travel on --roads (default: car)"
    )
    group.add_argument(
        "--traffic",
        choices=SIDES,
        help="the side of the road that traffic keeps to (default: as in the map's country)",
    )


def add_race_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the race")
    group.add_argument(
        "--time-limit",
        type=positive,
        default=Settings.time_limit,
        metavar="SECONDS",
        help="wall time for an instance, reading included (default: %(default)s)",
    )
    group.add_argument(
        "--approaches",
        type=_specs,
        action="extend",
        metavar="SPEC,...",
        help="the workers: cp, sat, smt, mip, lns or bnb, each with its options, as in "
        "cp:engine=gecode:symmetry=both; models is short for cp,sat,smt,mip "
        "(default: all six, and Gecode where it is installed)",
    )
    group.add_argument(
        "--no-greedy",
        action="store_true",
        help="start with no plan, so that every plan is a worker's own",
    )
    group.add_argument(
        "--then",
        choices=SECOND_GOALS,
        default=Settings.then,
        help="after the longest tour, shorten the second longest, the third and so on (balance, "
        "the default), the sum of all tours (total), or the travel alone (travel)",
    )
    group.add_argument(
        "--cores",
        type=whole,
        metavar="N",
        help="the most cores to keep busy (default: all that are available)",
    )
    group.add_argument(
        "--seed",
        type=int,
        default=Settings.seed,
        metavar="N",
        help="the seed of the workers' random choices (default: %(default)s)",
    )
    group.add_argument(
        "--memory-limit",
        type=whole,
        metavar="MB",
        help="memory for all workers together; past it the largest is stopped "
        "(default: a share of what is free)",
    )


def reading_from(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions.among(vars(args))


def settings_from(args: argparse.Namespace, certify: bool = False) -> Settings:
    return Settings(
        time_limit=args.time_limit,
        approaches=tuple(args.approaches or ()),
        cores=args.cores,
        seed=args.seed,
        memory_limit=args.memory_limit,
        then=args.then,
        certify=certify,
        greedy=not args.no_greedy,
    )


def whole(text: str) -> int:
    if not text.strip().isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)


def positive(text: str) -> float:
    """A finite number above 0. A whole one stays an integer, and is written back as one."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return int(number) if number.is_integer() else number


def result_folder(text: str) -> Path:
    path = Path(text)
    if path.suffix.lower() == ".json" and not path.is_dir():
        advice = f"for one file, use --json > {path.name}"
        raise argparse.ArgumentTypeError(f"it takes a folder, in the course's layout; {advice}")
    return path


def _name_or_number(text: str) -> int | str:
    """A name such as 007 keeps its zeros."""
    return int(text) if re.fullmatch("0|-?[1-9][0-9]{0,17}", text) else text


def _specs(text: str) -> list[str]:
    specs = [spec.strip() for spec in text.split(",") if spec.strip()]
    if not specs:
        raise argparse.ArgumentTypeError("name at least one of cp, sat, smt, mip, lns and bnb")
    return specs
