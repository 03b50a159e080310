"""The files of `solve --routes`, prepared during the race so that they add little to the end."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from portfolio.cli.paths import cause
from portfolio.errors import InputError
from portfolio.problem.instance import Instance
from portfolio.race.result import Result
from portfolio.views.routes.ground import Ground
from portfolio.views.routes.writing import RouteFile, seconds_per_visit

_SECONDS_PER_FILE = 0.05
_SECONDS_PER_ROAD_LEG = 0.01
_MARGIN = 1.3
_MOST_OF_THE_LIMIT = 0.8


class RouteFiles:
    """Refuses a format that the instance does not suit, then prepares the rest in a thread."""

    def __init__(self, paths: Sequence[Path], instance: Instance) -> None:
        self._instance, ground = instance, Ground(instance)
        self._files = [RouteFile(path, ground) for path in dict.fromkeys(paths)]
        self._seconds_per_visit = seconds_per_visit(ground)
        self._preparing = threading.Thread(target=self._prepare, daemon=True)
        self._preparing.start()

    def reserve(self, time_limit: float) -> float:
        """The seconds that the race must leave for writing."""
        formats = [file.format for file in self._files]
        instance = self._instance
        per_stop = _MARGIN * sum(each.effort for each in formats) * self._seconds_per_visit
        if instance.roads and any(each.has_lines for each in formats):
            per_stop += _SECONDS_PER_ROAD_LEG
        seconds = _SECONDS_PER_FILE * len(formats) + per_stop * _visits(instance)
        return min(seconds, time_limit * _MOST_OF_THE_LIMIT)

    def save(self, result: Result) -> Iterator[tuple[bool, str]]:
        """For each file in turn, whether it is lost, and what to tell the user."""
        self._preparing.join()
        for file in self._files:
            if result.plan is None:
                yield False, f"there is no plan, so {file.path} is not written"
                continue
            try:
                file.write(result)
            except (OSError, InputError) as error:
                why = cause(error) if isinstance(error, OSError) else error
                yield True, f"error: the routes could not be saved as {file.path}: {why}"
            else:
                yield False, f"saved {file.path}"

    def _prepare(self) -> None:
        with suppress(OSError, InputError):  # `save` meets it again, and tells of it
            for file in self._files:
                file.prepare()


def _visits(instance: Instance) -> float:
    """About how many there will be, with the starts, the ends and the reloads."""
    visits = instance.items + 2 * instance.couriers
    if reloading := [kind.capacity for kind in instance.fleet if kind.reload]:
        trips = instance.cargo.sizes.sum(axis=0) / np.maximum(np.mean(reloading, axis=0), 1)
        return visits + min(float(trips.max()), instance.items)
    return visits
