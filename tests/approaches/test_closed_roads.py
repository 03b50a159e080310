"""Every worker keeps off closed roads, and proves that there is no plan where each needs one."""

import math
import random
import zlib

import numpy as np
import pytest

from portfolio import InputError, Instance, solve
from portfolio.problem.instance import CLOSED
from portfolio.problem.plan import PlanError, check_plan
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.start.repair import repair_plan
from tests.approaches import harness
from tests.support import brute_force, random_instance

X = math.inf
ONE_WAY = Instance([9, 9], [1, 1, 1], [[0, 2, X, X], [X, 0, 3, X], [X, X, 0, 4], [1, X, X, 0]])
DEAD_ENDS = Instance([9], [1, 1], [[0, X, 1], [X, 0, 1], [1, 1, 0]])


def with_closed_roads(seed):
    plain, rng = random_instance(seed, "nonmetric", items=5, couriers=2), random.Random(seed)
    rows = [[X if rng.random() < 0.55 else d for d in row] for row in plain.distances.tolist()]
    return Instance(plain.capacities, plain.sizes, rows)


def optimum_of(instance):
    optimum = brute_force(instance)
    return None if optimum is None or optimum >= CLOSED else optimum


def samples(text):
    """One instance with a plan that the greedy start misses, and one with none."""
    seed, found = zlib.crc32(text.encode()), {}
    while len(found) < 2:
        instance = with_closed_roads(seed := seed + 1)
        if greedy_plan(instance) is None:
            found.setdefault(optimum_of(instance) is None, instance)
    return [(instance, optimum_of(instance)) for instance in found.values()]


@pytest.mark.parametrize(
    "text",
    [*(f"{e}:mode={mode}" for e in harness.ENGINES for mode in ("whole", "lazy")), "cp", "bnb"],
)
def test_a_prover_agrees_with_brute_force(text):
    for instance, optimum in samples(text):
        harness.solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("text", ["lns", "smt:mode=neighbourhood"])
def test_a_search_finds_the_optimum(text):
    for instance, optimum in samples(text):
        if optimum is not None:
            assert harness.solve(text, instance, optimum, lower=optimum).objective == optimum


def test_the_race_says_why_there_is_no_plan():
    assert solve(ONE_WAY).routes in ([[1, 2, 3], []], [[], [1, 2, 3]])
    result = solve(DEAD_ENDS)
    assert result.status == "infeasible" and "closed roads" in result.reason
    result = solve(Instance([9], [1, 1], [[0, X, 1], [1, 0, 1], [1, X, 0]]))
    assert (result.status, result.reason) == ("infeasible", "closed roads cut item 2 off")


def test_a_plan_that_takes_a_closed_road_is_refused_or_repaired():
    instance = Instance([9], [1, 1], [[0, 1, 1], [1, 0, X], [1, 1, 0]])
    with pytest.raises(PlanError, match="courier 1 takes the closed road from item 2 to the depot"):
        check_plan(instance, [[0, 1]])
    repair = repair_plan(instance, [[0, 1]])
    assert (repair.plan.tours, repair.faults) == (((1, 0),), ("it has closed roads for 1 courier",))


def test_open_roads_that_could_add_up_to_a_closed_one_are_refused():
    distances = np.full((300, 300), 1e12)
    distances[0, 1] = X
    with pytest.raises(InputError, match="with closed roads"):
        Instance([0], [0] * 299, distances)
