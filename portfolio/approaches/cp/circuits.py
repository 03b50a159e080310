"""The whole model for CP-SAT: one circuit per courier."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from portfolio.approaches.timeline import Timeline
from portfolio.problem.clock.windows import Windows
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Arc, Routing

Legs = dict[Arc, tuple[int, IntVar]]
"""Each arc's travel, and whether the courier drives it."""


class Circuits:
    """A node that a courier does not visit loops on itself, as does an idle courier's depot.

    Beside an arc, a courier that may reload has a second one that passes through its start.
    """

    def __init__(self, routing: Routing) -> None:
        self._routing, self._instance = routing, routing.instance
        self.model = model = CpModel()
        self.longest = model.new_int_var(0, routing.limit, "longest")
        self.carries = [[model.new_bool_var("") for _ in routing.items] for _ in routing.couriers]
        self._drives = [self._legs(routing.direct_legs(k)) for k in routing.couriers]
        self._reloads = [self._legs(routing.reloading_legs(k)) for k in routing.couriers]
        self._each_item_once()
        for courier in routing.couriers:
            self._only_what_it_is_able_to(courier)
            self._within_limits(courier)
            self._one_tour(courier)
            self._within_longest(courier)
            if self._instance.has_clock and self._drives[courier]:
                self._in_time(courier)
            if routing.one_way:
                self._first_before_last(courier)
        self._rank_twins()
        model.add(self.longest >= min(routing.floor, routing.limit + 1))
        model.minimize(self.longest)

    def tours(self, values: Sequence[int]) -> Tours:
        """Read a solution, given as the value of each variable by its index."""
        return [
            self._routing.follow(
                *([arc for arc, (_, used) in legs.items() if values[used.index]] for legs in both)
            )
            for both in zip(self._drives, self._reloads, strict=True)
        ]

    def _legs(self, travel: dict[Arc, int]) -> Legs:
        return {arc: (length, self.model.new_bool_var("")) for arc, length in travel.items()}

    def _each_item_once(self) -> None:
        for carriers in zip(*self.carries, strict=True):
            self.model.add_exactly_one(carriers)

    def _only_what_it_is_able_to(self, courier: int) -> None:
        pairs = zip(self.carries[courier], self._instance.able[courier], strict=True)
        self.model.add_bool_and([~carried for carried, able in pairs if not able])

    def _within_limits(self, courier: int) -> None:
        instance, reloads = self._instance, self._instance.fleet[courier].reload
        for column, limit in enumerate(instance.limits[courier].tolist()):
            sizes = instance.demands[:, column].clip(max=limit + 1).tolist()
            if reloads and column < instance.units:
                self._within_capacity_on_each_trip(courier, sizes, limit)
            else:
                self.model.add(LinearExpr.weighted_sum(self.carries[courier], sizes) <= limit)

    def _within_capacity_on_each_trip(self, courier: int, sizes: list[int], capacity: int) -> None:
        """Miller-Tucker-Zemlin: what is delivered since a reload grows along direct arcs."""
        delivered = [self.model.new_int_var(min(size, capacity), capacity, "") for size in sizes]
        for (tail, head), (_, used) in self._drives[courier].items():
            if self._routing.depot not in (tail, head):
                grows = delivered[head] >= delivered[tail] + sizes[head]
                self.model.add(grows).only_enforce_if(used)

    def _one_tour(self, courier: int) -> None:
        depot, idle = self._routing.depot, self.model.new_bool_var("")
        skips = [(item, item, ~carried) for item, carried in enumerate(self.carries[courier])]
        both = [*self._drives[courier].items(), *self._reloads[courier].items()]
        legs = [(tail, head, used) for (tail, head), (_, used) in both]
        self.model.add_circuit([*legs, *skips, (depot, depot, idle)])
        self.model.add_bool_and([skipped for *_, skipped in skips]).only_enforce_if(idle)

    def _within_longest(self, courier: int) -> None:
        """Travel over speed, plus service, is at most the longest tour."""
        kind, legs = self._instance.fleet[courier], [*self._drives[courier].values()]
        legs += self._reloads[courier].values()
        travel = LinearExpr.weighted_sum([used for _, used in legs], [length for length, _ in legs])
        service = LinearExpr.weighted_sum(self.carries[courier], self._instance.service.tolist())
        if kind.speed != 1:  # as a variable, since the sum of all arcs times a speed may overflow
            total, travel = travel, self.model.new_int_var(0, self._instance.most_travel, "")
            self.model.add(travel == total)
        above, below = kind.speed.as_integer_ratio()
        self.model.add(below * travel + above * service <= above * self.longest)

    def _in_time(self, courier: int) -> None:
        both = self._drives[courier], self._reloads[courier]
        flags = ({arc: used for arc, (_, used) in legs.items()} for legs in both)
        line = Timeline(_Differences(self.model), self._routing, courier, *flags)
        above = self._instance.fleet[courier].speed.numerator
        self.model.add(line.ends - line.leaves <= above * self.longest).only_enforce_if(line.busy)

    def _first_before_last(self, courier: int) -> None:
        drives, depot = self._drives[courier], self._routing.depot
        first = sum(head * used for (tail, head), (_, used) in drives.items() if tail == depot)
        last = sum(tail * used for (tail, head), (_, used) in drives.items() if head == depot)
        self.model.add(first <= last)

    def _rank_twins(self) -> None:
        for first, second in self._routing.twins:
            for item, carried in enumerate(self.carries[second]):
                self.model.add_bool_or([~carried, *self.carries[first][:item]])


class _Differences:
    def __init__(self, model: CpModel) -> None:
        self._model = model

    def time(self, windows: Windows) -> IntVar:
        return self._model.new_int_var_from_domain(Domain.from_intervals(windows), "")

    def flag(self) -> IntVar:
        return self._model.new_bool_var("")

    def apart(self, earlier: IntVar, gap: int, later: IntVar, *given: IntVar) -> None:
        self._model.add(earlier + gap <= later).only_enforce_if(given)

    def any_of(self, flags: Sequence[IntVar], given: IntVar) -> None:
        self._model.add_bool_or([~given, *flags])
