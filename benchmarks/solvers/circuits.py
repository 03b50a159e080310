"""CP-SAT with one circuit per courier: the textbook model for proofs."""

import math

from ortools.sat.python import cp_model

from benchmarks.trial import Trial
from portfolio.problem.bounds import simple_bound
from portfolio.problem.instance import Instance

MOST_ARCS = 1_000_000
"""Beyond this the model takes gigabytes and finds no plan in minutes."""

Arcs = dict[tuple[int, int], cp_model.IntVar]


def solve(trial: Trial) -> None:
    instance = trial.instance
    if (size := instance.couriers * (instance.items + 1) ** 2) > MOST_ARCS:
        trial.write(note=f"not built: {size} arcs")
        return
    lower = simple_bound(instance)
    trial.bound(lower)
    model, circuits = _model(instance, lower)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = trial.seconds_left()
    solver.parameters.num_workers = trial.brief.cores
    solver.parameters.random_seed = trial.brief.seed
    solver.best_bound_callback = lambda bound: trial.bound(math.ceil(bound))
    status = solver.solve(model, _Listener(trial, circuits))
    if status == cp_model.OPTIMAL:
        trial.bound(round(solver.objective_value))
    elif status == cp_model.INFEASIBLE:
        trial.write(infeasible=True)


def _model(instance: Instance, lower: int) -> tuple[cp_model.CpModel, list[Arcs]]:
    """A node's loop means that the courier passes it by; the depot's, that it stays idle."""
    model = cp_model.CpModel()
    nodes, depot = range(instance.items + 1), instance.depot
    longest = model.new_int_var(lower, int(instance.distances.max(axis=1).sum()), "longest")
    distances = instance.distances.ravel().tolist()
    circuits = []
    for capacity in instance.capacities.tolist():
        arcs = {(i, j): model.new_bool_var("") for i in nodes for j in nodes}
        carried = [~arcs[item, item] for item in range(instance.items)]
        model.add_circuit([(i, j, arc) for (i, j), arc in arcs.items()])
        model.add_bool_and([~item for item in carried]).only_enforce_if(arcs[depot, depot])
        model.add(cp_model.LinearExpr.weighted_sum(carried, instance.sizes.tolist()) <= capacity)
        model.add(cp_model.LinearExpr.weighted_sum(list(arcs.values()), distances) <= longest)
        circuits.append(arcs)
    for item in range(instance.items):
        model.add_exactly_one(~arcs[item, item] for arcs in circuits)
    model.minimize(longest)
    return model, circuits


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, trial: Trial, circuits: list[Arcs]) -> None:
        super().__init__()
        self._trial, self._circuits = trial, circuits

    def on_solution_callback(self) -> None:
        self._trial.offer([self._tour(arcs) for arcs in self._circuits])

    def _tour(self, arcs: Arcs) -> list[int]:
        depot = self._trial.instance.depot
        tour: list[int] = []
        here = depot
        while True:
            here = next(node for node in range(depot + 1) if self.boolean_value(arcs[here, node]))
            if here == depot:
                return tour
            tour.append(here)
