"""What the titles of columns mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

Vocabulary = Mapping[str, str | tuple[str, ...]]
"""For each role, patterns of titles as `words` gives them. A group may catch the unit."""

SECONDS_IN = {"s": 1, "sec": 1, "min": 60, "h": 3600}
_LONGEST_TITLE = 80
_TIME = r"(?:_(?:in_)?(?P<unit>sec|s|min|h)(?:onds?|utes?|ours?|rs?|s)?)?"
_DEGREES = r"(?:_(?:deg|degrees|dd|wgs_?84))?"
_OF_STOP = r"(?:(?:gps|geo|stop|customer|delivery|location)_?)?"
_MEASURES = "weight|volume|pallets|parcels|packages|boxes|crates|pieces"
_UNITS = "kg|g|t|tons?|tonnes?|lbs?|m3|cbm|l|litres|liters|ft3|pcs|units"
_SAME_UNIT = {"lbs": "lb", "cbm": "m3", "litres": "l", "liters": "l", "tonnes": "t"}

STOPS: Vocabulary = {
    "name": "name",
    "long name": r"(?:stop|customer|client|place|location|site|order)_?name",
    "id": r"(?:(?:stop|order|job|customer|location|node)_?)?(?:id|no|nr|number|ref|code)",
    "label": "stop|order|customer|client|place|location|site|node|label|reference",
    "lat": f"{_OF_STOP}(?:lat|latitude|latitud|latitudine|breitengrad){_DEGREES}",
    "lon": f"{_OF_STOP}(?:lon|lng|long|longitude|longitud|longitudine|langengrad){_DEGREES}",
    "x": "(?:coord_?)?x(?:_?coord(?:inate)?)?|easting",
    "y": "(?:coord_?)?y(?:_?coord(?:inate)?)?|northing",
    "type": "(?:(?:stop|node|location)_?)?(?:type|kind|role)",
    "size": (
        r"(?:size|demand)s?(?:_(?:in_)?(?P<unit>\w+))?",
        rf"(?:load|quantity|qty|(?P<measure>{_MEASURES}))(?:_(?:in_)?(?P<unit>{_UNITS}))?",
        "(?P<unit>kg|m3|lbs?)",
    ),
    "service": rf"(?:service(?:_?(?:time|duration))?|duration|(?:stop|dwell)_?time){_TIME}",
    "needs": "needs?|requires?|requirements?|(?:required_?)?skills?(?:_required|_needed)?",
}
FLEET: Vocabulary = {
    "name": "name",
    "long name": "(?:courier|driver|vehicle|rider)(?:_?name)?",
    "id": "(?:(?:courier|driver|vehicle)_?)?id",
    "label": "label|(?:vehicle_?)?type",
    "count": "count|quantity|qty|(?:(?:number|num|no)_(?:of_)?)?(?:couriers|vehicles|available)",
    "capacity": (
        r"(?:capacity|capacities|cap|payload|max_?load)(?:_(?:in_)?(?P<unit>\w+))?",
        rf"(?:max_?)?(?P<measure>{_MEASURES})(?:_capacity|_limit)?(?:_(?P<unit>{_UNITS}))?",
        f"max_(?P<unit>{_UNITS})",
    ),
    "max_stops": "max(?:imum)?_?(?:stops|tasks|jobs|items|orders|deliveries)|stop_limit",
    "speed": "(?:(?:avg|average|mean)_)?(?:speed|velocity)(?:_(?:in_)?(?P<unit>km_?h|kph|mph))?",
    "start": "start(?:s_at|_?(?:depot|location|base|place|point))?|from|home|base|depot|origin",
    "end": "(?:end|finish)(?:s_at|_?(?:depot|location|base|place|point))?|to|destination",
    "skills": "skills?|capabilities|equipment",
    "reload": "(?:can_)?reloads?|reloading|multi_?trip",
}
NAMING = ("name", "long name", "id", "label")
"""The roles that can name a row. The first that a table has does, and the others are extras."""

_NOT_MODELLED = {
    "pickups": r"pick_?ups?|collect(?:ion)?s?|returns?|backhauls?",
    "priorities": r"priority|prio|urgent|urgency|prize|penalty|optional",
    "limits on a tour's length": r"shift|range|max(?:imum)?_?(?:dist\w*|km|time|duration|hours)",
    "time windows": (
        r"(?:time_?)?windows?|tw|earliest|latest|ready|due|deadline|opens?|opening|closes?|closing"
        r"|eta|slot|time|date|after|before|until"
    ),
    "breaks": r"breaks?|lunch",
    "costs": r"costs?",
    "fixed couriers or orders of stops": r"driver|courier|vehicle|assigned|sequence|precedence",
}


class Meaning(NamedTuple):
    role: str
    unit: str = ""


def words(title: str) -> str:
    """As in "weight_kg" for "Weight (kg)"."""
    plain = unicodedata.normalize("NFKD", title[:_LONGEST_TITLE].casefold())
    return "_".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", plain)))


def meaning(title: str, vocabulary: Vocabulary) -> Meaning | None:
    key = words(title)
    if key[:1].isalpha():
        for role, patterns in vocabulary.items():
            for pattern in [patterns] if isinstance(patterns, str) else patterns:
                if found := re.fullmatch(pattern, key):
                    unit = found.groupdict().get("unit") or found.groupdict().get("measure") or ""
                    return Meaning(role, _SAME_UNIT.get(unit, unit))
    return None


def roles(titles: Sequence[str], vocabulary: Vocabulary) -> set[str]:
    found = (meaning(title, vocabulary) for title in titles if not title[:1].isdigit())
    return {each.role for each in found if each}


def has_coordinates(found: set[str]) -> bool:
    return found >= {"lat", "lon"} or found >= {"x", "y"}


def unmodelled(title: str) -> str | None:
    """The rule that a column with this title seems to state, and that no plan of ours keeps."""
    key = words(title)
    marks = _NOT_MODELLED.items()
    return next((rule for rule, mark in marks if re.search(f"_(?:{mark})_", f"_{key}_")), None)
