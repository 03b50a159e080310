"""Lifting items out of tours, and listing the ways to put them back."""

import random
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.step import Focus
from portfolio.problem.instance import Instance, Ints

LONGEST_RUN = 4
"""The most neighbouring items that are lifted from a tour on purpose."""
LONGEST_CUT_RUN = 8
"""A run that chance has made longer than this moves only whole or item by item."""
OTHER_GAPS = 4
"""The gaps that a piece is offered besides its own."""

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
    """`piece`, which may be empty, fills a gap and makes its travel `length`."""

    gap: int
    piece: Piece
    length: int


def lift(draft: Draft, focus: Focus, count: int, rng: random.Random) -> list[Gap]:
    """Lift a run where each tour passes the focus, then single items, the costly ones sooner."""
    lifted: set[int] = set()
    singles: list[tuple[float, int]] = []
    for courier in focus.couriers:
        if tour := draft.tours[courier]:
            nearest = int(np.argmin(draft.instance.distances[focus.item, tour]))
            centre = tour.index(focus.item) if focus.item in tour else nearest
            run = rng.randint(1, LONGEST_RUN)
            start = max(centre - rng.randrange(run), 0)
            lifted.update(tour[start : start + run])
            singles += zip(map(rng.expovariate, draft.misfits(courier)), tour, strict=True)
    rest = [item for _, item in sorted(singles) if item not in lifted]
    # Lifting most of a tour would leave it hardly any gaps.
    count = min(count, round(len(singles) * rng.uniform(0.3, 0.6)))
    lifted.update(rest[: max(count - len(lifted), 0)])
    return [gap for courier in focus.couriers for gap in _gaps(draft, courier, lifted)]


def _gaps(draft: Draft, courier: int, lifted: set[int]) -> list[Gap]:
    stops = draft.stops(courier).tolist()
    staying = [place for place, stop in enumerate(stops) if stop not in lifted]
    return [Gap(courier, stops[a], stops[b], tuple(stops[a + 1 : b])) for a, b in pairwise(staying)]


def placements(instance: Instance, gaps: list[Gap], rng: random.Random) -> list[Placement]:
    """Each piece at home and in a few cheap gaps of several couriers, and those gaps left empty."""
    before, after = np.array([(gap.before, gap.after) for gap in gaps]).T
    distances = instance.matrix
    # An empty gap from a start to an end is an idle courier.
    empty = np.where(np.minimum(before, after) < instance.items, distances[before, after], 0)
    owners = [gap.courier for gap in gaps]
    tours = list(pairwise(np.flatnonzero(np.diff(owners, prepend=-1, append=-1)).tolist()))
    tie_breaker = np.random.default_rng(rng.getrandbits(32))

    def lengths(piece: Piece) -> Ints:
        inner = sum(distances[a, b] for a, b in pairwise(piece))
        filled: Ints = distances[before, piece[0]] + inner + distances[piece[-1], after]
        return filled

    found = []
    for home, gap in enumerate(gaps):
        for piece in _pieces(gap.lifted):
            forward, backward = lengths(piece), lengths(piece[::-1])
            shorter = np.minimum(forward, backward)
            added = shorter - empty + tie_breaker.random(len(gaps))
            added[home] = added[~instance.skilled[np.ix_(owners, piece)].all(axis=1)] = np.inf
            cheapest = {start + int(added[start:end].argmin()) for start, end in tours}
            cheapest |= set(np.argsort(added)[:2].tolist())
            cheapest = {index for index in cheapest if added[index] < np.inf}
            found.append(Placement(home, piece, int(forward[home])))
            for index in sorted(cheapest, key=added.__getitem__)[:OTHER_GAPS]:
                step = 1 if forward[index] == shorter[index] else -1
                found.append(Placement(index, piece[::step], int(shorter[index])))
    used = sorted({placement.gap for placement in found})
    return found + [Placement(index, (), int(empty[index])) for index in used]


def _pieces(run: Piece) -> list[Piece]:
    """The ways in which a lifted run may travel: whole, cut once, or item by item."""
    cuts = range(1, len(run)) if len(run) <= LONGEST_CUT_RUN else ()
    parts = [run, *(run[:cut] for cut in cuts), *(run[cut:] for cut in cuts)]
    return [piece for piece in dict.fromkeys([*parts, *((item,) for item in run)]) if piece]
