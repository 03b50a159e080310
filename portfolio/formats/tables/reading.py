"""Gathering an instance's stops, fleet and matrix from the files and options that hold them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.options import flag
from portfolio.formats.tables.assembly import assemble
from portfolio.formats.tables.columns import FLEET, STOPS, has_coordinates, roles
from portfolio.formats.tables.couriers import equal_fleet, read_fleet
from portfolio.formats.tables.delimited import top_rows
from portfolio.formats.tables.documents import json_matrices
from portfolio.formats.tables.frames import frame_sheet, is_frame
from portfolio.formats.tables.inputs import (
    FLEET_FILE,
    FLEET_SHEETS,
    Document,
    Input,
    Request,
    fleet_sheet,
    is_path,
    load_file,
    one_sheet,
)
from portfolio.formats.tables.matrix import array_matrix, looks_like_matrix, read_matrix
from portfolio.formats.tables.parts import Fleet, Matrices, Stops
from portfolio.formats.tables.sheet import Origin, Sheet, some
from portfolio.formats.tables.stops import read_stops
from portfolio.formats.tables.table import header_among
from portfolio.formats.tables.vroom import is_request, read_request
from portfolio.formats.tables.workbook import Workbook
from portfolio.problem.instance import Instance

_STOP_SHEETS = ("stops", "orders", "deliveries", "customers")
_MATRIX_SHEETS = ("matrix", "distances", "durations")


def read_tables(found: Input | Matrices, request: Request) -> Instance:
    options = request.options
    if isinstance(found, Document) and is_request(found.content):
        return _from_vroom(found, request)
    own_fleet = None
    if isinstance(found, Workbook):
        found, own_fleet = _sheets_of(found, request)
    if isinstance(found, Document):
        found = json_matrices(found.content, found.origin)
    elif isinstance(found, Sheet) and request.matrix is None and _is_matrix(found):
        found = read_matrix(found)
    if isinstance(found, Matrices):
        if request.matrix is not None or options.roads is not None:
            raise found.origin.error("this is a matrix, so --matrix and --roads cannot apply")
        stops, matrices = _stops_of(found), replace(found, rows=list(range(found.size)))
        return assemble(request.name, stops, _fleet(stops, own_fleet, request), matrices, options)
    _refuse_fleet(found)
    stops = read_stops(found, needs_points=request.matrix is None)
    if request.matrix is None and options.matrix_unit is not None:
        raise stops.origin.error("--matrix-unit needs --matrix")
    fleet = _fleet(stops, own_fleet, request)
    return assemble(request.name, stops, fleet, _matrices(request), options)


def from_python(value: Any, request: Request) -> Sheet | Matrices:
    """A DataFrame of stops, or a matrix alone."""
    if is_frame(value):
        titles = [str(title) for title in value.columns]
        is_square = len(titles) - len(value) in (0, 1) and len(roles(titles, STOPS)) <= 1
        if request.matrix is not None or not is_square:
            return frame_sheet(value, Origin("the stops", request.notices))
    elif not isinstance(value, np.ndarray | list):
        raise InputError(f"expected a path, a DataFrame or a matrix, not {type(value).__name__}")
    return array_matrix(value, Origin("the matrix", request.notices))


def _from_vroom(document: Document, request: Request) -> Instance:
    stops, fleet, matrices = read_request(document.content, document.origin)
    options = request.options
    given = options.given() | {"fleet": request.fleet, "matrix": request.matrix}
    settled = ["fleet", "couriers", "capacity", "depot", "matrix", "matrix_unit"]
    for option in settled + ["roads"] * (matrices is not None):
        if given.get(option) is not None:
            raise stops.origin.error(f"{flag(option)} cannot apply: a VROOM request settles that")
    if options.speed is not None:
        speed = Fraction(str(options.speed))
        fleet.vehicles = [replace(vehicle, speed=speed) for vehicle in fleet.vehicles]
    if matrices is None and options.roads is None:
        stops.origin.notice("with no matrix or --roads, the distances are great circles")
    return assemble(request.name, stops, fleet, matrices, options)


def _sheets_of(book: Workbook, request: Request) -> tuple[Sheet, Sheet | None]:
    """The stops, and the fleet if there is one and no option takes its place."""
    fleet = book.titled(*FLEET_SHEETS)
    others = [title for title in book.titles if title != fleet] or book.titles
    title = book.titled(*_STOP_SHEETS) or next(
        (title for title in others if len(others) > 1 and _has_points(book, title)), others[0]
    )
    sheet = book.sheet(title)
    if request.fleet is not None or request.options.couriers is not None:
        fleet = None
    used = [title, fleet]
    for given, names in ((request.fleet, FLEET_SHEETS), (request.matrix, _MATRIX_SHEETS)):
        if is_path(given) and str(given) == book.origin.label:
            used.append(book.titled(*names))
    if unread := [each for each in book.titles if each not in used]:
        book.origin.notice(f"the stops are in {some([title])}; sheets not read: {some(unread)}")
    return sheet, None if fleet is None else book.sheet(fleet)


def _has_points(book: Workbook, title: str) -> bool:
    return has_coordinates(header_among(top_rows(book.sheet(title, remarks=False)), STOPS)[1])


def _is_matrix(sheet: Sheet) -> bool:
    rows = top_rows(sheet)
    return not has_coordinates(header_among(rows, STOPS)[1]) and looks_like_matrix(rows)


def _refuse_fleet(sheet: Sheet) -> None:
    rows = top_rows(sheet)
    as_stops, as_fleet = (header_among(rows, words)[1] for words in (STOPS, FLEET))
    if len(as_fleet) > len(as_stops) and not has_coordinates(as_stops):
        raise sheet.origin.error("this is a fleet: name the stops' file, and this one as --fleet")


def _stops_of(matrices: Matrices) -> Stops:
    numbers = [str(row + 1) for row in range(matrices.size)]
    return Stops(matrices.origin, [f"row {n}" for n in numbers], matrices.labels or numbers)


def _fleet(stops: Stops, own: Sheet | None, request: Request) -> Fleet:
    options, origin = request.options, stops.origin
    beside = [] if request.fleet is not None else _fleets_beside(request)
    if options.couriers is not None and request.fleet is None:
        if beside:
            origin.notice(f"--couriers takes the place of {some(path.name for path in beside)}")
        return equal_fleet(options.couriers, options, stops)
    if request.fleet is None and own is None and not beside:
        raise origin.error(
            "the file does not say how many couriers there are: add --couriers M, or --fleet FILE"
        )
    if options.couriers is not None:
        raise origin.error("give either --fleet or --couriers, not both")
    if options.capacity is not None or options.speed is not None:
        raise origin.error("--capacity and --speed go with --couriers M; a fleet has its own")
    if len(beside) + (own is not None) > 1:
        names = some([path.name for path in beside] + ["its own sheet"] * (own is not None))
        raise origin.error(f"there are several fleets, {names}: choose one with --fleet")
    sheet = own or fleet_sheet(beside[0] if beside else request.fleet, request.notices)
    return read_fleet(sheet, stops)


def _fleets_beside(request: Request) -> list[Path]:
    with suppress(OSError):
        return sorted(
            path
            for path in (request.folder.iterdir() if request.folder else ())
            if (found := FLEET_FILE.fullmatch(path.name)) and found[1] == request.name
        )
    return []


def _matrices(request: Request) -> Matrices | None:
    if request.matrix is None:
        return None
    if request.options.roads is not None:
        raise InputError("give either --matrix or --roads, not both")
    if not is_path(request.matrix):
        return array_matrix(request.matrix, Origin("the matrix", request.notices))
    found = load_file(request.matrix, request.notices)
    if isinstance(found, Document):
        return json_matrices(found.content, found.origin)
    return read_matrix(one_sheet(found, _MATRIX_SHEETS))
