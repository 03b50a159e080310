"""The reasons behind a search over assignments, as far as a proof needs them.

A fact is that a courier is shut to an item. Steps are gathered backwards from each dead end, so a
fact that no dead end rests on is never written, or even proved. Where a branch does not rest on its
split, its proof serves for the other branch too, which the search is told to skip.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from portfolio.approaches.certifying.cores import Cores
from portfolio.approaches.certifying.lemmas import Claim, Judge, Lemmas, exact_claim, strongest
from portfolio.approaches.certifying.params import PARAMS
from portfolio.approaches.certifying.writer import ProofWriter, Unproved
from portfolio.certificates.certificate import Step
from portfolio.certificates.checker import Case
from portfolio.kernels.prover.search_state import (
    DENIED,
    FILTERED,
    FORCED,
    GIVEN,
    MISFIT,
    NO_ROOM,
    SHUT,
    STRANDED,
    TOLLS_UNPAID,
)
from portfolio.kernels.prover.searches import Search
from portfolio.problem.instance import Instance

Pairs = int
"""A bit for each courier and item, in a row for each courier."""


@dataclass(slots=True)
class _Frame:
    kind: int
    item: int
    courier: int
    steps_before: int
    steps_between: int = 0
    if_given: Pairs = 0
    """Once the item is denied: where the other branch's steps end, and what they rest on."""


