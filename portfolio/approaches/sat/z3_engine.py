"""Z3's SAT engine, and its optimiser on the same clauses."""

from collections.abc import Callable
from typing import Generic

import z3

from portfolio.approaches.goal import Goal, Solution
from portfolio.approaches.logic.z3_decider import Z3Decider, milliseconds, true_in
from portfolio.approaches.sat.cnf import Cnf
from portfolio.problem.selection import Choice

FIRST_RUN = 2.0


def sat_decider(cnf: Cnf, seed: int) -> Z3Decider:
    # Z3 names the variables of a DIMACS text by their numbers.
    return Z3Decider(z3.SolverFor("QF_FD"), seed, cnf.take_dimacs, int)


class Optimiser(Generic[Solution]):
    """Weighted MaxSAT: each bit of the objective would rather be false, by its place value."""

    def __init__(self, cnf: Cnf, read: Callable[[Choice], Solution], visible: int) -> None:
        self._cnf, self._read, self._visible = cnf, read, visible
        self._optimiser = z3.Optimize()
        self._optimiser.set(ctrl_c=False)
        for bit, variable in enumerate(cnf.objective):
            self._optimiser.add_soft(z3.Not(z3.Bool(variable)), str(2**bit))

    def __call__(self, goal: Goal[Solution]) -> None:
        _listener = self._offer_each_model(goal)
        patience = FIRST_RUN
        while (seconds := goal.seconds) > 0 and (limit := goal.limit) >= 0:
            self._cnf.clause(self._cnf.within(limit))
            self._load()
            self._optimiser.set(timeout=milliseconds(min(seconds, patience)))
            answer = self._optimiser.check()
            if answer == z3.sat:
                # The next round, one below this optimum, is the proof.
                goal.offer(self._solution(self._optimiser.model()))
            elif answer == z3.unsat:
                goal.refute(limit)
            else:
                patience *= 2

    def _offer_each_model(self, goal: Goal[Solution]) -> object:
        """Returns the callback, which must outlive the checks. `set_on_model` would leak it."""
        context = self._optimiser.ctx
        model = z3.Model(context)
        listener = z3.on_model_eh_type(lambda _: goal.offer(self._solution(model)))
        z3.Z3_optimize_register_model_eh(
            context.ref(), self._optimiser.optimize, model.model, None, listener
        )
        return listener

    def _load(self) -> None:
        """The optimiser reads no DIMACS, so a plain solver parses it."""
        parser = z3.Solver()
        parser.from_string(self._cnf.take_dimacs())
        clauses = parser.assertions()
        context, optimiser = self._optimiser.ctx.ref(), self._optimiser.optimize
        for index in range(len(clauses)):
            clause = z3.Z3_ast_vector_get(context, clauses.vector, index)
            z3.Z3_optimize_assert(context, optimiser, clause)

    def _solution(self, model: z3.ModelRef) -> Solution:
        return self._read(true_in(model, self._visible))
