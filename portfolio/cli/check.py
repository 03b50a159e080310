"""Recheck a folder of results, ours or anyone's, against its instances."""

import argparse
import shlex
from pathlib import Path

from portfolio.cli.options import add_input_options, reading_from
from portfolio.errors import InputError
from portfolio.results.certificates import with_certificates
from portfolio.results.checking import check_folder
from portfolio.results.folders import require_contents
from portfolio.results.instance_folder import InstanceFolder
from portfolio.views.findings import audit_lines

EPILOG = """\
example:
  portfolio check instances instances/results

The options on reading serve entries that do not record how their instance was read.
exit status: 0 passed, with or without warnings; 1 an error in the results;
2 bad usage, such as a folder without instances or without results."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance_dir", type=Path, metavar="INSTANCE_DIR", help="the instances")
    parser.add_argument(
        "result_dir",
        type=Path,
        metavar="RESULT_DIR",
        help="the results, as in RESULT_DIR/CP/7.json",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="the limit that `time` must keep (default: each entry's own, or else 300)",
    )
    parser.add_argument(
        "--certificates",
        type=Path,
        metavar="DIR",
        help="verify these too, besides those that the results name or that lie among them",
    )
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    swapped = shlex.join(["portfolio", "check", str(args.result_dir), str(args.instance_dir)])
    require_contents(args.instance_dir, args.result_dir, swapped)
    if args.time_limit is not None and not args.time_limit > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {args.time_limit:g}")
    if args.certificates is not None and not args.certificates.is_dir():
        raise InputError(f"{args.certificates} is not a folder of certificates")
    instances = InstanceFolder(args.instance_dir, reading_from(args))
    audit = check_folder(instances, args.result_dir, args.time_limit)
    audit = with_certificates(audit, instances, filter(None, (args.result_dir, args.certificates)))
    print(*audit_lines(audit), sep="\n")
    return 1 if audit.errors else 0
