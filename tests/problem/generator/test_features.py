import hashlib

import pytest

from portfolio import InputError, generate, solve
from portfolio.formats.course import course_lines
from portfolio.problem.features import SUMS, Feature
from portfolio.problem.generator.features import FEATURE_NAMES
from tests.fleets import optimum_of


def first_plan(instance):
    return solve(instance, 20, "lns:steps=5").plan


@pytest.mark.parametrize("name", [*FEATURE_NAMES, "all"])
def test_each_feature_is_added_and_leaves_a_plan(name):
    wanted = SUMS if name == "all" else {FEATURE_NAMES[name]}
    wanted = wanted | {Feature.RELOADS} if name == "reload_times" else wanted
    for seed, (couriers, items) in enumerate([(2, 5), (3, 6), (4, 2), (2, 1), (2, 6)]):
        instance = generate(couriers, items, seed, fill=1, features=[name])
        assert instance.features == wanted
        assert (first_plan if instance.has_clock else optimum_of)(instance) is not None


def test_reloads_are_needed():
    instance = generate(3, 40, features="speeds, Reloads")
    assert instance.capacities.sum() < instance.sizes.sum()


def test_an_unknown_feature_is_refused():
    with pytest.raises(InputError, match=r"one of speeds, bases, .* all or clock, not 'wings'"):
        generate(2, 5, features="speeds,wings")


def test_a_seed_without_features_keeps_its_file():
    text = "".join(course_lines(generate(4, 30, 3, kind="nonmetric")))
    assert hashlib.sha256(text.encode()).hexdigest().startswith("9819ec3bfc1e922483fe7bac")
