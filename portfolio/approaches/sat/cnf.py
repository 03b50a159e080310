"""Clauses, and binary arithmetic in clauses."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from portfolio.approaches.logic.formula import Formula
from portfolio.problem.selection import Knapsack

Number = list[int]
"""A literal for each bit, the lowest first."""


class Cnf(Formula):
    """A purely propositional formula. `clauses` holds those that no solver has taken yet."""

    def __init__(self, variables: int = 0) -> None:
        super().__init__(variables)
        self.false = self.fresh()
        self.clauses: list[Sequence[int]] = [(-self.false,)]
        self.objective: Number = []
        self._group: dict[int, object] = {}

    def clause(self, *literals: int) -> None:
        self.clauses.append(literals or (self.false,))

    def take(self) -> list[Sequence[int]]:
        clauses, self.clauses = self.clauses, []
        return clauses

    def take_dimacs(self) -> str:
        lines = [" ".join(map(str, clause)) + " 0\n" for clause in self.take()]
        return f"p cnf {self.variables} {len(lines)}\n" + "".join(lines)

    def exactly_one(self, literals: Sequence[int]) -> None:
        super().exactly_one(literals)
        group = object()
        for literal in literals:
            self._group.setdefault(literal, group)

    def knapsack(self, knapsack: Knapsack) -> None:
        self.clause(self._at_most(self._weight(knapsack), knapsack.bound))

    def minimise(self, cost: Knapsack) -> None:
        self.objective = self._weight(cost)

    def within(self, limit: int) -> int:
        return self._at_most(self.objective, limit)

    def total(self, terms: Iterable[tuple[int, int]]) -> Number:
        """The sum of the weights of the true literals, by adders on each column of bits."""
        columns: list[deque[int]] = []
        for literal, weight in terms:
            columns += [deque() for _ in range(weight.bit_length() - len(columns))]
            for bit in set_bits(weight):
                columns[bit].append(literal)
        number: Number = []
        carries: list[int] = []
        while len(number) < len(columns) or carries:
            column = columns[len(number)] if len(number) < len(columns) else deque()
            column.extend(carries)
            carries = []
            while len(column) > 1:
                inputs = [column.popleft() for _ in range(min(3, len(column)))]
                digit, carry = (
                    self._full_adder(*inputs) if inputs[2:] else self._half_adder(*inputs)
                )
                column.append(digit)
                carries.append(carry)
            number.append(column[0] if column else self.false)
        return number

    def no_greater(self, left: Number, right: Number) -> None:
        """`left` is at most `right`: each bit is, as long as all higher bits are equal."""
        tied = -self.false
        for a, b in reversed(list(zip_longest(left, right, fillvalue=self.false))):
            still_tied = self.fresh()
            self.clauses += [(-tied, -a, b), (-tied, -a, still_tied), (-tied, b, still_tied)]
            tied = still_tied

    def _weight(self, knapsack: Knapsack) -> Number:
        """The true variables' weight. Those that exclude each other need no adder."""
        rivals = defaultdict(list)
        for variable, weight in knapsack.weights.items():
            for bit in set_bits(weight):
                rivals[self._group.get(variable, variable), bit].append(variable)
        return self.total((self._any(among), 2**bit) for (_, bit), among in rivals.items())

    def _any(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        either = self.fresh()
        self.clauses += [(-either, *literals), *((-literal, either) for literal in literals)]
        return either

    def _at_most(self, number: Number, limit: int) -> int:
        """A literal that forbids each bit which, with the limit's higher ones, would pass it."""
        guard = self.fresh()
        self.clause(guard, -self.false)  # so that a solver knows the variable in any case
        if limit < 2 ** len(number):
            for bit, literal in enumerate(number):
                if not limit >> bit & 1:
                    higher = [-number[high] for high in set_bits(limit) if high > bit]
                    self.clause(-guard, -literal, *higher)
        return guard

    def _half_adder(self, a: int, b: int) -> tuple[int, int]:
        digit, carry = self.fresh(), self.fresh()
        self.clauses += [
            (-a, -b, carry), (a, -carry), (b, -carry),
            (-a, b, digit), (a, -b, digit), (a, b, -digit), (-carry, -digit),
        ]  # fmt: skip
        return digit, carry

    def _full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        digit, carry = self.fresh(), self.fresh()
        self.clauses += [
            (-a, -b, carry), (-a, -c, carry), (-b, -c, carry),
            (a, b, -carry), (a, c, -carry), (b, c, -carry),
            (-a, -b, -c, digit), (-a, carry, digit), (-b, carry, digit), (-c, carry, digit),
            (a, b, c, -digit), (a, -carry, -digit), (b, -carry, -digit), (c, -carry, -digit),
        ]  # fmt: skip
        return digit, carry


def set_bits(value: int) -> list[int]:
    return [bit for bit in range(value.bit_length()) if value >> bit & 1]
