"""The routes as GPX 1.1: for each tour a route of its visits, and a track of its way."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from portfolio.problem.clock.wording import time_text
from portfolio.views.measures import length_text
from portfolio.views.routes.date_line import cut_at_date_line
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary, Visit, legible
from portfolio.views.routes.rows import remarks, time_notes

_NAMESPACE = "http://www.topografix.com/GPX/1/1"
_LAST_EAST = 179.999999
"""GPX has no longitude of 180."""


def render(tours: list[Itinerary], ground: Ground, warnings: Sequence[str]) -> bytes:
    root = Element("gpx", version="1.1", creator="portfolio", xmlns=_NAMESPACE)
    metadata = _named(root, "metadata", legible(ground.instance.name))
    if notes := [f"Roads {ground.credit}"] * bool(ground.credit) + list(warnings):
        SubElement(metadata, "desc").text = "\n".join(notes)
    busy = [tour for tour in tours if tour.stops]
    for tour in busy:
        for visit in tour.stops:
            _add_visit(root, "wpt", tour, visit, ground)
    for tour in busy:
        route = _named(root, "rte", tour.courier)
        for visit in tour.visits:
            _add_visit(route, "rtept", tour, visit, ground)
    for tour in busy:
        track = _named(root, "trk", tour.courier)
        for part in cut_at_date_line(ground.line(tour)):
            segment = SubElement(track, "trkseg")
            for point in part:
                _point(segment, "trkpt", point)
    indent(root)
    content: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return content + b"\n"


def _named(parent: Element, tag: str, name: str) -> Element:
    element = SubElement(parent, tag)
    SubElement(element, "name").text = name
    return element


def _point(parent: Element, tag: str, point: Iterable[float]) -> Element:
    lon, lat = point
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{min(lon, _LAST_EAST):.6f}")


def _add_visit(parent: Element, tag: str, tour: Itinerary, visit: Visit, ground: Ground) -> None:
    instance = ground.instance
    call = f"stop {visit.number}" if visit.number else visit.call
    when = f"after {length_text(visit.arrival, instance.scale, instance.unit)}"
    when = f"at {time_text(instance, visit.arrival)}" if instance.has_times_of_day else when
    pairs = *time_notes(instance, tour, visit), *remarks(instance, visit)
    notes = [f"{title}: {text}" for title, text in pairs if text]
    point = _point(parent, tag, ground.placement.points[visit.node])
    SubElement(point, "name").text = visit.name
    SubElement(point, "desc").text = "; ".join([f"{tour.courier}, {call}, {when}", *notes])
    SubElement(point, "type").text = visit.call
