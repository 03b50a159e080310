"""A step that lifts items out of several tours and has the solver put them back.

Each gap in what remains takes one piece at most, so every length and load is a plain sum over the
choices. The model exchanges items among many full couriers at once.
"""

import math
import random
from collections import Counter, defaultdict

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.placements import Gap, lift, placements
from portfolio.approaches.modes.step import Focus, Outcome, Size, choose_focus
from portfolio.problem.plan import legs_of
from portfolio.problem.selection import Choice, Selection

ITEMS_PER_COURIER = 4
LONG_SHARE = 0.3
"""A tour is long in this top share of the range from the lower bound to the longest tour."""
LONG_WEIGHT = 4
KICK_STRETCH = 1.2
"""A kick may make a tour so many times as long as the longest."""


class Reinsertion:
    """Its size is the number of items lifted."""

    def __init__(self, link: Link, encoding: Encoding, rng: random.Random) -> None:
        self.size = Size(6, 20, min(max(link.instance.items, 6), 150))
        self._link, self._encoding, self._rng = link, encoding, rng

    def step(self, draft: Draft) -> Outcome:
        """Lower the sum of the lengths, in which long tours count more, and add no longest tour."""
        _, model = self._open(draft, draft.objective - 1)
        gap = draft.objective - self._link.bounds().lower
        long = draft.objective - LONG_SHARE * gap
        weights = {k: LONG_WEIGHT if draft.lengths[k] >= long else 1 for k in model.couriers}
        return self._solve(model, *model.costs(weights))

    def kick(self, draft: Draft) -> Outcome:
        """Drive some items near the focus from their couriers, though the plan gets worse."""
        focus, model = self._open(draft, math.ceil(KICK_STRETCH * draft.objective))
        distances = draft.instance.distances
        nearest = sorted(model.lifted, key=lambda item: distances[focus.item, item])
        unwelcome = nearest[: self._rng.randint(1, max(len(nearest) // 2, 1))]
        return self._solve(model, *model.staying(unwelcome))

    def _open(self, draft: Draft, longest: int) -> tuple[Focus, "_Model"]:
        rng, count = self._rng, round(self.size.value)
        couriers = max(2, round(count / ITEMS_PER_COURIER * rng.uniform(0.6, 1.4)))
        focus = choose_focus(draft, couriers, rng)
        gaps = lift(draft, focus, count, rng)
        return focus, _Model(draft, gaps, longest, self._encoding.traits.largest, rng)

    def _solve(self, model: "_Model", costs: dict[int, int], present: int) -> Outcome:
        if present == 0:
            return Outcome(finished=True)
        model.selection.set_cost(costs, present - 1)
        cost, seconds = model.selection.cost, self._encoding.traits.step_seconds
        goal = Goal[Choice](self._link, seconds, cost.bound, cost.weigh)
        self._encoding.select(model.selection)(goal)
        return Outcome(goal.closed, {} if goal.best is None else model.tours(goal.best))


class _Model:
    """One placement for each gap and each lifted item. No tour grows beyond `longest`."""

    def __init__(
        self, draft: Draft, gaps: list[Gap], longest: int, largest: int, rng: random.Random
    ) -> None:
        self._draft, self._gaps = draft, gaps
        self._options = dict(enumerate(placements(draft.instance, gaps, rng), 1))
        self._owner = {x: gaps[p.gap].courier for x, p in self._options.items()}
        self._present = {x for x, p in self._options.items() if p.piece == gaps[p.gap].lifted}
        self.couriers = list(dict.fromkeys(gap.courier for gap in gaps))
        self.lifted = {item: gap.courier for gap in gaps for item in gap.lifted}
        by_gap, by_item = defaultdict(list), defaultdict(list)
        for option, placement in self._options.items():
            by_gap[placement.gap].append(option)
            for item in placement.piece:
                by_item[item].append(option)
        self._by_item = by_item
        self.selection = Selection(
            len(self._options), largest, [*by_gap.values(), *by_item.values()]
        )
        self._lengths = {x: self._length(x) for x in self._options}
        for group in by_gap.values():
            _subtract_least(self._lengths, group)
        self._within_limits()
        self._within(longest)

    def _length(self, option: int) -> int:
        """Times the numerator of the courier's speed, which makes it a whole number."""
        instance, placement = self._draft.instance, self._options[option]
        above, below = instance.fleet[self._owner[option]].speed.as_integer_ratio()
        service = sum(int(instance.service[item]) for item in placement.piece)
        return below * placement.length + above * service

    def _within_limits(self) -> None:
        draft, instance = self._draft, self._draft.instance
        for sizes, limits in zip(instance.demands.T, instance.limits.T, strict=True):
            loads = {x: int(sum(sizes[item] for item in p.piece)) for x, p in self._options.items()}
            for courier in self.couriers:
                self._may_grow(
                    courier, loads, int(limits[courier] - sizes[draft.tours[courier]].sum())
                )

    def _within(self, longest: int) -> None:
        instance = self._draft.instance
        for courier in self.couriers:
            tour = self._draft.tours[courier]
            above, below = instance.fleet[courier].speed.as_integer_ratio()
            room = above * (longest - int(instance.service[tour].sum()))
            room -= below * int(legs_of(instance, courier, tour).sum())
            self._may_grow(courier, self._lengths, max(room, 0))

    def staying(self, items: list[int]) -> tuple[dict[int, int], int]:
        """How many of `items` each option leaves with their courier, and how many there are."""
        stays = (x for i in items for x in self._by_item[i] if self._owner[x] == self.lifted[i])
        return Counter(stays), len(items)

    def costs(self, weights: dict[int, int]) -> tuple[dict[int, int], int]:
        """Each option's cost, less what any choice must pay, and the cost of the present choice."""
        fleet, owner = self._draft.instance.fleet, self._owner
        costs = {
            x: weights[owner[x]] * length // fleet[owner[x]].speed.numerator
            for x, length in self._lengths.items()
        }
        for group in self._by_item.values():
            _subtract_least(costs, group)
        return costs, sum(costs[option] for option in self._present)

    def tours(self, choice: Choice) -> dict[int, list[int]]:
        filling = {self._options[x].gap: self._options[x].piece for x in choice}
        stops: dict[int, list[int]] = {courier: [] for courier in self.couriers}
        for index, gap in enumerate(self._gaps):
            stops[gap.courier] += [*filling.get(index, ()), gap.after]
        return {courier: tour[:-1] for courier, tour in stops.items()}

    def _may_grow(self, courier: int, amounts: dict[int, int], room: int) -> None:
        own = {x: amount for x, amount in amounts.items() if self._owner[x] == courier}
        self.selection.add_knapsack(own, room + sum(own.get(x, 0) for x in self._present))


def _subtract_least(amounts: dict[int, int], group: list[int]) -> None:
    """Exactly one of a group is chosen, so this shifts every choice alike, to smaller numbers."""
    least = min(amounts[option] for option in group)
    for option in group:
        amounts[option] -= least
