"""The contract on each feature alone and on random mixes, against brute force.

The couriers have equal capacities, and differ in the features. `PORTFOLIO_SEEDS` deepens the sweep.
"""

import itertools
import zlib

import pytest

from portfolio.problem.features import Feature
from portfolio.problem.start.greedy import greedy_plan
from tests.approaches.harness import MODELS, solve
from tests.approaches.test_contract import BOUNDING, ROUNDS
from tests.fleets import BUT_RELOADS, NO_CLOCK, optimum_of, random_fleet, random_mix

LAZY = [f"{name}:mode=lazy" for name in MODELS]
PROVERS = ["bnb", "cp:mode=whole", *LAZY, *BOUNDING, *MODELS]
SEARCHES = ["lns", *(f"{name}:mode=neighbourhood" for name in MODELS)]


def seeds(*about):
    return itertools.count(zlib.crc32(repr(about).encode()))


def solved(instances, count):
    return [(one, optimum_of(one)) for one in itertools.islice(instances, count * ROUNDS)]


def improvable(instances, count):
    """Each with its optimum and a greedy plan that is worse."""
    samples = ((one, optimum_of(one), greedy_plan(one)) for one in instances)
    worse = (sample for sample in samples if sample[2] and sample[2].objective > sample[1])
    return itertools.islice(worse, count * ROUNDS)


def assert_searches_well(text, samples):
    for instance, optimum, plan in samples:
        link = solve(text, instance, optimum, lower=optimum, plan=plan)
        assert (link.objective, link.refuted) == (optimum, [])


@pytest.mark.parametrize("feature", BUT_RELOADS)
@pytest.mark.parametrize("text", PROVERS)
def test_proves_the_optimum_with_one_feature(text, feature):
    instances = (random_fleet(seed, [feature]) for seed in seeds(text))
    for instance, optimum in solved(instances, 3):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("closed", [0, 0.25])
@pytest.mark.parametrize("text", [*PROVERS, "cp:mode=whole:symmetry=both", "sat:symmetry=both"])
def test_proves_the_optimum_of_a_mix(text, closed):
    instances = (random_mix(seed, BUT_RELOADS, closed=closed) for seed in seeds(text, closed))
    for instance, optimum in solved(instances, 8):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("other", NO_CLOCK)
@pytest.mark.parametrize("text", ["cp", "cp:mode=whole:symmetry=both"])
def test_proves_the_optimum_with_reloads(text, other):
    instances = (random_fleet(seed, {Feature.RELOADS, other}) for seed in seeds(text))
    for instance, optimum in solved(instances, 3):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("feature", BUT_RELOADS)
@pytest.mark.parametrize("text", SEARCHES)
def test_a_search_reaches_the_optimum_with_one_feature(text, feature):
    instances = (random_fleet(seed, [feature]) for seed in seeds(text))
    assert_searches_well(text, improvable(instances, 2))


@pytest.mark.parametrize("text", SEARCHES)
def test_a_search_reaches_the_optimum_of_a_mix(text):
    among = NO_CLOCK if text == "lns" else BUT_RELOADS
    instances = (random_mix(seed, among) for seed in seeds(text))
    assert_searches_well(text, improvable(instances, 30 if text == "lns" else 5))
