"""A growing formula over numbered Boolean variables, and the solver that it is fed to."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import combinations
from typing import Protocol

from portfolio.problem.selection import Choice, Knapsack, Selection

PAIRWISE = 6
"""At most one of so many literals is stated pair by pair."""


class Formula(ABC):
    """Variables count from 1, and a negative literal denies its variable.

    Each formula has one whole number to minimise, its objective.
    """

    def __init__(self, variables: int = 0) -> None:
        self.variables = variables

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    @abstractmethod
    def clause(self, *literals: int) -> None:
        """At least one of the literals holds."""

    @abstractmethod
    def knapsack(self, knapsack: Knapsack) -> None:
        """The true variables' weights stay within the bound."""

    @abstractmethod
    def minimise(self, cost: Knapsack) -> None:
        """Make the true variables' weight the objective."""

    @abstractmethod
    def within(self, limit: int) -> int:
        """A literal that, when true, keeps the objective at or below `limit`."""

    def at_most_one(self, literals: Sequence[int]) -> None:
        while len(literals) > PAIRWISE:
            among_rest = self.fresh()
            self.at_most_one([*literals[: PAIRWISE - 2], among_rest])
            literals = [-among_rest, *literals[PAIRWISE - 2 :]]
        for a, b in combinations(literals, 2):
            self.clause(-a, -b)

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.clause(*literals)
        self.at_most_one(literals)

    def state(self, selection: Selection) -> None:
        """All of a selection but its clauses. Its options must be the first variables."""
        for group in selection.groups:
            self.exactly_one(group)
        for knapsack in selection.knapsacks:
            self.knapsack(knapsack)
        self.minimise(selection.cost)


class Decider(Protocol):
    """An incremental solver. Each check first takes in what its formula has gained."""

    def check(self, assumption: int | None, seconds: float) -> bool | None:
        """Whether the formula can hold, or None if that is still open after about so long."""

    def true_among(self, variables: int) -> Choice:
        """Which of the first so many variables are true in the last check's solution."""
