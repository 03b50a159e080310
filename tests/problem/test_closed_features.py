"""A feature that nobody lists gets no claim and is never dropped. A restriction may be ignored."""

import itertools
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

from portfolio.problem.features import CLOCK, RESTRICTIONS, SUMS, Feature, without_rules
from portfolio.problem.fleet import UNLIMITED
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from tests.days import best_of, random_day
from tests.fleets import optimum_of, random_fleet
from tests.support import ROOT

WITH_CURFEWS = """
import importlib.util, sys, pytest
spec = importlib.util.find_spec("portfolio.problem.features")
sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
source = spec.loader.get_source(spec.name)
exec(source.replace("    SPEEDS =", "    CURFEWS = 'curfews'\\n    SPEEDS =", 1), vars(module))
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "tests/problem/curfews.py"]))
"""


def test_a_made_up_feature():
    """It joins `Feature` before anything else is imported, as a real one would."""
    command = [sys.executable, "-c", WITH_CURFEWS]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def with_kinds(instance, change):
    return instance.derive(fleet=[replace(kind, **change(kind)) for kind in instance.fleet])


def with_cargo(instance, **changes):
    return instance.derive(cargo=replace(instance.cargo, **changes))


def without(features, instance):
    fleet = [without_rules(kind, features) for kind in instance.fleet]
    return instance.derive(fleet=fleet, cargo=without_rules(instance.cargo, features))


IGNORING = {
    Feature.SERVICE: lambda one: with_cargo(one, service=np.zeros_like(one.service)),
    Feature.SKILLS: lambda one: with_cargo(one, needs=(frozenset(),) * one.items),
    Feature.UNITS: lambda one: with_kinds(
        one, lambda kind: {"capacity": (kind.capacity[0], *[UNLIMITED] * (one.units - 1))}
    ),
    Feature.STOPS: lambda one: with_kinds(one, lambda _: {"max_stops": None}),
    Feature.SPEEDS: lambda one: with_kinds(one, lambda _: {"speed": Fraction(1)}),
    Feature.BASES: lambda one: with_kinds(one, lambda _: {"start": one.depot, "end": one.depot}),
    Feature.OPEN: lambda one: with_kinds(one, lambda kind: {"end": kind.end or kind.start}),
    Feature.RELOADS: lambda one: with_kinds(one, lambda _: {"reload": False}),
    **{feature: partial(without, frozenset({feature})) for feature in CLOCK},
}


def samples(feature):
    """With the feature alone, and beside each other one."""
    for seed, other in itertools.product(range(3), sorted(SUMS)):
        instance = random_fleet(seed, {feature, other}) if feature in SUMS else None
        instance = instance or random_day(seed, {feature, other, Feature.WINDOWS})
        yield instance, IGNORING[feature](instance)


def is_no_worse(relaxed, instance):
    best, optimum = map(best_of if instance.has_clock else optimum_of, (relaxed, instance))
    return optimum is None or (best is not None and best <= optimum)


@pytest.mark.parametrize("feature", sorted(RESTRICTIONS))
def test_ignoring_a_restriction_keeps_every_plan_and_lengthens_no_tour(feature):
    plans = 0
    for instance, relaxed in samples(feature):
        assert is_no_worse(relaxed, instance)
        if plan := greedy_plan(instance):
            assert np.all(np.less_equal(check_plan(relaxed, plan.tours).lengths, plan.lengths))
            plans += 1
    assert plans


@pytest.mark.parametrize("feature", sorted(SUMS - RESTRICTIONS))
def test_ignoring_any_other_feature_can_give_a_false_bound(feature):
    assert not all(is_no_worse(relaxed, instance) for instance, relaxed in samples(feature))
