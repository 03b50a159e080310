"""A step that cuts two or three tours into segments and has the whole model join them anew."""

import random
from itertools import pairwise

from portfolio.approaches.contract import Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.goal import Goal
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.fit import size_unit
from portfolio.approaches.modes.step import Focus, Outcome, Size, choose_focus
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.subinstance import coarsen, merge_segments, split_segments, unit_for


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
        goal = Goal[Tours](self._link, traits.step_seconds, routing.limit, routing.measure)
        self._encoding.route(routing)(goal)
        if goal.best is None:
            return Outcome(goal.closed)
        tours = split_segments(segments, goal.best)
        return Outcome(goal.closed, dict(zip(focus.couriers, tours, strict=True)))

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
