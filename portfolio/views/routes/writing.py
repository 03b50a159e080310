"""Which module writes which format, and `portfolio.write_routes`."""

import importlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.files import write_whole
from portfolio.problem.instance import Instance
from portfolio.race.result import Result
from portfolio.views.routes import suffix_of
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary, itineraries


class Format(NamedTuple):
    module: str
    """Its `render` takes the itineraries and the ground, and gives the file's bytes."""
    seconds_per_stop: float
    has_lines: bool = False
    needs_globe: bool = False
    has_map: bool = False


FORMATS = {
    ".csv": Format("csv_file", 0.00005),
    ".xlsx": Format("workbook", 0.0004),
    ".geojson": Format("geojson", 0.00005, has_lines=True, needs_globe=True),
    ".gpx": Format("gpx", 0.0001, has_lines=True, needs_globe=True),
    ".html": Format("page", 0.0002, has_lines=True, has_map=True),
}


def write_routes(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the result's plan as .csv, .xlsx, .geojson, .gpx or .html, by the path's suffix."""
    RouteFile(Path(path), Ground(result.instance)).write(result)


class RouteFile:
    """A file whose format suits the instance. Several may share a ground, and its work."""

    def __init__(self, path: Path, ground: Ground) -> None:
        self.path, self.format, self._ground = path, FORMATS[suffix_of(path)], ground
        if self.format.needs_globe and not ground.on_globe:
            raise InputError(_no_globe(path, ground.instance))

    def prepare(self) -> None:
        """Do ahead of `write` all that needs no plan."""
        self._renderer()
        if self.format.has_lines:
            _ = self._ground.roads
        if self.format.has_map:
            _ = self._ground.placement, self._ground.streets

    def write(self, result: Result) -> None:
        if result.plan is None:
            raise InputError(f"there is no plan to write to {self.path}")
        tours = itineraries(result.instance, result.plan)
        write_whole(self.path, self._renderer()(tours, self._ground))

    def _renderer(self) -> Callable[[list[Itinerary], Ground], bytes]:
        module = importlib.import_module(f"{__package__}.{self.format.module}")
        render: Callable[[list[Itinerary], Ground], bytes] = module.render
        return render


def _no_globe(path: Path, instance: Instance) -> str:
    return (
        f"{path} needs each place's lat and lon, which {instance.name} does not have; "
        "its routes can be written as .csv, .xlsx or .html"
    )
