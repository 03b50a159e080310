"""Z3 or cvc5 through pySMT, which parses the SMT-LIB text and hands it on."""

from io import StringIO

from pysmt.environment import Environment
from pysmt.exceptions import SolverReturnedUnknownResultError
from pysmt.smtlib.parser import SmtLibParser

from portfolio.approaches.logic.z3_decider import milliseconds
from portfolio.approaches.smt.script import Script
from portfolio.problem.selection import Choice


class PysmtDecider:
    def __init__(self, script: Script, solver: str, seed: int) -> None:
        self._script, self._name = script, solver
        # An environment keeps every term that it has seen, so each model gets its own.
        self._environment = Environment()
        with self._environment:
            self._parser = SmtLibParser(self._environment)
            self._solver = self._environment.factory.Solver(solver, "QF_LIA", random_seed=seed)

    def check(self, assumption: int | None, seconds: float) -> bool | None:
        with self._environment as environment:
            for command in self._parser.get_command_generator(StringIO(self._script.take())):
                if command.name == "assert":
                    self._solver.add_assertion(command.args[0])
            self._limit_time(milliseconds(seconds))
            assumed = assumption and [environment.formula_manager.get_symbol(f"b{assumption}")]
            try:
                return bool(self._solver.solve(assumed))
            except SolverReturnedUnknownResultError:
                return None

    def true_among(self, variables: int) -> Choice:
        with self._environment as environment:
            symbol = environment.formula_manager.get_symbol
            source = self._solver.get_model() if self._name == "z3" else self._solver
            numbers = range(1, variables + 1)
            return frozenset(x for x in numbers if source.get_value(symbol(f"b{x}")).is_true())

    def _limit_time(self, limit: int) -> None:
        if self._name == "z3":
            self._solver.z3.set(timeout=limit, ctrl_c=False)
        else:
            self._solver.cvc5.setOption("tlimit-per", str(limit))
