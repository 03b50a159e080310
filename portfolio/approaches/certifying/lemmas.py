"""Verdicts on single tours, and the steps that prove one too long."""

from collections.abc import Callable, Collection, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from portfolio.approaches.certifying.writer import Unproved
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import DEPOT
from portfolio.kernels.native import by_key, new_record
from portfolio.kernels.prover import evidence
from portfolio.kernels.prover.exact_tour import FITS, TOO_LONG
from portfolio.kernels.prover.oracle import prepare_oracle
from portfolio.problem.instance import Instance, Ints

_ENDLESS = 2**40
"""The effort, in branches, for a verdict that must not stay open."""
_CACHE_BYTES = 64 << 20
_DECIDED = 10**20
"""The price of a branch's row: so high that the cheapest forest keeps to it if it can."""

Tour = Sequence[int]
Fixing = tuple[int, int, bool]
"""Two places in a set, with the depot last, and whether their arc is forced or else banned."""


class Claim(NamedTuple):
    """As the checker's `Lemma`. The courier stands for its bases."""

    courier: int
    exact: bool
    travel: int
    items: tuple[int, ...]


def exact_claim(instance: Instance, k: int, tour: Tour, limit: int) -> Claim:
    """That these items alone are too long for the courier, on the true matrix."""
    travel = instance.fleet[k].travel_within(limit, int(instance.service[list(tour)].sum()))
    return Claim(k, True, max(travel + 1, 0), tuple(sorted(tour)))


def lone_lemma(courier: int, exact: bool, travel: int, items: Sequence[int]) -> Iterator[Step]:
    """For a claim that needs no prices: one on a single item, or of no travel."""
    yield ["tour", courier, exact, travel, items]
    yield ["forest", 1, 1, [0] * len(items), None, [], []]


class Judge:
    """Answers on one matrix: the instance's, or its closure. `limit` is on every tour's length."""

    def __init__(self, instance: Instance, matrix: Ints) -> None:
        record = new_record(evidence.EVIDENCE)
        prepare_oracle(record.oracle, matrix, instance.items, _CACHE_BYTES)
        self.limit, self._matrix, self._symmetric = 0, matrix, bool(record.oracle.exact.symmetric)
        self._asked = asked = by_key(record)
        asked["items"], asked["service"][: instance.items] = instance.items, instance.service
        self.tolls = asked["toll"][: instance.items]
        self._tour, self._call = asked["tour"], evidence.answer.bind(record, matrix)
        self._couriers = [
            (kind.start, int(end), *kind.speed.as_integer_ratio())
            for kind, end in zip(instance.fleet, instance.ends, strict=True)
        ]

    def _pose(self, k: int, due: int, tour: Tour, item: int = -1, effort: int = 0) -> None:
        asked = self._asked
        asked["courier"], self._tour[: len(tour)] = (*self._couriers[k], self.limit, due), tour
        asked["count"], asked["item"], asked["effort"] = len(tour), item, effort

    def _answer(self, task: int) -> int:
        self._asked["task"] = task
        return self._call()

    def is_too_long(self, k: int, tour: Tour) -> bool:
        self._pose(k, 0, tour, effort=_ENDLESS)
        return self._answer(evidence.JUDGE) == TOO_LONG

    def core(self, k: int, due: int, tour: Tour, item: int) -> tuple[int, tuple[int, ...]]:
        """For a tour that the item makes too long: a least travel, and few items that have it."""
        self._pose(k, due, tour, item)
        travel = self._answer(evidence.SHRINK)
        return max(travel + 1, 0), tuple(sorted(self._tour[: self._asked["count"]].tolist()))

    def steps(self, claim: Claim, tick: Callable[[], None]) -> Iterator[Step]:
        """Branch and bound on arcs, with Held and Karp's prices at the leaves."""
        if len(claim.items) == 1 or not claim.travel:
            yield from lone_lemma(*claim)
            return
        yield ["tour", *claim]
        asked, nodes = self._asked, [*claim.items, DEPOT]
        start, end = self._couriers[claim.courier][:2]
        symmetric = self._symmetric and start == end
        self._pose(claim.courier, 0, claim.items)
        asked["travel"] = claim.travel - 1
        branches: list[tuple[Fixing, ...]] = [()]
        while branches:
            tick()
            asked["fixings"] = len(fixings := branches.pop())
            if fixings:
                asked["fixing"][: len(fixings)] = fixings
            if (verdict := self._answer(evidence.EXPLAIN)) == TOO_LONG:
                yield self._leaf(len(claim.items), fixings, symmetric)
                continue
            tail, head = asked["arc"].tolist()
            if verdict == FITS or len(fixings) == evidence.MOST_FIXINGS:
                raise Unproved("a tour could not be shown too long again")
            arc = [nodes[tail], nodes[head]]
            yield ["branch", [arc, arc[::-1]] if symmetric else [arc], 0]
            branches += [(*fixings, (tail, head, forced)) for forced in (True, False)]

    def _leaf(self, count: int, fixings: tuple[Fixing, ...], symmetric: bool) -> Step:
        bits, (leave, enter) = int(self._asked["bits"]), self._asked["price"][:, :count].tolist()
        if bits < 0:
            leave, enter = ([price << -bits for price in side] for side in (leave, enter))
        rows = _price_fixings(fixings, leave, leave if symmetric else enter) if fixings else []
        return ["forest", 1, 1 << max(bits, 0), leave, None if symmetric else enter, rows, []]


def _price_fixings(fixings: Sequence[Fixing], leave: list[int], enter: list[int]) -> list[int]:
    """The rows' prices. An item whose arcs are all forced has its own raised, to ban the others."""
    rows, wanted = [_DECIDED] * len(fixings), 2 if leave is enter else 1
    ends: dict[tuple[bool, int], list[int]] = {}
    for row, (tail, head, forced) in enumerate(fixings):
        if forced:
            ends.setdefault((False, tail), []).append(row)
            ends.setdefault((leave is not enter, head), []).append(row)
    for (entered, place), forced_rows in ends.items():
        if len(forced_rows) == wanted and place < len(leave):
            (enter if entered else leave)[place] += _DECIDED
            for row in forced_rows:
                rows[row] += _DECIDED
    return rows


class Lemmas:
    """Numbers the claims of one certificate, and proves each before its first use."""

    def __init__(self, judges: Callable[[bool], Judge], tick: Callable[[], None]) -> None:
        """`judges` gives the one for exact claims, or the one for the others."""
        self._judges, self._tick = judges, tick
        self._numbers: dict[Claim, int] = {}

    def prove(self, claim: Claim | None) -> Iterator[Step]:
        if claim is not None and claim not in self._numbers:
            self._numbers[claim] = len(self._numbers)
            yield from self._judges(claim.exact).steps(claim, self._tick)

    def number(self, claim: Claim | None) -> int | None:
        return None if claim is None else self._numbers[claim]


def strongest(claims: Collection[Claim]) -> dict[Claim, Claim]:
    """For each claim, the one on the same set with the most travel, which can stand in for it."""
    best = {(c.courier, c.exact, c.items): c for c in sorted(claims, key=attrgetter("travel"))}
    return {claim: best[claim.courier, claim.exact, claim.items] for claim in claims}
