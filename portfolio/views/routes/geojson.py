"""The routes as GeoJSON (RFC 7946): a line for each tour, and a point for each visit."""

import json
from collections.abc import Mapping

from portfolio.problem.arrays import Floats
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.rows import clock, own_length, row_of


def render(tours: list[Itinerary], ground: Ground) -> bytes:
    instance, points = ground.instance, ground.placement.points
    features = [
        _feature("LineString", ground.line(tour), _about(tour, ground))
        for tour in tours
        if tour.stops
    ]
    features += [
        _feature("Point", points[visit.node], row_of(instance, tour, visit))
        for tour in tours
        for visit in tour.visits
    ]
    credit = {"attribution": ground.credit} if ground.credit else {}
    collection = {"type": "FeatureCollection", **credit, "features": features}
    return json.dumps(collection, ensure_ascii=False, default=clock).encode() + b"\n"


def _about(tour: Itinerary, ground: Ground) -> dict[str, object]:
    return {
        "courier": tour.courier,
        "stops": len(tour.stops),
        "length": own_length(ground.instance, tour.length),
        "unit": ground.instance.unit,
        "stroke": tour.colour,
    }


def _feature(shape: str, points: Floats, properties: Mapping[str, object]) -> dict[str, object]:
    geometry = {"type": shape, "coordinates": points.tolist()}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
