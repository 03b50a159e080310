"""The whole mode: one complete model, routes included."""

import math

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import NO_LIMIT, Declined, Link, is_open
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal, Search
from portfolio.approaches.modes.fit import allowed_bytes, require_room, resident_bytes, size_unit
from portfolio.problem.features import lacking
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.subinstance import coarsen, unit_for

QUIET_SECONDS = 1.0
"""The work without progress after which a run gives way to one under a newer bound."""
WEIGHING_SECONDS = 0.2
"""The work between two looks at the memory in use."""
ARC_SHARE = 10
"""A limit is taken to leave at least one arc in so many, before any are counted."""
REBUILD_SHARE = 0.8
"""A model is built afresh when the limit leaves less than this share of its arcs."""


class Whole:
    """Searches the complete model under the race's limit.

    Where lengths pass the engine's exact range, it first searches as far as that range goes, and
    then looks for plans in coarser units, which proves nothing.
    """

    def __init__(self, link: Link, encoding: Encoding, symmetry: str) -> None:
        self.finished, self.turns = False, 1.0
        self._link, self._encoding, self._symmetry = link, encoding, symmetry
        self._largest = encoding.traits.largest
        self._size_unit, self._exact_sizes = size_unit(link.instance, self._largest)
        self._length_unit = 1
        self._most_bytes = resident_bytes() + allowed_bytes(link)
        self._model: tuple[Routing, Search[Tours]] | None = None

    def advance(self, seconds: float) -> None:
        if reason := lacking(
            "the whole model", self._link.instance.features, self._encoding.traits.features
        ):
            raise Declined(reason)
        deadline = work_clock() + seconds
        while not self.finished and (left := deadline - work_clock()) > 0:
            if not is_open(self._link):
                return
            self._run(left)

    def _run(self, seconds: float) -> None:
        routing, search = self._prepare()
        exact = self._exact_sizes and self._length_unit == 1
        self._link.doing("solving the whole model")
        self._link.using("the whole model")
        goal = _RaceGoal(self._link, seconds, routing, self._length_unit, exact)
        goal.most_bytes = self._most_bytes
        if not self._encoding.traits.streams:
            goal.patience = math.inf
        search(goal)
        if goal.outgrown and not goal.closed:
            self._model = None
            raise Declined("the whole model was dropped: its search outgrew the memory")
        if goal.closed or not goal.over:
            self._move_on(exact)

    def _move_on(self, exact: bool) -> None:
        """The engine has no more to give in these units."""
        bounds = self._link.bounds()
        limit = min(bounds.limit, self._link.instance.ceiling)
        if self._length_unit == 1 and limit > self._largest:
            self._length_unit, self._model = unit_for(limit, self._largest), None
            return
        self.finished = True
        if not bounds.closed:
            reason = "the engine gave up" if exact else "the numbers are too large for this engine"
            self._link.note(f"the whole model gives no proof: {reason}")

    def _prepare(self) -> tuple[Routing, Search[Tours]]:
        link, instance = self._link, self._link.instance
        limit = max(min(link.bounds().limit // self._length_unit, self._largest), 0)
        if self._model is not None and not _outdated(self._model[0], limit):
            return self._model
        self._model = None
        self._require_room(instance.items**2 // ARC_SHARE)
        scaled = coarsen(instance, self._length_unit, self._size_unit)
        routing = Routing(scaled, limit, self._symmetry)
        self._require_room(int(routing.usable.sum()))
        link.doing("building the whole model")
        self._model = routing, self._encoding.route(routing)
        return self._model

    def _require_room(self, arcs: int) -> None:
        terms = self._encoding.traits.whole_terms(arcs, self._link.instance)
        require_room(self._link, self._encoding.traits, "whole", terms)


def _outdated(built: Routing, limit: int) -> bool:
    still_usable = built.usable & (built.through <= limit)
    return bool(still_usable.sum() < REBUILD_SHARE * built.usable.sum())


class _RaceGoal(Goal[Tours]):
    """Follows the race's bounds, and passes every plan and every exact refutation on to it."""

    def __init__(
        self, link: Link, seconds: float, routing: Routing, unit: int, exact: bool
    ) -> None:
        super().__init__(link, seconds, routing.limit, routing.measure)
        self._unit, self._exact = unit, exact
        self._ceiling = routing.instance.ceiling
        self._limit = self.limit
        self._progress = self._weighed = work_clock()
        self.patience, self.most_bytes, self.outgrown = QUIET_SECONDS, math.inf, False

    @property
    def limit(self) -> int:
        return min(self._limit, self._link.bounds().limit // self._unit)

    @property
    def lower(self) -> int:
        return max(super().lower, self._link.bounds().lower // self._unit)

    @property
    def seconds(self) -> float:
        """None are left to a run that has grown too large, or is quiet under an old limit."""
        now = work_clock()
        if now - self._weighed > WEIGHING_SECONDS:
            self._weighed = now
            self.outgrown |= resident_bytes() > self.most_bytes
        stale = self.limit < self._limit and now - self._progress > self.patience
        return 0.0 if stale or self.outgrown else super().seconds

    def offer(self, solution: Tours) -> None:
        super().offer(solution)
        self._progress = work_clock()
        self._link.offer(solution)

    def refute(self, limit: int) -> None:
        if limit > self.refuted:
            super().refute(limit)
            if self._exact:
                self._link.refute(NO_LIMIT if limit >= self._ceiling else limit)
