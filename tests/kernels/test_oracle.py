import random

import numpy as np
import pytest

from portfolio import Instance, read_instance
from portfolio.kernels.machinery.digest import BOUNDS_CHECKED
from portfolio.kernels.prover.oracle import TourOracle, Verdict
from portfolio.problem.plan import tour_length
from tests.kernels.checked import repeats
from tests.support import ROOT, random_matrix, shortest_tours


def oracle_on(matrix, cache_bytes=1 << 20):
    instance = Instance([0], [0] * (len(matrix) - 1), matrix)
    return TourOracle(instance, cache_bytes=cache_bytes)


def matrix_of(rng, nodes, kind):
    if kind == "huge":  # sums pass 2^40, so that the bound's costs are rounded
        return (10**12 - np.array(random_matrix(rng, nodes, "nonmetric"))) * (
            1 - np.eye(nodes, dtype=int)
        )
    if kind == "closed":
        matrix = np.array(random_matrix(rng, nodes, "nonmetric"))
        return np.where(matrix > 25, 2**31 - 1, matrix)
    if kind == "symmetric nonmetric":
        matrix = np.array(random_matrix(rng, nodes, "nonmetric"))
        return np.minimum(matrix, matrix.T)
    return np.array(random_matrix(rng, nodes, kind))


@pytest.mark.parametrize(
    "kind",
    ["symmetric", "asymmetric", "nonmetric", "symmetric nonmetric", "zeros", "closed", "huge"],
)
@pytest.mark.parametrize("cache_bytes", [0, 1 << 16])
def test_agrees_with_dynamic_programming_around_the_optimum(kind, cache_bytes):
    items = 11 if kind != "huge" else 6 if BOUNDS_CHECKED else 8
    for seed in range(repeats(5)):
        rng = random.Random(seed + cache_bytes)
        matrix = matrix_of(rng, items + 1, kind)
        optima, oracle = shortest_tours(matrix), oracle_on(matrix, cache_bytes)
        for mask in [0, 1, 3, len(optima) - 1, *rng.choices(range(len(optima)), k=repeats(100))]:
            chosen = [item for item in range(items) if mask >> item & 1]
            for limit in rng.sample(range(optima[mask] - 1, optima[mask] + 2), 3):
                answer = oracle.ask(0, rng.sample(chosen, len(chosen)), limit, effort=10**6)
                assert sorted(answer.tour) == chosen
                if limit < optima[mask]:
                    assert answer.verdict is Verdict.TOO_LONG
                else:
                    assert answer.verdict is Verdict.FITS
                    assert tour_length(matrix, answer.tour) <= limit


def test_running_out_of_effort_is_never_too_long():
    verdicts = set()
    for seed in range(30):
        matrix = matrix_of(random.Random(seed), 12, "nonmetric")
        optimum = shortest_tours(matrix)[-1]
        verdicts.add(oracle_on(matrix).ask(0, range(11), optimum, effort=0).verdict)
    assert verdicts == {Verdict.FITS, Verdict.UNKNOWN}


@pytest.mark.parametrize("constant", [0, 10**4, 10**9])
def test_a_constant_on_every_arc_takes_no_more_effort(constant):
    matrix = read_instance(ROOT / "tests" / "faults" / "constant-added.dat").distances
    oracle = oracle_on(np.where(matrix, matrix - 10**4 + constant, 0))
    assert oracle.ask(0, range(25), 26 * constant + 444, effort=20).verdict is Verdict.TOO_LONG


def test_sets_beyond_one_machine_word():
    # On a line, the shortest tour goes to the farthest item and back.
    places = np.array([*range(1, 151), 0])
    oracle = oracle_on(abs(places[:, None] - places))
    for items in ([5, 69, 149], [5, 69, 85], list(range(0, 140, 7))):
        optimum = 2 * (max(items) + 1)
        assert oracle.ask(0, items[::2] + items[1::2], optimum).verdict is Verdict.FITS
        assert oracle.ask(0, items, optimum - 1).verdict is Verdict.TOO_LONG


def test_shrink_leaves_a_minimal_too_long_set():
    for seed in range(20):
        matrix = matrix_of(random.Random(seed), 10, "asymmetric")
        optima = shortest_tours(matrix)
        limit = optima[-1] * 4 // 5
        core = oracle_on(matrix).shrink(0, range(9), limit)
        mask = sum(1 << item for item in core)
        assert optima[mask] > limit
        assert all(optima[mask ^ 1 << item] <= limit for item in core)


def test_an_item_outside_the_matrix_is_refused():
    with pytest.raises(ValueError, match="not in the instance"):
        oracle_on(np.zeros((3, 3), int)).ask(0, [0, 2], 5)