class Trail:
    """Follows the frames of a search that is watched."""

    def __init__(self, writer: ProofWriter, search: Search, judge: Judge) -> None:
        self._instance, self._problem, self._judge = writer.instance, writer.problem, judge
        self._state, self._items = search.fields, writer.instance.items
        couriers, self._row = range(writer.instance.couriers), (1 << self._items) - 1
        self._column = sum(1 << k * self._items for k in couriers)
        self._cores, self._tolls = Cores(writer.instance, judge), judge.tolls.tolist()
        self._binding = [(writer.problem.sizes[r], r) for r in binding(writer.instance)]
        self._frames: list[_Frame] = []
        self._filters = self._assigned = 0
        self._given: list[list[int]] = [[] for _ in couriers]
        self._members = [0] * len(couriers)
        """The same as bits."""
        self._shortest: list[list[Claim | None]] = [[None] for _ in couriers]
        """The claim that bounds each courier's length, after each item that it was given."""
        self._open: Pairs = 0
        """As in the search, an item's column stays as it was when the item was given."""
        self._steps: list[Step] = []
        """The proof backwards, with claims in place of their numbers."""

    def case(self) -> Case:
        self._catch_up()
        pairs, couriers = self._possible(), range(len(self._given))
        rows = [pairs >> k * self._items for k in couriers]
        takers = [sum((rows[k] >> item & 1) << k for k in couriers) for item in range(self._items)]
        return Case(takers, [0] * len(rows))

    def explain(self, step: Step | None = None) -> bool:
        """Go back from the dead end, or from where `step` makes one. True if none is left."""
        self._catch_up()
        needed = self._write(step, ~self._possible()) if step else self._dead_end()
        self._state["failed"] = STRANDED
        while self._frames:
            frame = self._frames.pop()
            if frame.kind == FILTERED:
                needed = self._undo_filter(frame.courier, needed)
            elif frame.kind == DENIED:
                needed = self._undo_denial(frame, needed)
            elif self._undo_giving(frame, needed):
                return False
        self._explain_lone_tours(needed)
        return True

    def forwards(self, lemmas: Lemmas) -> Iterator[Step]:
        best = strongest({step[3] for step in self._steps if step[0] == "shut" and step[3]})
        for step in reversed(self._steps):
            if step[0] == "shut":
                yield from lemmas.prove(claim := best.get(step[3]))
                yield (*step[:3], lemmas.number(claim))
            elif step[0] == "tolls":
                for claim in step[1]:
                    yield from lemmas.prove(claim)
                yield "tolls", [*map(lemmas.number, step[1])]
            else:
                yield step

    def _catch_up(self) -> None:
        state = self._state
        for kind, item, k, _ in state["frames"][len(self._frames) : state["depth"]].tolist():
            self._frames.append(_Frame(kind, item, k, len(self._steps)))
            if kind == FILTERED:
                self._filters += 1
                continue
            self._given[k].append(item)
            self._members[k] |= 1 << item
            claim = self._shortest[k][-1]
            if state["tolled"] and (travel := int(state["least_travel"][self._assigned])) >= 0:
                claim = Claim(k, False, travel, tuple(sorted(self._given[k])))
            self._shortest[k].append(claim)
            self._assigned += 1
        self._open = _bits(state["detour"][: len(self._given), : self._items] != SHUT)

    def _possible(self) -> Pairs:
        """The pairs that no fact shuts."""
        pairs = self._open
        for k, items in enumerate(self._members):
            pairs &= ~self._others(items, k)
        return pairs

    def _others(self, items: int, k: int) -> Pairs:
        """The facts by which the items, as bits, are the courier's."""
        return items * (self._column ^ 1 << k * self._items)

    def _write(self, step: Step, needed: Pairs) -> Pairs:
        self._steps.append(step)
        if len(self._steps) > PARAMS.most_steps:
            raise Unproved("a search was too large for the checker")
        return needed

    def _dead_end(self) -> Pairs:
        why, culprit = self._state["failed"], int(self._state["culprit"])
        if why == STRANDED:
            return self._write(("stranded", culprit), self._column << culprit)
        if why == TOLLS_UNPAID:
            return self._share_tolls()
        if why == NO_ROOM:
            waiting = np.flatnonzero(self._state["owner"][: self._items] < 0).tolist()
            return self._write(("room", culprit, waiting), ~self._possible())
        *tour, item = items = self._given[culprit]
        needed = self._write(("stranded", item), self._others(1 << item, culprit))
        if why == MISFIT:
            return needed | self._shut([item], [culprit], tour)
        claim = exact_claim(self._instance, culprit, items, self._judge.limit)
        members = self._members[culprit]
        needed = (self._row ^ members) << culprit * self._items | self._others(members, culprit)
        return self._write(("shut", item, [culprit], claim), needed)

    def _share_tolls(self) -> Pairs:
        return self._write(("tolls", [each[-1] for each in self._shortest]), ~self._possible())

    def _shut(self, items: list[int], twins: list[int], tour: list[int], due: int = 0) -> Pairs:
        """Each item, because it makes the tour too heavy or too long."""
        k, members, used, is_due = twins[0], sum(1 << item for item in tour), 0, False
        most = self._problem.couriers[k].capacity
        rooms = [(sizes, most[r] - sum(map(sizes.__getitem__, tour))) for sizes, r in self._binding]
        for item in items:
            if rooms and any(sizes[item] > room for sizes, room in rooms):
                used, claim = members, None
            else:
                others, least_due, claim = self._cores.find(k, due, tour, members, item)
                used, is_due = used | others, is_due or least_due > 0
            self._steps.append(("shut", item, twins, claim))
        return self._share_tolls() if is_due else self._others(used, k)

    def _undo_filter(self, k: int, needed: Pairs) -> Pairs:
        state, shift = self._state, k * self._items
        self._filters -= 1
        shut = _bits(state["saved_detour"][self._filters, : self._items] != SHUT) << shift
        shut &= ~self._open
        self._open |= shut
        if not (items := _listed((needed & shut) >> shift)):
            return needed
        mine, owed = self._members[k], int(state["saved_owed"][self._filters])
        tour = [item for item in state["tour"][k, : state["count"][k]].tolist() if mine >> item & 1]
        due = owed and owed + sum(map(self._tolls.__getitem__, tour))
        return needed & ~shut | self._shut(items, [k], tour, due)

    def _undo_giving(self, frame: _Frame, needed: Pairs) -> bool:
        """Whether the search must go on with the item denied."""
        self._members[frame.courier] ^= 1 << self._given[frame.courier].pop()
        self._shortest[frame.courier].pop()
        self._assigned -= 1
        facts = self._others(1 << frame.item, frame.courier) & self._open
        if frame.kind == GIVEN and needed & facts:
            frame.kind, frame.if_given = DENIED, needed & ~facts
            frame.steps_between = len(self._steps)
            self._frames.append(frame)
            return True
        self._state["frames"]["kind"][len(self._frames)] = FORCED
        return False

    def _undo_denial(self, frame: _Frame, needed: Pairs) -> Pairs:
        twins = self._twins(frame.courier)
        facts = sum(1 << k * self._items for k in twins) << frame.item
        self._open |= facts
        if needed & facts:
            return self._write(("split", frame.item, twins), needed & ~facts | frame.if_given)
        del self._steps[frame.steps_before : frame.steps_between]
        return needed

    def _twins(self, k: int) -> list[int]:
        """The courier and, if it is idle, the other idle ones of its kind."""
        kinds, given = self._instance.kind_of, self._given
        others = () if given[k] else range(len(given))
        return [k, *(j for j in others if j != k and not given[j] and kinds[j] == kinds[k])]

    def _explain_lone_tours(self, needed: Pairs) -> None:
        needed &= _bits(self._instance.able)
        for k in self._instance.courier_of_kind.values():
            twins, items = self._twins(k), 0
            for twin in twins:
                items |= needed >> twin * self._items & self._row
            self._shut(_listed(items), twins, [])


def binding(instance: Instance) -> list[int]:
    """The resources of which some courier could not take all."""
    return np.flatnonzero(instance.limits.min(axis=0) < instance.demands.sum(axis=0)).tolist()


def _bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _listed(bits: int) -> list[int]:
    members = []
    while bits:
        members.append(last := bits.bit_length() - 1)
        bits ^= 1 << last
    return members
