"""The search over assignments again, as `bnb` makes it, but with a reason for each step."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from portfolio.approaches.certifying.direct import rules_for
from portfolio.approaches.certifying.lemmas import ENDLESS, Claim, Judge, Lemmas, Tour, exact_claim
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.trail import Facts, Shut, Tolls, Trail
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.approaches.contract import offer_if_plan
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Case, Lemma
from portfolio.kernels.prover.exact_tour import FITS, TOO_LONG
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.kernels.prover.search_state import SHUT
from portfolio.kernels.prover.searches import are_worth_counting, lone_lengths, tolls_of
from portfolio.problem.arrays import Floats

Closer = Callable[[Case], Step | None]
"""A further way to show a case empty."""

_TOLL_EFFORT = 10
_REFILTER = 100  # a courier is screened again when its due rises by so small a part of the limit


class Courts:
    """What all searches of one instance share: the closure, and a judge for it and the matrix."""

    def __init__(self, writer: ProofWriter) -> None:
        instance, paths = writer.instance, writer.instance.matrix.copy()
        for _ in closure_in_slices(paths, instance.items):
            pass
        self.metric = np.array_equal(paths, instance.matrix)
        self.relaxed, self.exact = Judge(instance, paths), Judge(instance, instance.matrix)
        self.lone, self.tolls = lone_lengths(instance, paths), tolls_of(instance, paths)
        self.rules = rules_for(writer.problem)

    def judge(self, exact: bool) -> Judge:
        return self.exact if exact else self.relaxed


@dataclass
class Node:
    case: Case
    detours: Floats
    """For each courier and item. SHUT also where the item is in a tour."""
    waiting: NDArray[np.bool_]
    """The items that are in no tour yet."""
    tours: list[Tour]
    shortest: list[Claim | None]
    unscreened: set[int]
    due_by: Facts = 0

    def copy(self) -> Self:
        return replace(
            self,
            case=Case(list(self.case.takers), self.case.dues),
            detours=self.detours.copy(),
            waiting=self.waiting.copy(),
            tours=list(self.tours),
            shortest=list(self.shortest),
            unscreened=set(self.unscreened),
        )


class Search:
    """Refutes one limit. Methods that may meet a dead end return the facts that it rests on."""

    def __init__(
        self, writer: ProofWriter, courts: Courts, limit: int, closer: Closer | None = None
    ):
        self._writer, self._courts, self._limit, self._closer = writer, courts, limit, closer
        self._instance, self._problem = writer.instance, writer.problem
        self._judge, self._trail = courts.relaxed, Trail(writer, courts.relaxed)
        courts.relaxed.limit = courts.exact.limit = courts.rules.limit = limit
        self._tolled = are_worth_counting(courts.tolls, writer.instance.couriers, limit)
        if self._tolled:
            courts.relaxed.tolls[:] = courts.rules.tolls
        self._demands = demands = writer.instance.demands
        self._binding = np.flatnonzero(writer.instance.limits.min(axis=0) < demands.sum(axis=0))
        self._is_packing = (
            writer.link.bounds().plan is None and not writer.instance.has_closed_roads
        )

    def steps(self) -> Iterator[Step]:
        """The search runs when the first step is asked for."""
        instance, lone = self._instance, self._courts.lone
        node = Node(
            Case(list(self._problem.takers), [0] * instance.couriers),
            np.where(instance.able, lone, SHUT),
            np.ones(instance.items, bool),
            [()] * instance.couriers,
            [None] * instance.couriers,
            set(),
        )
        for k in instance.courier_of_kind.values():
            twins = self._twins(node, k)
            for item in np.flatnonzero(instance.able[k] & (lone[k] > self._limit)).tolist():
                self._shut(node, item, twins, self._trail.add(Shut(item, twins, (), 0, 0)))
        calls = 3 * instance.items * instance.couriers  # for each split on the way to a dead end
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + calls))
        self._refute(node, 0)
        yield from self._trail.forwards(Lemmas(self._courts.judge, self._writer.tick))

    def _refute(self, node: Node, length: int) -> Facts:
        """Returns the facts that it rests on, which are among the first `length`."""
        self._writer.tick()
        needed = self._propagate(node)
        if needed is None:
            needed = self._branch(node)
        return self._trail.unwind(needed, length)

    def _split(self, node: Node, item: int, k: int) -> Facts:
        """A branch whose proof does not rest on the split is a proof for both."""
        trail, twins, given = self._trail, self._twins(node, k), node.copy()
        fact, length, before = trail.add(None), len(trail.facts), len(trail.steps)
        self._shut(given, item, [j for j in range(len(node.tours)) if j != k], fact)
        if not (if_given := self._refute(given, length)) & fact:
            return if_given
        between = len(trail.steps)
        self._shut(node, item, twins, fact)
        if not (if_denied := self._refute(node, length)) & fact:
            del trail.steps[before:between]
            return if_denied
        return trail.close(("split", item, twins), (if_given | if_denied) ^ fact)

    def _twins(self, node: Node, k: int) -> list[int]:
        """The courier and, if it is idle, the other idle ones of its kind."""
        kinds, tours = self._instance.kind_of, node.tours
        others = () if tours[k] else range(len(tours))
        return [k, *(j for j in others if j != k and not tours[j] and kinds[j] == kinds[k])]

    def _shut(self, node: Node, item: int, couriers: list[int], fact: Facts) -> None:
        for k in couriers:
            if node.case.takers[item] >> k & 1:
                node.case.takers[item] ^= 1 << k
                node.detours[k, item], self._trail.shut_by[item][k] = SHUT, fact

    def _rule_out(
        self, node: Node, item: int, k: int, overloaded: bool, exact: Claim | None = None
    ) -> None:
        due = 0 if overloaded or exact else node.case.dues[k]
        fact = Shut(item, [k], node.tours[k], due, node.due_by if due else 0, overloaded, exact)
        self._shut(node, item, fact.couriers, self._trail.add(fact))

    def _stranded(self, item: int) -> Facts:
        return self._trail.close(("stranded", item), self._trail.against([item]))

    def _propagate(self, node: Node) -> Facts | None:
        takers, tolls_are_shared = node.case.takers, not self._tolled
        while True:
            if 0 in takers:
                return self._stranded(takers.index(0))
            forced = node.waiting & ((node.detours != SHUT).sum(axis=0) == 1)
            if forced.any():
                item = int((forced * (node.detours.max(axis=0) + 1)).argmax())
                self._place(node, item, takers[item].bit_length() - 1)
                tolls_are_shared = not self._tolled
            elif not tolls_are_shared:
                if (needed := self._share_tolls(node)) is not None:
                    return needed
                tolls_are_shared = True
            elif node.unscreened:
                self._screen(node, node.unscreened.pop())
            else:
                step = self._overfull(node) or (self._closer and self._closer(node.case))
                return self._trail.close(step, self._trail.everything()) if step else None

    def _place(self, node: Node, item: int, k: int) -> None:
        tour = node.tours[k]
        if not self._problem.can_carry(self._problem.couriers[k], [*tour, item]):
            return self._rule_out(node, item, k, overloaded=True)
        effort = PARAMS.effort if len(tour) < PARAMS.long_tour else 0
        verdict, order = self._judge.extend(k, node.case.dues[k], tour, item, effort)
        if verdict == TOO_LONG:
            return self._rule_out(node, item, k, overloaded=False)
        node.tours[k], node.waiting[item], node.detours[k, item] = order, False, SHUT
        node.unscreened.add(k)
        if self._tolled:
            node.shortest[k] = self._judge.shortest(k, order, _TOLL_EFFORT) or node.shortest[k]
        return None

    def _screen(self, node: Node, k: int) -> None:
        """Shut the courier to each item that it can no longer take."""
        tour, detours = node.tours[k], node.detours[k]
        if len(self._binding):
            room = self._problem.room(self._problem.couriers[k], tour)
            for item in ((self._demands > room).any(axis=1) & (detours != SHUT)).nonzero()[0]:
                self._rule_out(node, int(item), k, overloaded=True)
        renewed = self._judge.screen(k, node.case.dues[k], tour, detours)
        for item in ((renewed == SHUT) & (detours != SHUT)).nonzero()[0].tolist():
            self._rule_out(node, item, k, overloaded=False)
        detours[:] = renewed

    def _share_tolls(self, node: Node) -> Facts | None:
        trail, claims, couriers = self._trail, list(node.shortest), self._problem.couriers
        lemmas = [c and Lemma(couriers[c.courier].ends, c.items, False, c.travel) for c in claims]
        dues = self._courts.rules.dues(node.case, lemmas)
        if dues is None:
            return trail.close(("tolls", claims), trail.everything())
        tolls, step = self._courts.rules.tolls, self._limit // _REFILTER
        pressed = {
            k
            for k, tour in enumerate(node.tours)
            if tour and dues[k] > max(node.case.dues[k] + step, sum(tolls[item] for item in tour))
        }
        if pressed:
            node.case, node.due_by = Case(node.case.takers, dues), trail.add(Tolls(claims))
            node.unscreened |= pressed
        return None

    def _overfull(self, node: Node) -> Step | None:
        for resource in self._binding.tolist():
            sizes, limits = self._problem.sizes[resource], self._instance.limits[:, resource]
            rooms = limits - [sum(sizes[item] for item in tour) for tour in node.tours]
            amounts = self._demands[:, resource]
            held = np.minimum((node.detours != SHUT) @ amounts, rooms).sum()
            # The rule is slow, and stronger than this sum by less than an item for each courier.
            if held - node.waiting @ amounts < (amounts.max() * len(rooms) * self._is_packing):
                items = node.waiting.nonzero()[0].tolist()
                if items and self._courts.rules.overfull(node.case, resource, items):
                    return "room", resource, items
        return None

    def _branch(self, node: Node) -> Facts:
        """A tour that is too long on the true matrix can be saved only by an item's shortcut."""
        is_open, is_full = node.detours != SHUT, not node.waiting.any()
        detours, tours = np.where(is_open, node.detours, np.inf), list(node.tours)
        if is_full or not self._courts.metric:
            for k, rescuers in enumerate(is_open.sum(axis=1).tolist()):
                if tours[k] and rescuers <= PARAMS.few_rescuers:
                    effort = ENDLESS if is_full else PARAMS.effort
                    verdict, tours[k] = self._courts.exact.extend(k, 0, tours[k], -1, effort)
                    if verdict == TOO_LONG and rescuers:
                        return self._split(node, int(detours[k].argmin()), k)
                    if verdict == TOO_LONG:
                        return self._too_long_as_it_is(node, k)
                    if is_full and verdict != FITS:
                        raise Unproved("a tour was too large to judge")
        if is_full:
            offer_if_plan(self._writer.link, tours)
            raise Unproved
        options = np.maximum(is_open.sum(axis=0), 1)
        hardness = np.sqrt(node.detours - SHUT).sum(axis=0) / options**PARAMS.scarcity
        if self._is_packing:
            hardness = (1 + self._demands.sum(axis=1)) * node.waiting / options
        item = int(hardness.argmax())
        return self._split(node, item, int(detours[:, item].argmin()))

    def _too_long_as_it_is(self, node: Node, k: int) -> Facts:
        tour = node.tours[k]
        claim = exact_claim(self._instance, k, tour, self._limit)
        self._rule_out(node, tour[0], k, overloaded=False, exact=claim)
        return self._stranded(tour[0])
