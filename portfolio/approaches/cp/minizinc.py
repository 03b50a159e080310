"""The MiniZinc models of `encodings/`, on Gecode or any other installed solver."""

import asyncio
import math
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import accumulate
from typing import Any

import minizinc  # type: ignore[import-untyped]
import numpy as np
from minizinc import Status

from portfolio.approaches.clock import child_ticks, work_clock
from portfolio.approaches.contract import Declined, Link, Spec
from portfolio.approaches.encoding import Traits
from portfolio.approaches.engines import model_file
from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.approaches.mip.report import LARGEST
from portfolio.problem.instance import Instance
from portfolio.problem.plan import PlanError, Tours
from portfolio.problem.routing import Routing
from portfolio.problem.selection import Choice, Selection

GECODE_LARGEST = 2**31 // 1024
"""Gecode's integers have 32 bits, and MiniZinc adds up many of them to bound a sum."""
FIRST_RELAX = 1.0
"""Seconds of relax-and-reconstruct before the first turn of complete search."""

Data = Mapping[str, Any]


def _whole_terms(_: int, instance: Instance) -> int:
    return (instance.items + 2 * instance.couriers) ** 2


class MiniZinc:
    def __init__(self, link: Link, spec: Spec) -> None:
        try:
            self._solver = minizinc.Solver.lookup(spec.engine)
        except LookupError:
            raise Declined(f"MiniZinc has no solver {spec.engine}") from None
        self._engine = spec.engine
        self._link, self._models = link, dict[str, minizinc.Instance]()
        self._search, self._restart = spec.options["search"], spec.options["restart"]
        if self._restart == "auto":
            random = self._search.endswith(("random", "relax")) and "restart" in self._solver.tags
            self._restart = "luby" if random else "none"
        self.traits = Traits(
            largest=LARGEST if "mip" in self._solver.tags else GECODE_LARGEST,
            bytes_per_term=8_000,
            seconds_per_term=3e-5,
            whole_items=20,
            step_seconds=0.5,
            whole_terms=_whole_terms,
        )

    def route(self, routing: Routing) -> Search[Tours]:
        data = _routing_data(routing) | {"search": self._search, "restart": self._restart}

        def read(solution: Any) -> Tours:
            return _tours(routing, solution.next)

        def search(goal: Goal[Tours]) -> None:
            turn = FIRST_RELAX
            # Relax-and-reconstruct never ends and proves nothing, so a complete search takes turns.
            while self._search == "relax" and not goal.over:
                self._solve("couriers.mzn", data, read, goal, turn)
                complete = data | {"search": "auto", "restart": "none"}
                self._solve("couriers.mzn", complete, read, goal, turn / 4)
                turn *= 2
            self._solve("couriers.mzn", data, read, goal)

        return search

    def select(self, selection: Selection) -> Search[Choice]:
        def read(solution: Any) -> Choice:
            return frozenset(option for option, taken in enumerate(solution.chosen, 1) if taken)

        def search(goal: Goal[Choice]) -> None:
            data = {**_selection_data(selection), "in_order": self._engine == "chuffed"}
            self._solve("selection.mzn", data, read, goal)

        return search

    def _solve(
        self,
        model: str,
        data: Data,
        read: Callable[[Any], Solution],
        goal: Goal[Solution],
        seconds: float = math.inf,
    ) -> None:
        limit = goal.limit
        if goal.over:
            return
        if model not in self._models:
            self._models[model] = minizinc.Instance(self._solver, minizinc.Model(model_file(model)))
        with self._models[model].branch() as instance, warnings.catch_warnings():
            # MiniZinc warns of each model that it refutes itself, and of Gecode's own library.
            warnings.simplefilter("ignore", minizinc.error.MiniZincWarning)
            for name, value in {**data, "limit": limit}.items():
                instance[name] = value
            stream = self._stream(instance, read, goal, limit, data.get("search") != "relax")
            asyncio.run(_until_over(stream, goal, work_clock() + seconds))

    async def _stream(
        self,
        instance: minizinc.Instance,
        read: Callable[[Any], Solution],
        goal: Goal[Solution],
        limit: int,
        complete: bool,
    ) -> None:
        flags = set(self._solver.stdFlags)
        async for result in instance.solutions(
            intermediate_solutions=bool(flags & {"-a", "-i"}),
            random_seed=self._link.seed if "-r" in flags else None,
        ):
            if result.solution is not None:
                # A MIP solver's tolerances can hide an overload, or a unit of length.
                with suppress(PlanError):
                    goal.offer(read(result.solution))
                limit = min(limit, result.solution.objective - 1)
            if complete and result.status in (Status.OPTIMAL_SOLUTION, Status.UNSATISFIABLE):
                goal.refute(limit)


async def _until_over(stream: Any, goal: Goal[Solution], deadline: float) -> None:
    """Only cancelling the task stops MiniZinc. Its own time limit would count suspended time."""
    task = asyncio.create_task(stream)
    for tick in child_ticks():
        await asyncio.wait([task], timeout=tick)
        if task.done() or goal.over or work_clock() > deadline:
            break
    task.cancel()
    with suppress(asyncio.CancelledError, ProcessLookupError):
        await task


def _routing_data(routing: Routing) -> dict[str, Any]:
    instance, largest = routing.instance, max(routing.capacities)
    return {
        "m": instance.couriers,
        "n": instance.items,
        "l": routing.capacities,
        "s": [min(size, largest + 1) for size in routing.sizes],
        "D": np.minimum(instance.distances, routing.limit + 1).tolist(),
        "load_symmetry": bool(routing.twins),
        "distance_symmetry": routing.one_way,
    }


def _tours(routing: Routing, successors: list[int]) -> Tours:
    """MiniZinc counts from 1, and has a start node for each courier after the items."""
    depot = routing.depot
    heads = [min(node - 1, depot) for node in successors]
    among_items = list(enumerate(heads[:depot]))
    return [routing.follow([*among_items, (depot, heads[depot + k])]) for k in routing.couriers]


def _selection_data(selection: Selection) -> Data:
    knapsacks, options = selection.knapsacks, range(1, selection.options + 1)
    return {
        "options": selection.options,
        "groups": [set(group) for group in selection.groups],
        "takes": [{x for x in clause if x > 0} for clause in selection.clauses],
        "drops": [{-x for x in clause if x < 0} for clause in selection.clauses],
        "option": [option for knapsack in knapsacks for option in knapsack.weights],
        "weight": [weight for knapsack in knapsacks for weight in knapsack.weights.values()],
        "ends": [0, *accumulate(len(knapsack.weights) for knapsack in knapsacks)],
        "bound": [knapsack.bound for knapsack in knapsacks],
        "price": [selection.cost.weights.get(option, 0) for option in options],
    }
