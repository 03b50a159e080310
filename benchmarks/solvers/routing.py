"""OR-Tools routing: a global span cost on the tours' lengths, under guided local search."""

from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2  # type: ignore[import-untyped]

from benchmarks.trial import Trial
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import Plan

SPAN_WEIGHT = 100
"""The longest tour's weight against the total length, as in OR-Tools' own guide."""
PENALTY_WEIGHT = 5
"""Guided local search scales its penalties by arc costs. The default 0.1 is lost under the span."""


def solve(trial: Trial) -> None:
    trial.offer_greedy_plan()
    model = _Model(trial.instance, trial.brief.seed)

    def on_solution() -> None:
        if trial.improves(model.longest_tour()):
            trial.offer(model.tours())
        if trial.finished():
            model.routing.CancelSearch()

    model.routing.AddAtSolutionCallback(on_solution)
    parameters = _parameters(trial.seconds_left())
    model.routing.CloseModelWithParameters(parameters)
    if trial.best is None:
        model.routing.SolveWithParameters(parameters)
    else:
        model.routing.SolveFromAssignmentWithParameters(model.assignment(trial.best), parameters)


def _parameters(seconds: float) -> Any:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    parameters.first_solution_strategy = strategies.PATH_CHEAPEST_ARC
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    parameters.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    parameters.guided_local_search_lambda_coefficient = PENALTY_WEIGHT
    parameters.time_limit.FromMilliseconds(max(1, int(1000 * seconds)))
    return parameters


class _Model:
    """The search takes no seed, so the seed shuffles the items' order."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        order = np.append(np.random.default_rng(seed).permutation(instance.items), instance.depot)
        manager = pywrapcp.RoutingIndexManager(len(order), instance.couriers, instance.depot)
        self.routing = pywrapcp.RoutingModel(manager)
        indices = range(manager.GetNumberOfIndices())
        self._item_at = [int(order[manager.IndexToNode(index)]) for index in indices]
        self._add_lengths(instance.distances[np.ix_(order, order)])
        if instance.sizes.sum() > instance.capacities.min():
            self._add_loads(np.append(instance.sizes, 0)[order])
        self._ends = [
            self._lengths.CumulVar(self.routing.End(courier))
            for courier in range(instance.couriers)
        ]
        self._next = [self.routing.NextVar(index) for index in range(self.routing.Size())]

    def _add_lengths(self, distances: Ints) -> None:
        arcs = self.routing.RegisterTransitMatrix(distances.tolist())
        self.routing.SetArcCostEvaluatorOfAllVehicles(arcs)
        longest_possible = int(distances.max(axis=1).sum())
        self.routing.AddDimension(arcs, 0, longest_possible, True, "length")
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

    def longest_tour(self) -> int:
        return max(int(end.Min()) for end in self._ends)

    def tours(self) -> list[list[int]]:
        return [self._tour(courier) for courier in range(self._instance.couriers)]

    def _tour(self, courier: int) -> list[int]:
        tour, index = [], self._next[self.routing.Start(courier)].Value()
        while index < len(self._next):
            tour.append(self._item_at[index])
            index = self._next[index].Value()
        return tour
