"""Who gets the cores next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

QUANTUM = 0.05
"""Seconds between two decisions."""

_HEAD_START = 0.5  # seconds of credit by which the favoured workers lead at first
_START_UP = 0.5  # CPU seconds in which an engine loads, and `bnb` sizes the instance up
_WHOLE_MODEL_ITEMS = 60  # above which no complete model is likely to finish
_LATELY = 1.0  # CPU seconds for which having moved a bound counts


@dataclass(frozen=True)
class Contender:
    """What the scheduler knows of a live worker."""

    name: str
    approach: str
    width: int = 1
    """The most cores it can use."""
    cpu_seconds: float = 0.0
    quiet_seconds: float = math.inf
    """CPU time since it last moved a bound."""
    proof_seconds: float = math.inf
    """Its own estimate of the CPU time to a proof."""
    engine: str = ""


@dataclass(frozen=True)
class Outlook:
    """What the scheduler knows of the race."""

    items: int
    seconds_left: float
    has_plan: bool = True


def search_has_settled(contenders: Sequence[Contender], outlook: Outlook) -> bool:
    """Whether `lns` has been quiet for so long, at this size, that a better plan is unlikely."""
    patience = 0.1 + 0.4 * (outlook.items / 50) ** 3.5
    return all(
        min(contender.quiet_seconds, contender.cpu_seconds) > patience
        for contender in contenders
        if contender.approach == "lns"
    )


def weight(contender: Contender, outlook: Outlook, settled: bool) -> float:
    """A worker's claim on the cores, against the others'."""
    lately = contender.quiet_seconds < _LATELY
    small = outlook.items <= _WHOLE_MODEL_ITEMS
    can_finish = contender.proof_seconds < outlook.seconds_left
    if contender.approach == "lns":
        return 100 if not settled else 10 if small else 60
    if contender.approach == "bnb":
        if settled or can_finish or contender.cpu_seconds < _START_UP:
            return 110
        return 14 if lately else 7
    if can_finish or not outlook.has_plan:
        return 60 if contender.engine == "cpsat" else 30
    if settled and small:
        # Where shortcuts abound, the closure tells `bnb` little and CP-SAT is the best prover.
        return 30 if contender.engine == "cpsat" else 4 if lately else 2
    if lately or contender.cpu_seconds < _START_UP:
        return 2.5
    return 0.6


def shares(cores: int, contenders: Sequence[Contender], outlook: Outlook) -> dict[str, float]:
    """Divide the cores by weight, giving nobody more than it can use."""
    if any(contender.approach in ("lns", "bnb") for contender in contenders):
        settled = search_has_settled(contenders, outlook)
        weights = {contender.name: weight(contender, outlook, settled) for contender in contenders}
    else:  # all are peers
        weights = {c.name: 3 if c.quiet_seconds < _LATELY else 1 for c in contenders}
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
        self._lead = _HEAD_START

    def grant(
        self, elapsed: float, contenders: Sequence[Contender], outlook: Outlook
    ) -> dict[str, int]:
        """Each worker's cores from now on, `elapsed` seconds after the last call."""
        for name, share in self._shares.items():
            self._credit[name] = self._credit.get(name, 0) + (share - self._granted[name]) * elapsed
        if self._shares:
            self._lead = max(self._lead - elapsed / 4, QUANTUM)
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
