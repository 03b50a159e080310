"""The routes as GeoJSON (RFC 7946): a line for each tour, and a point for each visit."""

import json
from collections.abc import Mapping, Sequence

from portfolio.views.routes.date_line import cut_at_date_line
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.rows import clock, own_length, row_of


def render(tours: list[Itinerary], ground: Ground, warnings: Sequence[str]) -> bytes:
    instance, points = ground.instance, ground.placement.points
    features = [_line(tour, ground) for tour in tours if tour.stops]
    features += [
        _feature("Point", points[visit.node].tolist(), row_of(instance, tour, visit))
        for tour in tours
        for visit in tour.visits
    ]
    remarks = {"attribution": ground.credit, "warnings": warnings}
    remarks = {key: remark for key, remark in remarks.items() if remark}
    collection = {"type": "FeatureCollection", **remarks, "features": features}
    return json.dumps(collection, ensure_ascii=False, default=clock).encode() + b"\n"


def _line(tour: Itinerary, ground: Ground) -> dict[str, object]:
    parts, about = cut_at_date_line(ground.line(tour)), _about(tour, ground)
    if len(parts) > 1:
        return _feature("MultiLineString", parts, about)
    return _feature("LineString", parts[0], about)


def _about(tour: Itinerary, ground: Ground) -> dict[str, object]:
    return {
        "courier": tour.courier,
        "stops": len(tour.stops),
        "length": own_length(ground.instance, tour.length),
        "unit": ground.instance.unit,
        "stroke": tour.colour,
    }


def _feature(shape: str, points: object, properties: Mapping[str, object]) -> dict[str, object]:
    geometry = {"type": shape, "coordinates": points}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
