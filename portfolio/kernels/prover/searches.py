"""The assignment search as Python sees it."""

import numpy as np

from portfolio.kernels.native import new_record
from portfolio.kernels.prover import assignment
from portfolio.kernels.prover.oracle import prepare_oracle
from portfolio.problem.instance import CLOSED, Instance, Ints

_FIRST_EFFORT, _EFFORT_GROWTH = 8, 4  # on a full assignment; it is raised until the oracle knows


class Prover:
    """Two searches, each at a limit of its own, that share the oracles and their caches.

    No courier may reload. `paths` is the closure of the instance's matrix.
    """

    def __init__(self, instance: Instance, paths: Ints, cache_bytes: int) -> None:
        self.instance, self.paths = instance, paths
        state = self.state = new_record(assignment.PROVER)
        items, couriers, resources = instance.items, instance.couriers, instance.limits.shape[1]
        state.items, state.couriers, state.resources = items, couriers, resources
        state.metric, state.closed = np.array_equal(paths, instance.matrix), CLOSED
        state.demand[:resources, :items], state.service[:items] = (
            instance.demands.T,
            instance.service,
        )
        state.capacity[:resources, :couriers], state.kind[:couriers] = (
            instance.limits.T,
            instance.kind_of,
        )
        state.start[:couriers], state.end[:couriers] = instance.starts, instance.ends
        state.speed_above[:couriers] = [kind.speed.numerator for kind in instance.fleet]
        state.speed_below[:couriers] = [kind.speed.denominator for kind in instance.fleet]
        prepare_oracle(state.relaxed, paths, items, cache_bytes // 2)
        prepare_oracle(state.exact, instance.matrix, items, cache_bytes // 2)
        self.lone_tours = _lone_tours(instance, paths)
        self.searches = Search(self, 0), Search(self, 1)


def _lone_tours(instance: Instance, paths: Ints) -> Ints:
    """For each courier and item, the length of the tour to that item alone, on the closure."""
    items = slice(instance.items)
    travel = paths[instance.starts, items] + paths[items, instance.ends].T
    lengths = [
        k.lengths(row, instance.service) for k, row in zip(instance.fleet, travel, strict=True)
    ]
    return np.array(lengths)


class Search:
    """Decides, a slice at a time, whether some plan keeps within `limit`."""

    def __init__(self, prover: Prover, index: int) -> None:
        self._prover, self._index = prover, index
        self._state = prover.state.searches[index]

    @property
    def limit(self) -> int:
        return int(self._state["limit"])

    def restart(self, limit: int) -> None:
        state, instance, alone = self._state, self._prover.instance, self._prover.lone_tours
        items, couriers = instance.items, instance.couriers
        able = instance.able & (alone <= limit)
        state.detour[:couriers, :items] = np.where(able, alone, -1)
        state.options[:items], state.owner[:items] = able.sum(axis=0), -1
        state.count[:couriers] = state.service[:couriers] = state.unfiltered[:couriers] = 0
        state.load[:, :couriers] = 0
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
        outcome = assignment.advance(prover.state, prover.paths, prover.instance.matrix)
        if outcome == assignment.NEEDS_EFFORT:
            self._state["effort"] *= _EFFORT_GROWTH
            return assignment.PAUSED
        return outcome

    def plan(self) -> list[list[int]]:
        counts = self._state.count[: self._prover.instance.couriers]
        return [self._prover.state.plan[c, :count].tolist() for c, count in enumerate(counts)]
