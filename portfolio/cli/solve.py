"""Race the solvers on one instance and print the best plan."""

import argparse
import json
import time
from pathlib import Path

from portfolio.cli.options import add_input_options, add_race_options, settings_from
from portfolio.cli.signals import Interrupts
from portfolio.cli.streams import complain
from portfolio.formats import read_instance
from portfolio.race.coordinator import run_race
from portfolio.race.launcher import Launcher
from portfolio.race.result import Status

EXIT_STATUS = {Status.OPTIMAL: 0, Status.FEASIBLE: 0, Status.INFEASIBLE: 3, Status.UNKNOWN: 4}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the instance")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_race_options(parser)
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    settings = settings_from(args)
    with Launcher() as launcher:
        started = time.monotonic()
        instance = read_instance(args.file, couriers=args.couriers, scale=args.scale, warn=complain)
        with Interrupts() as interrupts:
            result = run_race(
                instance, settings, stop=interrupts.stop, started=started, launcher=launcher
            )
    print(json.dumps(result.to_json(), indent=None if args.json else 1))
    return interrupts.status or EXIT_STATUS[result.status]
