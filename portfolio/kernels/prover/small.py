"""The best tour, and the best plan, of up to a dozen items."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from portfolio.kernels.native import by_key, new_record
from portfolio.kernels.prover import subsets
from portfolio.kernels.prover.subsets import DOZEN, NEVER, SETS
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.plan import joined

_MEMBERS = np.arange(SETS)[:, None] >> np.arange(DOZEN) & 1


class SmallSolver:
    """Exact with every feature, on any matrix. It serves one thread at a time."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._sets = by_key(new_record(subsets.SUBSETS))

    def tour(self, courier: int, items: Sequence[int]) -> list[int]:
        """The shortest order, with its reloads, of items that the courier can deliver."""
        if not items:
            return []
        self._measure(courier, items)
        kind, left, trips = self._instance.fleet[courier], (1 << len(items)) - 1, []
        while first := int(self._sets["first_trip"][left]):
            trips.append(self._order(courier, items, first, kind.start))
            left ^= first
        return joined(
            [*trips, self._order(courier, items, left, int(self._instance.ends[courier]))]
        )

    def plan(
        self, limit: int, by_total: bool, give_up: Callable[[], bool]
    ) -> list[list[int]] | None:
        """Of the plans within `limit`, the least by its total or by its lengths, longest first.

        None if there is none, or after `give_up`, which is asked once for each courier.
        """
        instance, sets, items = self._instance, self._sets, range(self._instance.items)
        left = (1 << instance.items) - 1
        sets["by_total"], sets["best"][0], sets["best"][1:], sets["candidate"] = (
            by_total,
            0,
            NEVER,
            0,
        )
        taken: dict[int, Ints] = {}
        seen: Counter[int] = Counter()
        for courier, kind in enumerate(instance.kind_of):
            seen[kind] += 1
            if give_up():
                return None
            if seen[kind] <= instance.items:
                lengths = self._measure(courier, items)
                sets["tour"][: left + 1] = np.where(lengths <= limit, lengths, NEVER)
                subsets.add_courier(sets, instance.travel_of(courier))
                taken[courier] = sets["taken"].copy()
        if sets["best"][left, 0] == NEVER:
            return None
        tours: list[list[int]] = [[] for _ in instance.fleet]
        for courier, parts in reversed(taken.items()):
            tours[courier] = self.tour(courier, np.flatnonzero(_MEMBERS[parts[left]]).tolist())
            left ^= int(parts[left])
        return tours

    def _measure(self, courier: int, items: Sequence[int]) -> Ints:
        """The length of the courier's best tour of each subset, or `NEVER`."""
        instance, sets, kind = self._instance, self._sets, self._instance.fleet[courier]
        count, size, d, nodes = (
            len(items),
            1 << len(items),
            instance.travel_of(courier),
            list(items),
        )
        sets["count"], sets["node"][:count], sets["start"] = count, nodes, kind.start
        subsets.find_paths(sets, d)
        members, paths = _MEMBERS[:size, :count], sets["path"][:size, :count]
        fits = (members @ instance.cargo.sizes[nodes] <= kind.capacity).all(axis=1)

        def trips_to(end: int) -> Ints:
            travel = np.where(fits, (paths + d[nodes, end]).min(axis=1, initial=NEVER), NEVER)
            travel[0] = d[kind.start, end]
            return travel

        sets["tour"][:size], sets["first_trip"][:size] = trips_to(instance.ends[courier]), 0
        if kind.reload:
            sets["trip"][:size] = trips_to(kind.start)
            subsets.add_reloads(sets, d)
        travel = sets["tour"][:size]
        allowed = (travel < CLOSED) & (members @ ~instance.skilled[courier, nodes] == 0)
        if kind.max_stops is not None:
            allowed &= members @ instance.cargo.stops[nodes] <= kind.max_stops
        return np.where(allowed, kind.lengths(travel, members @ instance.service[nodes]), NEVER)

    def _order(self, courier: int, items: Sequence[int], mask: int, end: int) -> list[int]:
        """The shortest trip through a subset, traced back from its end."""
        backwards, nodes, d = [], list(items), self._instance.travel_of(courier)
        while mask:
            travel = self._sets["path"][mask, : len(nodes)] + d[nodes, end]
            last = int(travel.argmin())
            end, mask = nodes[last], mask ^ 1 << last
            backwards.append(end)
        return backwards[::-1]
