"""PyVRP, which minimises the total length, driven down by a falling cap on each tour's length.

It starts as PyVRP does, by local search from a random solution, and the first cap shares out that
plan's length. Each later round asks for a plan some way below the best, starting where the last
ended. The step grows after a success. After a failure it shrinks, and the rounds get longer.
"""

import warnings
from collections import defaultdict
from typing import Any

import pyvrp
from pyvrp import search

from benchmarks.solvers.estimate import even_share
from benchmarks.trial import Trial
from portfolio.problem.clock.windows import hull
from portfolio.problem.instance import Instance

FIRST_CAP = 1.2
"""In even shares of the first plan's length."""
FIRST_STEP, LARGEST_STEP = 0.2, 0.3
"""How far below the best plan the cap is set, as a share of it."""
FIRST_PATIENCE = 300
"""The iterations that a round may take."""
FIRST_PENALTY = 20
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50)


def solve(trial: Trial) -> None:
    warnings.simplefilter("ignore")  # a cap below the optimum draws a warning about penalties
    driver = _Driver(trial)
    while trial.best is None and not trial.finished():
        driver.round(None, FIRST_PATIENCE)
    if trial.best is not None and not trial.finished():
        cap = int(FIRST_CAP * even_share(trial.instance, sum(trial.best.lengths)))
        driver.round(cap, FIRST_PATIENCE)
    step, patience = FIRST_STEP, FIRST_PATIENCE
    while trial.best is not None and not trial.finished():
        best = trial.best.objective
        cap = best - max(1, int(step * best))
        driver.round(cap, patience)
        if trial.best.objective <= cap:
            step = min(1.5 * step, LARGEST_STEP)
        else:
            step, patience = step / 3, int(1.5 * patience)
        step = max(step, 1 / best)


class _Driver(pyvrp.IteratedLocalSearchCallbacks):
    """Keeps the neighbour lists, the penalties and the current solution from round to round."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._is_timed = trial, trial.instance.has_clock
        self._fleets = _couriers_by_capacity(trial.instance)
        self._data = _problem(trial.instance, self._fleets)
        self._random = pyvrp.RandomNumberGenerator(seed=trial.brief.seed)
        self._neighbours = search.compute_neighbours(self._data)
        self._penalties = pyvrp.PenaltyManager(_first_penalties(trial.instance), PENALTIES)
        self._current = pyvrp.Solution.make_random(self._data, self._random)
        self._iterations = 0

    def round(self, cap: int | None, patience: int) -> None:
        """Search until a plan keeps within `cap`, or for `patience` iterations."""
        limit: dict[str, Any] = {"shift_duration" if self._is_timed else "max_distance": cap}
        fleets = [fleet.replace(**limit) for fleet in self._data.vehicle_types()]
        data = self._data.replace(vehicle_types=fleets)
        local_search = search.LocalSearch(data, self._random, self._neighbours)
        for operator in search.OPERATORS:
            if operator.supports(data):
                local_search.add_operator(operator(data))
        routes = [pyvrp.Route(data, _items(r), r.vehicle_type()) for r in self._current.routes()]
        costs = self._penalties.cost_evaluator()
        self._current = local_search(pyvrp.Solution(data, routes), costs, exhaustive=True)
        self._consider(self._current)
        self._iterations = 0

        def stop(best_cost: int) -> bool:
            best = self._trial.best
            met = best is not None and (cap is None or best.objective <= cap)
            return met or self._iterations >= patience or self._trial.finished()

        parameters = pyvrp.IteratedLocalSearchParams(callbacks=self)
        pyvrp.IteratedLocalSearch(
            data, self._penalties, local_search, self._current, parameters
        ).run(stop, collect_stats=False)

    def on_iteration(
        self,
        current: pyvrp.Solution,
        candidate: pyvrp.Solution,
        best: pyvrp.Solution,
        cost_evaluator: pyvrp.CostEvaluator,
    ) -> None:
        self._iterations += 1
        self._current = current
        self._consider(candidate)

    def _consider(self, solution: pyvrp.Solution) -> None:
        """A solution that misses the cap may still be the best plan so far."""
        if solution.has_excess_load() or not solution.is_complete():
            return
        routes = solution.routes()
        lengths = (route.duration() if self._is_timed else route.distance() for route in routes)
        if not solution.has_time_warp() and self._trial.improves(max(lengths, default=0)):
            tours: list[list[int]] = [[] for _ in range(self._trial.instance.couriers)]
            free = [iter(couriers) for couriers in self._fleets.values()]
            for route in routes:
                tours[next(free[route.vehicle_type()])] = _items(route)
            self._trial.offer(tours)


def _couriers_by_capacity(instance: Instance) -> dict[int, list[int]]:
    fleets = defaultdict(list)
    for courier, capacity in enumerate(instance.capacities.tolist()):
        fleets[capacity].append(courier)
    return fleets


def _problem(instance: Instance, fleets: dict[int, list[int]]) -> pyvrp.ProblemData:
    distances: Any = instance.distances  # PyVRP's stubs mistype its arrays
    leaves, leave_by = hull(instance.fleet[0].leaving)
    ends = hull(instance.fleet[0].ending)[1]
    shift: dict[str, Any] = {"tw_early": leaves, "tw_late": ends, "start_late": min(leave_by, ends)}
    stops = zip(instance.sizes.tolist(), instance.service.tolist(), instance.windows, strict=True)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(instance.items + 1)],
        clients=[
            pyvrp.Client(item, [size], [], service, *hull(windows))
            for item, (size, service, windows) in enumerate(stops)
        ],
        depots=[pyvrp.Depot(instance.depot)],
        vehicle_types=[
            pyvrp.VehicleType(len(group), [size], **shift) for size, group in fleets.items()
        ],
        distance_matrices=[distances],
        duration_matrices=[distances * instance.has_clock],
    )


def _first_penalties(instance: Instance) -> tuple[list[float], float, float]:
    """Per unit of overload, of lateness and of length. The defaults need minutes to come down."""
    length_per_load = float(instance.distances.mean()) / max(float(instance.sizes.mean()), 1)
    return [FIRST_PENALTY * length_per_load], FIRST_PENALTY, FIRST_PENALTY


def _items(route: pyvrp.Route) -> list[int]:
    return [activity.idx for activity in route if activity.is_client()]
