"""Which module writes which format, and `portfolio.write_routes`."""

import importlib
import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.files import Guard, write_whole
from portfolio.problem.clock.relaxing import without_clock
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan
from portfolio.race.result import Result
from portfolio.views.routes import csv_file, suffix_of
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.itinerary import Itinerary, itineraries, legible

_REHEARSED_STOPS = 500

Renderer = Callable[[list[Itinerary], Ground, Sequence[str]], bytes]


class Format(NamedTuple):
    module: str
    """Its `render` makes the file's bytes of the itineraries, the ground and the warnings."""
    effort: float
    """The time that it takes to write, against CSV."""
    has_lines: bool = False
    needs_globe: bool = False
    has_map: bool = False


FORMATS = {
    ".csv": Format("csv_file", 1),
    ".xlsx": Format("workbook", 3.2),
    ".geojson": Format("geojson", 1.3, has_lines=True, needs_globe=True),
    ".gpx": Format("gpx", 1.8, has_lines=True, needs_globe=True),
    ".html": Format("page", 2, has_lines=True, has_map=True),
}


def write_routes(result: Result, path: str | os.PathLike[str]) -> None:
    """Write the result's plan as .csv, .xlsx, .geojson, .gpx or .html, by the path's suffix."""
    RouteFile(Path(path), Ground(result.instance)).write(result)


def seconds_per_visit(ground: Ground) -> float:
    """What CSV takes with this table's columns on this machine, by a rehearsal on a few stops."""
    stops = tuple(range(min(ground.instance.items, _REHEARSED_STOPS)))
    untimed = without_clock(ground.instance)  # on which any stops make a tour
    began = time.thread_time()
    csv_file.render(itineraries(untimed, Plan((stops,), (0,), (0,))), ground, ())
    return (time.thread_time() - began) / (len(stops) + 2)


class RouteFile:
    """A file whose format suits the instance. Several may share a ground, and its work."""

    def __init__(self, path: Path, ground: Ground) -> None:
        self.path, self.format, self._ground = path, FORMATS[suffix_of(path)], ground
        Guard(ground.instance.provenance.files).check(path)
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
        warnings = [legible(warning) for warning in result.warnings]
        write_whole(self.path, self._renderer()(tours, self._ground, warnings))

    def _renderer(self) -> Renderer:
        module = importlib.import_module(f"{__package__}.{self.format.module}")
        render: Renderer = module.render
        return render


def _no_globe(path: Path, instance: Instance) -> str:
    return (
        f"{path} needs each place's lat and lon, which {instance.name} does not have; "
        "its routes can be written as .csv, .xlsx or .html"
    )
