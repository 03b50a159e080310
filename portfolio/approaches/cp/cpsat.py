"""The CP-SAT engine."""

import threading
from collections.abc import Callable, Sequence
from typing import Generic

from ortools.sat.python import cp_model

from portfolio.approaches.clock import TICK
from portfolio.approaches.contract import Declined, Link, Spec
from portfolio.approaches.cp.circuits import Circuits
from portfolio.approaches.encoding import Traits
from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.problem.features import TIMED
from portfolio.problem.plan import Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Knapsack, Selection

LONG_RUN = 2.0
"""Only a run of more seconds repays presolve and further threads."""
_RESTARTS = {"none": "NO_RESTART", "luby": "LUBY_RESTART"}
_VALUE_ORDERS = {
    "first-fail": cp_model.SELECT_MAX_VALUE,
    "first-fail-random": cp_model.SELECT_RANDOM_HALF,
}


class CpSat:
    traits = Traits(
        largest=2**52,
        bytes_per_term=8_000,
        seconds_per_term=2e-5,
        whole_items=60,
        step_seconds=0.1,
        features=TIMED,
        prices_tours=True,
    )

    def __init__(self, link: Link, spec: Spec) -> None:
        self._link = link
        self._search, self._restart = spec.options["search"], spec.options["restart"]

    def route(self, routing: Routing) -> Search[Tours]:
        instance = routing.instance
        ticks = instance.ceiling * max(kind.speed.numerator for kind in instance.fleet)
        if instance.has_clock and ticks * instance.couriers * instance.items > self.traits.largest:
            raise Declined("the whole model was not built: the times are too large for CP-SAT")
        circuits = Circuits(routing)
        by_item = zip(*circuits.carries, strict=True)
        self._branch_on(circuits.model, [carried for item in by_item for carried in item])
        return lambda goal: self._solve(
            circuits.model, circuits.longest, circuits.tours, goal, True
        )

    def select(self, selection: Selection) -> Search[Choice]:
        model = cp_model.CpModel()
        chosen = {option: model.new_bool_var("") for option in range(1, selection.options + 1)}
        cost = model.new_int_var(0, selection.cost.bound, "cost")
        loaded = 0

        def weight(knapsack: Knapsack) -> cp_model.LinearExpr:
            options = [chosen[option] for option in knapsack.weights]
            return cp_model.LinearExpr.weighted_sum(options, list(knapsack.weights.values()))

        def choice(values: Sequence[int]) -> Choice:
            return frozenset(option for option in chosen if values[option - 1])

        def search(goal: Goal[Choice]) -> None:
            nonlocal loaded
            for clause in selection.clauses[loaded:]:
                model.add_bool_or([chosen[x] if x > 0 else ~chosen[-x] for x in clause])
            loaded = len(selection.clauses)
            self._solve(model, cost, choice, goal, False)

        for group in selection.groups:
            model.add_exactly_one([chosen[option] for option in group])
        for knapsack in selection.knapsacks:
            model.add(weight(knapsack) <= knapsack.bound)
        model.add(weight(selection.cost) == cost)
        model.minimize(cost)
        self._branch_on(model, list(chosen.values()))
        return search

    def _branch_on(self, model: cp_model.CpModel, decisions: list[cp_model.IntVar]) -> None:
        if self._search in _VALUE_ORDERS:
            order = _VALUE_ORDERS[self._search]
            model.add_decision_strategy(decisions, cp_model.CHOOSE_MIN_DOMAIN_SIZE, order)

    def _solve(
        self,
        model: cp_model.CpModel,
        objective: cp_model.IntVar,
        read: Callable[[Sequence[int]], Solution],
        goal: Goal[Solution],
        routes: bool,
    ) -> None:
        limit = goal.limit
        if goal.over:
            return
        model.proto.variables[objective.index].domain[1] = limit
        solver = self._solver(thorough=routes and goal.seconds > LONG_RUN)
        solver.best_bound_callback = lambda bound: goal.refute(min(round(bound) - 1, limit))
        done = threading.Event()
        watcher = threading.Thread(target=_stop_when_over, args=(solver, goal, done), daemon=True)
        watcher.start()
        try:
            status = solver.solve(model, _Offers(goal, read))
        finally:
            done.set()
            watcher.join()
        if status == cp_model.INFEASIBLE:
            goal.refute(limit)
        elif status == cp_model.OPTIMAL:
            goal.refute(solver.value(objective) - 1)
        elif status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT rejected the model: {model.validate()}")

    def _solver(self, thorough: bool) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.random_seed = self._link.seed
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0
        parameters.num_workers = self._link.threads if thorough else 1
        if not thorough:
            parameters.cp_model_presolve = False
            parameters.cp_model_probing_level = 0
            parameters.symmetry_level = 0
        if self._search in _VALUE_ORDERS:
            parameters.search_branching = cp_model.FIXED_SEARCH
        if self._restart != "auto":
            parameters.default_restart_algorithms = _RESTARTS[self._restart]
        return solver


class _Offers(cp_model.CpSolverSolutionCallback, Generic[Solution]):
    def __init__(self, goal: Goal[Solution], read: Callable[[Sequence[int]], Solution]) -> None:
        super().__init__()
        self._goal, self._read = goal, read

    def on_solution_callback(self) -> None:
        self._goal.offer(self._read(list(self.response_proto.solution)))


def _stop_when_over(solver: cp_model.CpSolver, goal: Goal[Solution], done: threading.Event) -> None:
    # Asks again at every tick, since a stop that comes before the search has begun is lost.
    while not done.wait(TICK):
        if goal.over:
            solver.stop_search()
