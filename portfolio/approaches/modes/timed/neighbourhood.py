"""The neighbourhood mode with a clock: the solver colours some items of a few tours anew."""

import random

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link, is_open
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.neighbourhood import METHOD, Neighbourhood
from portfolio.approaches.modes.step import Size
from portfolio.approaches.modes.timed.colouring import Colouring
from portfolio.approaches.modes.timed.conflicts import Conflicts
from portfolio.problem.plan import Plan, items_of
from portfolio.problem.selection import Choice

_COURIERS = 2, 4
_ITEMS = 4, 10, 60  # that are free: the least, at first and the most
_WIDTH = 64
_STEP_RUNS = 3  # a step may take so many times the engine's time for one
_LONGEST_ODDS = 0.6


class TimedNeighbourhood:
    """Each step seeks to shorten the longest of its tours. It proves nothing."""

    finished, turns = False, Neighbourhood.turns

    def __init__(self, link: Link, encoding: Encoding, conflicts: Conflicts) -> None:
        self._link, self._encoding, self._conflicts = link, encoding, conflicts
        self._rng, self._size = random.Random(f"{link.seed} {type(encoding)}"), Size(*_ITEMS)

    def advance(self, seconds: float) -> None:
        link, deadline = self._link, work_clock() + seconds
        while work_clock() < deadline and is_open(link) and (plan := link.bounds().plan):
            link.doing("searching neighbourhoods")
            link.using(METHOD)
            known = len(self._conflicts.known)
            self._size.adapt(self._step(plan, self._choose(plan)))
            del self._conflicts.known[known:]

    def _choose(self, plan: Plan) -> Colouring:
        """The items nearest to one of a long tour, among some tours that pass near it."""
        rng, instance = self._rng, self._link.instance
        loads = [items_of(tour) for tour in plan.tours]
        own = rng.choice([courier for courier, load in enumerate(loads) if load])
        own = plan.longest if rng.random() < _LONGEST_ODDS else own
        focus = rng.choice(loads[own])
        away = instance.travel_of(own)[focus].tolist()
        others = [k for k in range(instance.couriers) if k != own]
        others.sort(key=lambda k: min((away[i] for i in loads[k]), default=0) * rng.random())
        couriers = [own, *others[: rng.randint(*_COURIERS) - 1]]
        items = [item for courier in couriers for item in loads[courier]]
        items.sort(key=lambda item: away[item] * rng.random())
        free = items[: int(self._size.value)]
        pinned = {k: [item for item in loads[k] if item not in free] for k in couriers}
        limit = max(plan.lengths[courier] for courier in couriers) - 1
        return Colouring(self._conflicts, limit, self._encoding.traits.largest, pinned, free)

    def _step(self, plan: Plan, colouring: Colouring) -> bool:
        """Whether it came to an end in its time."""
        link, selection = self._link, colouring.selection
        colouring.limit_loads()
        search = self._encoding.select(selection)
        deadline = work_clock() + _STEP_RUNS * self._encoding.traits.step_seconds
        while colouring.limit >= 0:
            goal = Goal[Choice](link, deadline - work_clock(), 0, selection.cost.weigh)
            if not goal.over:
                search(goal)
            if goal.best is None:
                return goal.closed
            if tours := colouring.examine(goal.best, _WIDTH):
                link.offer([tours.get(k, tour) for k, tour in enumerate(plan.tours)])
                break
        return True
