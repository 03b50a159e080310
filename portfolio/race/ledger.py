"""The one owner of the best plan and the lower bound."""

from portfolio.approaches.contract import NO_LIMIT, Bounds
from portfolio.problem.clock.windows import NEVER
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_offer
from portfolio.race.result import Event, EventKind, Means, Status

_UNSAID = Means()


class Ledger:
    """Checks every plan, and lets the bounds move only inwards, each move with its author.

    A bound cannot be checked, but a plan can contradict it. Its author is then `discredited`:
    all the bounds it gave are withdrawn, and its later ones ignored.

    A plan with a tour above `longest` is no `answer`, but is kept for the workers to improve.
    """

    def __init__(self, instance: Instance, then: str = "total", longest: int = NEVER) -> None:
        self.instance, self.then = instance, then
        self.longest = NO_LIMIT if longest == NEVER else longest
        self.plan: Plan | None = None
        self.lower = 0
        self.events: list[Event] = []
        self.discredited: dict[str, str] = {}
        self.found_by: str | None = None
        self.bounded_by: str | None = None
        self.found_with = self.bounded_with = _UNSAID
        self._last_mover: str | None = None
        self._claims: list[tuple[Event, Means]] = []
        self._ceiling = Bounds.at_start(instance).ceiling

    @property
    def bounds(self) -> Bounds:
        return Bounds(self.plan, self.lower, self._ceiling, self.then)

    @property
    def answer(self) -> Plan | None:
        return self.plan if self.plan and self.plan.objective <= self.longest else None

    @property
    def is_decided(self) -> bool:
        return self.bounds.closed or self.lower > self.longest

    @property
    def status(self) -> Status:
        if self.answer is None:
            return Status.INFEASIBLE if self.is_decided else Status.UNKNOWN
        return Status.OPTIMAL if self.is_decided else Status.FEASIBLE

    @property
    def proved_by(self) -> str | None:
        return self.bounded_by if self.is_decided else None

    @property
    def winner(self) -> str | None:
        if self.answer is None:
            return self.proved_by
        return self._last_mover if self.is_decided else self.found_by

    def shown_events(self) -> tuple[Event, ...]:
        """Without the plans that are no answer."""
        return tuple(e for e in self.events if e.kind is EventKind.BOUND or e.value <= self.longest)

    def offer(self, seconds: float, worker: str, tours: Tours, means: Means = _UNSAID) -> bool:
        """Take a plan if it is better. Raises `PlanError` if it is no plan.

        A plan that only shortens the other tours is kept, but moves no bound and earns no credit.
        """
        plan = check_offer(self.instance, tours)
        if not plan.beats(self.plan, self.then):
            return False
        shorter = plan.objective <= self.bounds.limit
        self.plan = plan
        if shorter:
            self._enter(Event(seconds, worker, EventKind.PLAN, plan.objective), means)
        return True

    def refute(self, seconds: float, worker: str, limit: int, means: Means = _UNSAID) -> bool:
        """Take the claim that no plan keeps within `limit`. Says whether the bound rose."""
        before = self.lower
        if worker not in self.discredited:
            self._enter(Event(seconds, worker, EventKind.BOUND, self.bounds.above(limit)), means)
        return self.lower > before

    def take_over(self, seconds: float, other: "Ledger") -> None:
        """Take the other's plan and bound where they are better, each with its author."""
        if other.plan is not None and other.found_by is not None:
            self.offer(seconds, other.found_by, other.plan.tours, other.found_with)
        if other.lower > self.lower and other.bounded_by is not None:
            limit = min(other.lower - 1, self.longest)
            self.refute(seconds, other.bounded_by, limit, other.bounded_with)

    def _enter(self, claim: Event, means: Means) -> None:
        self._claims.append((claim, means))
        self._apply(claim, means)
        if self.plan is not None and self.lower > self.plan.objective:
            self._withdraw_bounds_above(self.plan.objective)

    def _apply(self, claim: Event, means: Means) -> None:
        if claim.kind is EventKind.PLAN:
            self.found_by, self.found_with = claim.worker, means
        elif claim.value > self.lower or self.bounded_by is None:
            self.lower, self.bounded_by, self.bounded_with = claim.value, claim.worker, means
        else:
            return
        self._last_mover = claim.worker
        if claim.value <= NO_LIMIT:
            self.events.append(claim)

    def _withdraw_bounds_above(self, objective: int) -> None:
        for claim, _ in self._claims:
            if claim.kind is EventKind.BOUND and claim.value > objective:
                said = "no plan exists" if claim.value > NO_LIMIT else f"a bound of {claim.value}"
                self.discredited[claim.worker] = (
                    f"claimed {said}, which a plan of {objective} contradicts; "
                    "its bounds are withdrawn"
                )
        self._claims = [
            (claim, means)
            for claim, means in self._claims
            if claim.kind is EventKind.PLAN or claim.worker not in self.discredited
        ]
        self.lower, self.bounded_by, self.events = 0, None, []
        for claim, means in self._claims:
            self._apply(claim, means)
