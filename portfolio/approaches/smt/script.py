"""A formula as SMT-LIB text, in linear integer arithmetic."""

from collections.abc import Callable, Sequence
from functools import partial

from portfolio.approaches.logic.formula import Formula
from portfolio.problem.selection import Knapsack


class Script(Formula):
    """Boolean variable 7 is `b7`. `pseudo_boolean` uses Z3's own theory for sums of weights."""

    def __init__(self, variables: int = 0, pseudo_boolean: bool = False) -> None:
        super().__init__(variables)
        self.objective_within: Callable[[int], str] = lambda limit: "true"
        self._pseudo_boolean = pseudo_boolean
        self._lines: list[str] = []
        self._declared = 0

    def take(self) -> str:
        """The commands added since the last call."""
        new = range(self._declared + 1, self.variables + 1)
        lines = [f"(declare-fun b{variable} () Bool)" for variable in new] + self._lines
        self._lines, self._declared = [], self.variables
        return "".join(f"{line}\n" for line in lines)

    def integer(self, name: str, low: int, high: int) -> str:
        self._lines.append(f"(declare-fun {name} () Int)")
        self.require(f"(and (<= {low} {name}) (<= {name} {high}))")
        return name

    def require(self, term: str, given: int | None = None) -> None:
        """Assert `term`, or that it follows from the variable `given`."""
        self._lines.append(f"(assert (=> b{given} {term}))" if given else f"(assert {term})")

    def clause(self, *literals: int) -> None:
        self.require(_join("or", [_literal(literal) for literal in literals], "false"))

    def at_most_one(self, literals: Sequence[int]) -> None:
        if self._pseudo_boolean and len(literals) > 2:
            self.require(f"((_ at-most 1) {' '.join(map(_literal, literals))})")
        else:
            super().at_most_one(literals)

    def knapsack(self, knapsack: Knapsack) -> None:
        self.require(self.weighs_at_most(knapsack.weights, knapsack.bound))

    def minimise(self, cost: Knapsack) -> None:
        self.objective_within = partial(self.weighs_at_most, cost.weights)

    def within(self, limit: int) -> int:
        guard = self.fresh()
        self.require(self.objective_within(limit), given=guard)
        return guard

    def weighs_at_most(self, weights: dict[int, int], bound: int) -> str:
        if bound < 0:
            return "false"
        # Z3 adds the weights of such a constraint in 32 bits.
        if self._pseudo_boolean and weights and sum(weights.values()) + bound < 2**30:
            numbers = " ".join(map(str, weights.values()))
            return f"((_ pble {bound} {numbers}) {' '.join(map(_literal, weights))})"
        terms = [f"(ite b{variable} {weight} 0)" for variable, weight in weights.items()]
        return f"(<= {_join('+', terms, '0')} {bound})"


def _literal(literal: int) -> str:
    return f"b{literal}" if literal > 0 else f"(not b{-literal})"


def _join(operator: str, terms: list[str], neutral: str) -> str:
    """SMT-LIB's operators take two terms or more."""
    return f"({operator} {' '.join(terms)})" if terms[1:] else "".join(terms) or neutral
