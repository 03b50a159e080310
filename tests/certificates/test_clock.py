"""Certificates for instances with a clock."""

import json
import random
from dataclasses import replace
from io import BytesIO

import pytest

from portfolio import Courier, Instance, Invalid, generate, solve, verify
from portfolio.certificates.checker import Steps
from portfolio.certificates.statement import problem_of
from portfolio.certificates.timed_checker import Clauses
from portfolio.problem.features import Feature
from portfolio.problem.plan import check_plan
from tests.certificates.proofs import certify, follow, lines_of
from tests.days import all_tours, by_set, solved_day
from tests.kernels.test_timed import subsets


def days(count):
    solved = (solved_day(seed) for seed in range(count))
    return [day for day in solved if Feature.RELOADS not in day[0].features]


def test_the_checker_knows_which_sets_have_tours():
    for instance, _ in days(80):
        sets, problem = by_set(instance, 0), problem_of(instance)
        for items in subsets(instance):
            best = min(sets.get(frozenset(items), [[None]]))[0]
            larger = [min(tours)[0] for whole, tours in sets.items() if whole >= set(items)]
            for limit in {best or 500, (best or 500) - 1, *larger}:
                rules = Clauses(problem, limit, Steps(BytesIO()))
                assert rules.has_tour(0, True, items) == (best is not None and best <= limit)
                assert rules.has_tour(0, False, items) or min(larger, default=limit + 1) > limit


def test_the_checker_measures_a_plan_by_the_clock():
    verdicts = set()
    for instance, _ in days(80):
        rng, problem = random.Random(instance.fingerprint), problem_of(instance)
        for _ in range(8):
            tours = [[] for _ in instance.fleet]
            for item in rng.sample(range(instance.items), instance.items):
                rng.choice(tours).append(item)
            found = [all_tours(instance, k).get(tuple(tour)) for k, tour in enumerate(tours)]
            verdicts.add(None in found)
            verdict = follow(problem, -1, [], plan=tours)
            assert isinstance(verdict, str) if None in found else verdict == (0, max(found)[0])
    assert verdicts == {True, False}


def test_conflicts_certify_each_optimum_and_that_there_is_no_plan():
    for instance, optimum in days(60):
        assert verify(instance, certify(instance, "conflicts", optimum)).bound == optimum


def test_no_proof_by_conflicts_holds_for_a_higher_limit_or_with_a_step_changed():
    rng = random.Random(0)
    for instance, optimum in (day for day in days(50) if day[1]):
        steps = lines_of(certify(instance, "conflicts", optimum))[3:-1]
        assert isinstance(follow(instance, optimum, steps), str)
        for _ in range(10):
            old, new = map(str, rng.choices(range(1, 5), k=2))
            text = json.dumps(steps).replace(old, new, rng.randrange(9))
            changed = json.loads(text.replace("true", "false", rng.randrange(2)))
            assert isinstance(follow(instance, optimum, changed), str)


TWO_AT_ONCE = Instance(
    [Courier(), Courier(shift_start=50)],
    [1, 1],
    [[0, 9, 1], [9, 0, 1], [1, 1, 0]],
    latest=[5, None],
)


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (["ranked", 0, 1, 0], "no twins"),
        (["conflict", [1, 0], False, [0]], "has a tour"),
        (["once", 0, [1, 1]], "repeats"),
        (["clause", [], []], "no contradiction"),
        (["clause", [], [0]], "more than one literal"),
        (["clause", [1, 3], [0, 0]], "follows the contradiction"),
        (["total"], "no step on clauses"),
    ],
)
def test_a_false_step_is_refused(step, fault):
    steps = [["by", "conflicts"], ["order", [1, 0]], ["some", 0], step]
    assert fault in follow(TWO_AT_ONCE, 100, steps)


def test_a_certificate_is_for_its_own_times_alone():
    certificate = certify(TWO_AT_ONCE, "conflicts", 2)
    assert verify(TWO_AT_ONCE, certificate) == (2, 2)
    later = TWO_AT_ONCE.derive(fleet=[replace(k, shift_end=99) for k in TWO_AT_ONCE.fleet])
    with pytest.raises(Invalid, match="other numbers"):
        verify(later, certificate)


@pytest.mark.parametrize("method", ["assignments", "sums"])
def test_a_bound_with_no_clock_is_certified(method):
    instance = generate(3, 9, features="breaks,shifts")
    bound = verify(instance, certify(instance, method, 10**6)).bound
    assert 1000 < bound <= solve(instance, 60).objective


@pytest.mark.parametrize("features", ["windows,service", "clock,service,speeds,open"])
def test_a_race_on_a_dozen_items_is_certified(features):
    result = solve(instance := generate(3, 12, features=features), 120, certify=True)
    assert verify(instance, result.certificate.content) == (result.objective,) * 2
    assert check_plan(instance, result.plan.tours).objective == result.lower_bound


def test_a_longest_length_that_cannot_be_kept_is_certified():
    plain = generate(3, 9)
    result = solve(plain, 60, certify=True, max_length=solve(plain, 60).objective - 1)
    assert (result.status, result.plan, result.found_by) == ("infeasible", None, None)
    assert verify(result.instance, result.certificate.content).bound is None
