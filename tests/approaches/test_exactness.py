"""Each engine at the last length and load with which it is exact, and one unit beyond."""

import zlib

import pytest

from portfolio.approaches.cp.cpsat import CpSat
from portfolio.approaches.cp.minizinc import GECODE_LARGEST
from portfolio.approaches.mip.report import LARGEST
from portfolio.problem.instance import MAX_ITEMS, MAX_VALUE
from tests.approaches.edges import with_capacity, with_optimum
from tests.approaches.harness import ENGINES, solve
from tests.approaches.test_contract import COMPLETE, ROUNDS
from tests.support import brute_force

LONGEST_TOUR = (MAX_ITEMS + 1) * MAX_VALUE
LIMITS = {"mip": LARGEST, "cp:engine=gecode": GECODE_LARGEST, "cp": CpSat.traits.largest}
"""SAT and SMT have none that an instance can reach."""
LIMITED = [engine for engine in ENGINES if engine.startswith(tuple(LIMITS))]


def largest(text):
    return next((limit for start, limit in LIMITS.items() if text.startswith(start)), LONGEST_TOUR)


def samples(text, make, number):
    for turn in range(ROUNDS):
        instance = make(number, zlib.crc32(f"{text} {turn}".encode()))
        yield instance, brute_force(instance)


@pytest.mark.parametrize("make", [with_optimum, with_capacity])
@pytest.mark.parametrize("text", COMPLETE)
def test_exact_up_to_the_limit(text, make):
    for instance, optimum in samples(text, make, largest(text)):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("make", [with_optimum, with_capacity])
@pytest.mark.parametrize("engine", LIMITED)
def test_the_lazy_model_stays_exact_beyond_it(engine, make):
    for instance, optimum in samples(engine, make, largest(engine) + 1):
        solve(f"{engine}:mode=lazy", instance, optimum).assert_proved()


@pytest.mark.parametrize("engine", LIMITED)
def test_longer_tours_are_refuted_up_to_the_limit_and_planned_roughly(engine):
    for instance, optimum in samples(engine, with_optimum, largest(engine) + 1):
        link = solve(f"{engine}:mode=whole", instance, optimum)
        assert link.bounds().lower == largest(engine) + 1 == optimum
        assert link.objective <= 1.001 * optimum


@pytest.mark.parametrize("engine", LIMITED)
def test_larger_loads_give_the_whole_model_no_proof(engine):
    for instance, optimum in samples(engine, with_capacity, largest(engine) + 1):
        link = solve(f"{engine}:mode=whole", instance, optimum)
        assert link.refuted == []
        assert any("too large" in note for note in link.notes)
