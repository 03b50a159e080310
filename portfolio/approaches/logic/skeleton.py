"""The Boolean part of the whole model for SAT and SMT: who carries what, and what follows what."""

from collections import defaultdict

from portfolio.approaches.logic.formula import Formula
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Knapsack


class Skeleton:
    """All couriers share one variable per arc. Lengths and subtours are left to the caller."""

    def __init__(self, formula: Formula, routing: Routing) -> None:
        self._formula, self._routing = formula, routing
        self.carries = [[formula.fresh() for _ in routing.items] for _ in routing.couriers]
        self.drives = {arc: formula.fresh() for arc in routing.arcs}
        self.variables = formula.variables
        self._each_item_once()
        self._one_way_in_and_out()
        self._neighbours_share_a_courier()
        for courier in routing.couriers:
            self._within_capacity(courier)
            self._one_tour(courier)
        self._rank_twins()

    def tours(self, true: Choice) -> Tours:
        driven = [arc for arc, variable in self.drives.items() if variable in true]
        return [
            self._routing.follow([(a, b) for a, b in driven if b in load])
            for carries in self.carries
            for load in [{item for item, carried in enumerate(carries) if carried in true}]
        ]

    def _each_item_once(self) -> None:
        for carriers in zip(*self.carries, strict=True):
            self._formula.exactly_one(carriers)

    def _one_way_in_and_out(self) -> None:
        leaving, entering = defaultdict(list), defaultdict(list)
        for (tail, head), variable in self.drives.items():
            leaving[tail].append(variable)
            entering[head].append(variable)
        for item in self._routing.items:
            self._formula.exactly_one(leaving[item])
            self._formula.exactly_one(entering[item])

    def _neighbours_share_a_courier(self) -> None:
        for (tail, head), driven in self.drives.items():
            if self._routing.depot not in (tail, head):
                for carries in self.carries:
                    self._formula.clause(-driven, -carries[tail], carries[head])
                    self._formula.clause(-driven, carries[tail], -carries[head])

    def _within_capacity(self, courier: int) -> None:
        routing, weights = self._routing, {}
        for item, carried in enumerate(self.carries[courier]):
            if not routing.fits(courier, item):
                self._formula.clause(-carried)
            elif routing.sizes[item]:
                weights[carried] = routing.sizes[item]
        if sum(weights.values()) > routing.capacities[courier]:
            self._formula.knapsack(Knapsack(weights, routing.capacities[courier]))

    def _one_tour(self, courier: int) -> None:
        routing, depot = self._routing, self._routing.depot
        firsts = self._ends(courier, {i: self.drives.get((depot, i)) for i in routing.items})
        self._formula.at_most_one(list(firsts.values()))
        if routing.one_way:
            lasts = self._ends(courier, {i: self.drives.get((i, depot)) for i in routing.items})
            for first, starts in firsts.items():
                for last in lasts.keys() & range(first):
                    self._formula.clause(-starts, -lasts[last])

    def _ends(self, courier: int, depot_arcs: dict[int, int | None]) -> dict[int, int]:
        """For each item, a variable that holds if the courier drives its arc with the depot."""
        ends = {}
        for item, driven in depot_arcs.items():
            if driven is not None:
                ends[item] = self._formula.fresh()
                self._formula.clause(-driven, -self.carries[courier][item], ends[item])
        return ends

    def _rank_twins(self) -> None:
        for first, second in self._routing.twins:
            for item, carried in enumerate(self.carries[second]):
                self._formula.clause(-carried, *self.carries[first][:item])
