"""A step that lifts items out of several tours and has the solver put them back.

Each gap of what remains takes at most one piece, a run of lifted items, so every length and load is
a plain sum over the choices. This is the reallocation model of De Franceschi, Fischetti and Toth.
It exchanges items among many full couriers at once, where the whole model can afford only three.
"""

import random
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.step import P, Change, Focus, choose_focus
from portfolio.problem.instance import Instance
from portfolio.problem.selection import Choice, Selection

Piece = tuple[int, ...]


@dataclass(frozen=True)
class Gap:
    """The place between two stops that stay, with the piece that was lifted out of it."""

    courier: int
    before: int
    after: int
    lifted: Piece


@dataclass(frozen=True)
class Placement:
    """One option: `piece`, which may be empty, fills a gap and makes it `length` long."""

    gap: int
    piece: Piece
    length: int


class Reinsert:
    """Lowers a weighted sum of the tours' lengths. Its size is the number of items lifted."""

    name = "reinserting items"
    sizes = (6, 16, 150)

    def __init__(self, link: Link, encoding: Encoding, rng: random.Random) -> None:
        self._link, self._encoding, self._rng = link, encoding, rng
        self.slack = 0.0

    def step(self, draft: Draft, size: int) -> tuple[Change, bool]:
        """New tours, if any were found, and whether the solver finished."""
        rng, traits = self._rng, self._encoding.traits
        focus = choose_focus(draft, max(2, round(size / P["per"] * rng.uniform(0.6, 1.4))), rng)
        gaps = _gaps(draft, focus.couriers, _lift(draft, focus, size, rng))
        placements = _placements(draft.instance, gaps, rng)
        selection = self._select(draft, focus, gaps, placements)
        if selection.cost.bound < 0:
            return {}, True
        goal = Goal[Choice](
            self._link, traits.step_seconds, selection.cost.bound, selection.cost.weigh
        )
        self._encoding.select(selection)(goal)
        if goal.best is None:
            return {}, goal.closed
        chosen = {placements[option - 1].gap: placements[option - 1].piece for option in goal.best}
        change: Change = {courier: [] for courier in focus.couriers}
        for index, gap in enumerate(gaps):
            change[gap.courier] += [*chosen.get(index, ()), gap.after]
        return {courier: tour[:-1] for courier, tour in change.items()}, goal.closed

    def _select(
        self, draft: Draft, focus: Focus, gaps: list[Gap], placements: list[Placement]
    ) -> Selection:
        instance = draft.instance
        sizes = instance.sizes
        selection = Selection(len(placements), self._encoding.traits.largest)
        by_gap, by_item, by_courier = defaultdict(list), defaultdict(list), defaultdict(list)
        for option, placement in enumerate(placements, 1):
            by_gap[placement.gap].append(option)
            by_courier[gaps[placement.gap].courier].append(option)
            for item in placement.piece:
                by_item[item].append(option)
        selection.groups += [*by_gap.values(), *by_item.values()]
        extra = {}
        for options in by_gap.values():
            least = min(placements[option - 1].length for option in options)
            extra |= {option: placements[option - 1].length - least for option in options}
        present = {o for o, p in enumerate(placements, 1) if p.piece == gaps[p.gap].lifted}
        cost = {}
        top = draft.objective
        for courier, options in by_courier.items():
            loads = {o: int(sizes[list(placements[o - 1].piece)].sum()) for o in options}
            spare = int(instance.capacities[courier] - sizes[draft.tours[courier]].sum())
            selection.add_knapsack(loads, spare + sum(loads[o] for o in options if o in present))
            room = max(int(top * (1 + self.slack)) - 1 - draft.lengths[courier], 0)
            now = sum(extra[o] for o in options if o in present)
            selection.add_knapsack({o: extra[o] for o in options}, now + room)
            weight = P["heavy"] if draft.lengths[courier] >= self.aim else 1
            if self.slack:
                weight = P["heavy"] * 3 if courier == focus.couriers[0] else self._rng.randint(0, 2)
            cost |= {o: weight * extra[o] for o in options}
        bound = sum(cost[option] for option in present) - 1
        for options in by_item.values():
            least = min(cost[option] for option in options)
            bound -= least
            for option in options:
                cost[option] -= least
        if bound < 0:
            from portfolio.problem.selection import Knapsack

            selection.cost = Knapsack({}, -1)
        else:
            selection.set_cost(cost, bound)
        return selection


