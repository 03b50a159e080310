"""The assignment search as Python sees it."""

import math

import numpy as np

from portfolio.kernels.native import by_key, new_record
from portfolio.kernels.prover import assignment
from portfolio.kernels.prover.oracle import prepare_oracle
from portfolio.kernels.prover.search_state import FORCED, GIVEN, PROVER, SHUT, STRANDED
from portfolio.problem.instance import CLOSED, Instance, Ints

_FIRST_EFFORT, _EFFORT_GROWTH = 8, 4  # on a full assignment; it is raised until the oracle knows
_MOST_TOLLED = 250  # items, beyond which finding their tolls takes longer than it saves
_MOST_DETOUR = 2**46
_TOLLED_SHARE = 0.1  # of the couriers' time, from which the tolls are worth counting


class Prover:
    """Two searches, each at a limit of its own, that share the oracles and their caches.

    No courier may reload. `paths` is the closure of the instance's matrix.
    """

    def __init__(self, instance: Instance, paths: Ints, cache_bytes: int) -> None:
        self.instance, self.paths = instance, paths
        state = self.state = new_record(PROVER)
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
        self.tolls = state.toll[:items] = tolls_of(instance, paths)
        state.by_toll[:items] = self.tolls.argsort()
        state.by_demand[:resources, :items] = instance.demands.T.argsort()
        self.lone_tours = lone_lengths(instance, paths)
        self.searches = Search(self, 0), Search(self, 1)


def tolls_of(instance: Instance, paths: Ints) -> Ints:
    """For each item, what it adds at least to any tour on the closure that has other items."""
    if instance.items > _MOST_TOLLED:
        return np.zeros(instance.items, np.int64)
    detours = np.zeros(instance.items, np.int64)
    tails = np.unique([*range(instance.items), *instance.starts])
    heads = np.unique([*range(instance.items), *instance.ends])
    direct = paths[np.ix_(tails, heads)]
    for item in range(instance.items):
        by_way = paths[tails, item, None] + paths[item, heads] - direct
        by_way[item] = by_way[:, item] = CLOSED
        detours[item] = min(by_way.min(), _MOST_DETOUR)
    fastest = max(kind.speed for kind in instance.fleet)
    tolls: Ints = detours * fastest.denominator // fastest.numerator + instance.service
    return np.minimum(tolls, CLOSED)


def are_worth_counting(tolls: Ints, couriers: int, limit: int) -> bool:
    return bool(tolls.sum() > _TOLLED_SHARE * couriers * limit)


def lone_lengths(instance: Instance, paths: Ints) -> Ints:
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
        self.state = prover.state.searches[index]
        self.fields = by_key(prover.state)["searches"][index]

    @property
    def limit(self) -> int:
        return int(self.state["limit"])

    def restart(self, limit: int) -> None:
        state, instance, alone = self.state, self._prover.instance, self._prover.lone_tours
        items, couriers = instance.items, instance.couriers
        able = instance.able & (alone <= limit)
        state.detour[:couriers, :items] = np.where(able, alone, SHUT)
        state.options[:items], state.owner[:items] = able.sum(axis=0), -1
        state.count[:couriers] = state.service[:couriers] = state.unfiltered[:couriers] = 0
        state.load[:, :couriers] = state.shortest[:couriers] = state.owed[:couriers] = 0
        state.depth = state.assigned = state.filters = state.watched = state.by_size = 0
        state.limit, state.effort = limit, _FIRST_EFFORT
        state.tolled = are_worth_counting(self._prover.tolls, couriers, limit)
        stranded = np.flatnonzero(~able.any(axis=0))
        state.failed, state.culprit = (STRANDED, stranded[0]) if len(stranded) else (0, 0)

    def tighten(self, limit: int) -> None:
        """Go on from where the search is, under a lower limit."""
        self.state["limit"] = min(limit, self.limit)

    def advance(self, work: int) -> int:
        """PAUSED, PLAN or REFUTED. After a plan, tighten the limit or it is found again."""
        prover = self._prover
        prover.state["active"], prover.state["work_limit"] = self._index, work
        outcome = assignment.advance(prover.state, prover.paths, prover.instance.matrix)
        if outcome == assignment.NEEDS_EFFORT:
            self.state["effort"] *= _EFFORT_GROWTH
            return assignment.PAUSED
        return outcome

    @property
    def is_at_split(self) -> bool:
        """Whether no item is forced and no courier is still to be filtered."""
        state, instance = self.state, self._prover.instance
        options = state["options"][: instance.items][state["owner"][: instance.items] < 0]
        is_busy = state["failed"] or state["unfiltered"][: instance.couriers].any()
        return bool(not is_busy and len(options) and options.min() > 1)

    def _choices(self) -> Ints:
        """The depths of the frames whose other branch is still to be searched."""
        return np.flatnonzero(self.state.frames["kind"][: self.state.depth] == GIVEN)

    def first_open_depth(self) -> float:
        """Of the first branch that it can spare. After a dead end it needs the last itself."""
        choices = self._choices()
        return float(min(choices[: len(choices) - bool(self.state.failed)], default=math.inf))

    def take_from(self, other: "Search") -> bool:
        """Take over the largest branch that `other`, on a like prover, has yet to search."""
        mine, theirs, choices = self.state, other.state, other._choices()
        if other.first_open_depth() == math.inf:
            return False
        side = max(self._prover.instance.items, self._prover.instance.couriers)
        rows = {"frames": theirs.depth, "load": None, "saved_detour": theirs.filters}
        for name in mine.dtype.names:
            if axes := np.ndim(mine[name]):
                used = (slice(rows.get(name, side)), slice(side))[:axes]
                mine[name][used] = theirs[name][used]
            else:
                mine[name] = theirs[name]
        theirs.frames["kind"][choices[0]] = mine.frames["kind"][choices[1:]] = FORCED
        mine.failed = STRANDED
        return True

    def plan(self) -> list[list[int]]:
        counts = self.state.count[: self._prover.instance.couriers]
        return [self._prover.state.plan[c, :count].tolist() for c, count in enumerate(counts)]
