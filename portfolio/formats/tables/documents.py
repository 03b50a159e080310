"""JSON: which kind of document it is, and the table that OSRM answers with."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from portfolio.errors import InputError
from portfolio.formats.source import quoted
from portfolio.formats.tables.matrix import checked, square
from portfolio.formats.tables.parts import Matrices
from portfolio.formats.tables.sheet import Origin
from portfolio.problem.arrays import Floats

_OUR_KEYS = re.compile(
    r'"(?:vehicles|jobs|shipments|matrices|durations|distances|sources|destinations)"\s*+:\s*+[\[{]'
)


def is_json(head: str) -> bool:
    return bool(re.match(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{])', head))


def is_instance_json(head: str) -> bool:
    """Whether it starts like a VROOM request or an OSRM table, and so not like a result."""
    return is_json(head) and bool(_OUR_KEYS.search(head))


def parsed(text: str, origin: Origin) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(values := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise origin.error(f"the key {quoted(key)} stands twice in one object")
        return values

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise origin.error(f"this is not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise origin.error("the JSON is nested too deeply, or has a number too long") from None


def json_matrices(document: Any, origin: Origin, place: str = "") -> Matrices:
    """From a list of rows, or an object with `durations` or `distances` as OSRM and VROOM have."""
    if not isinstance(document, dict):
        return Matrices(origin, {None: checked(square(document, origin), origin)})
    if (code := document.get("code", "Ok")) != "Ok":
        raise origin.error(f"this is OSRM's error {quoted(str(code))}, not a table")
    by_unit: dict[str | None, Floats] = {
        unit: checked(square(document[key], origin, place + key), origin, place + key)
        for key, unit in (("durations", "s"), ("distances", "m"))
        if document.get(key) is not None
    }
    if not by_unit:
        raise origin.error("there are no durations or distances, as in OSRM's table", place[:-1])
    if len({len(matrix) for matrix in by_unit.values()}) > 1:
        raise origin.error("the durations and the distances differ in size", place[:-1])
    matrices = Matrices(origin, by_unit)
    sources, targets = (_locations(document.get(key)) for key in ("sources", "destinations"))
    if sources and targets and sources != targets:
        raise origin.error("the sources are not the destinations: ask OSRM for the whole table")
    if sources and len(sources) == matrices.size:
        matrices.points = np.array(sources, float)
    if document.get("fallback_speed_cells"):
        origin.notice("some entries are OSRM's estimates as the crow flies, where it found no road")
    return matrices


def is_location(value: Any) -> bool:
    """Whether it is a longitude and a latitude."""
    return (
        isinstance(value, list)
        and len(value) == 2
        and all(type(angle) in (int, float) for angle in value)
        and abs(value[0]) <= 180
        and abs(value[1]) <= 90
    )


def _locations(waypoints: Any) -> list[Any] | None:
    if not isinstance(waypoints, list):
        return None
    locations = [point.get("location") if isinstance(point, dict) else None for point in waypoints]
    return locations if all(map(is_location, locations)) else None
