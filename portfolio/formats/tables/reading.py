"""Gathering an instance's stops, fleet and matrix from the files and options that hold them."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.companions import beside
from portfolio.formats.options import flag
from portfolio.formats.tables.assembly import assemble
from portfolio.formats.tables.bases import Bases
from portfolio.formats.tables.couriers import equal_fleet, read_fleet
from portfolio.formats.tables.documents import json_matrices
from portfolio.formats.tables.frames import frame_sheet, is_frame
from portfolio.formats.tables.inputs import Document, Input, Request, is_path, load_file, load_table
from portfolio.formats.tables.matrix import array_matrix, read_matrix
from portfolio.formats.tables.parts import Fleet, Matrices, Stops
from portfolio.formats.tables.sheet import Origin, Sheet, some, top_rows
from portfolio.formats.tables.sheets import (
    BASE_SHEETS,
    FLEET_SHEETS,
    MATRIX_SHEETS,
    contents_of,
    fleet_titles,
    is_fleet,
    one_sheet,
)
from portfolio.formats.tables.sniffing import is_matrix
from portfolio.formats.tables.stops import read_stops
from portfolio.formats.tables.titles.roles import Topic, has_coordinates
from portfolio.formats.tables.vroom import is_request, read_request
from portfolio.formats.tables.workbook import Workbook
from portfolio.problem.instance import Instance


def read_tables(found: Input | Matrices, request: Request) -> Instance:
    options, glossary = request.options, request.glossary
    if isinstance(found, Document) and is_request(found.content):
        return _from_vroom(found, request)
    own_fleet = own_bases = matrices = None
    if isinstance(found, Workbook):
        found, own_fleet, own_bases = _sheets_of(found, request)
    if isinstance(found, Document):
        found = json_matrices(found.content, found.origin)
    elif isinstance(found, Sheet) and request.matrix is None and is_matrix(found, glossary):
        found = read_matrix(found)
    if isinstance(found, Matrices):
        if request.matrix is not None or options.roads is not None:
            raise found.origin.error("this is a matrix, so --matrix and --roads cannot apply")
        stops, matrices = _stops_of(found), found
    else:
        _refuse_fleet(found, request)
        stops = read_stops(found, glossary, needs_points=request.matrix is None)
        if request.matrix is None and options.matrix_unit is not None:
            raise stops.origin.error("--matrix-unit needs --matrix")
    bases = Bases(stops, has_matrix=matrices is not None or request.matrix is not None)
    if (sheet := own_bases or _bases_sheet(stops, request)) is not None:
        bases.add_table(
            read_stops(sheet, glossary, needs_points=not bases.has_matrix, label="bases")
        )
    fleet = _fleet(bases, own_fleet, request)
    glossary.check_all_applied()
    matrices = matrices or _matrices(request)
    return assemble(request.name, bases.stops, fleet, matrices, options, glossary.as_released)


def from_python(value: Any, request: Request) -> Sheet | Matrices:
    """A DataFrame of stops, or a matrix alone."""
    if is_frame(value):
        titles = [str(title) for title in value.columns]
        roles = request.glossary.roles(titles, Topic.STOPS)
        has_labels = set(titles) >= set(map(str, value.index))
        is_square = len(titles) - len(value) in (0, 1) and (has_labels or len(roles) <= 1)
        if request.matrix is not None or not is_square:
            return frame_sheet(value, Origin("the stops", request.notices))
    elif not isinstance(value, np.ndarray | list):
        raise InputError(f"expected a path, a DataFrame or a matrix, not {type(value).__name__}")
    return array_matrix(value, Origin("the matrix", request.notices))


def _from_vroom(document: Document, request: Request) -> Instance:
    stops, fleet, matrices = read_request(document.content, document.origin)
    options, given = request.options, request.given()
    settled = ["fleet", "bases", "couriers", "capacity", "depot", "matrix", "matrix_unit"]
    for option in [*settled, "column", "ignore"] + ["roads"] * (matrices is not None):
        if option in given:
            raise stops.origin.error(f"{flag(option)} cannot apply: a VROOM request settles that")
    if options.speed is not None:
        speed = Fraction(str(options.speed))
        fleet.vehicles = [replace(vehicle, speed=speed) for vehicle in fleet.vehicles]
    if matrices is None and options.roads is None:
        stops.origin.notice("with no matrix or --roads, the distances are great circles")
    return assemble(request.name, stops, fleet, matrices, options, request.glossary.as_released)


def _sheets_of(book: Workbook, request: Request) -> tuple[Sheet, Sheet | None, Sheet | None]:
    """The stops, and the fleet and the bases if it has them and nothing takes their place."""
    stops, fleets, bases = contents_of(book, request.glossary)
    used = [stops]
    for given, titles in (
        (request.fleet, fleets[:1]),
        (request.bases, [bases]),
        (request.matrix, [book.titled(*MATRIX_SHEETS)]),
    ):
        if is_path(given) and str(given) == book.origin.label:
            used += filter(None, titles)
    is_outranked = book.titled(*FLEET_SHEETS) is None and bool(_beside(request, "fleet"))
    if request.fleet is not None or request.options.couriers is not None or is_outranked:
        fleets = []
    if len(fleets) > 1:
        cause = f"the sheets {some(fleets)} each look like the fleet: name one of them fleet"
        raise book.origin.error(cause)
    if request.bases is not None or _beside(request, "bases"):
        bases = None
    if unread := [each for each in book.titles if each not in (*used, *fleets, bases)]:
        book.origin.notice(f"the stops are in {some([stops])}; sheets not read: {some(unread)}")
    fleet = book.sheet(fleets[0]) if fleets else None
    return book.sheet(stops), fleet, book.sheet(bases) if bases else None


def _refuse_fleet(sheet: Sheet, request: Request) -> None:
    rows = top_rows(sheet)
    as_stops, as_fleet = (request.glossary.header_among(rows, topic)[1] for topic in Topic)
    is_more = len(as_fleet) > len(as_stops) and not has_coordinates(as_stops)
    if is_more and is_fleet(as_stops, as_fleet - {"start", "end"}):
        raise sheet.origin.error("this is a fleet: name the stops' file, and this one as --fleet")


def _stops_of(matrices: Matrices) -> Stops:
    numbers = [str(row + 1) for row in range(matrices.size)]
    return Stops(matrices.origin, [f"row {n}" for n in numbers], matrices.labels or numbers)


def _beside(request: Request, kind: str) -> list[Path]:
    is_known = kind == "fleet" or not request.glossary.as_released
    return beside(request.path, kind) if request.path and is_known else []


def _bases_sheet(stops: Stops, request: Request) -> Sheet | None:
    files = _beside(request, "bases") if request.bases is None else [request.bases]
    if len(files) > 1:
        names = some(path.name for path in files)
        raise stops.origin.error(f"there are several files of bases, {names}: choose with --bases")
    if not files:
        return None
    found = load_table(files[0], "the bases", request)
    titles = [] if isinstance(found, Sheet) else [found.titled(*BASE_SHEETS)]
    return one_sheet(found, titles, "bases")


def _fleet(bases: Bases, own: Sheet | None, request: Request) -> Fleet:
    options, origin = request.options, bases.stops.origin
    files = [] if request.fleet is not None else _beside(request, "fleet")
    if options.couriers is not None and request.fleet is None:
        if files:
            origin.notice(f"--couriers takes the place of {some(path.name for path in files)}")
        return equal_fleet(options.couriers, options, bases.stops)
    if request.fleet is None and own is None and not files:
        raise origin.error(
            "the file does not say how many couriers there are: add --couriers M, or --fleet FILE"
        )
    if options.couriers is not None:
        raise origin.error("give either --fleet or --couriers, not both")
    if len(files) + (own is not None) > 1:
        names = some([path.name for path in files] + ["its own sheet"] * (own is not None))
        raise origin.error(f"there are several fleets, {names}: choose one with --fleet")
    found = own or load_table(files[0] if files else request.fleet, "the fleet", request)
    titles = [] if isinstance(found, Sheet) else fleet_titles(found, request.glossary)
    return read_fleet(one_sheet(found, titles, "fleet"), bases, options, request.glossary)


def _matrices(request: Request) -> Matrices | None:
    if request.matrix is None:
        return None
    if request.options.roads is not None:
        raise InputError("give either --matrix or --roads, not both")
    if not is_path(request.matrix):
        return array_matrix(request.matrix, Origin("the matrix", request.notices))
    found = load_file(request.matrix, request)
    if isinstance(found, Document):
        return json_matrices(found.content, found.origin)
    titles = [] if isinstance(found, Sheet) else [found.titled(*MATRIX_SHEETS)]
    return read_matrix(one_sheet(found, titles, "matrix"))
