"""CaDiCaL, through python-sat."""

from pysat.solvers import Cadical195

from portfolio.approaches.clock import work_clock
from portfolio.approaches.sat.cnf import Cnf
from portfolio.problem.selection import Choice

CONFLICTS = 1_000
"""CaDiCaL cannot be interrupted, so it runs for so many conflicts between looks at the clock."""


class Cadical:
    def __init__(self, cnf: Cnf, seed: int) -> None:
        self._cnf, self._solver = cnf, Cadical195()
        self._solver.configure({"seed": seed % 10**9})

    def check(self, assumption: int | None, seconds: float) -> bool | None:
        self._solver.append_formula(self._cnf.take())
        deadline = work_clock() + seconds
        while True:
            self._solver.conf_budget(CONFLICTS)
            answer: bool | None = self._solver.solve_limited([assumption] if assumption else [])
            if answer is not None or work_clock() >= deadline:
                return answer

    def true_among(self, variables: int) -> Choice:
        return frozenset(literal for literal in self._solver.get_model()[:variables] if literal > 0)
