"""The contract with a clock, against brute force. `PORTFOLIO_SEEDS` deepens the sweep."""

import itertools
import zlib

import pytest

from portfolio.problem.features import CLOCK, Feature
from portfolio.problem.start.greedy import greedy_plan
from tests.approaches.harness import ENGINES, MODELS, solve
from tests.approaches.test_contract import ROUNDS
from tests.days import solved_day

WHOLE = ["cp:mode=whole", "smt:mode=whole", "smt:engine=cvc5:mode=whole"]
PROVERS = [
    "bnb",
    *WHOLE,
    *MODELS,
    *(f"{m}:mode={mode}" for m in MODELS for mode in ("lazy", "tours")),
]
SEARCHES = ["lns", *(f"{name}:mode=neighbourhood" for name in MODELS)]


def days(text, count, *features, keep=lambda instance, optimum: True):
    """The workers draw on one stock, whose answers are then worked out once."""
    first = zlib.crc32(text.encode()) % 40
    solved = (solved_day(seed, *features) for seed in itertools.count(first))
    return itertools.islice((day for day in solved if keep(*day)), count * ROUNDS)


@pytest.mark.parametrize("text", PROVERS)
def test_proves_the_optimum_of_a_day(text):
    for instance, optimum in days(text, 20):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("text", [f"{engine}:mode=lazy" for engine in ENGINES])
def test_every_engine_colours(text):
    for instance, optimum in days(text, 2):
        solve(text, instance, optimum, plan=greedy_plan(instance)).assert_proved()


@pytest.mark.parametrize("feature", sorted(CLOCK))
@pytest.mark.parametrize("text", ["bnb", "cp:mode=whole", "smt:mode=whole", "sat", "cp:mode=tours"])
def test_proves_the_optimum_with_one_part_of_the_clock(text, feature):
    for instance, optimum in days("", 4, feature, Feature.SERVICE):
        solve(text, instance, optimum).assert_proved()


@pytest.mark.parametrize("text", SEARCHES)
def test_a_search_reaches_the_optimum_of_a_day(text):
    def is_improvable(instance, optimum):
        return optimum is not None and getattr(greedy_plan(instance), "objective", None) != optimum

    for instance, optimum in days(text, 8, keep=is_improvable):
        link = solve(text, instance, optimum, lower=optimum, plan=greedy_plan(instance))
        assert link.objective == optimum


@pytest.mark.parametrize("text", ["mip:mode=cuts"])
def test_a_bound_that_knows_no_clock_holds_with_one(text):
    links = [solve(text, *day, plan=greedy_plan(day[0])) for day in days(text, 20)]
    assert sum(bool(link.refuted) for link in links) > len(links) / 2
