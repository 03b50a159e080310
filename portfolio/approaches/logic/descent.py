"""Minimising with a solver that only answers yes or no."""

from collections.abc import Callable
from typing import Generic

from portfolio.approaches.goal import Goal, Search, Solution
from portfolio.approaches.logic.formula import Decider, Formula
from portfolio.problem.selection import Choice, Selection

FIRST_CHECK = 1.0
"""Seconds after which a check pauses to take in new bounds. It doubles while nothing is decided."""
LONGEST_CHECK = 8.0


class Descent(Generic[Solution]):
    """Asks for ever better solutions: just below the best, or with `bisect` half way to the bound.

    `read` turns the true ones among the first `visible` variables into a solution.
    """

    def __init__(
        self,
        formula: Formula,
        decider: Decider,
        read: Callable[[Choice], Solution],
        visible: int,
        bisect: bool = False,
    ) -> None:
        self._formula, self._decider, self._read = formula, decider, read
        self._visible, self._bisect = visible, bisect
        self._limit: int | None = None

    def __call__(self, goal: Goal[Solution]) -> None:
        patience = FIRST_CHECK
        probe: tuple[int, int] | None = None
        while (seconds := goal.seconds) > 0 and (limit := goal.limit) >= 0:
            if self._limit is None or limit < self._limit:
                self._formula.clause(self._formula.within(limit))
                self._limit = limit
            target = (goal.lower + limit) // 2 if self._bisect else limit
            if target >= self._limit:
                target, probe = self._limit, None
            elif probe is None or probe[0] != target:
                probe = target, self._formula.within(target)
            answer = self._decider.check(probe[1] if probe else None, min(seconds, patience))
            if answer is None:
                patience = min(2 * patience, LONGEST_CHECK)
            elif answer:
                goal.offer(self._read(self._decider.true_among(self._visible)))
            else:
                goal.refute(target)


def feed_clauses(selection: Selection, formula: Formula, search: Search[Choice]) -> Search[Choice]:
    """`search`, with the selection's new clauses passed to the formula before each run."""
    loaded = 0

    def run(goal: Goal[Choice]) -> None:
        nonlocal loaded
        for clause in selection.clauses[loaded:]:
            formula.clause(*clause)
        loaded = len(selection.clauses)
        search(goal)

    return run
