"""A choice among options: the form of every model that leaves the routes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from portfolio.problem.subinstance import unit_for

Choice = frozenset[int]
"""The options that were chosen."""


@dataclass(frozen=True)
class Knapsack:
    """The weights of the chosen options, each above 0, add up to at most `bound`."""

    weights: dict[int, int]
    bound: int

    def weigh(self, choice: Choice) -> int:
        return sum(self.weights.get(option, 0) for option in choice)


@dataclass
class Selection:
    """Choose exactly one option of each group, within the knapsacks, at the least cost.

    Options are numbered from 1. A clause holds when one of its positive numbers is chosen or one
    of its negative numbers is not. No number in the model passes `largest`: bigger ones are scaled
    and rounded down, which admits more choices and loses none.
    """

    options: int
    largest: int
    groups: list[Sequence[int]] = field(default_factory=list)
    knapsacks: list[Knapsack] = field(default_factory=list)
    clauses: list[Sequence[int]] = field(default_factory=list)
    cost: Knapsack = field(default_factory=lambda: Knapsack({}, 0))

    def add_knapsack(self, weights: dict[int, int], bound: int) -> None:
        if sum(weights.values()) > bound:
            self.knapsacks.append(self._scaled(weights, bound))

    def set_cost(self, weights: dict[int, int], bound: int) -> None:
        self.cost = self._scaled(weights, bound)

    def _scaled(self, weights: dict[int, int], bound: int) -> Knapsack:
        self.clauses += [[-option] for option, weight in weights.items() if weight > bound]
        unit = unit_for(bound, self.largest)
        kept = {option: w // unit for option, w in weights.items() if unit <= w <= bound}
        return Knapsack(kept, bound // unit)
