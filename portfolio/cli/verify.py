"""Check a certificate, step by step, against its instance."""

import argparse
from contextlib import suppress
from pathlib import Path

from portfolio.certificates.checker import SECONDS, Invalid, Verdict
from portfolio.certificates.verification import verify
from portfolio.cli.options import add_input_options, positive, reading_from
from portfolio.cli.paths import check_readable
from portfolio.cli.streams import complain
from portfolio.errors import InputError
from portfolio.formats.corrections import as_then_read
from portfolio.formats.reading import read_as_released, read_instance
from portfolio.problem.instance import Instance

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
    try:
        instance, verdict = _verified(args)
    except Invalid as error:
        complain(f"{args.proof} is refused: {error}")
        return 1
    print(verdict)
    if verdict.plan is not None and verdict.plan != verdict.bound:
        print(f"optimal: not shown, since a plan as short as {verdict.bound} is not ruled out")
    elif verdict.plan is not None:
        print("optimal: yes, no plan has a shorter longest tour")
    if instance.scale not in (None, 1) or instance.unit:
        unit = {"s": "seconds", "m": "metres", None: "the file's own unit"}[instance.unit]
        print(f"lengths are in {unit}, times {instance.scale or 1:g}")
    return 0


def _verified(args: argparse.Namespace) -> tuple[Instance, Verdict]:
    """A certificate from an earlier release holds for the table as that release read it."""
    options, now = reading_from(args), None
    try:
        now = read_instance(args.file, **options.given(), warn=_warn)
        return now, verify(now, args.proof, args.time_limit)
    except (Invalid, InputError) as refusal:
        with suppress(Invalid, InputError):
            then = read_as_released(args.file, options) if now is None or now.names else now
            if now is None or then.fingerprint != now.fingerprint:
                verdict = verify(then, args.proof, args.time_limit)
                _warn(f"the certificate is for the file {as_then_read(then, now or refusal)}")
                return then, verdict
        raise


def _warn(text: str) -> None:
    complain(f"warning: {text}")
