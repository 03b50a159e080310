"""Runs of items that could change couriers, and the tours that would result."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.step import Focus
from portfolio.problem.arrays import Floats, Ints
from portfolio.problem.features import Feature

RUNS = 250
"""The runs that are drawn. The work on them grows with the square of this."""
SOURCE_ITEMS = 150
"""The runs are drawn at so many items, chosen at random but mostly near the focus."""
OWN_TOUR_NEARNESS = 4
"""An item of the focus's own tour counts as so many times nearer than it is."""
RUN_END_CHANCE = 0.5
"""The chance that a run ends at each of its items."""
TAIL_SHARE = 0.1
"""The share of runs that reach back to the tour's start, and the share that reach on to its end."""
_NO_LEG = 2**62


class Pieces:
    """Random runs from the focus's tours, which may overlap, and an empty piece for each tour.

    The tours lie end to end in one array of stops, bases included, and a piece is a slice of it.
    In a table, a row is the piece that leaves a tour and a column is the piece that replaces it.
    """

    def __init__(self, draft: Draft, focus: Focus, rng: np.random.Generator) -> None:
        self._instance = draft.instance
        tours = [draft.stops(courier) for courier in focus.couriers]
        self._stops = np.concatenate(tours)
        self._borders = np.cumsum([0, *map(len, tours)])
        self._first, self._after = self._draw(focus.item, rng)
        self._start, self._end = self._bases_around(self._first)
        self.owners: Ints = np.repeat(focus.couriers, np.diff(self._borders))[self._first]
        self.empty: NDArray[np.bool_] = self._first == self._after

    def items(self, piece: int) -> Ints:
        return self._stops[self._first[piece] : self._after[piece]]

    def totals(self, amounts: Ints) -> tuple[Ints, Ints]:
        """From an amount for each item: the sum in each piece, and in the rest of its tour."""
        at_stops = np.append(amounts, 0)[np.minimum(self._stops, len(amounts))]
        running = np.append(0, at_stops.cumsum())
        inside = running[self._after] - running[self._first]
        return inside, running[self._end] - running[self._start] - inside

    def allowed(self) -> NDArray[np.bool_]:
        """A table of the replacements that change a tour and suit its courier's room and skills."""
        instance, owners = self._instance, self.owners
        allowed: NDArray[np.bool_] = owners[:, None] != owners
        allowed[np.ix_(self.empty, self.empty)] = False
        for sizes, limits in zip(instance.demands.T, instance.limits.T, strict=True):
            inside, rest = self.totals(sizes)
            allowed &= inside <= (limits[owners] - rest)[:, None]
        if Feature.SKILLS in instance.features:
            for courier in np.unique(owners):
                beyond_skills, _ = self.totals(np.where(instance.skilled[courier], 0, 1))
                allowed[owners == courier] &= beyond_skills == 0
        return allowed

    def lengths(self) -> Floats:
        """A table of the new tours' lengths, not rounded up."""
        instance, lengths = self._instance, self._travel()
        if Feature.SPEEDS in instance.features:
            lengths /= np.array([float(instance.fleet[k].speed) for k in self.owners])[:, None]
        if Feature.SERVICE in instance.features:
            inside, rest = self.totals(instance.service)
            lengths += rest[:, None] + inside
        return lengths

    def tour(self, leaving: int, coming: int) -> list[int]:
        """The new tour, in which the coming piece takes its cheapest place and direction."""
        matrix, stops, piece = self._instance.matrix, self._stops, self.items(coming)
        front = stops[self._start[leaving] : self._first[leaving]]
        rest = np.append(front, stops[self._after[leaving] : self._end[leaving] + 1])
        tour: list[int] = rest[1:-1].tolist()
        if len(piece):
            before, after, ways = rest[:-1], rest[1:], np.array([piece, piece[::-1]])
            inner = matrix[ways[:, :-1], ways[:, 1:]].sum(axis=1, keepdims=True)
            via = matrix[before, ways[:, :1]] + inner + matrix[ways[:, -1:], after]
            way, leg = divmod(int((via - matrix[before, after]).argmin()), len(before))
            tour[leg:leg] = ways[way].tolist()
        return tour

    def _bases_around(self, places: Ints) -> tuple[Ints, Ints]:
        """The places of the start and of the end of the tour that each place lies in."""
        following = np.searchsorted(self._borders, places, "right")
        return self._borders[following - 1], self._borders[following] - 1

    def _draw(self, focus: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """Each piece's first place, and the place after its last."""
        stops, borders = self._stops, self._borders
        places = np.flatnonzero(stops < self._instance.items)
        away = self._instance.matrix[focus, stops[places]] * rng.random(len(places))
        away[places < borders[1]] /= OWN_TOUR_NEARNESS
        first = np.resize(places[away.argsort()[:SOURCE_ITEMS]], RUNS)
        start, end = self._bases_around(first)
        after = np.minimum(first + rng.geometric(RUN_END_CHANCE, RUNS), end)
        first = np.where(rng.random(RUNS) < TAIL_SHARE, start + 1, first)
        after = np.where(rng.random(RUNS) < TAIL_SHARE, end, after)
        empty = borders[:-1] + 1
        distinct = np.unique(np.append(first, empty) * len(stops) + np.append(after, empty))
        return distinct // len(stops), distinct % len(stops)

    def _travel(self) -> Floats:
        """A table of the travel in each `tour`."""
        matrix, stops, first, after = self._instance.matrix, self._stops, self._first, self._after
        legs = matrix[stops[:-1], stops[1:]]
        driven = np.append(0, legs.cumsum())
        driven_back = np.append(0, matrix[stops[1:], stops[:-1]].cumsum())
        heads, tails, each_stop = stops[first], stops[after - 1], stops[:, None]
        forward = matrix[each_stop, heads] + (driven[after - 1] - driven[first])
        backward = matrix[each_stop, tails] + (driven_back[after - 1] - driven_back[first])
        from_head, from_tail = matrix[heads, each_stop], matrix[tails, each_stop]

        def via(a: Ints | slice, b: Ints | slice) -> Ints:
            """From the stops at places `a`, through each piece, to those at places `b`."""
            least: Ints = np.minimum(forward[a] + from_tail[b], backward[a] + from_head[b])
            return least

        earlier, later = self._least_detours(via(slice(-1), slice(1, None)) - legs[:, None])
        bridge = matrix[stops[first - 1], stops[after]]
        elsewhere = np.minimum(earlier[first - 1], later[after]) + bridge[:, None]
        added = np.minimum(elsewhere, via(first - 1, after))
        idle = (first - 1 == self._start) & (after == self._end)
        added[:, self.empty] = np.where(idle, 0, bridge)[:, None]
        kept = driven[first - 1] - driven[self._start] + driven[self._end] - driven[after]
        travel: Floats = (added + kept[:, None]).astype(float)
        return travel

    def _least_detours(self, detours: Ints) -> tuple[Ints, Ints]:
        """From each piece's detour on each leg: its least in a tour before each stop, and after."""
        earlier = np.full((len(self._stops), detours.shape[1]), _NO_LEG)
        later = earlier.copy()
        for start, beyond in pairwise(self._borders.tolist()):
            own = detours[start : beyond - 1]
            np.minimum.accumulate(own, out=earlier[start + 1 : beyond])
            np.minimum.accumulate(own[::-1], out=later[start : beyond - 1][::-1])
        return earlier, later
