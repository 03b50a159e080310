"""The race as a method sees it that knows no clock. What it refutes stays refuted."""

from portfolio.approaches.contract import NO_LIMIT, Bounds, Link, offer_if_plan
from portfolio.approaches.local import LocalLink
from portfolio.problem.clock.relaxing import without_clock
from portfolio.problem.plan import Plan, Tours


def with_no_clock(link: Link) -> Link:
    return _Relaxed(link) if link.instance.has_clock else link


class _Relaxed(LocalLink):
    """It has a best plan of its own, and closes once the race's bound has passed that."""

    def __init__(self, link: Link) -> None:
        super().__init__(without_clock(link.instance), link.seconds_left(), seed=link.seed)
        self._link, self.memory = link, link.memory
        self._taken: Plan | None = None

    def bounds(self) -> Bounds:
        race = self._link.bounds()
        if race.plan is not None and race.plan is not self._taken:
            self._taken = race.plan
            super().offer(race.plan.tours)
        own = super().bounds()
        return Bounds(own.plan, max(own.lower, race.lower), own.ceiling)

    def offer(self, tours: Tours) -> None:
        super().offer(tours)
        offer_if_plan(self._link, tours)

    def refute(self, limit: int) -> None:
        super().refute(limit)
        self._link.refute(NO_LIMIT if limit >= self.bounds().ceiling else limit)

    def using(self, method: str, engine: str = "") -> None:
        self._link.using(f"{method} with no clock", engine)

    def doing(self, activity: str) -> None:
        self._link.doing(f"{activity}, with no clock")

    def note(self, text: str) -> None:
        self._link.note(text)
