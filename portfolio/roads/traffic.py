"""The side of the road that a map's traffic keeps to, by the country that the map lies in."""

from collections import Counter
from importlib import resources
from itertools import islice
from pathlib import Path

from portfolio.errors import InputError

_KEEPING_LEFT = """
    AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GS GY HK ID IE IM IN JE JM JP KE KI
    KN KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL
    TO TT TV TZ UG VC VG VI WS ZA ZM ZW
"""
"""By their codes in ISO 3166."""
_FIRST_NODES, _EVERY = 20_000, 100


def side_of(path: Path) -> str:
    """Either "left" or "right": that of most of a sample of the map's points on land.

    A point's time zone tells its country.
    """
    from tzfpy import get_tz

    table = resources.files("tzdata").joinpath("zoneinfo", "zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    countries = {zone: country for country, _, zone, *_ in rows}
    found = (countries.get(get_tz(*point)) for point in _sample(path))
    left = Counter(country in _KEEPING_LEFT.split() for country in found if country)
    return "left" if left[True] > left[False] else "right"


def _sample(path: Path) -> list[tuple[float, float]]:
    """A map lists its points by age, so the first lie all over it."""
    import osmium

    try:
        nodes = osmium.FileProcessor(osmium.io.File(str(path.resolve()), "pbf"), osmium.osm.NODE)
        places = (node.location for node in islice(nodes, 0, _FIRST_NODES, _EVERY))
        return [(place.lon, place.lat) for place in places if place.valid()]
    except RuntimeError as error:
        raise InputError(f"the map {path} is damaged or cut short: {error}") from None
