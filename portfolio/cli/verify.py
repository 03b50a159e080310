"""Check a certificate, step by step, against its instance."""

import argparse
from pathlib import Path

from portfolio.certificates.checker import SECONDS, Invalid
from portfolio.certificates.verification import verify
from portfolio.cli.options import add_input_options, positive, reading_from
from portfolio.cli.paths import check_readable
from portfolio.cli.streams import complain
from portfolio.formats import read_instance

EPILOG = """\
example:
  portfolio solve instances/inst105.dat --certificate proof.cert
  portfolio verify instances/inst105.dat proof.cert

The instance must be read with the same options as it was for the certificate.
exit status: 0 the proof holds; 1 it does not, and the step that fails is named;
2 bad input or usage."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the instance")
    parser.add_argument("proof", type=Path, metavar="PROOF", help="the certificate")
    parser.add_argument(
        "--time-limit",
        type=positive,
        default=SECONDS,
        metavar="SECONDS",
        help="refuse a certificate that takes longer to check (default: %(default)s)",
    )
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    check_readable(args.proof)
    options = reading_from(args).given()
    instance = read_instance(args.file, **options, warn=lambda text: complain(f"warning: {text}"))
    try:
        print(verify(instance, args.proof, args.time_limit))
    except Invalid as error:
        complain(f"{args.proof} is refused: {error}")
        return 1
    if instance.scale not in (None, 1) or instance.unit:
        unit = {"s": "seconds", "m": "metres", None: "the file's own unit"}[instance.unit]
        print(f"lengths are in {unit}, times {instance.scale or 1:g}")
    return 0
