"""The arithmetic in clauses, against Python's own, on every assignment."""

import itertools
import random

import pytest
from pysat.solvers import Solver

from portfolio.approaches.sat.cnf import Cnf
from portfolio.problem.selection import Knapsack


def assignments_that_hold(cnf, variables):
    with Solver(bootstrap_with=cnf.take()) as solver:
        return {
            bits
            for bits in itertools.product((0, 1), repeat=variables)
            if solver.solve([x if bit else -x for x, bit in enumerate(bits, 1)])
        }


@pytest.mark.parametrize("seed", range(30))
def test_a_knapsack_admits_exactly_what_fits(seed):
    rng = random.Random(seed)
    weights = [rng.randint(1, rng.choice((3, 20, 10**12))) for _ in range(7)]
    bound = sum(rng.sample(weights, 3)) - rng.randint(0, 1)
    cnf = Cnf(7)
    cnf.exactly_one([1, 2, 3])
    cnf.knapsack(Knapsack(dict(enumerate(weights, 1)), bound))
    assert assignments_that_hold(cnf, 7) == {
        bits
        for bits in itertools.product((0, 1), repeat=7)
        if sum(bits[:3]) == 1 and sum(itertools.compress(weights, bits)) <= bound
    }


@pytest.mark.parametrize("count", [0, 1, 6, 7, 11])
def test_exactly_one(count):
    cnf = Cnf(count)
    cnf.exactly_one(range(1, count + 1))
    holding = assignments_that_hold(cnf, count)
    assert [sum(bits) for bits in holding] == [1] * count


def test_comparing_numbers_of_different_widths():
    cnf = Cnf(5)
    cnf.no_greater([1, 2, 3], [4, 5])
    assert assignments_that_hold(cnf, 5) == {
        (a, b, c, d, e)
        for a, b, c, d, e in itertools.product((0, 1), repeat=5)
        if a + 2 * b + 4 * c <= d + 2 * e
    }
