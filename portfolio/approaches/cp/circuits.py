"""The whole model for CP-SAT: one circuit per courier."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from portfolio.problem.plan import Tours
from portfolio.problem.routing import Arc, Routing


class Circuits:
    """A node that a courier does not visit loops on itself, as does an idle courier's depot."""

    def __init__(self, routing: Routing) -> None:
        self._routing = routing
        self.model = model = CpModel()
        self.longest = model.new_int_var(0, routing.limit, "longest")
        self.carries = [[model.new_bool_var("") for _ in routing.items] for _ in routing.couriers]
        self._drives = [
            {arc: model.new_bool_var("") for arc in routing.arcs if routing.fits(courier, *arc)}
            for courier in routing.couriers
        ]
        self._each_item_once()
        for courier in routing.couriers:
            self._within_capacity(courier)
            self._one_tour(courier)
            self._within_longest(courier)
            if routing.one_way:
                self._first_before_last(courier)
        self._rank_twins()
        model.add(self.longest >= min(routing.floor, routing.limit + 1))
        model.minimize(self.longest)

    def tours(self, values: Sequence[int]) -> Tours:
        """Read a solution, given as the value of each variable by its index."""
        return [
            self._routing.follow([arc for arc, used in drives.items() if values[used.index]])
            for drives in self._drives
        ]

    def _each_item_once(self) -> None:
        for carriers in zip(*self.carries, strict=True):
            self.model.add_exactly_one(carriers)

    def _within_capacity(self, courier: int) -> None:
        carries, capacity = self.carries[courier], self._routing.capacities[courier]
        sizes = [min(size, capacity + 1) for size in self._routing.sizes]
        self.model.add(LinearExpr.weighted_sum(carries, sizes) <= capacity)

    def _one_tour(self, courier: int) -> None:
        depot, idle = self._routing.depot, self.model.new_bool_var("")
        skips = [(item, item, ~carried) for item, carried in enumerate(self.carries[courier])]
        legs = [(tail, head, used) for (tail, head), used in self._drives[courier].items()]
        self.model.add_circuit([*legs, *skips, (depot, depot, idle)])
        self.model.add_bool_and([skipped for *_, skipped in skips]).only_enforce_if(idle)

    def _within_longest(self, courier: int) -> None:
        drives = self._drives[courier]
        lengths = [self._routing.arcs[arc] for arc in drives]
        self.model.add(LinearExpr.weighted_sum(list(drives.values()), lengths) <= self.longest)

    def _first_before_last(self, courier: int) -> None:
        drives: dict[Arc, IntVar] = self._drives[courier]
        depot = self._routing.depot
        first = sum(head * used for (tail, head), used in drives.items() if tail == depot)
        last = sum(tail * used for (tail, head), used in drives.items() if head == depot)
        self.model.add(first <= last)

    def _rank_twins(self) -> None:
        for first, second in self._routing.twins:
            for item, carried in enumerate(self.carries[second]):
                self.model.add_bool_or([~carried, *self.carries[first][:item]])
