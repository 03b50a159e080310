"""Who gets the cores next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from portfolio.approaches.contract import Role

QUANTUM = 0.05
"""Seconds between two decisions."""


@dataclass(frozen=True)
class Weights:
    """Claims on the cores. Only their ratios matter."""

    search: float = 100
    settled_search: float = 60
    settled_small_search: float = 10
    prover: float = 110
    """At the start, while it expects to finish, and once the search has settled."""
    rising_prover: float = 14
    quiet_prover: float = 7
    needed_model: float = 30
    """While there is no plan, or it expects to finish."""
    needed_strong_model: float = 60
    settled_strong_model: float = 30
    """On a small instance. Where shortcuts abound, the closure tells the prover little."""
    settled_models: tuple[float, float] = (2, 4)
    """Likewise for the others: if quiet, and if they have lately moved a bound."""
    models: tuple[float, float] = (0.6, 2.5)
    """Otherwise. Loading counts as moving a bound."""
    peers: tuple[float, float] = (1, 3)
    """In a race with no search and no prover."""


@dataclass(frozen=True)
class Timing:
    """In seconds of a worker's CPU time, unless said otherwise."""

    head_start: float = 0.5
    """The credit by which the favoured workers lead at first."""
    fading: float = 0.25
    """How much of that goes with each second of the race."""
    start_up: float = 0.5
    """In which an engine loads, and the prover sizes the instance up."""
    start_up_share: float = 0.05
    """The most of the time left that starting up may take."""
    lately: float = 1.0
    """For which having moved a bound counts."""
    small_items: int = 60
    """Above which no complete model is likely to finish."""
    least_patience: float = 0.1
    """The search has settled once it has found nothing for this long, plus the next."""
    patience: float = 0.4
    patience_items: int = 50
    """The size for which `patience` holds. It grows with the size to the next power."""
    patience_power: float = 3.5


WEIGHTS, TIMING = Weights(), Timing()


@dataclass(frozen=True)
class Contender:
    """What the scheduler knows of a live worker."""

    name: str
    role: Role
    width: int = 1
    """The most cores it can use."""
    cpu_seconds: float = 0.0
    quiet_seconds: float = math.inf
    """CPU time since it last moved a bound."""
    proof_seconds: float = math.inf
    """Its own estimate of the CPU time to a proof."""

    @property
    def has_moved_lately(self) -> bool:
        return self.quiet_seconds < TIMING.lately


@dataclass(frozen=True)
class Outlook:
    """What the scheduler knows of the race."""

    items: int
    seconds_left: float
    has_plan: bool = True


def search_has_settled(contenders: Sequence[Contender], outlook: Outlook) -> bool:
    """Whether the search has been quiet so long, at this size, that a better plan is unlikely."""
    size = outlook.items / TIMING.patience_items
    patience = TIMING.least_patience + TIMING.patience * size**TIMING.patience_power
    return all(
        min(contender.quiet_seconds, contender.cpu_seconds) > patience
        for contender in contenders
        if contender.role is Role.SEARCH
    )


def weight(contender: Contender, outlook: Outlook, settled: bool) -> float:
    """A worker's claim on the cores, against the others'."""
    start_up = min(TIMING.start_up, TIMING.start_up_share * outlook.seconds_left)
    lately, starting = contender.has_moved_lately, contender.cpu_seconds < start_up
    small, strong = outlook.items <= TIMING.small_items, contender.role is Role.STRONG_MODEL
    can_finish = contender.proof_seconds < outlook.seconds_left
    if contender.role is Role.SEARCH:
        if not settled:
            return WEIGHTS.search
        return WEIGHTS.settled_small_search if small else WEIGHTS.settled_search
    if contender.role is Role.PROVER:
        if settled or can_finish or starting:
            return WEIGHTS.prover
        return WEIGHTS.rising_prover if lately else WEIGHTS.quiet_prover
    if can_finish or not outlook.has_plan:
        return WEIGHTS.needed_strong_model if strong else WEIGHTS.needed_model
    if settled and small:
        return WEIGHTS.settled_strong_model if strong else WEIGHTS.settled_models[lately]
    return WEIGHTS.models[lately or starting]


def shares(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """Divide the cores by weight, giving nobody more than it can use."""
    if any(contender.role.leads for contender in contenders):
        settled = search_has_settled(contenders, outlook)
        weights = {contender.name: weight(contender, outlook, settled) for contender in contenders}
    else:
        weights = {c.name: WEIGHTS.peers[c.has_moved_lately] for c in contenders}
    left, claims, result = float(cores), sum(weights.values()), {}
    for contender in sorted(contenders, key=lambda c: c.width / weights[c.name]):
        claim = weights[contender.name]
        result[contender.name] = min(contender.width, left * claim / claims)
        left, claims = left - result[contender.name], claims - claim
    return result


class Scheduler:
    """Hands out whole cores so that, over time, each worker gets its share and none starves."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._credit: dict[str, float] = {}
        self._shares: dict[str, float] = {}
        self._granted: dict[str, int] = {}
        self._lead = TIMING.head_start

    def grant(
        self, elapsed: float, contenders: Sequence[Contender], outlook: Outlook
    ) -> dict[str, int]:
        """Each worker's cores from now on, `elapsed` seconds after the last call."""
        for name, share in self._shares.items():
            self._credit[name] = self._credit.get(name, 0) + (share - self._granted[name]) * elapsed
        if self._shares:
            self._lead = max(self._lead - elapsed * TIMING.fading, QUANTUM)
        if (spare := self.cores - len(contenders)) >= 0:  # then nobody need wait
            contenders = [replace(c, width=min(c.width, 1 + spare)) for c in contenders]
        self._shares = shares(self.cores, contenders, outlook)
        bids = [
            (self._bid(contender.name, core), contender.name)
            for contender in contenders
            for core in range(contender.width)
        ]
        self._granted = dict.fromkeys(self._shares, 0)
        for _, name in sorted(bids, key=lambda bid: -bid[0])[: self.cores]:
            self._granted[name] += 1
        return dict(self._granted)

    def _bid(self, name: str, core: int) -> float:
        return self._credit.get(name, 0) + self._lead * (self._shares[name] - core)
