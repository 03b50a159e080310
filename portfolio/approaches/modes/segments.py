"""A step that cuts two or three tours into segments and has a complete model join them anew."""

import random
from itertools import pairwise

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.local import LocalLink
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.fit import size_unit
from portfolio.approaches.modes.lazy import Lazy
from portfolio.approaches.modes.step import Focus, Outcome, Size, choose_focus
from portfolio.problem.plan import Tours, check_plan
from portfolio.problem.routing import Routing
from portfolio.problem.subinstance import coarsen, merge_segments, split_segments, unit_for

_LAZY_BYTES = 64 << 20


class _PartLink(LocalLink):
    """Takes only plans within its ceiling."""

    def offer(self, tours: Tours) -> None:
        if check_plan(self.instance, tours).objective <= self.bounds().limit:
            super().offer(tours)


class Rejoining:
    """Shortens the longest of the chosen tours. Its size is the number of segments."""

    def __init__(self, link: Link, encoding: Encoding, symmetry: str, rng: random.Random) -> None:
        self.size = Size(5, 8, 24)
        self._link, self._encoding, self._symmetry, self._rng = link, encoding, symmetry, rng

    def step(self, draft: Draft) -> Outcome:
        traits = self._encoding.traits
        focus = choose_focus(draft, self._rng.choice((2, 2, 3)), self._rng)
        segments = self._cut(draft, focus, round(self.size.value))
        part = merge_segments(draft.instance, focus.couriers, segments)
        limit = max(draft.lengths[courier] for courier in focus.couriers) - 1
        unit = unit_for(max(limit, 0), traits.largest)
        part = coarsen(part, unit, size_unit(part, traits.largest)[0])
        routing = Routing(part, limit // unit, self._symmetry)
        if routing.floor > routing.limit:
            return Outcome(finished=True)
        solve = self._whole if part.features <= traits.features else self._lazy
        finished, best = solve(routing)
        if best is None:
            return Outcome(finished)
        tours = split_segments(segments, best)
        return Outcome(finished, dict(zip(focus.couriers, tours, strict=True)))

    def _whole(self, routing: Routing) -> tuple[bool, Tours | None]:
        seconds = self._encoding.traits.step_seconds
        goal = Goal[Tours](self._link, seconds, routing.limit, routing.measure)
        self._encoding.route(routing)(goal)
        return goal.closed, goal.best

    def _lazy(self, routing: Routing) -> tuple[bool, Tours | None]:
        """For the features that the whole model lacks."""
        link = _PartLink(routing.instance, self._link.seconds_left(), ceiling=routing.limit)
        link.memory = _LAZY_BYTES
        lazy = Lazy(link, self._encoding, self._symmetry)
        lazy.advance(self._encoding.traits.step_seconds)
        plan = link.bounds().plan
        return lazy.finished, None if plan is None else plan.tours

    def _cut(self, draft: Draft, focus: Focus, size: int) -> list[list[int]]:
        """About `size` segments: cuts fall on long legs and near the focus, which stands alone."""
        distances, rng = draft.instance.distances, self._rng
        tours = [list(draft.tours[courier]) for courier in focus.couriers if draft.tours[courier]]
        gaps = []
        for index, tour in enumerate(tours):
            for place, (a, b) in enumerate(pairwise(tour), 1):
                leg = distances[a, b]
                away = distances[a, focus.item] + distances[focus.item, b] - leg
                merit = (leg + 1) / (max(away, 0) + leg + 1) * rng.random()
                gaps.append((focus.item in (a, b), merit, index, place))
        cuts = sorted(gaps, reverse=True)[: max(size - len(tours), 0)]
        segments = []
        for index, tour in enumerate(tours):
            places = sorted(place for *_, owner, place in cuts if owner == index)
            step = rng.choice((1, -1)) if self._reversible(draft, tour) else 1
            segments += [tour[a:b][::step] for a, b in pairwise([0, *places, len(tour)])]
        return segments

    @staticmethod
    def _reversible(draft: Draft, tour: list[int]) -> bool:
        distances = draft.instance.distances
        return bool((distances[tour[:-1], tour[1:]] == distances[tour[1:], tour[:-1]]).all())
