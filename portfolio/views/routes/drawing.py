"""A tour on the page's map."""

from dataclasses import dataclass

import numpy as np

from portfolio.problem.arrays import Floats
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.projection import SIDE

_MARGIN, _LEAST_FRAME = 0.05, SIDE / 20


@dataclass(frozen=True)
class Frame:
    """A rectangle of the map that holds some points, with a margin. Its text is a `viewBox`."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def around(cls, points: Floats) -> "Frame":
        low, high = points.min(axis=0), points.max(axis=0)
        size = np.maximum(high - low, _LEAST_FRAME) * (1 + 2 * _MARGIN)
        return cls(*((low + high - size) / 2).tolist(), *size.tolist())

    def __str__(self) -> str:
        return f"{self.x:.0f} {self.y:.0f} {self.width:.0f} {self.height:.0f}"


@dataclass(frozen=True)
class Trace:
    points: Floats
    """All that is drawn, in the map's units."""
    path: str = ""
    footpaths: str = ""
    """From each place to its spot on the road, where tours follow roads."""

    @classmethod
    def of(cls, tour: Itinerary, ground: Ground) -> "Trace":
        project = ground.projection
        places = ground.placement.points[[visit.node for visit in tour.visits]]
        if not tour.stops:
            return cls(project(places))
        line, legs = ground.line(tour), ground.legs(tour)
        spots = [legs[0][0], *(leg[-1] for leg in legs)]
        footpaths = project.path(np.stack([places, spots], axis=1)) if ground.roads else ""
        return cls(project(np.concatenate([places, line])), project.path([line]), footpaths)

    @property
    def frame(self) -> Frame:
        return Frame.around(self.points)
