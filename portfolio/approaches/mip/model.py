"""The two models as mixed-integer programs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from portfolio.approaches.mip.program import Program, Row
from portfolio.problem.plan import PlanError, Tours
from portfolio.problem.routing import Routing, most_stops
from portfolio.problem.selection import Choice, Selection


class Flows:
    """The whole model: binary arcs per courier. Variables' names count from 1, as users do."""

    def __init__(self, routing: Routing) -> None:
        self._routing = routing
        self.program = program = Program()
        self._longest = program.variable("longest", routing.limit)
        self._carries = [
            [program.variable(f"carries_{k + 1}_{item + 1}") for item in routing.items]
            for k in routing.couriers
        ]
        self._drives = [
            {
                (a, b): program.variable(f"drives_{k + 1}_{a + 1}_{b + 1}")
                for a, b in routing.arcs
                if routing.fits(k, a, b)
            }
            for k in routing.couriers
        ]
        self._each_item_once()
        for courier in routing.couriers:
            self._within_capacity(courier)
            self._one_tour(courier)
            self._within_longest(courier)
            if routing.one_way:
                self._first_before_last(courier)
        self._no_subtours()
        self._rank_twins()
        program.add({self._longest: -1}, "<=", -min(routing.floor, routing.limit + 1))

    def tours(self, values: Sequence[float]) -> Tours:
        return [
            self._routing.follow([arc for arc, column in drives.items() if values[column] > 0.5])
            for drives in self._drives
        ]

    def _each_item_once(self) -> None:
        for carriers in zip(*self._carries, strict=True):
            self.program.add(dict.fromkeys(carriers, 1), "==", 1)

    def _within_capacity(self, courier: int) -> None:
        capacity = self._routing.capacities[courier]
        sizes = [min(size, capacity + 1) for size in self._routing.sizes]
        self.program.add(dict(zip(self._carries[courier], sizes, strict=True)), "<=", capacity)

    def _one_tour(self, courier: int) -> None:
        """The courier enters and leaves just its own items, and leaves the depot once at most."""
        leaving: dict[int, dict[int, int]] = defaultdict(dict)
        entering: dict[int, dict[int, int]] = defaultdict(dict)
        for (tail, head), column in self._drives[courier].items():
            leaving[tail][column] = entering[head][column] = 1
        for item, carried in enumerate(self._carries[courier]):
            self.program.add(leaving[item] | {carried: -1}, "==", 0)
            self.program.add(entering[item] | {carried: -1}, "==", 0)
        self.program.add(leaving[self._routing.depot], "<=", 1)

    def _within_longest(self, courier: int) -> None:
        legs = {column: self._routing.arcs[arc] for arc, column in self._drives[courier].items()}
        self.program.add(legs | {self._longest: -1}, "<=", 0)

    def _no_subtours(self) -> None:
        """Miller-Tucker-Zemlin on the order of visits, lifted as by Desrochers and Laporte."""
        routing, stops = self._routing, most_stops(self._routing.instance)
        rank = [self.program.variable(f"rank_{i + 1}", stops - 1, False) for i in routing.items]
        for tail, head in routing.arcs:
            if routing.depot not in (tail, head):
                terms = {rank[tail]: 1, rank[head]: -1}
                for arc, factor in ((tail, head), stops), ((head, tail), max(stops - 2, 0)):
                    terms |= {drives[arc]: factor for drives in self._drives if arc in drives}
                self.program.add(terms, "<=", stops - 1)

    def _first_before_last(self, courier: int) -> None:
        drives, depot = self._drives[courier], self._routing.depot
        first = {column: head for (tail, head), column in drives.items() if tail == depot}
        last = {column: -tail for (tail, head), column in drives.items() if head == depot}
        self.program.add(first | last, "<=", 0)

    def _rank_twins(self) -> None:
        for first, second in self._routing.twins:
            for item, carried in enumerate(self._carries[second]):
                earlier = dict.fromkeys(self._carries[first][:item], -1)
                self.program.add(earlier | {carried: 1}, "<=", 0)


def selection_program(selection: Selection) -> Program:
    """The selection as it stands. Each option's column has the option's number."""
    program = Program()
    cost = program.variable("cost", selection.cost.bound)
    for option in range(1, selection.options + 1):
        program.variable(f"x{option}")
    program.rows += selection_rows(selection)
    program.add(selection.cost.weights | {cost: -1}, "<=", 0)
    return program


def checked_choice(selection: Selection, choice: Choice) -> Choice:
    """A solver that was stopped may hand back values that are no solution."""
    if any(len(choice.intersection(group)) != 1 for group in selection.groups):
        raise PlanError("the solver did not choose one option of each group")
    return choice


def selection_rows(selection: Selection) -> Iterator[Row]:
    for group in selection.groups:
        yield Row(dict.fromkeys(group, 1), "==", 1)
    for knapsack in selection.knapsacks:
        yield Row(knapsack.weights, "<=", knapsack.bound)
    for clause in selection.clauses:
        denied = sum(literal < 0 for literal in clause)
        yield Row({abs(x): 1 if x < 0 else -1 for x in clause}, "<=", denied - 1)
