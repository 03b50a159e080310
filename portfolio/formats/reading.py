"""Find instance files, and read them in whichever format they are."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import time, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.companions import inputs_of, instance_name, is_companion, unzipped
from portfolio.formats.contents import Contents
from portfolio.formats.course import read_course
from portfolio.formats.foreign import binary_format, text_format
from portfolio.formats.he_hao import is_he_hao, read_he_hao
from portfolio.formats.model_data.ampl import is_ampl, read_ampl
from portfolio.formats.model_data.dzn import is_dzn, read_dzn
from portfolio.formats.options import ReadOptions, flag
from portfolio.formats.overrides import with_options, with_times
from portfolio.formats.scanning.scanner import Scanner
from portfolio.formats.scanning.text import Text
from portfolio.formats.solomon import is_solomon, read_solomon
from portfolio.formats.source import Source, open_source, quoted
from portfolio.formats.tables.frames import is_frame
from portfolio.formats.tables.inputs import Request, is_path, load
from portfolio.formats.tables.sniffing import (
    holds_instance_json,
    is_surely_table,
    is_titled_grid,
    may_be_table,
)
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tsplib import read_tsplib
from portfolio.formats.tsplib.keywords import is_tsplib
from portfolio.formats.tsptw import is_tsptw, read_tsptw
from portfolio.problem.instance import Instance

_HEAD_LENGTH = 1 << 16
_GLANCE = 4_000  # characters, by which a format that we do not read is known
_READERS = (
    (is_tsplib, read_tsplib),
    (is_ampl, read_ampl),
    (is_dzn, read_dzn),
    (is_he_hao, read_he_hao),
    (is_solomon, read_solomon),
    (is_tsptw, read_tsptw),
)
_ONLY_FOR_TABLES = ("fleet", "bases", "matrix", "matrix_unit", "roads", "column", "ignore")
_NOT_AN_INSTANCE = re.compile(
    r"(?is)\..*|.*~|~\$.*|values\.csv|makefile|thumbs\.db|desktop\.ini"
    r"|(?:readme|licen[cs]e|copying|notice)(?:\.\w+)?"
    r"|.*\.(?:md|rst|pdf|html?|log|sol|tour|png|svg|jpe?g|gif|py|sh|ipynb|toml|ya?ml"
    r"|mzn|mod|cnf|smt2|mps|lp|zip|gz|tgz|tar|bak|tmp|lock|pbf|osm|geojson|gpx)"
)


def read_instance(
    path: str | os.PathLike[str] | Any,
    *,
    couriers: int | None = None,
    scale: float | None = None,
    depot: int | str | None = None,
    fleet: str | os.PathLike[str] | Any = None,
    capacity: float | None = None,
    speed: float | None = None,
    open: bool | None = None,
    matrix: str | os.PathLike[str] | Any = None,
    matrix_unit: str | None = None,
    roads: str | os.PathLike[str] | None = None,
    profile: str | None = None,
    traffic: str | None = None,
    bases: str | os.PathLike[str] | Any = None,
    column: str | Sequence[str] | Mapping[str, str] | None = None,
    ignore: str | Sequence[str] | None = None,
    max_length: float | str | timedelta | None = None,
    leave_at: float | str | time | None = None,
    warn: Callable[[str], None] | None = None,
) -> Instance:
    """Read an instance in any of our formats, gzipped or not. Its content tells which.

    `couriers` sets the size of a fleet of equal couriers, and `capacity` and `speed` are theirs.
    With `open`, tours end at their last item. `scale` multiplies the distances, which are then
    rounded. `depot` is the depot's number among the file's nodes, from 1, or its name in a table.
    All couriers leave at `leave_at`, and keep within `max_length`. Where lengths are seconds those
    are a clock time and minutes, or a text such as "8h", and elsewhere in the unit of length.

    A table of stops may come with a `fleet` and `bases`, and with a `matrix` in `matrix_unit` or a
    map of `roads` for a `profile`, whose `traffic` keeps "left" or "right". The tables may be
    DataFrames, and the matrix an array. `column` says what titles mean, as in `{"lat": "Breite"}`,
    and `ignore` lists those that mean nothing.

    `warn` gets a line for each thing inferred or ignored, and defaults to `warnings.warn`. Any
    fault raises `InputError` with the file, the line and the cause.
    """
    options = ReadOptions.among(
        {"couriers": couriers, "scale": scale, "depot": depot, "open": open}
        | {"capacity": capacity, "speed": speed, "roads": roads, "profile": profile}
        | {"fleet": None if is_frame(fleet) else fleet, "matrix_unit": matrix_unit}
        | {"matrix": matrix if is_path(matrix) else None, "traffic": traffic}
        | {"bases": None if is_frame(bases) else bases, "column": column, "ignore": ignore}
        | {"max_length": max_length, "leave_at": leave_at}
    )
    instance = _read(path, options, fleet, bases, matrix)
    for notice in instance.provenance.warnings:
        if warn is None:
            warnings.warn(notice, stacklevel=2)
        else:
            warn(notice)
    return instance


def read_as_released(path: Path, options: ReadOptions) -> Instance:
    """As release 60950ba read the file, faults and all, to check what that release stored."""
    return _read(path, options, options.fleet, options.bases, options.matrix, as_released=True)


def instance_files(
    folder: str | os.PathLike[str], options: ReadOptions | None = None
) -> list[Path]:
    """The files directly in `folder` that may be instances, by name, less gzipped copies.

    Of JSON files, only VROOM requests and OSRM tables are, and no file that `options` name.
    """
    try:
        paths = {path for path in Path(folder).iterdir() if path.is_file()}
    except OSError as error:
        raise InputError(f"{os.fspath(folder)}: cannot be listed: {error.strerror}") from None
    return sorted(
        path
        for path in paths
        if not _NOT_AN_INSTANCE.fullmatch((plain := unzipped(path)).name)
        and (plain == path or plain not in paths)
        and not is_companion(path, options)
        and (plain.suffix.lower() != ".json" or _is_instance_json(path))
    )


def _is_instance_json(path: Path) -> bool:
    try:
        with open_source(path) as source:
            return holds_instance_json(source)
    except InputError:
        return False


def _read(
    stops: Any, options: ReadOptions, fleet: Any, bases: Any, matrix: Any, as_released: bool = False
) -> Instance:
    for option in ("profile", "traffic"):
        if getattr(options, option) is not None and options.roads is None:
            raise InputError(f"--{option} needs --roads")
    path = Path(stops) if is_path(stops) else None
    glossary = Glossary(options.column or (), options.ignore or (), as_released)
    name = instance_name(path) if path else "instance"
    request = Request(name, path, options, fleet, bases, matrix, glossary, notices=[])
    # Infinities and overflows need no warning from NumPy: they fail the readers' range checks.
    with np.errstate(all="ignore"):
        instance = _read_file(stops, request) if path else _read_tables(stops, request)
    files = map(os.path.abspath, inputs_of(path, options) if path else options.files())
    provenance = replace(instance.provenance, files=tuple(files), warnings=tuple(request.notices))
    return instance.derive(provenance=provenance)


def _read_file(path: str | os.PathLike[str], request: Request) -> Instance:
    with open_source(path) as source:
        is_table = is_surely_table(source, request.glossary)
        if is_table or (contents := _read_contents(source, request)) is None:
            return _read_tables(source, request)
        return _instance_of(contents, source, request)


def _read_tables(given: Any, request: Request) -> Instance:
    # Imported late, so that the other formats start no slower for it.
    from portfolio.formats.tables.reading import from_python, read_tables

    if isinstance(given, Source):
        return read_tables(load(given, request.notices, request.glossary.as_released), request)
    return read_tables(from_python(given, request), request)


def _instance_of(contents: Contents, source: Source, request: Request) -> Instance:
    options, given = request.options, request.given()
    for option in _ONLY_FOR_TABLES:
        if option in given:
            raise source.error(f"{flag(option)} cannot apply: the file is not a table of stops")
    instance = with_options(contents.to_instance(request.name, options.scale), options, source)
    try:
        instance = with_times(instance, options)
        instance.check_range()
    except InputError as error:
        raise source.error(str(error)) from None
    if warning := source.rounding.warning(options.scale, "--scale "):
        source.notice(warning)
    request.notices.extend(source.notices)
    return instance


def _read_contents(source: Source, request: Request) -> Contents | None:
    """None for a table. The course's format goes first, since it too may be CSV with a title."""
    if name := binary_format(source.read(0, 512)):
        raise source.error(f"cannot read this format: the file is {name}")
    scanner = Scanner(Text(source))
    if not scanner.skip():
        raise source.error("the file is empty, or holds only comments", 1)
    head = scanner.peek(_HEAD_LENGTH)
    reader = next((read for suits, read in _READERS if suits(head)), read_course)
    try:
        return reader(scanner, _with_numbered_depot(request.options, source))
    except InputError:
        if is_titled_grid(source):
            return None
        if reader is not read_tsplib and (name := text_format(head[:_GLANCE])):
            raise source.error(f"cannot read this format: the file is {name}") from None
        expected = request.matrix is not None or request.options.column is not None
        if reader is read_course and may_be_table(source, request.glossary, expected=expected):
            return None
        raise


def _with_numbered_depot(options: ReadOptions, source: Source) -> ReadOptions:
    if not isinstance(depot := options.depot, str):
        return options
    if not re.fullmatch(r"\s*\+?[0-9]{1,18}\s*", depot):
        raise source.error(f"--depot must be a node's number in this format, not {quoted(depot)}")
    return replace(options, depot=int(depot))
