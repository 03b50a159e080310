"""Which sheet of a workbook holds what: by its name, or else by its columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from portfolio.formats.tables.columns import AXES
from portfolio.formats.tables.sheet import Sheet, some, top_rows
from portfolio.formats.tables.titles.glossary import Glossary
from portfolio.formats.tables.titles.roles import NAMING, Topic, has_coordinates
from portfolio.formats.tables.titles.words import senses_in, stands_for
from portfolio.formats.tables.workbook import Workbook

STOP_SHEETS = ("stops", "orders", "deliveries", "customers")
FLEET_SHEETS = ("fleet", "couriers", "vehicles")
MATRIX_SHEETS = ("matrix", "distances", "durations")
BASE_SHEETS = ("bases", "depots")
_OF_COURIERS = {
    "size": "capacity",
    "needs": "skills",
    "earliest": "shift_start",
    "latest": "shift_end",
    "window": "shift",
}
"""A title such as "weight" has a role in either table, and so tells nothing."""
_BESIDE_STOPS = {"count", "start", "end"} | {
    f"{end}_{axis}" for end in ("start", "end") for axis in AXES
}
"""The roles of a fleet that the titles in a table of places may have too."""


class Contents(NamedTuple):
    """The titles of a workbook's sheets."""

    stops: str
    fleets: list[str]
    """Those that may be the fleet."""
    bases: str | None


def contents_of(book: Workbook, glossary: Glossary) -> Contents:
    def roles(title: str) -> set[str]:
        return _roles(book, title, Topic.STOPS, glossary)

    fleets = fleet_titles(book, glossary)
    others = [title for title in book.titles if title not in fleets] or book.titles
    bases = [
        title
        for title in others
        if stands_for(title, "depot", "depots") and has_coordinates(roles(title))
    ]
    if glossary.as_released or bases == others:
        bases = []
    others = [title for title in others if title not in bases]
    stops = book.titled(*STOP_SHEETS) or next(
        (title for title in others if len(others) > 1 and has_coordinates(roles(title))), others[0]
    )
    return Contents(stops, [title for title in fleets if title != stops], next(iter(bases), None))


def fleet_titles(book: Workbook, glossary: Glossary) -> list[str]:
    """The sheet that has a fleet's name, or else those that have a fleet's columns."""
    if named := book.titled(*FLEET_SHEETS):
        return [named]
    if glossary.as_released:
        return []
    fleets, titled = [], []
    for title in book.titles:
        as_stops, as_fleet = (_roles(book, title, topic, glossary) for topic in Topic)
        if is_fleet(as_stops, as_fleet) and not stands_for(title, "depot", "depots", "stops"):
            fleets.append(title)
        elif as_fleet and stands_for(title, "courier", "couriers"):
            titled.append(title)
    named_so = [title for title in fleets if senses_in(title) & {"courier", "couriers"}]
    return named_so or titled or fleets


def is_fleet(as_stops: set[str], as_fleet: set[str]) -> bool:
    """By the roles that a header's titles would have in either table."""
    own = as_fleet - {_OF_COURIERS.get(role) for role in as_stops} - set(NAMING)
    return bool(own - _BESIDE_STOPS if has_coordinates(as_stops) else own)


def one_sheet(found: Sheet | Workbook, titles: Sequence[str | None], what: str) -> Sheet:
    """Of a workbook, the sheet with the first of these titles, or else its first."""
    if isinstance(found, Sheet):
        return found
    title = next(filter(None, titles), None)
    sheet = found.sheet(title or found.titles[0])
    if (title is None or len(titles) > 1) and len(found.titles) > 1:
        others = (each for each in found.titles if each != (title or found.titles[0]))
        sheet.origin.notice(f"no sheet is named {what}; not read: {some(others)}")
    return sheet


def _roles(book: Workbook, title: str, topic: Topic, glossary: Glossary) -> set[str]:
    return glossary.header_among(top_rows(book.sheet(title, remarks=False)), topic)[1]
