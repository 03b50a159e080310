"""Where an instance's places are, and the lines between them."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Instance
from portfolio.roads import CREDIT, RoadMap
from portfolio.views.placement import Placement, place
from portfolio.views.routes.itinerary import Itinerary
from portfolio.views.routes.projection import Projection

_SURROUNDINGS, _LEAST_SURROUNDINGS = 0.5, 0.005
"""How far around the places streets are drawn: as a share of their extent, and in degrees."""


class Ground:
    """Each part is worked out when it is first asked for, and kept."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        known = instance.coordinates is not None and bool(np.isfinite(instance.coordinates).all())
        self.on_globe = instance.geographic and known
        self.credit = None if instance.roads is None else CREDIT
        self._legs: dict[tuple[int, int], Floats] = {}

    @cached_property
    def placement(self) -> Placement:
        return place(self.instance)

    @cached_property
    def roads(self) -> RoadMap | None:
        if self.instance.roads is None or not self.on_globe:
            return None
        return RoadMap(*self.instance.roads, traffic=self.instance.traffic)

    @cached_property
    def projection(self) -> Projection:
        return Projection(self.placement.points, self.on_globe)

    @cached_property
    def streets(self) -> dict[str, str]:
        """The "local" and the "main" streets around the places, as SVG paths."""
        if self.roads is None:
            return {}
        low, high = self.placement.points.min(axis=0), self.placement.points.max(axis=0)
        margin = max(_SURROUNDINGS * (high - low).max(), _LEAST_SURROUNDINGS)
        west, south = np.maximum(low - margin, (-180, -90)).tolist()
        east, north = np.minimum(high + margin, (180, 90)).tolist()
        main, local = self.roads.streets((west, south, east, north))
        return {"local": self.projection.path(local), "main": self.projection.path(main)}

    def legs(self, tour: Itinerary) -> list[Floats]:
        """The points on the way to each visit after the first: along the roads, or just two."""
        return [self._leg(here.node, there.node) for here, there in pairwise(tour.visits)]

    def line(self, tour: Itinerary) -> Floats:
        """The legs joined up. The tour must not be idle."""
        points = np.concatenate(self.legs(tour))
        moves = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
        line: Floats = points[moves] if moves.sum() > 1 else points[:2]
        return line

    def _leg(self, origin: int, destination: int) -> Floats:
        if (origin, destination) not in self._legs:
            ends = self.placement.points[[origin, destination]]
            shape = None if self.roads is None else self.roads.shape(*ends)
            self._legs[origin, destination] = ends if shape is None else shape
        return self._legs[origin, destination]
