"""The picture of `solve --plot`, prepared during the race so that it adds little to the end."""

import logging
import threading
from pathlib import Path

from portfolio.files import write_whole
from portfolio.problem.instance import Instance
from portfolio.race.result import Result
from portfolio.views.placement import Placement, place

_DRAWING_SECONDS = 0.5
_MOST_OF_THE_LIMIT = 0.25


class Picture:
    """Loads matplotlib and places the points in a thread, from the moment that it is created."""

    def __init__(self, path: Path, instance: Instance) -> None:
        self._path = path
        self._placement: Placement | None = None
        self._preparing = threading.Thread(target=self._prepare, args=(instance,), daemon=True)
        self._preparing.start()

    @staticmethod
    def reserve(time_limit: float) -> float:
        """The seconds that the race must leave for drawing."""
        return min(_DRAWING_SECONDS, time_limit * _MOST_OF_THE_LIMIT)

    def save(self, result: Result) -> None:
        self._preparing.join()
        from portfolio.views.plots import draw_race

        write_whole(self._path, draw_race(result, self._path.suffix[1:].lower(), self._placement))

    def _prepare(self, instance: Instance) -> None:
        # Its notes on font caches and settings folders would land on the dashboard.
        logging.getLogger("matplotlib").setLevel(logging.ERROR)
        from portfolio.views.plots import warm_up

        self._placement = place(instance)
        warm_up(self._path.suffix[1:].lower())
