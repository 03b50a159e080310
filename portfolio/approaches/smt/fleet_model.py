"""The whole model for SMT where there are features: arcs for each courier, and times along them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from portfolio.approaches.smt.script import Script
from portfolio.approaches.timeline import Timeline
from portfolio.problem.clock.windows import Windows
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Arc, Routing
from portfolio.problem.selection import Choice, Knapsack


class FleetModel:
    """Beside an arc, a courier that may reload has a second one that passes through its start."""

    def __init__(self, script: Script, routing: Routing) -> None:
        self._script, self._routing, self._instance = script, routing, routing.instance
        self._times = _Differences(script)
        self._carries = [[script.fresh() for _ in routing.items] for _ in routing.couriers]
        self._direct, self._reloading = (
            [{arc: script.fresh() for arc in legs(k)} for k in routing.couriers]
            for legs in (routing.direct_legs, routing.reloading_legs)
        )
        self.variables = script.variables
        self._timelines: dict[int, Timeline[str, int]] = {}
        for carriers in zip(*self._carries, strict=True):
            script.exactly_one(carriers)
        ranks = [self._times.time(((0, len(routing.items)),)) for _ in routing.items]
        for courier in routing.couriers:
            self._one_tour(courier, ranks)
            self._within_limits(courier)
            if direct := self._direct[courier]:
                legs = direct, self._reloading[courier]
                self._timelines[courier] = Timeline(self._times, routing, courier, *legs)
        self._rank_twins()
        script.objective_within = self._within

    def tours(self, true: Choice) -> Tours:
        return [
            self._routing.follow(*([arc for arc, x in legs.items() if x in true] for legs in both))
            for both in zip(self._direct, self._reloading, strict=True)
        ]

    def _one_tour(self, courier: int, ranks: list[str]) -> None:
        """An item is entered and left once if it is carried. Ranks rise along the tour."""
        script, depot = self._script, self._routing.depot
        leaving, entering = defaultdict(list), defaultdict(list)
        for (tail, head), driven in self._legs(courier):
            leaving[tail].append(driven)
            entering[head].append(driven)
            if depot not in (tail, head):
                self._times.apart(ranks[tail], 1, ranks[head], driven)
        script.at_most_one(leaving[depot])
        for item, carried in enumerate(self._carries[courier]):
            script.exactly_one([-carried, *leaving[item]])
            script.exactly_one([-carried, *entering[item]])

    def _legs(self, courier: int) -> list[tuple[Arc, int]]:
        return [*self._direct[courier].items(), *self._reloading[courier].items()]

    def _within_limits(self, courier: int) -> None:
        instance, carries = self._instance, self._carries[courier]
        for column, limit in enumerate(instance.limits[courier].tolist()):
            sizes = instance.demands[:, column].tolist()
            if sum(sizes) <= limit:
                continue
            if instance.fleet[courier].reload and column < instance.units:
                self._within_capacity_on_each_trip(courier, sizes, limit)
            else:
                weights = {x: size for x, size in zip(carries, sizes, strict=True) if size}
                self._script.knapsack(Knapsack(weights, limit))

    def _within_capacity_on_each_trip(self, courier: int, sizes: list[int], capacity: int) -> None:
        delivered = [self._times.time(((min(size, capacity), capacity),)) for size in sizes]
        for (tail, head), driven in self._direct[courier].items():
            if self._routing.depot not in (tail, head):
                self._times.apart(delivered[tail], sizes[head], delivered[head], driven)

    def _rank_twins(self) -> None:
        for first, second in self._routing.twins:
            for item, carried in enumerate(self._carries[second]):
                self._script.clause(-carried, *self._carries[first][:item])

    def _within(self, limit: int) -> str:
        terms = (
            f"(=> b{line.busy} (<= {line.ends} (+ {line.leaves} {limit * above})))"
            for courier, line in self._timelines.items()
            for above in [self._instance.fleet[courier].speed.numerator]
        )
        return f"(and true true {' '.join(terms)})"


class _Differences:
    def __init__(self, script: Script) -> None:
        self._script, self._count, self.flag = script, 0, script.fresh

    def time(self, windows: Windows) -> str:
        self._count += 1
        name = self._script.integer(f"t{self._count}", windows[0][0], windows[-1][1])
        for (_, closes), (opens, _) in pairwise(windows):
            self._script.require(f"(or (<= {name} {closes}) (<= {opens} {name}))")
        return name

    def apart(self, earlier: str, gap: int, later: str, *given: int) -> None:
        term = f"(<= (+ {earlier} {max(gap, 0)}) (+ {later} {max(-gap, 0)}))"
        self._script.require(f"(or {' '.join(f'(not b{x})' for x in given)} {term})")

    def any_of(self, flags: Sequence[int], given: int) -> None:
        self._script.clause(-given, *flags)
