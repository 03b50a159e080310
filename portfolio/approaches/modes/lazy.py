"""The lazy mode, a logic-based Benders decomposition.

The solver's master problem decides who carries what, and the oracle answers with no-goods.
"""

import random
from functools import cached_property

import numpy as np

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import NO_LIMIT, Declined, Link, offer_if_plan
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal, Search
from portfolio.approaches.modes.fit import require_room
from portfolio.approaches.modes.nogoods import NoGood, Subproblem
from portfolio.problem.features import ONE_TRIP_SUMS
from portfolio.problem.likeness import outrun_by
from portfolio.problem.plan import direct_trips
from portfolio.problem.routing import twins
from portfolio.problem.selection import Choice, Selection

MOST_ITEMS = 600
"""Beyond this the shortest paths take too long, and so does every exact tour."""
STALE_SETS = 1_000
"""With more sets than this, a plan from elsewhere starts the model afresh: they would still hold,
but slow the solver, and its lower limit gives smaller ones."""
SEEDED_CLAUSES = 100_000
"""The most clauses that a new limit adds unasked. The rest are learned when they matter."""
RANKED_ITEMS = 30
"""The load rule is stated for so many items. It grows with the square of their number."""


class Lazy:
    """Solves assignment and capacity alone, and learns which sets of items cannot share a tour.

    Every clause holds at the limit that it was learned under and at all lower ones. Until there is
    a plan, and with no closed road, it is a pure packing model.
    """

    features = ONE_TRIP_SUMS

    def __init__(self, link: Link, encoding: Encoding, symmetry: str) -> None:
        self.finished, self.turns = False, 6.0
        self._link, self._encoding, self._symmetry = link, encoding, symmetry
        self._instance = link.instance
        self._couriers = range(self._instance.couriers)
        self._rng = random.Random(link.seed)
        self._subproblem = Subproblem(self._instance, link.memory // 8, self._rng)
        self._forget()

    def _forget(self) -> None:
        self._model: tuple[Selection, Search[Choice]] | None = None
        self._limit = NO_LIMIT
        self._complete = True
        self._learned = 0

    def advance(self, seconds: float, until_plan: bool = False) -> None:
        deadline = work_clock() + seconds
        self._link.using("the lazy model")
        while not self.finished and not (until_plan and self._link.bounds().plan):
            if self._learned > STALE_SETS and self._link.bounds().limit < self._limit:
                self._forget()
            selection, search = self._model = self._model or self._build()
            self._follow_limit(selection)
            self._link.doing(f"assigning items, {self._learned:,} sets learned")
            started = work_clock()
            kind = _PackingGoal if until_plan else Goal[Choice]
            goal = kind(self._link, deadline - started, 0, selection.cost.weigh)
            if goal.over:
                return
            search(goal)
            if goal.best is not None:
                self._examine(selection, goal.best, work_clock() - started, until_plan)
            elif goal.closed or not goal.over:
                self._conclude(refuted=goal.closed)

    @cached_property
    def _outrun_by(self) -> list[list[int]]:
        return outrun_by(self._instance.fleet)

    def _option(self, courier: int, item: int) -> int:
        return 1 + courier * self._instance.items + item

    def _build(self) -> tuple[Selection, Search[Choice]]:
        instance, traits = self._instance, self._encoding.traits
        options = instance.couriers * instance.items
        if self._link.bounds().plan is not None:
            self._require_routable()
        require_room(self._link, traits, "lazy", options)
        selection = Selection(options, traits.largest)
        for item in range(instance.items):
            selection.groups.append([self._option(k, item) for k in self._couriers])
        for courier, limits in enumerate(instance.limits.tolist()):
            for sizes, limit in zip(instance.demands.T.tolist(), limits, strict=True):
                weights = {self._option(courier, item): size for item, size in enumerate(sizes)}
                selection.add_knapsack(weights, limit)
        unskilled = np.argwhere(~instance.skilled).tolist()
        selection.clauses += [[-self._option(courier, item)] for courier, item in unskilled]
        self._rank_twins(selection)
        return selection, self._encoding.select(selection)

    def _require_routable(self) -> None:
        if self._instance.items > MOST_ITEMS:
            raise Declined(f"the lazy model is too large above {MOST_ITEMS} items")

    def _rank_twins(self, selection: Selection) -> None:
        """The load rule, over the farthest items first: they are the ones that conflict."""
        round_trips = direct_trips(self._instance)
        order = np.argsort(-round_trips, kind="stable")[:RANKED_ITEMS].tolist()
        for first, second in twins(self._instance, self._symmetry):
            for place, item in enumerate(order):
                earlier = [self._option(first, other) for other in order[:place]]
                selection.clauses.append([-self._option(second, item), *earlier])

    def _follow_limit(self, selection: Selection) -> None:
        limit = self._link.bounds().limit
        if 0 <= limit < self._limit:
            self._require_routable()
            conflicts = self._subproblem.small_conflicts(limit, self._limit)
            most = len(selection.clauses) + SEEDED_CLAUSES
            for nogood in sorted(conflicts, key=lambda nogood: len(nogood.items)):
                if len(selection.clauses) < most:
                    self._learn(selection, nogood)
            self._limit = limit

    def _examine(
        self, selection: Selection, choice: Choice, solving_seconds: float, until_plan: bool
    ) -> None:
        """Offer the assignment as a plan, and learn from each courier who cannot serve."""
        instance = self._instance
        loads: list[list[int]] = [[] for _ in self._couriers]
        for option in sorted(choice):
            courier, item = divmod(option - 1, instance.items)
            loads[courier].append(item)
        # Only where the sizes were rounded to suit the engine can a courier be overloaded.
        carried = np.array([instance.demands[load].sum(axis=0) for load in loads])
        over = np.flatnonzero((carried > instance.limits).any(axis=1)).tolist()
        selection.clauses += [[-self._option(k, item) for item in loads[k]] for k in over]
        if over:
            return
        tours = self._subproblem.route(loads)
        nogoods: list[NoGood] = []
        while True:
            offer_if_plan(self._link, tours)
            bounds = self._link.bounds()
            if nogoods or bounds.closed or (until_plan and bounds.plan):
                break
            self._follow_limit(selection)
            tours, nogoods = self._subproblem.review(tours, self._limit, solving_seconds)
        for nogood in nogoods:
            self._learn(selection, nogood)

    def _learn(self, selection: Selection, nogood: NoGood) -> None:
        self._learned += 1
        self._complete &= nogood.proved
        items = nogood.items
        others = set(range(self._instance.items)) - set(items) if nogood.alone else ()
        for courier in self._outrun_by[nogood.courier]:
            drops_one = [-self._option(courier, item) for item in items]
            selection.clauses.append(drops_one + [self._option(courier, item) for item in others])

    def _conclude(self, refuted: bool) -> None:
        self.finished = True
        if refuted and self._complete:
            self._link.refute(self._limit)
        else:
            reason = "some tours stayed undecided" if refuted else "the engine gave up"
            self._link.note(f"the lazy model gives no proof: {reason}")


class _PackingGoal(Goal[Choice]):
    """Over as soon as anyone has a plan."""

    @property
    def seconds(self) -> float:
        return super().seconds if self._link.bounds().plan is None else 0.0