def _lift(draft: Draft, focus: Focus, size: int, rng: random.Random) -> set[int]:
    """A run of each tour where it passes the focus, then single items, the costly ones sooner."""
    distances = draft.instance.distances
    lifted: set[int] = set()
    singles: list[tuple[float, int]] = []
    for courier in focus.couriers:
        if not (tour := draft.tours[courier]):
            continue
        nearest = int(np.argmin(distances[focus.item, tour]))
        centre = tour.index(focus.item) if focus.item in tour else nearest
        run = rng.randint(1, P["run"])
        start = max(centre - rng.randrange(run), 0)
        lifted.update(tour[start : start + run])
        detours = np.maximum(draft.detours(courier), 0)
        merits = (detours + detours.mean() + 1).tolist()
        singles += [
            (rng.expovariate(merit), item) for merit, item in zip(merits, tour, strict=True)
        ]
    rest = [item for _, item in sorted(singles) if item not in lifted]
    return lifted.union(rest[: max(size - len(lifted), 0)])


def _gaps(draft: Draft, couriers: list[int], lifted: set[int]) -> list[Gap]:
    gaps = []
    for courier in couriers:
        before, piece = draft.instance.depot, []
        for stop in [*draft.tours[courier], draft.instance.depot]:
            if stop in lifted:
                piece.append(stop)
            else:
                gaps.append(Gap(courier, before, stop, tuple(piece)))
                before, piece = stop, []
    return gaps


def _pieces(run: Piece) -> list[Piece]:
    """The ways in which a lifted run may travel: whole, cut once, or item by item."""
    cuts = range(1, len(run))
    parts = [run, *(run[:cut] for cut in cuts), *(run[cut:] for cut in cuts)]
    return list(dict.fromkeys([*parts, *((item,) for item in run)]))


def _placements(instance: Instance, gaps: list[Gap], rng: random.Random) -> list[Placement]:
    """Each piece at home and in the cheapest gaps of a few couriers, and those gaps left empty."""
    distances = instance.distances
    before, after = np.array([(gap.before, gap.after) for gap in gaps]).T
    empty = distances[before, after]
    owners = [gap.courier for gap in gaps]
    starts = np.flatnonzero(np.diff(owners, prepend=-1)).tolist()
    spans = list(zip(starts, [*starts[1:], len(gaps)]))
    noise = np.random.default_rng(rng.getrandbits(32))

    def lengths(piece: Piece):
        inner = distances[piece[:-1], piece[1:]].sum() if len(piece) > 1 else 0
        return distances[before, piece[0]] + inner + distances[piece[-1], after]

    placements = []
    for home, gap in enumerate(gaps):
        for piece in _pieces(gap.lifted) if gap.lifted else ():
            forward, backward = lengths(piece), lengths(piece[::-1])
            added = np.minimum(forward, backward) - empty + noise.random(len(gaps))
            added[home] = np.inf
            best = [start + int(added[start:end].argmin()) for start, end in spans]
            placements.append(Placement(home, piece, int(forward[home])))
            for index in sorted(best, key=added.__getitem__)[: P["places"]]:
                turned = backward[index] < forward[index]
                length = int(min(forward[index], backward[index]))
                if index != home:
                    placements.append(Placement(index, piece[::-1] if turned else piece, length))
    used = sorted({placement.gap for placement in placements})
    return placements + [Placement(index, (), int(empty[index])) for index in used]
