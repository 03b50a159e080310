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
    one_core_search: float = 350
    """On one core, where it would otherwise have less than half, unless a proof may be near."""
    settled_search: float = 50
    spent_search: float = 10
    """On a small instance: long settled, or settled while another worker expects to finish."""
    finishing: float = 110
    """A worker that expects to finish, or a prover at its start."""
    closing: tuple[float, float] = (55, 110)
    """The worker that closes the gap fastest: before the search has settled, and after."""
    leading: tuple[float, float] = (9, 80)
    """A prover or strong model that holds the bound, likewise."""
    trailing: tuple[float, float] = (1.5, 10)
    """Likewise, one that does not."""
    least_prover: tuple[float, float] = (7, 80)
    """What a prover gets even then, since its proofs come with no warning."""
    audition: float = 50
    """A prover or strong model that has yet to show what it can do."""
    needed_model: float = 30
    """While there is no plan."""
    needed_strong_model: float = 60
    models: tuple[float, float] = (0.6, 2)
    """The others, before the search has settled and after."""
    starting_model: float = 2.5
    peers: tuple[float, float] = (1, 6)
    """In a race with no search and no prover: an idle worker, and one that is closing the gap."""
    worthwhile: float = 0.2
    """A pace counts in full if it would close this share of the gap in the time left."""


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
    audition: float = 3.0
    """In which a strong model gets to a bound, on up to `audition_items`."""
    audition_items: int = 1000
    audition_share: float = 0.2
    """The most of the time left that an audition may take."""
    prover_audition: float = 2e-7
    """In which a prover gets to its first good bound, for each pair of items."""
    small_items: int = 100
    """Above which a settled search may yet find a better plan."""
    least_patience: float = 0.1
    """The search has settled once it has found nothing for this long, plus the next."""
    patience: float = 0.4
    patience_items: int = 50
    """The size for which `patience` holds. It grows with the size to the next power."""
    patience_power: float = 3.5
    long_settled: float = 10
    """In patiences."""
    model_patience: float = 30
    """After which a model that has not finished a small instance gives way to the prover."""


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


def search_has_settled(contenders: Sequence[Contender], outlook: Outlook, times: float = 1) -> bool:
    """Whether the search has been quiet so long, at this size, that a better plan is unlikely."""
    size = outlook.items / TIMING.patience_items
    patience = TIMING.least_patience + TIMING.patience * size**TIMING.patience_power
    return all(
        min(contender.quiet_seconds, contender.cpu_seconds) > times * patience
        for contender in contenders
        if contender.role is Role.SEARCH
    )


def _urgencies(contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """For each worker but the searches, from 0 to 1: how well it is closing the gap."""
    paces = {c.name: c.pace for c in contenders if c.role is not Role.SEARCH}
    fastest = max([WEIGHTS.worthwhile / max(outlook.seconds_left, QUANTUM), *paces.values()])
    return {name: pace / fastest for name, pace in paces.items()}


def _weights(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """Each worker's claim on the cores, against the others'."""
    urgency = _urgencies(contenders, outlook)
    finishing = {c.name for c in contenders if c.can_finish(outlook.seconds_left)}
    if not any(contender.role.leads for contender in contenders):
        idle, closing = WEIGHTS.peers
        return {c: max(idle, closing * max(urgency[c], c in finishing)) for c in urgency}
    settled = search_has_settled(contenders, outlook)
    small = outlook.items <= TIMING.small_items
    spent = small and search_has_settled(
        contenders, outlook, 1 if finishing else TIMING.long_settled
    )
    most = TIMING.start_up_share * outlook.seconds_left
    starting = {c.name for c in contenders if c.cpu_seconds < min(TIMING.start_up, most)}
    provers_starting = any(c.role is Role.PROVER and c.name in starting for c in contenders)
    auditions = outlook.items <= TIMING.audition_items and not provers_starting
    audition_seconds = {
        Role.PROVER: TIMING.prover_audition * outlook.items**2,
        Role.STRONG_MODEL: TIMING.audition * auditions,
    }

    def by_role(contender: Contender) -> float:
        name, role = contender.name, contender.role
        if role is Role.SEARCH:
            if spent:
                return WEIGHTS.spent_search
            if settled:
                return WEIGHTS.settled_search
            crowded = cores == 1 and not (finishing or provers_starting)
            return WEIGHTS.one_core_search if crowded else WEIGHTS.search
        if name in finishing or (role is Role.PROVER and name in starting):
            return WEIGHTS.finishing
        if not outlook.has_plan:
            return WEIGHTS.needed_model if role is Role.MODEL else WEIGHTS.needed_strong_model
        if role is Role.MODEL or (name in starting and not auditions):
            return WEIGHTS.starting_model if name in starting else WEIGHTS.models[settled]
        audition = min(audition_seconds.get(role, 0), TIMING.audition_share * outlook.seconds_left)
        if contender.cpu_seconds < audition:
            return WEIGHTS.audition
        if contender.holds_bound:
            return WEIGHTS.leading[settled]
        return max(WEIGHTS.trailing[settled], WEIGHTS.least_prover[settled] * (role is Role.PROVER))

    closing = WEIGHTS.closing[settled]
    weights = {c.name: max(by_role(c), closing * urgency.get(c.name, 0)) for c in contenders}
    if small and any(contender.role is Role.PROVER for contender in contenders):
        return {c.name: weights[c.name] * _fading(c) for c in contenders}
    return weights


def _fading(contender: Contender) -> float:
    """A model's tree grows ever faster, and its own estimate of the end keeps receding."""
    if contender.role.leads:
        return 1
    return (TIMING.model_patience / max(contender.cpu_seconds, TIMING.model_patience)) ** 2


def shares(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """Divide the cores by weight, but give the first model of each approach at least the floor."""
    claim_of = _weights(cores, contenders, outlook)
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
