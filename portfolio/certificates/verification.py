"""The checker, called on an `Instance`."""

from io import BytesIO
from os import PathLike

from portfolio.certificates import checker
from portfolio.certificates.checker import Invalid, Verdict
from portfolio.certificates.statement import problem_of, uncovered
from portfolio.errors import InputError
from portfolio.problem.instance import Instance


def verify(
    instance: Instance,
    certificate: bytes | str | PathLike[str],
    time_limit: float = checker.SECONDS,
) -> Verdict:
    """What a certificate, or its file, establishes. Raises `Invalid` with the step that fails."""
    if reason := uncovered(instance):
        raise Invalid(reason)
    try:
        with (
            BytesIO(certificate)
            if isinstance(certificate, bytes)
            else open(certificate, "rb") as file
        ):
            return checker.verify(problem_of(instance), file, time_limit)
    except OSError as error:
        raise InputError(f"cannot read {certificate!s}: {error.strerror or error}") from None
