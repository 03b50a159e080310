"""Split a TSPLIB or VRPLIB file at its keywords, and refuse what the problem does not model."""

from __future__ import annotations

import re

from portfolio.formats.scanning.scanner import Scanner, Span, Stop
from portfolio.formats.source import quoted

_KEYWORD = r"([A-Za-z_]\w{0,99})[ \t]*(:?)"
_NEXT_KEYWORD = Stop(re.compile(r"(?i)\b(?!inf|nan)[a-z_]{3}"), hints="_:Oo")
_KEYWORD_AMONG_NAMES = Stop(
    re.compile(r"(?i)(?<!\S)(?:\w+_SECTION\b|EOF(?!\S)|[a-z_]++[ \t]*+:)"), hints="_:Oo"
)
_SYNONYMS = {
    **dict.fromkeys(("SALESMEN", "TRUCKS", "NUM_VEHICLES"), "VEHICLES"),
    "LINEHAUL_SECTION": "DEMAND_SECTION",
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
}
VEHICLE_SECTIONS = (
    *("CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_END_DEPOT_SECTION"),
    *("VEHICLES_SPEED_SECTION", "VEHICLES_MAX_STOPS_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"),
    *("VEHICLES_ALLOWED_CLIENTS_SECTION", "VEHICLES_SKILLS_SECTION", "VEHICLES_SHIFT_SECTION"),
    *("VEHICLES_BREAK_SECTION", "VEHICLES_RELOAD_TIME_SECTION", "VEHICLES_MAX_DURATION_SECTION"),
)
OPEN_TYPES = ("OVRP", "COVRP", "MDOVRP", "OVRPTW")
_READ = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"),
    *("DISPLAY_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", "DEMAND_DIMENSION"),
    *("SERVICE_TIME", "SERVICE_TIME_SECTION", "REQUIRED_SKILLS_SECTION", *VEHICLE_SECTIONS),
    *("TIME_WINDOW_SECTION", "VEHICLES_MAX_DURATION", "DISTANCE"),
}
_HARMLESS = re.compile(r"DISPLAY_DATA_TYPE|NODE_COORD_TYPE|TOUR_SECTION|AUTHOR|(BEST|OPTIM)\w*")
_TYPES = {
    *("TSP", "ATSP", "MTSP", "VRP", "CVRP", "ACVRP", "HVRP", "HFVRP", "HCVRP"),
    *("MDVRP", "MDCVRP", "MDHFVRP", "MTVRP", "SDVRP", "DCVRP", *OPEN_TYPES),
    *("TSPTW", "VRPTW", "CVRPTW", "HFVRPTW", "MDVRPTW", "MTVRPTW"),
}
_CONSTRAINTS = {
    "RELEASE": "release times",
    "MAX_RELOADS": "a limit on reloads",
    "PICKUP|PD": "pickups",
    "BACKHAUL|VRPB": "backhauls",
    "DISTANCE": "a limit on the travel alone",
    "PRIZE": "optional visits",
    "FIXED_EDGES": "fixed edges",
    "EDGE_DATA": "a graph of allowed edges",
    "EXCLUSIVE": "a choice among items",
    "SOP": "precedences",
}


def is_tsplib(head: str) -> bool:
    return bool(
        re.match(r"[A-Za-z_]++[ \t]*+:|NAME|DIMENSION", head)
        and re.search(r"(?im)^[ \t]*+(?:DIMENSION[ \t:]*+\S++[ \t]*+$|\w+_SECTION\b)", head)
    )


def scan_keywords(scanner: Scanner) -> dict[str, Span]:
    """The value or the section that follows each keyword that the reader uses."""
    fields: dict[str, Span] = {}
    refused: list[tuple[str, int]] = []
    costs = []
    for line in scanner.statements():
        written, colon = scanner.expect(_KEYWORD, "a TSPLIB keyword").groups()
        keyword = _SYNONYMS.get(written.upper(), written.upper())
        if keyword == "EOF":
            scanner.mention_rest("EOF")
            break
        if keyword.endswith("_SECTION"):
            stop = _KEYWORD_AMONG_NAMES if keyword.endswith("SKILLS_SECTION") else _NEXT_KEYWORD
            span = scanner.span(stop, row_end="\n")
        elif colon or keyword in _READ or written.isupper():
            span = scanner.span(Stop.at("\n"))
        else:
            raise scanner.error(f"{quoted(written)} is neither a number nor a TSPLIB keyword")
        if keyword == "TYPE" and first_word(span) not in _TYPES:
            refused.append((_describe(f"TYPE {quoted(first_word(span))}", first_word(span)), line))
        elif keyword == "COMMENT":
            fields[f"COMMENT {line}"] = span
        elif keyword in fields:
            raise span.error(f"{keyword} is given twice")
        elif keyword in _READ:
            fields[keyword] = span
        elif "COST" in keyword:
            costs.append(keyword)
        elif not _HARMLESS.fullmatch(keyword):
            refused.append((_describe(keyword, keyword), line))
    if _splits_deliveries(fields):
        name = "TYPE 'SDVRP' with no allowed clients (split deliveries)"
        refused.append((name, fields["TYPE"].line))
    if refused:
        names = ", ".join(name for name, _ in refused[:6])
        raise scanner.source.error(f"not supported: {names}", refused[0][1])
    if costs:
        scanner.source.notice(f"ignoring {', '.join(costs)}: costs do not bear on the longest tour")
    return fields


def first_word(span: Span) -> str:
    return next(iter(span.head().upper().split()), "")


def _splits_deliveries(fields: dict[str, Span]) -> bool:
    """SDVRP stands both for split deliveries and for site dependencies, which are skills."""
    sites = fields.keys() & {"VEHICLES_ALLOWED_CLIENTS_SECTION", "REQUIRED_SKILLS_SECTION"}
    return "TYPE" in fields and first_word(fields["TYPE"]) == "SDVRP" and not sites


def _describe(label: str, keyword: str) -> str:
    meanings = (meaning for pattern, meaning in _CONSTRAINTS.items() if re.search(pattern, keyword))
    return next((f"{label} ({meaning})" for meaning in meanings), label)
