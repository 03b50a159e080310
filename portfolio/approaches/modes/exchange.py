"""A step in which couriers pass pieces of their tours on, in cycles and chains.

This is the cyclic exchange neighbourhood. Each option is a whole new tour that is known to fit its
courier, so the solver's problem is set partitioning, with no knapsack.
"""

import random
from collections import defaultdict

import numpy as np

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.pieces import Pieces
from portfolio.approaches.modes.shortlist import Replacement, shortlist
from portfolio.approaches.modes.step import Outcome, Size, choose_focus
from portfolio.problem.arrays import Floats
from portfolio.problem.selection import Choice, Selection

COURIERS = 24
"""The most couriers in one step."""
TARGET_DEPTH = 0.05
"""Each step draws a target length, at most this share below the race's limit and mostly near it."""
EXCESS_WEIGHT = 60
"""What a unit of length above the target costs, on top of the 1 that every unit costs."""
NOISE = 0.1
"""The mean of the random reward for moving a piece, in mean legs of the plan."""
RESOLUTION = 60
"""The solver sees whole costs, in which the best short cycle gains so much."""


class Exchange:
    """Its size is the number of short cycles whose replacements the solver may combine."""

    def __init__(self, link: Link, encoding: Encoding, rng: random.Random) -> None:
        self.size = Size(4, 20, 30)
        self._link, self._encoding, self._rng = link, encoding, rng
        self._array_rng = np.random.default_rng(rng.getrandbits(32))

    def step(self, draft: Draft) -> Outcome:
        """Lower the tours' cost. Its random part lets the plan get a little worse at times."""
        pieces = Pieces(draft, choose_focus(draft, COURIERS, self._rng), self._array_rng)
        leg = sum(draft.lengths) / (draft.instance.items + draft.instance.couriers)
        costs = self._costs(draft, pieces, leg)
        prices = self._room_prices(draft, pieces, leg) - costs[:, pieces.empty.argmax()]
        costs[~pieces.allowed()] = np.inf
        options, gain = shortlist(costs, prices, pieces.owners.tolist(), round(self.size.value))
        if not options:
            return Outcome(finished=True)
        changes = [round(RESOLUTION * costs[option] / gain) for option in options]
        traits = self._encoding.traits
        selection = _selection(pieces, options, changes, traits.largest)
        cost = selection.cost
        goal = Goal[Choice](self._link, traits.step_seconds, cost.bound, cost.weigh)
        self._encoding.select(selection)(goal)
        chosen = [option for x, option in enumerate(options, 1) if x in (goal.best or ())]
        tours = {int(pieces.owners[option[0]]): pieces.tour(*option) for option in chosen}
        return Outcome(goal.closed, tours)

    def _costs(self, draft: Draft, pieces: Pieces, leg: float) -> Floats:
        """A table of what each replacement adds to the cost of its tour."""
        bounds = self._link.bounds()
        target = max(bounds.lower, bounds.limit * (1 - TARGET_DEPTH * self._rng.random() ** 2))

        def cost(lengths: Floats) -> Floats:
            excess: Floats = np.maximum(lengths - target, 0)
            return lengths + EXCESS_WEIGHT * excess

        present = np.array(draft.lengths, float)[pieces.owners]
        # A reward is a length, so in a tour above the target it is weighted as the excess is.
        rewards = self._array_rng.exponential(NOISE * leg, len(present)) * ~pieces.empty
        rewards[present > target] *= 1 + EXCESS_WEIGHT
        return cost(pieces.lengths()) - (cost(present) + rewards)[:, None]

    def _room_prices(self, draft: Draft, pieces: Pieces, leg: float) -> Floats:
        """What the room that each piece takes is worth: at random, up to a leg for a mean item."""
        sizes = draft.instance.demands[:, 0]
        rate: float = self._rng.random() * leg / max(sizes.mean(), 1)
        prices: Floats = rate * pieces.totals(sizes)[0].astype(float)
        return prices


def _selection(
    pieces: Pieces, options: list[Replacement], changes: list[int], largest: int
) -> Selection:
    """Each courier takes one replacement or keeps its tour, and each piece ends up in one tour.

    The replacements are the first options. A choice must gain half as much as the best short cycle.
    """
    owners = pieces.owners.tolist()
    by_courier, giving, taking = defaultdict(list), defaultdict(list), defaultdict(list)
    for x, (leaving, coming) in enumerate(options, 1):
        by_courier[owners[leaving]].append(x)
        giving[leaving].append(x)
        taking[coming].append(x)
    costs, present = dict(enumerate(changes, 1)), 0
    for keeping, group in enumerate(by_courier.values(), len(options) + 1):
        costs[keeping] = 0
        group.append(keeping)
        least = min(costs[x] for x in group)
        costs |= {x: costs[x] - least for x in group}
        present += costs[keeping]
    by_piece = [
        [x for x in by_courier[owners[piece]] if x not in givers] + taking[piece]
        for piece, givers in giving.items()
        if not pieces.empty[piece]
    ]
    selection = Selection(len(costs), largest, [*by_courier.values(), *by_piece])
    selection.set_cost(costs, present - RESOLUTION // 2)
    return selection
