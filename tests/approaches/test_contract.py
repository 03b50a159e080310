"""The contract, on every worker: valid plans, true refutations, and the optimum in the end.

Every expected value comes from brute force. `PORTFOLIO_SEEDS=50` runs a deeper sweep.
`test_idle_worker.py` checks that each test here fails for a worker that does nothing.
"""

import itertools
import os
import zlib

import pytest

from portfolio import Instance
from portfolio.approaches.registry import SYMMETRIES
from portfolio.problem.start.greedy import greedy_plan
from tests.approaches.harness import ENGINES, MODELS, cases, solve
from tests.support import KINDS, brute_force, random_instance

ROUNDS = int(os.environ.get("PORTFOLIO_SEEDS", 1))
CASES = cases()
COMPLETE = [f"{engine}:mode={mode}" for engine in ENGINES for mode in ("whole", "lazy")]
SEARCHES = [
    *(
        f"sat:search={way}:mode={mode}"
        for way in ("binary", "optimize")
        for mode in ("whole", "lazy")
    ),
    "sat:engine=cadical:search=binary:mode=whole",
    "cp:search=first-fail:restart=none:mode=whole",
    "cp:search=first-fail-random:restart=luby:mode=whole",
    "cp:engine=gecode:search=first-fail:restart=geometric:mode=whole",
    "cp:engine=gecode:search=first-fail-random:mode=whole",
    "cp:engine=gecode:search=dom-wdeg:restart=luby:mode=whole",
    "cp:engine=gecode:search=dom-wdeg-random:restart=none:mode=whole",
    "cp:engine=gecode:search=relax:mode=whole",
]
HARD_CASES = ("large-distances", "one-courier")
SLOW = (
    "gecode:mode=lazy",
    "cbc:mode=whole",
    "cvc5:mode=whole",
    "pysmt-z3:mode=whole",
    "sat:engine=cadical:mode=whole",
)
"""These need many seconds for the hard cases. `test_distances_near_a_trillion` stands in."""
BOUNDING = ["mip:mode=cuts", *(f"{name}:mode=tours" for name in MODELS)]
OTHER_TOURS = [f"{text}:mode=tours" for text in ENGINES]
PROVERS = [*COMPLETE, *BOUNDING, *MODELS, "bnb"]


def samples(text, kinds=KINDS, items=None):
    """Instances with their optima. Each spec gets its own, and the same ones on every run."""
    for turn in range(ROUNDS):
        for kind in kinds:
            instance = random_instance(zlib.crc32(f"{text} {kind} {turn}".encode()), kind, items)
            yield instance, brute_force(instance)


def improvable_samples(text, kinds=KINDS):
    """For each kind, an instance with its optimum and a greedy plan that is worse."""
    for turn, kind in itertools.product(range(ROUNDS), kinds):
        for seed in itertools.count(zlib.crc32(f"{text} {kind} {turn}".encode())):
            instance = random_instance(seed, kind)
            plan, optimum = greedy_plan(instance), brute_force(instance)
            if plan is not None and plan.objective > optimum:
                yield instance, optimum, plan
                break


def in_floating_point_or_32_bits(text):
    return "mode=whole" in text and ("mip" in text or "gecode" in text)


@pytest.mark.parametrize("text", [*PROVERS, *SEARCHES, *OTHER_TOURS])
def test_proves_the_optimum_from_nothing(text):
    for instance, optimum in samples(text):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("text", [*ENGINES, *BOUNDING, "bnb"])
def test_proves_the_optimum_from_the_greedy_plan(text):
    for instance, optimum, plan in improvable_samples(text, ("nonmetric", "tight")):
        solve(text, instance, optimum, plan=plan).assert_proved()


@pytest.mark.parametrize("symmetry", SYMMETRIES)
@pytest.mark.parametrize("text", COMPLETE)
def test_symmetry_rules_keep_an_optimal_plan(text, symmetry):
    text = f"{text}:symmetry={symmetry}"
    for sample, _ in samples(text, ("symmetric", "asymmetric"), items=4):
        share = int(sample.sizes.sum()) // 2 + 1
        instance = Instance([share, share + 1, share], sample.sizes, sample.distances)
        solve(text, instance, brute_force(instance)).assert_proved()


@pytest.mark.parametrize(
    "text", [*(f"{text}:symmetry=both" for text in COMPLETE), *BOUNDING, "bnb"]
)
def test_each_catch(text):
    for name, (instance, optimum) in CASES.items():
        if name in HARD_CASES and any(part in text for part in SLOW):
            continue
        link = solve(text, instance, optimum, plan=greedy_plan(instance))
        if name == "large-distances" and in_floating_point_or_32_bits(text):
            assert optimum <= link.objective <= 1.001 * optimum
            assert not link.bounds().closed
            assert any("too large" in note for note in link.notes)
        else:
            link.assert_proved()


@pytest.mark.parametrize("text", [*(f"{engine}:mode=neighbourhood" for engine in ENGINES), "lns"])
def test_a_search_reaches_the_optimum_and_claims_no_bound(text):
    for instance, optimum, plan in improvable_samples(text):
        link = solve(text, instance, optimum, lower=optimum, plan=plan)
        assert (link.objective, link.refuted) == (optimum, [])


@pytest.mark.parametrize("text", PROVERS)
def test_sizes_that_differ_by_one_in_a_trillion(text):
    """Items 1 and 2 are neighbours, but are one unit too much for a courier."""
    half = 5 * 10**11
    distances = [[0, 1, 20, 10], [1, 0, 20, 10], [20, 20, 0, 10], [10, 10, 10, 0]]
    instance = Instance([2 * half - 1] * 2, [half, half, half - 1], distances)
    link = solve(text, instance, brute_force(instance))
    if in_floating_point_or_32_bits(text):
        assert link.refuted == []
        assert any("too large" in note for note in link.notes)
    else:
        link.assert_proved()


@pytest.mark.parametrize("text", PROVERS)
def test_distances_near_a_trillion(text):
    sample = random_instance(5, "nonmetric", items=4, couriers=2)
    instance = Instance(sample.capacities, sample.sizes, 10**12 - sample.distances)
    link = solve(text, instance, brute_force(instance))
    if in_floating_point_or_32_bits(text):
        assert link.objective is not None
        assert not link.bounds().closed
    else:
        link.assert_proved()


@pytest.mark.parametrize("text", PROVERS)
def test_no_refutation_rests_on_a_false_lower_bound(text):
    for instance, optimum in samples(text, ("symmetric",), items=5):
        link = solve(text, instance, optimum, lower=optimum + 3)
        assert link.objective is not None
        assert link.objective >= optimum


@pytest.mark.parametrize("text", PROVERS)
def test_no_items(text):
    assert solve(text, Instance([3, 3], [], [[0]]), 0).objective == 0
