"""The titles that release 60950ba knew. The results that it stored are checked by its reading."""

from __future__ import annotations

import re

from portfolio.formats.tables.titles.roles import Meaning, Topic
from portfolio.formats.tables.titles.units import own_unit
from portfolio.formats.tables.titles.words import folded

DEPOT_TYPES = ("depot", "base", "warehouse", "hub")

TIME = r"(?:_(?:in_)?(?P<unit>sec|s|min|h)(?:onds?|utes?|ours?|rs?|s)?)?"
_DEGREES = r"(?:_(?:deg|degrees|dd|wgs_?84))?"
_OF_STOP = r"(?:(?:gps|geo|stop|customer|delivery|location)_?)?"
_MEASURES = "weight|volume|pallets|parcels|packages|boxes|crates|pieces"
_UNITS = "kg|g|t|tons?|tonnes?|lbs?|m3|cbm|l|litres|liters|ft3|pcs|units"

_STOPS = {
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
    "service": rf"(?:service(?:_?(?:time|duration))?|duration|(?:stop|dwell)_?time){TIME}",
    "needs": "needs?|requires?|requirements?|(?:required_?)?skills?(?:_required|_needed)?",
}
_FLEET = {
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
PATTERNS = {Topic.STOPS: _STOPS, Topic.FLEET: _FLEET}
"""For each role, patterns of titles as `folded` gives them. A group may catch the unit."""


def meaning(title: str, topic: Topic) -> Meaning | None:
    key = folded(title)
    for role, patterns in PATTERNS[topic].items():
        for pattern in [patterns] if isinstance(patterns, str) else patterns:
            if found := re.fullmatch(pattern, key):
                unit = found.groupdict().get("unit") or found.groupdict().get("measure") or ""
                return Meaning(role, "s" if (role, unit) == ("service", "sec") else own_unit(unit))
    return None
