"""Who gets the cores next.

Cores go by claims. The search has the largest, which fades once it has been quiet for long. Another
worker claims as much while it is on trial or expects to finish, and otherwise less, by the pace at
which it closes the gap. It keeps a small claim if it is a prover or holds the bound. A model's
claim fades with the time that it has had, but its share never falls below a floor.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from portfolio.approaches.contract import Role

QUANTUM = 0.05
"""Seconds between two decisions."""


@dataclass(frozen=True)
class Weights:
    """Claims on the cores. Only their ratios matter."""

    search: float = 125
    """Twice that on one core, where it cannot have a second to itself."""
    least_search: float = 2
    finishing: float = 140
    """Of a worker that expects to finish, and of those on trial together."""
    closing: float = 55
    """Of the worker that closes the gap fastest, and of each while there is no plan."""
    candidate: float = 8
    """Of a prover or the bound's holder, and of all in a race with no search and no prover."""
    idle: float = 0.5
    worthwhile: float = 0.2
    """A pace counts in full if it would close this share of the gap in the time left."""


@dataclass(frozen=True)
class Timing:
    """In seconds of a worker's CPU time, unless said otherwise."""

    head_start: float = 0.5
    """The credit by which the favoured workers lead at first."""
    head_start_fading: float = 0.25
    """How much of that goes with each second of the race."""
    prover_trial: tuple[float, float] = (0.5, 2e-7)
    """In which it gets to its first good bound: a fixed part, and one for each pair of items."""
    model_trial: float = 3.0
    """The same for a strong model, on as many items as have a floor."""
    trial_share: float = 0.12
    """The most of the time left that a trial may take."""
    patience: tuple[float, float] = (0.1, 4.5e-7)
    """With a quiet search: a fixed part, and one times the items to the next power."""
    patience_power: float = 3.5
    model_patience: float = 30
    """A model's tree grows ever faster, and its own estimate of the end keeps receding."""
    fading: float = 3
    """Past its patience, a claim falls with the time to this power."""


@dataclass(frozen=True)
class Floor:
    """The share of all cores that each of the models' approaches gets, whatever its weight."""

    shares: tuple[float, float] = (0.05, 0.02)
    """Before and after `seconds`."""
    seconds: float = 30
    items: int = 1000
    """Above so many there is no floor."""
    margin: float = 1.12
    """For the time that the coordinator and the second stage take."""
    catching_up: float = 1.5
    """Times the share, for a worker that has had less CPU time than is due, as at the start."""

    def cores_for(self, model: "Contender", cores: int, outlook: "Outlook") -> float:
        if outlook.items > self.items:
            return 0
        early, late = (share * self.margin * cores for share in self.shares)
        due = early * min(outlook.seconds, self.seconds) + late * max(
            outlook.seconds - self.seconds, 0
        )
        share = early if outlook.seconds < self.seconds else late
        return share * (self.catching_up if model.cpu_seconds < due else 1)


WEIGHTS, TIMING, FLOOR = Weights(), Timing(), Floor()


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
    pace: float = 0.0
    """The share of the gap that it has lately closed in a second of CPU time."""
    holds_bound: bool = False
    approach: str = ""

    def can_finish(self, seconds_left: float) -> bool:
        """A model's own estimate is believed only while its bound is the race's."""
        return self.proof_seconds < seconds_left and (self.role.leads or self.holds_bound)


@dataclass(frozen=True)
class Outlook:
    """What the scheduler knows of the race."""

    items: int
    seconds_left: float
    has_plan: bool = True
    seconds: float = 0.0
    """Since the race began."""


def _faded(seconds: float, patience: float) -> float:
    return float(max(seconds / patience, 1) ** -TIMING.fading)


def _search_claim(search: Contender, cores: int, outlook: Outlook) -> float:
    fixed, by_size = TIMING.patience
    patience = fixed + by_size * outlook.items**TIMING.patience_power
    share = _faded(min(search.quiet_seconds, search.cpu_seconds), patience)
    least = WEIGHTS.least_search if outlook.has_plan else WEIGHTS.closing
    return max(WEIGHTS.search * (2 if cores == 1 else 1) * share, least)


def _on_trial(contenders: Sequence[Contender], outlook: Outlook) -> list[Contender]:
    """First the provers, and then the strong models."""
    fixed, by_pair = TIMING.prover_trial
    for role, seconds in (
        (Role.PROVER, fixed + by_pair * outlook.items**2),
        (Role.STRONG_MODEL, TIMING.model_trial * (outlook.items <= FLOOR.items)),
    ):
        seconds = min(seconds, TIMING.trial_share * outlook.seconds_left)
        if fresh := [c for c in contenders if c.role is role and c.cpu_seconds < seconds]:
            return fresh
    return []


def _claims(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    is_led = any(contender.role.leads for contender in contenders)
    on_trial = _on_trial(contenders, outlook) if is_led else []
    paces = [c.pace for c in contenders if c.role is not Role.SEARCH]
    fastest = max([WEIGHTS.worthwhile / max(outlook.seconds_left, QUANTUM), *paces])

    def claim(worker: Contender) -> float:
        if worker.role is Role.SEARCH:
            return _search_claim(worker, cores, outlook)
        is_candidate = worker.role is Role.PROVER or worker.holds_bound or not is_led
        most = max(
            WEIGHTS.finishing * worker.can_finish(outlook.seconds_left),
            WEIGHTS.finishing / len(on_trial) if worker in on_trial else 0,
            WEIGHTS.closing * (worker.pace / fastest if outlook.has_plan else 1),
            WEIGHTS.candidate if is_candidate else WEIGHTS.idle,
        )
        patience = math.inf if worker.role.leads else TIMING.model_patience
        return most * _faded(worker.cpu_seconds, patience)

    return {contender.name: claim(contender) for contender in contenders}


def shares(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """Divide the cores by weight, but give the first model of each approach at least the floor."""
    claim_of = _claims(cores, contenders, outlook)
    models = {c.approach: c for c in reversed(contenders) if not c.role.leads}.values()
    most = min(cores / max(len(contenders), 1), 1)
    floors = {model.name: min(FLOOR.cores_for(model, cores, outlook), most) for model in models}
    lifted: dict[str, float] = {}
    while True:
        others = [contender for contender in contenders if contender.name not in lifted]
        result = _by_weight(cores - sum(lifted.values()), others, claim_of) | lifted
        if not (short := {name: floor for name, floor in floors.items() if result[name] < floor}):
            return result
        lifted |= short


def _by_weight(
    cores: float, contenders: Sequence[Contender], claim_of: dict[str, float]
) -> dict[str, float]:
    """Nobody gets more than it can use."""
    left, claims, result = cores, sum(claim_of[c.name] for c in contenders), {}
    for contender in sorted(contenders, key=lambda c: c.width / claim_of[c.name]):
        claim = claim_of[contender.name]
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
            self._lead = max(self._lead - elapsed * TIMING.head_start_fading, QUANTUM)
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
