"""The assignment search as Python sees it."""

import numpy as np

from portfolio.kernels.native import new_record
from portfolio.kernels.prover import assignment
from portfolio.kernels.prover.oracle import prepare_oracle
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.routing import useful_capacities

_FIRST_EFFORT = 8  # on a full assignment; it is raised until the oracle knows


class Prover:
    """Two searches, each at a limit of its own, that share the oracles and their caches."""

    def __init__(self, instance: Instance, paths: Ints, cache_bytes: int) -> None:
        self.instance, self.paths = instance, paths
        state = self.state = new_record(assignment.PROVER)
        state.items, state.couriers = instance.items, instance.couriers
        state.metric = np.array_equal(paths, instance.distances)
        state.sizes[: instance.items] = instance.sizes
        # Capacities that can never be filled are as good as equal, which makes more twins.
        state.capacity[: instance.couriers] = useful_capacities(instance)
        prepare_oracle(state.relaxed, paths, cache_bytes // 2)
        prepare_oracle(state.exact, instance.distances, cache_bytes // 2)
        self.searches = Search(self, 0), Search(self, 1)


class Search:
    """Decides, a slice at a time, whether some plan keeps within `limit`."""

    def __init__(self, prover: Prover, index: int) -> None:
        self._prover, self._index = prover, index
        self._state = prover.state.searches[index]

    @property
    def limit(self) -> int:
        return int(self._state["limit"])

    def restart(self, limit: int) -> None:
        state, instance, paths = self._state, self._prover.instance, self._prover.paths
        items, couriers = instance.items, instance.couriers
        trips = paths[-1, :-1] + paths[:-1, -1]
        able = (instance.sizes <= instance.capacities[:, None]) & (trips <= limit)
        state.detour[:couriers, :items] = np.where(able, trips, -1)
        state.options[:items], state.owner[:items] = able.sum(axis=0), -1
        state.count[:couriers] = state.load[:couriers] = state.unfiltered[:couriers] = 0
        state.depth = state.assigned = state.filters = 0
        state.limit, state.effort = limit, _FIRST_EFFORT
        state.failed = not able.any(axis=0).all()

    def tighten(self, limit: int) -> None:
        """Go on from where the search is, under a lower limit."""
        self._state["limit"] = min(limit, self.limit)

    def advance(self, work: int) -> int:
        """PAUSED, PLAN or REFUTED. After a plan, tighten the limit or it is found again."""
        prover = self._prover
        prover.state["active"], prover.state["work_limit"] = self._index, work
        outcome = assignment.advance(prover.state, prover.paths, prover.instance.distances)
        if outcome == assignment.NEEDS_EFFORT:
            self._state["effort"] *= 4
            return assignment.PAUSED
        return outcome

    def plan(self) -> list[list[int]]:
        counts = self._state.count[: self._prover.instance.couriers]
        return [self._prover.state.plan[c, :count].tolist() for c, count in enumerate(counts)]
