"""The facts of a search over assignments, and the part of them that a proof needs.

Each fact has a place on the trail, and a set of facts is a bit mask of places. Steps are gathered
backwards from each dead end, so a fact that no dead end rests on is never written, or even proved.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from portfolio.approaches.certifying.lemmas import Claim, Judge, Lemmas, Tour
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.certificates.certificate import Step

Facts = int


class Shut(NamedTuple):
    """The couriers, who are twins, cannot add the item to this tour."""

    item: int
    couriers: list[int]
    tour: Tour
    due: int
    due_by: Facts
    overloaded: bool = False
    exact: Claim | None = None
    """Where the tour is too long only because no other item can join it."""


class Tolls(NamedTuple):
    claims: Sequence[Claim | None]


class Trail:
    def __init__(self, writer: ProofWriter, judge: Judge) -> None:
        self._judge, self._items = judge, writer.instance.items
        self.facts: list[Shut | Tolls | None] = []
        """None stands for a branch of a split."""
        self.shut_by = [[0] * writer.instance.couriers for _ in range(self._items)]
        """For each item and each courier that is shut to it, the fact that says so."""
        self.steps: list[Step] = []
        """The proof backwards, with claims in place of their numbers."""
        bases = [courier.ends for courier in writer.problem.couriers]
        self._first_alike = [bases.index(ends) for ends in bases]

    def add(self, fact: Shut | Tolls | None) -> Facts:
        self.facts.append(fact)
        return 1 << len(self.facts) - 1

    def everything(self) -> Facts:
        return (1 << len(self.facts)) - 1

    def close(self, step: Step, needed: Facts) -> Facts:
        self.steps.append(step)
        if len(self.steps) > PARAMS.most_steps:
            raise Unproved("a search was too large for the checker")
        return needed

    def against(self, items: Iterable[int], but: int = -1) -> Facts:
        """The facts that shut all couriers but one to the items."""
        needed = 0
        for item in items:
            for k, fact in enumerate(self.shut_by[item]):
                if k != but:
                    needed |= fact
        return needed

    def unwind(self, needed: Facts, length: int) -> Facts:
        """Cut the trail back, with a step for each fact needed. Returns what those rest on."""
        while needed >> length:
            place = needed.bit_length() - 1
            needed ^= 1 << place
            if isinstance(fact := self.facts[place], Shut):
                needed |= self._explain(fact)
            elif fact is not None:
                needed |= self.close(("tolls", fact.claims), (1 << place) - 1)
        del self.facts[length:]
        return needed

    def _explain(self, fact: Shut) -> Facts:
        item, k, claim, needed = fact.item, fact.couriers[0], fact.exact, fact.due_by
        items = {*fact.tour}
        if claim is not None:
            for other in set(range(self._items)).difference(claim.items):
                needed |= self.shut_by[other][k]
        elif not fact.overloaded:
            claim = self._judge.core(k, fact.due, fact.tour, item)
            claim, items = claim._replace(courier=self._first_alike[k]), {*claim.items}
        needed |= self.against(items - {item}, but=k)
        return self.close(("shut", item, fact.couriers, claim), needed)

    def forwards(self, lemmas: Lemmas) -> Iterator[Step]:
        for step in reversed(self.steps):
            if step[0] == "shut":
                yield from lemmas.prove(step[3])
                yield (*step[:3], lemmas.number(step[3]))
            elif step[0] == "tolls":
                for claim in step[1]:
                    yield from lemmas.prove(claim)
                yield "tolls", [*map(lemmas.number, step[1])]
            else:
                yield step
