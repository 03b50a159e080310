"""Who may take what in a VRPLIB file: by the names of skills, or by lists of allowed clients."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from portfolio.formats.scanning.scanner import Span
from portfolio.formats.source import quoted
from portfolio.formats.tsplib.fleet import Vehicles
from portfolio.problem.arrays import Ints

_MOST_WORDS = 5_000_000

Skills = list[frozenset[str]]


class _Row(NamedTuple):
    line: int
    number: int
    names: frozenset[str]


def read_skills(
    fields: dict[str, Span], vehicles: Vehicles, ids: Ints, items: int
) -> tuple[Skills, Skills]:
    """Each courier's skills and each item's needs. `ids` numbers the items, and then the bases."""
    skills: Skills = [frozenset()] * vehicles.count
    needs: Skills = [frozenset()] * items
    if span := fields.get("VEHICLES_SKILLS_SECTION"):
        rows = _named_rows(span)
        order = vehicles.order("VEHICLES_SKILLS_SECTION", [row.number for row in rows])
        skills = [rows[row].names for row in order]
    if span := fields.get("REQUIRED_SKILLS_SECTION"):
        needs = _needs(span, ids, items)
    if "VEHICLES_ALLOWED_CLIENTS_SECTION" in fields:
        keys, locks = _allowed_clients(vehicles, ids, items)
        skills = [named | more for named, more in zip(skills, keys, strict=True)]
        needs = [named | more for named, more in zip(needs, locks, strict=True)]
    return skills, needs


def _named_rows(span: Span) -> list[_Row]:
    if span.count > _MOST_WORDS:
        raise span.error(f"a section of skills may hold {_MOST_WORDS:,} words at most")
    rows = []
    text = "".join(block.text for block in span.blocks())
    for line, words in enumerate(map(str.split, text.split("\n")), span.line):
        if not words:
            continue
        if not re.fullmatch(r"[0-9]{1,12}", words[0]):
            cause = f"a row of skills must start with its number, not {quoted(words[0])}"
            raise span.text.source.error(cause, line)
        if joined := next((word for word in words if "," in word or ";" in word), None):
            cause = f"only spaces may separate skills, unlike in {quoted(joined)}"
            raise span.text.source.error(cause, line)
        rows.append(_Row(line, int(words[0]), frozenset(words[1:])))
    return rows


def _needs(span: Span, ids: Ints, items: int) -> Skills:
    places = {number: place for place, number in enumerate(ids.tolist())}
    needs: dict[int, frozenset[str]] = {}
    for line, number, names in _named_rows(span):
        place, source = places.get(number), span.text.source
        if place is None:
            raise source.error(f"{number} in REQUIRED_SKILLS_SECTION is not one of the nodes", line)
        if place in needs:
            raise source.error(f"REQUIRED_SKILLS_SECTION lists {number} twice", line)
        if place >= items and names:
            raise source.error(f"node {number} is a depot, and can need no skill", line)
        needs[place] = names
    return [needs.get(item, frozenset()) for item in range(items)]


def _allowed_clients(vehicles: Vehicles, ids: Ints, items: int) -> tuple[Skills, Skills]:
    """Items that allow the same couriers need one skill, which is named after the first of them."""
    allowed = np.empty((vehicles.count, items), bool)
    for courier, listing in enumerate(vehicles.listings("VEHICLES_ALLOWED_CLIENTS_SECTION")):
        if len(strays := listing.nodes[~np.isin(listing.nodes, ids)]):
            raise listing.refuse(f"the allowed client {strays[0]:g} is not one of the nodes")
        allowed[courier] = np.isin(ids[:items], listing.nodes)
    firsts: dict[bytes, int] = {}
    needs: Skills = [frozenset()] * items
    for item in np.flatnonzero(~allowed.all(axis=0)).tolist():
        first = firsts.setdefault(allowed[:, item].tobytes(), item)
        needs[item] = frozenset([f"access-to-node-{ids[first]}"])
    skills: Skills = [
        frozenset().union(*(needs[first] for first in firsts.values() if row[first]))
        for row in allowed.tolist()
    ]
    return skills, needs
