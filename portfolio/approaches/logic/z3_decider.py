"""Z3 as a decider, fed with text: that is fifty times faster than its Python API."""

import re
from collections.abc import Callable
from typing import Any

import z3

from portfolio.problem.selection import Choice

_TRUE = re.compile(r"define-fun (?:k!|b)(\d+) \(\) Bool\s+true")


class Z3Decider:
    """`news` gives the text added since it was last called. `symbol` names a variable for Z3."""

    def __init__(
        self, solver: Any, seed: int, news: Callable[[], str], symbol: Callable[[int], int | str]
    ) -> None:
        self._solver, self._news, self._symbol = solver, news, symbol
        solver.set(random_seed=seed, ctrl_c=False)

    def check(self, assumption: int | None, seconds: float) -> bool | None:
        self._solver.from_string(self._news())
        self._solver.set(timeout=milliseconds(seconds))
        assumed = [] if assumption is None else [z3.Bool(self._symbol(assumption))]
        answer = self._solver.check(*assumed)
        return None if answer == z3.unknown else bool(answer == z3.sat)

    def true_among(self, variables: int) -> Choice:
        return true_in(self._solver.model(), variables)


def true_in(model: Any, variables: int) -> Choice:
    """Which of the first so many variables a Z3 model makes true."""
    return frozenset(x for x in map(int, _TRUE.findall(model.sexpr())) if x <= variables)


def milliseconds(seconds: float) -> int:
    """A time-out for a solver, to which 0 would mean none."""
    return max(1, round(1000 * min(seconds, 1e6)))
