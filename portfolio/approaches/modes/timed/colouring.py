"""Giving items to couriers as colouring: no colour may hold a conflict."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from portfolio.approaches.modes.timed.conflicts import Conflict, Conflicts
from portfolio.problem.routing import twins
from portfolio.problem.selection import Choice, Selection

_RANKED_ITEMS = 30
"""The load rule is stated for so many items, or for the clique if that is larger."""
_SEEDED_CLAUSES = 150_000


class Colouring:
    """A `selection` with an option for each of some couriers and each of some items.

    Every plan within `limit` is a choice, up to swaps of alike couriers, unless `is_exact` is off.
    """

    def __init__(
        self,
        conflicts: Conflicts,
        limit: int,
        largest: int,
        pinned: Mapping[int, Sequence[int]],
        items: Sequence[int],
    ) -> None:
        """`pinned` has the couriers, each with the items that it keeps beside the free `items`."""
        self.limit, self.is_exact, self.is_overloaded = limit, True, False
        self._conflicts, self._instance = conflicts, conflicts.instance
        self._pinned, self._items = pinned, items
        pairs = [(courier, item) for courier in pinned for item in items]
        self._pairs, self._option = pairs, {pair: x for x, pair in enumerate(pairs, 1)}
        self._of_kind: dict[int, list[int]] = defaultdict(list)
        for courier in pinned:
            self._of_kind[self._instance.kind_of[courier]].append(courier)
        self.selection = Selection(len(pairs), largest)
        self.selection.groups += [[self._option[k, item] for k in pinned] for item in items]

    @classmethod
    def whole(cls, conflicts: Conflicts, limit: int, largest: int) -> "Colouring":
        instance = conflicts.instance
        everyone = dict.fromkeys(range(instance.couriers), ())
        return cls(conflicts, limit, largest, everyone, range(instance.items))

    def limit_loads(self) -> None:
        """Without this, loads that are too heavy are forbidden one by one."""
        instance = self._instance
        for courier, kept in self._pinned.items():
            rooms = instance.limits[courier] - instance.demands[list(kept)].sum(axis=0)
            for column in range(instance.units * instance.fleet[courier].reload, len(rooms)):
                sizes = instance.demands[:, column].tolist()
                weights = {self._option[courier, item]: sizes[item] for item in self._items}
                self.selection.add_knapsack(weights, int(rooms[column]))

    def seed(self, symmetry: str) -> tuple[list[int], list[tuple[int, int, int]]]:
        """State the load rule, the small conflicts and the known ones.

        The rule's items begin with a clique, so that alike couriers each get one fixed to them.
        Returns those items and, for each of its clauses, the two couriers and the item's place.
        """
        conflicts, instance, limit = self._conflicts, self._instance, self.limit
        clique = conflicts.clique(limit)
        crowding = conflicts.clashes(0, limit).sum(axis=1)
        others = np.argsort(-crowding, kind="stable").tolist()
        order = list(dict.fromkeys(clique + others))[: max(_RANKED_ITEMS, len(clique))]
        pairs = twins(instance, symmetry)
        ranks = [(*pair, place) for pair in pairs for place in range(len(order))]
        for first, second, place in ranks:
            earlier = [self._option[first, item] for item in order[:place]]
            self.selection.clauses.append([-self._option[second, order[place]], *earlier])
        fixed = dict(enumerate(clique)) if len(pairs) == instance.couriers - 1 else {}
        for courier in range(instance.couriers):
            for sets in self._small_sets(courier, fixed.get(courier)):
                first = self._option[courier, 0]
                self.selection.clauses += [[-first - item for item in items] for items in sets]
        for conflict in conflicts.known:
            if conflict.limit >= limit:
                self.forbid(conflict)
        return order, ranks

    def _small_sets(self, courier: int, fixed: int | None) -> Iterator[list[list[int]]]:
        """Those of items that the courier may take beside the one that is fixed to it."""
        clashes = self._conflicts.clashes(courier, self.limit)
        is_open = ~clashes.diagonal()
        yield np.argwhere(~is_open).tolist()
        if fixed is not None:
            others = np.flatnonzero(clashes[fixed] & is_open).tolist()
            yield [sorted((fixed, other)) for other in others]
            is_open = is_open & ~clashes[fixed]
        yield np.argwhere(np.triu(clashes & is_open & is_open[:, None], 1)).tolist()
        triples = self._conflicts.triples(courier, self.limit)
        triples = triples[is_open[triples].all(axis=1)]
        if len(triples) * self._instance.couriers > _SEEDED_CLAUSES:
            triples = triples[(triples == fixed).any(axis=1)]
        yield triples.tolist()

    def forbid(self, conflict: Conflict) -> None:
        free = [item for item in conflict.items if item in self._items]
        others = [item for item in self._items if item not in free] if conflict.alone else []
        for courier in self._of_kind[conflict.kind]:
            kept, rest = set(self._pinned[courier]), set(conflict.items).difference(free)
            if rest == kept if conflict.alone else rest <= kept:
                drops_one = [-self._option[courier, item] for item in free]
                self.selection.clauses.append(
                    drops_one + [self._option[courier, x] for x in others]
                )

    def examine(self, choice: Choice, width: int) -> dict[int, list[int]] | None:
        """Each courier's tour, or None once a conflict is forbidden in each colour that has one."""
        loads = {courier: list(kept) for courier, kept in self._pinned.items()}
        for courier, item in (self._pairs[option - 1] for option in choice):
            loads[courier].append(item)
        tours, conflicts, undecided = {}, self._conflicts, []
        for courier, load in loads.items():
            kind, items = self._instance.kind_of[courier], tuple(sorted(load))
            order = conflicts.order(kind, items, self.limit, width)
            if order.tour is not None:
                tours[courier] = order.tour
            elif order.complete:
                self.forbid(conflict := conflicts.behind(kind, items, self.limit, order.core))
                self.is_overloaded |= not conflicts.orderer.can_carry(courier, conflict.items)
            else:
                undecided.append(Conflict(kind, items, self.limit, alone=True))
        if undecided and len(tours) + len(undecided) == len(loads):
            self.is_exact = False
            self.forbid(undecided[0])
        return tours if len(tours) == len(loads) else None
