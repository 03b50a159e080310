"""Find instance files, and read them in whichever format they are."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.ampl import is_ampl, read_ampl
from portfolio.formats.contents import Contents, ReadOptions
from portfolio.formats.course import read_course
from portfolio.formats.dzn import is_dzn, read_dzn
from portfolio.formats.scanner import Scanner
from portfolio.formats.source import Source, open_source
from portfolio.formats.text import Text
from portfolio.formats.tsplib import read_tsplib
from portfolio.formats.tsplib_keywords import is_tsplib
from portfolio.problem.instance import Instance, Ints

_HEAD_LENGTH = 1 << 16
_NOT_AN_INSTANCE = re.compile(
    r"(?is)\..*|.*~|values\.csv|makefile|thumbs\.db|desktop\.ini"
    r"|(?:readme|licen[cs]e|copying|notice)(?:\.\w+)?"
    r"|.*\.(?:md|rst|pdf|html?|json|log|sol|tour|png|svg|jpe?g|gif|py|sh|ipynb|toml|ya?ml"
    r"|mzn|mod|cnf|smt2|mps|lp|zip|gz|tar|bak|tmp|lock)"
)


def read_instance(
    path: str | os.PathLike[str],
    *,
    couriers: int | None = None,
    scale: float | None = None,
    warn: Callable[[str], None] | None = None,
) -> Instance:
    """Read a course, MiniZinc, AMPL, TSPLIB or VRPLIB file. Its content tells which.

    `couriers` sets the size of a fleet of equal couriers. `scale` multiplies the distances, which
    are then rounded. `warn` gets a line for each thing inferred or ignored, and defaults to
    `warnings.warn`. Any fault raises `InputError` with the file, the line and the cause.
    """
    options = ReadOptions(couriers, scale)
    # Infinities and overflows need no warning from NumPy: they fail the readers' range checks.
    with open_source(path) as source, np.errstate(all="ignore"):
        contents = _read_contents(source, options)
        contents.capacities = _resize_fleet(contents.capacities, couriers, source)
    for notice in source.notices:
        if warn is None:
            warnings.warn(notice, stacklevel=2)
        else:
            warn(notice)
    return contents.to_instance(Path(path).stem)


def instance_files(folder: str | os.PathLike[str]) -> list[Path]:
    """The files directly in `folder` that may be instances, by name."""
    try:
        paths = [path for path in Path(folder).iterdir() if path.is_file()]
    except OSError as error:
        raise InputError(f"{os.fspath(folder)}: cannot be listed: {error.strerror}") from None
    return sorted(path for path in paths if not _NOT_AN_INSTANCE.fullmatch(path.name))


def _read_contents(source: Source, options: ReadOptions) -> Contents:
    scanner = Scanner(Text(source))
    if not scanner.skip():
        raise source.error("the file is empty, or holds only comments", 1)
    head = scanner.peek(_HEAD_LENGTH)
    if is_tsplib(head):
        return read_tsplib(scanner, options)
    if is_ampl(head):
        return read_ampl(scanner, options)
    if is_dzn(head):
        return read_dzn(scanner, options)
    return read_course(scanner, options)


def _resize_fleet(capacities: Ints, couriers: int | None, source: Source) -> Ints:
    if couriers is None or couriers == len(capacities):
        return capacities
    if capacities.min() != capacities.max():
        raise source.error(
            f"--couriers {couriers} cannot apply: the file lists {len(capacities)} couriers "
            "of unequal capacity"
        )
    source.notice(f"using {couriers} couriers instead of the file's {len(capacities)}")
    return np.full(couriers, capacities[0])
