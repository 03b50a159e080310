"""Times, distances and shapes of the ways between places on one map."""

import os
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from portfolio.errors import InputError
from portfolio.problem.arrays import Floats
from portfolio.roads import engine
from portfolio.roads.progress import Occasional, Progress, on_stderr
from portfolio.roads.streets import Box, Streets, streets_within
from portfolio.roads.tiles import own_side, tiles_of

FARTHEST_ROAD = 250
"""A place with no road within so many metres is off the map."""

_FIRST_ROWS = 8
_REQUEST_SECONDS = 0.5
"""A table is asked for in parts that take about this long, since a request is deaf to signals."""
_MOST_NAMED = 5
_ROAD_FILTER = {"exclude_tunnel": True, "exclude_ferry": True}
_NO_MOTORWAY = {"max_road_class": "trunk", "exclude_ramp": True}
_FORWARD_SEARCH = {"date_time": {"type": 1, "value": "2024-01-03T12:00"}}
"""Given a departure, Valhalla seeks a single route by the rules of its table. The tiles have no
traffic and no time zones, so the date itself changes nothing."""
_NO_PATH = 442

Location = dict[str, Any]
Mask = NDArray[np.bool_]


class RoadMap:
    """A map as one profile travels it. Points are a longitude and a latitude, in degrees.

    The first use of a map builds its tiles. `progress` gets a line of text now and then during
    that, and during a large table; by default the lines go to standard error. `traffic` keeps
    "left" or "right", by default as in the map's country. Places are put on motorways and ramps
    only with `any_road`.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        profile: str,
        progress: Progress | None = None,
        *,
        traffic: str | None = None,
        any_road: bool = False,
    ) -> None:
        if profile not in engine.PROFILES:
            raise InputError(f"the profile {profile!r} is none of {', '.join(engine.PROFILES)}")
        if traffic not in (None, *engine.SIDES):
            raise InputError(f"traffic keeps left or right, not {traffic!r:.40}")
        self.path, self.profile = Path(path), profile
        self.traffic = traffic or own_side(self.path)
        self._filter = _ROAD_FILTER if any_road else _ROAD_FILTER | _NO_MOTORWAY
        self._progress = progress or on_stderr
        self._tiles = tiles_of(self.path, self._progress, self.traffic)
        import valhalla

        self._actor: Any = engine.opened(valhalla.Actor, self._tiles)
        self._on_road: dict[tuple[float, float], Location | None] = {}

    def table(
        self, points: ArrayLike, names: Sequence[str], bases: Sequence[int] | None = None
    ) -> tuple[Floats, Floats]:
        """The seconds and the metres from each point to each, or inf where there is no way.

        `InputError` names the points that are off the map, or that have no way there and back from
        any of `bases`. These are rows of `points`; by default the one that reaches the most.
        """
        found = [self._locate(point) for point in np.asarray(points, float)]
        if off := [name for name, place in zip(names, found, strict=True) if place is None]:
            raise InputError(
                f"{_are(off)} off the map: {self.path} has no road for the profile "
                f"{self.profile} within {FARTHEST_ROAD} m"
            )
        places = [place for place in found if place is not None]
        if bases is None or not places:
            seconds, metres = self._measure(places, np.ones((len(places),) * 2, bool))
            ways = np.isfinite(seconds)
            rows = (ways & ways.T).sum(axis=1).argmax(keepdims=True).tolist() if places else []
            self._check_reach(ways[rows], ways[:, rows].T, names, rows)
            return seconds, metres
        # A search for a place that it cannot reach covers the whole map, so the bases go first.
        homes = [places[row] for row in bases]
        outward = ~np.isnan([self._ways([home], places)[0][0] for home in homes])
        inward = ~np.isnan([self._ways(places, [home])[0][:, 0] for home in homes])
        outward[range(len(homes)), bases] = inward[range(len(homes)), bases] = True
        self._check_reach(outward, inward, names, bases)
        # There is no way from a place that a base reaches to one that it does not.
        possible = np.ones((len(places),) * 2, bool)
        for reached in np.unique(outward, axis=0):
            possible[np.ix_(reached, ~reached)] = False
        return self._measure(places, possible)

    def shape(self, origin: ArrayLike, destination: ArrayLike) -> Floats | None:
        """The points of the way that `table` measures, from road to road. None if there is none."""
        from valhalla.midgard.utils import decode_polyline

        ends = [self._locate(origin), self._locate(destination)]
        if None in ends:
            return None
        trip = self._ask("route", locations=ends, directions_type="none", **_FORWARD_SEARCH)
        return trip and np.array(decode_polyline(trip["trip"]["legs"][0]["shape"])).round(6)

    def streets(self, box: Box) -> Streets:
        """The roads of any profile in a box of west, south, east and north, to draw a map with."""
        return streets_within(self._tiles, box)

    def _ask(self, action: str, **request: object) -> Any:
        """None where there is no way."""
        from valhalla import ValhallaError

        request["costing"] = engine.COSTINGS[self.profile]
        with engine.blaming(f"the ways on the map {self.path} cannot be found"):
            try:
                return getattr(self._actor, action)(request)
            except ValhallaError as error:
                if error.code != _NO_PATH:
                    raise
        return None

    def _locate(self, point: ArrayLike) -> Location | None:
        lon, lat = map(float, np.asarray(point))
        if (lon, lat) not in self._on_road:
            on_earth = abs(lon) <= 180 and abs(lat) <= 90
            self._on_road[lon, lat] = self._nearest_road(lon, lat) if on_earth else None
        return self._on_road[lon, lat]

    def _nearest_road(self, lon: float, lat: float) -> Location | None:
        """One spot, on the nearest road that leads somewhere.

        Valhalla would keep several roads for a place, and let a tour arrive on one and leave on
        another that is not joined to it.
        """
        near = {"search_cutoff": FARTHEST_ROAD, "search_filter": self._filter}
        [answer] = self._ask("locate", locations=[{"lon": lon, "lat": lat} | near], verbose=True)
        if not answer["edges"]:
            return None
        road = min(
            answer["edges"],
            key=lambda edge: (
                -min(edge["inbound_reach"], edge["outbound_reach"]),
                edge["distance"],
            ),
        )
        spot = {"lon": road["correlated_lon"], "lat": road["correlated_lat"]}
        return spot | near | {"minimum_reachability": 0, "node_snap_tolerance": 0}

    def _ways(self, sources: list[Location], targets: list[Location]) -> tuple[Floats, Floats]:
        """Valhalla's seconds and kilometres. The seconds are nan where there is no way."""
        answer = self._ask("matrix", sources=sources, targets=targets, verbose=False)
        if answer is None:
            return np.full((len(sources), len(targets)), np.nan), np.zeros(1)
        table = answer["sources_to_targets"]
        return np.array(table["durations"], float), np.array(table["distances"], float)

    def _measure(self, places: list[Location], possible: Mask) -> tuple[Floats, Floats]:
        size = len(places)
        seconds, metres = np.full((size, size), np.nan), np.zeros((size, size))
        groups = defaultdict(list)
        for row, wanted in enumerate(possible):
            groups[wanted.tobytes()].append(row)
        progress, done, most = Occasional(self._progress), 0, _FIRST_ROWS
        for left in groups.values():
            columns = np.flatnonzero(possible[left[0]]).tolist()
            while left:
                rows, left, before = left[:most], left[most:], time.monotonic()
                ways = self._ways([places[k] for k in rows], [places[k] for k in columns])
                seconds[np.ix_(rows, columns)] = ways[0]
                metres[np.ix_(rows, columns)] = ways[1] * 1000
                done, took = done + len(rows), max(time.monotonic() - before, 0.01)
                most = max(int(len(rows) * _REQUEST_SECONDS / took), 1)
                progress(f"measured the ways from {done} of {size} places")
        # Valhalla drops the fraction of a second, which is a half on average.
        seconds[metres > 0] += 0.5
        no_way = np.isnan(seconds)  # there Valhalla's distance is left over from another row
        for values in (seconds, metres):
            values[no_way] = np.inf
            np.fill_diagonal(values, 0)
        return seconds, metres.round()

    def _check_reach(
        self, outward: Mask, inward: Mask, names: Sequence[str], rows: Sequence[int]
    ) -> None:
        """The masks have a row for each of the bases `rows`, and a column for each place."""
        reached = outward.any(axis=0) & inward.any(axis=0)
        if lost := [names[row] for row in np.flatnonzero(~reached).tolist()]:
            source = repr(names[rows[0]]) if len(rows) == 1 else "any base"
            raise InputError(
                f"{_are(lost)} out of reach: {self.path} has no way there and back from {source} "
                f"for the profile {self.profile}; the way may lie beyond the map's edge"
            )


def _are(names: Sequence[str]) -> str:
    """As in "'Mill' is" or "'Mill' and 'Dock' are"."""
    shown = [repr(name) for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED} more")
    *others, last = shown
    return f"{', '.join(others)} and {last} are" if others else f"{last} is"
