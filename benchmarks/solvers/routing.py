"""OR-Tools routing: a global span cost on the tours' lengths, under guided local search.

Its constructions ignore the span, and give one courier all that it can carry. So the search starts
from its parallel savings, under the lowest cap on the tours' lengths that a bisection finds.
"""

import math
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2  # type: ignore[import-untyped]

from benchmarks.solvers import spans
from benchmarks.solvers.estimate import even_share
from benchmarks.trial import Trial
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan, Tours

SPAN_WEIGHT = 100
"""The longest tour's weight against the total length, as in OR-Tools' own guide."""
PENALTY_WEIGHT = 5
"""Guided local search scales its penalties by arc costs. The default 0.1 is lost under the span."""
CAP_GROWTH = 1.25
"""The most that a cap lies above the last that failed, or at first above an even share."""
CAP_PRECISION = 1.01
"""The bisection ends when its ends are within this ratio."""


def solve(trial: Trial) -> None:
    if trial.instance.has_clock:
        spans.solve(trial)
        return
    _construct(trial)
    if trial.finished():
        return
    model = _Model(trial.instance, trial.brief.seed, may_drop=trial.best is None)

    def on_solution() -> None:
        if trial.improves(max(model.lengths())):
            _offer_if_complete(trial, model.tours())
        if trial.finished():
            model.routing.CancelSearch()

    model.routing.AddAtSolutionCallback(on_solution)
    parameters = _parameters(trial.seconds_left())
    model.routing.CloseModelWithParameters(parameters)
    if trial.best is None:
        model.routing.SolveWithParameters(parameters)
    else:
        model.routing.SolveFromAssignmentWithParameters(model.assignment(trial.best), parameters)


def _construct(trial: Trial) -> None:
    """Offers no plan if the savings cannot pack the items. The search then has to fit them in."""
    tours, lengths = _savings(trial, None)
    _offer_if_complete(trial, tours)
    low, high = even_share(trial.instance, sum(lengths)), max(lengths, default=0)
    while high > CAP_PRECISION * low + 1 and not trial.finished():
        cap = min((low + high) // 2, math.ceil(CAP_GROWTH * low))
        tours, lengths = _savings(trial, cap)
        if _offer_if_complete(trial, tours):
            high = max(lengths)
        else:
            low = cap


def _savings(trial: Trial, cap: int | None) -> tuple[Tours, list[int]]:
    """Tours and their lengths. Items that do not fit are dropped, or failing would take long."""
    model = _Model(trial.instance, trial.brief.seed, may_drop=True, cap=cap)
    found: list[tuple[Tours, list[int]]] = [([], [])]
    model.routing.AddAtSolutionCallback(lambda: found.append((model.tours(), model.lengths())))
    parameters = _parameters(trial.seconds_left())
    parameters.solution_limit = 1
    model.routing.SolveWithParameters(parameters)
    return found[-1]


def _offer_if_complete(trial: Trial, tours: Tours) -> bool:
    complete = bool(tours) and sum(map(len, tours)) == trial.instance.items
    if complete:
        trial.offer(tours)
    return complete


def _parameters(seconds: float) -> Any:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    parameters.first_solution_strategy = strategies.PARALLEL_SAVINGS
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    parameters.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    parameters.guided_local_search_lambda_coefficient = PENALTY_WEIGHT
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * seconds)))
    return parameters


class _Model:
    """The search takes no seed, so the seed shuffles the items' order."""

    def __init__(
        self, instance: Instance, seed: int, *, may_drop: bool, cap: int | None = None
    ) -> None:
        self._instance = instance
        order = np.append(np.random.default_rng(seed).permutation(instance.items), instance.depot)
        manager = pywrapcp.RoutingIndexManager(len(order), instance.couriers, instance.depot)
        self.routing = pywrapcp.RoutingModel(manager)
        indices = range(manager.GetNumberOfIndices())
        self._item_at = [int(order[manager.IndexToNode(index)]) for index in indices]
        longest_possible = int(instance.distances.max(axis=1).sum())
        self._add_lengths(instance.distances[np.ix_(order, order)], cap or longest_possible)
        if may_drop:
            above_any_saving = (SPAN_WEIGHT + 1) * longest_possible + 1
            for node in range(instance.items):
                self.routing.AddDisjunction([manager.NodeToIndex(node)], above_any_saving)
        if instance.sizes.sum() > instance.capacities.min():
            self._add_loads(np.append(instance.sizes, 0)[order])
        self._ends = [
            self._lengths.CumulVar(self.routing.End(courier))
            for courier in range(instance.couriers)
        ]
        self._next = [self.routing.NextVar(index) for index in range(self.routing.Size())]

    def _add_lengths(self, distances: Ints, cap: int) -> None:
        arcs = self.routing.RegisterTransitMatrix(distances.tolist())
        self.routing.SetArcCostEvaluatorOfAllVehicles(arcs)
        self.routing.AddDimension(arcs, 0, cap, True, "length")
        self._lengths = self.routing.GetDimensionOrDie("length")
        self._lengths.SetGlobalSpanCostCoefficient(SPAN_WEIGHT)

    def _add_loads(self, sizes: Ints) -> None:
        loads = self.routing.RegisterUnaryTransitVector(sizes.tolist())
        capacities = self._instance.capacities.tolist()
        self.routing.AddDimensionWithVehicleCapacity(loads, 0, capacities, True, "load")

    def assignment(self, plan: Plan) -> Any:
        index_of = {item: index for index, item in enumerate(self._item_at)}
        routes = [[index_of[item] for item in tour] for tour in plan.tours]
        return self.routing.ReadAssignmentFromRoutes(routes, True)

    def lengths(self) -> list[int]:
        return [int(end.Min()) for end in self._ends]

    def tours(self) -> list[list[int]]:
        return [self._tour(courier) for courier in range(self._instance.couriers)]

    def _tour(self, courier: int) -> list[int]:
        tour, index = [], self._next[self.routing.Start(courier)].Value()
        while index < len(self._next):
            tour.append(self._item_at[index])
            index = self._next[index].Value()
        return tour
