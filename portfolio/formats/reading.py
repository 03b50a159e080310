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
from portfolio.formats.contents import Contents
from portfolio.formats.course import read_course
from portfolio.formats.dzn import is_dzn, read_dzn
from portfolio.formats.foreign import binary_format, text_format
from portfolio.formats.he_hao import is_he_hao, read_he_hao
from portfolio.formats.options import ReadOptions
from portfolio.formats.scanner import Scanner
from portfolio.formats.source import Source, open_source
from portfolio.formats.text import Text
from portfolio.formats.tsplib import read_tsplib
from portfolio.formats.tsplib_keywords import is_tsplib
from portfolio.problem.arrays import Ints
from portfolio.problem.instance import Instance

_HEAD_LENGTH = 1 << 16
_GLANCE = 4_000  # characters, by which a format that we do not read is known
_READERS = (
    (is_tsplib, read_tsplib),
    (is_ampl, read_ampl),
    (is_dzn, read_dzn),
    (is_he_hao, read_he_hao),
)
_NOT_AN_INSTANCE = re.compile(
    r"(?is)\..*|.*~|values\.csv|makefile|thumbs\.db|desktop\.ini"
    r"|(?:readme|licen[cs]e|copying|notice)(?:\.\w+)?"
    r"|.*\.(?:md|rst|pdf|html?|json|log|sol|tour|png|svg|jpe?g|gif|py|sh|ipynb|toml|ya?ml"
    r"|mzn|mod|cnf|smt2|mps|lp|zip|gz|tgz|tar|bak|tmp|lock)"
)


def read_instance(
    path: str | os.PathLike[str],
    *,
    couriers: int | None = None,
    scale: float | None = None,
    depot: int | None = None,
    warn: Callable[[str], None] | None = None,
) -> Instance:
    """Read an instance in any of our formats, gzipped or not. Its content tells which.

    `couriers` sets the size of a fleet of equal couriers. `scale` multiplies the distances, which
    are then rounded. `depot` is the depot's number among the file's nodes, from 1. `warn` gets a
    line for each thing inferred or ignored, and defaults to `warnings.warn`. Any fault raises
    `InputError` with the file, the line and the cause.
    """
    options = ReadOptions(couriers, scale, depot)
    # Infinities and overflows need no warning from NumPy: they fail the readers' range checks.
    with open_source(path) as source, np.errstate(all="ignore"):
        contents = _read_contents(source, options)
        contents.capacities = _resize_fleet(contents.capacities, couriers, source)
    instance = contents.to_instance(instance_name(path), scale)
    try:
        instance.check_range()
    except InputError as error:
        raise source.error(str(error)) from None
    if warning := source.rounding.warning(scale, "--scale "):
        source.notice(warning)
    for notice in source.notices:
        if warn is None:
            warnings.warn(notice, stacklevel=2)
        else:
            warn(notice)
    return instance


def instance_name(path: str | os.PathLike[str]) -> str:
    return _unzipped(Path(path)).stem


def instance_files(folder: str | os.PathLike[str]) -> list[Path]:
    """The files directly in `folder` that may be instances, by name, less gzipped copies."""
    try:
        paths = {path for path in Path(folder).iterdir() if path.is_file()}
    except OSError as error:
        raise InputError(f"{os.fspath(folder)}: cannot be listed: {error.strerror}") from None
    return sorted(
        path
        for path in paths
        if not _NOT_AN_INSTANCE.fullmatch((plain := _unzipped(path)).name)
        and (plain == path or plain not in paths)
    )


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _read_contents(source: Source, options: ReadOptions) -> Contents:
    if name := binary_format(source.read(0, 512)):
        raise source.error(f"cannot read this format: the file is {name}")
    scanner = Scanner(Text(source))
    if not scanner.skip():
        raise source.error("the file is empty, or holds only comments", 1)
    head = scanner.peek(_HEAD_LENGTH)
    reader = next((read for suits, read in _READERS if suits(head)), read_course)
    try:
        return reader(scanner, options)
    except InputError:
        if reader is not read_tsplib and (name := text_format(head[:_GLANCE])):
            raise source.error(f"cannot read this format: the file is {name}") from None
        raise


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
