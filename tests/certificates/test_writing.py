"""Each certifying worker, against brute force and the checker."""

import pytest

from portfolio import Courier, Instance, generate, solve, verify
from portfolio.approaches.certifying import sums
from portfolio.problem.bounds import simple_bound
from tests.certificates.proofs import certify, lines_of, rules_in, tiny
from tests.support import random_instance


@pytest.mark.parametrize("first", range(0, 200, 100))
def test_the_search_certifies_every_optimum_and_every_lack_of_a_plan(first):
    for seed in range(first, first + 100):
        instance, optimum = tiny(seed)
        if optimum != 0:
            assert verify(instance, certify(instance, "assignments", optimum)) == (optimum, optimum)


def test_listed_tours_certify_every_optimum():
    rules = set()
    for seed in range(120):
        instance, optimum = tiny(seed)
        if optimum != 0:
            certificate = certify(instance, "listing", optimum)
            assert verify(instance, certificate).bound == optimum
            rules |= rules_in(certificate)
    assert rules >= {"paths", "prizes"}


def test_sums_certify_most_plain_optima():
    reached, rules = 0, set()
    for seed in range(0, 100, 2):
        instance, optimum = tiny(seed)
        if certificate := certify(instance, "sums", optimum):
            reached += verify(instance, certificate).bound == optimum
            rules |= rules_in(certificate)
    assert reached > 35
    assert rules >= {"total", "passages", "length", "branch"}


@pytest.mark.parametrize(
    ("method", "couriers", "items", "options", "rules"),
    [
        ("assignments", 3, 30, {}, {"split", "shut", "tour"}),
        ("assignments", 2, 32, {"kind": "asymmetric"}, {"branch"}),
        ("assignments", 3, 16, {"features": "service"}, {"tolls"}),
        ("assignments", 4, 14, {"fill": 0.99}, {"room"}),
        ("sums", 1, 70, {}, {"blossom", "branch"}),
        ("sums", 2, 10, {"fill": 0.2}, {"passages", "no tour"}),
        ("sums", 2, 10, {"fill": 0.2, "kind": "asymmetric"}, {"branch", "no tour"}),
        ("listing", 5, 20, {"kind": "nonmetric"}, {"prizes"}),
    ],
)
def test_larger_optima_need_the_further_rules(method, couriers, items, options, rules):
    instance = generate(couriers, items, 1, **options)
    result = solve(instance, 60, "lns,bnb")
    certificate = certify(instance, method, result.objective, result.plan)
    assert verify(instance, certificate) == (result.objective, result.objective)
    assert rules_in(certificate) >= rules


@pytest.mark.parametrize("kind", ["euclidean", "asymmetric"])
def test_the_forest_alone_certifies_a_bound_with_nested_sets(monkeypatch, kind):
    monkeypatch.setattr(sums, "certify_by_cuts", None)
    monkeypatch.setattr(sums, "CUTS", type(sums.CUTS)(most_items=0))
    instance = generate(4, 150, kind=kind)
    certificate = certify(instance, "sums", 0)
    assert verify(instance, certificate).bound > 1.2 * simple_bound(instance)
    assert "passages" in rules_in(certificate)


@pytest.mark.parametrize("method", ["assignments", "sums", "listing"])
def test_the_largest_numbers_keep_their_last_digit(method):
    for seed in range(5):
        small = random_instance(seed, "nonmetric", 6, 2)
        distances = small.distances * (10**12 // 61) + small.distances.T
        instance = Instance([99, 99], small.sizes, distances)
        result = solve(instance, 20, "bnb")
        certificate = certify(instance, method, result.objective, result.plan)
        bound = verify(instance, certificate).bound
        assert bound == result.objective or (method == "sums" and 0 < bound < result.objective)


def flat(couriers, sizes, **options):
    nodes = range(len(sizes) + 1)
    return Instance(couriers, sizes, [[int(i != j) for j in nodes] for i in nodes], **options)


@pytest.mark.parametrize(
    "instance",
    [
        flat([5, 5], [6, 1]),
        flat([50] * 20, [7] * 150),
        flat([10] * 30, [6] * 31),
        flat([100] * 9 + [5] * 40, [30] * 28 + [1] * 5),
        flat([9], [5, 5]),
        flat([Courier(99, max_stops=4)] * 10, [1] * 41),
        flat([Courier(9, skills="a")] * 8 + [99], [4] * 20, needs=["a"] * 17 + [""] * 3),
    ],
)
def test_counting_shows_in_a_step_or_two_that_there_is_no_plan(instance):
    certificate = certify(instance, "assignments", None)
    assert verify(instance, certificate) == (None, None)
    assert len(lines_of(certificate)) <= 6


def test_room_that_no_sum_of_sizes_can_fill_is_not_counted():
    instance = flat([101] * 12, [2 * size for size in range(4, 35)] + [28])
    assert instance.sizes.sum() < instance.capacities.sum()
    assert verify(instance, certify(instance, "assignments", None)).bound is None


def test_the_search_and_the_checker_share_out_the_tolls_alike():
    """Equal service times and a grid make tolls with a common divisor."""
    tolled = 0
    for seed in range(24):
        base = generate(2 + seed % 3, 11, seed, kind="manhattan", fill=0.9)
        couriers = [
            Courier(room, speed=1 + seed % 2 * k / 2) for k, room in enumerate(base.capacities)
        ]
        service = 400 if seed % 4 < 2 else base.sizes * 20
        instance = Instance(couriers, base.sizes, base.distances // 200 * 100, service=service)
        result = solve(instance, 60, "bnb")
        certificate = certify(instance, "assignments", result.objective, result.plan)
        assert verify(instance, certificate) == (result.objective, result.objective)
        tolled += "tolls" in rules_in(certificate)
    assert tolled > 12
