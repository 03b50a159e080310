"""OR-Tools routing with time windows, under a falling cap on each vehicle's span.

Its global span is the latest end less the earliest start, which is not the longest tour. Under each
cap, the best plan loses items until it fits, and guided local search seeks to put them back.
"""

from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2  # type: ignore[import-untyped]

from benchmarks.trial import Trial
from portfolio.problem.clock.windows import hull
from portfolio.problem.plan import length_if_allowed

FIRST_STEP = 0.1
"""How far below the best plan the cap is set, as a share of it. It halves after a failure."""
FIRST_SECONDS = 1.0
"""Of a round. They double after a failure."""


def solve(trial: Trial) -> None:
    step, seconds = FIRST_STEP, FIRST_SECONDS
    while not trial.finished():
        best = trial.best
        cap = trial.instance.ceiling if best is None else int(best.objective * (1 - step))
        _Round(trial, cap).run(min(seconds, trial.seconds_left()))
        if trial.best is best:
            step, seconds = step / 2, seconds * 2


class _Round:
    def __init__(self, trial: Trial, cap: int) -> None:
        self._trial, self._cap, instance = trial, cap, trial.instance
        self._nodes = pywrapcp.RoutingIndexManager(
            instance.items + 1, instance.couriers, instance.depot
        )
        self._routing = routing = pywrapcp.RoutingModel(self._nodes)
        work = instance.distances + np.append(instance.service, 0)[:, None]
        routing.SetArcCostEvaluatorOfAllVehicles(
            routing.RegisterTransitMatrix(instance.distances.tolist())
        )
        loads = routing.RegisterUnaryTransitVector([*instance.sizes.tolist(), 0])
        routing.AddDimensionWithVehicleCapacity(
            loads, 0, instance.capacities.tolist(), True, "load"
        )
        horizon = instance.ceiling
        routing.AddDimension(
            routing.RegisterTransitMatrix(work.tolist()), horizon, horizon, False, "time"
        )
        time = routing.GetDimensionOrDie("time")
        for item, windows in enumerate(instance.windows):
            time.CumulVar(index := self._nodes.NodeToIndex(item)).SetRange(*hull(windows))
            routing.AddDisjunction([index], horizon)
        for courier, kind in enumerate(instance.fleet):
            time.CumulVar(routing.Start(courier)).SetRange(*hull(kind.leaving))
            time.CumulVar(routing.End(courier)).SetRange(*hull(kind.ending))
            time.SetSpanUpperBoundForVehicle(cap, courier)
        routing.AddAtSolutionCallback(self._offer)

    def run(self, seconds: float) -> None:
        parameters, best = pywrapcp.DefaultRoutingSearchParameters(), self._trial.best
        strategies = routing_enums_pb2.FirstSolutionStrategy
        parameters.first_solution_strategy = strategies.PARALLEL_CHEAPEST_INSERTION
        metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
        parameters.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
        parameters.time_limit.FromMilliseconds(max(1, int(1000 * seconds)))
        self._routing.CloseModelWithParameters(parameters)
        routes = best and [self._cut_down(*each) for each in enumerate(best.tours)]
        start: Any = routes and self._routing.ReadAssignmentFromRoutes(routes, True)
        self._routing.SolveFromAssignmentWithParameters(start, parameters)

    def _cut_down(self, courier: int, tour: tuple[int, ...]) -> list[int]:
        def length(stops: tuple[int, ...]) -> float:
            return length_if_allowed(self._trial.instance, courier, stops)

        while length(tour) > self._cap:
            tour = min(tour[1:], tour[:-1], key=length)
        return list(map(self._nodes.NodeToIndex, tour))

    def _offer(self) -> None:
        routing, tours = self._routing, list[list[int]]()
        for courier in range(self._trial.instance.couriers):
            index, tour = routing.NextVar(routing.Start(courier)).Value(), []
            while not routing.IsEnd(index):
                tour.append(self._nodes.IndexToNode(index))
                index = routing.NextVar(index).Value()
            tours.append(tour)
        if sum(map(len, tours)) == self._trial.instance.items:
            self._trial.offer(tours)
            routing.CancelSearch()
