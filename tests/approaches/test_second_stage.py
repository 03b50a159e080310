import itertools
import math

import pytest

from portfolio import Courier, Instance, generate, read_instance, solve
from portfolio.approaches import second_stage
from portfolio.approaches.local import LocalLink
from portfolio.problem.plan import check_plan, items_of, length_of
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.second_stage import second_stage_spec
from tests.fleets import best_lengths, random_mix
from tests.support import CASES, KINDS, random_instance

FAULTS = CASES.parent / "faults"


def after_second_stage(instance, plan, then="balance", proved=False, seconds=120):
    link = LocalLink(instance, seconds, plan, lower=plan.objective * proved, then=then)
    second_stage.run(link, second_stage_spec(race_seconds=0))
    return link.bounds().plan


def sorted_lengths(result):
    return result.plan.rank("balance")


@pytest.mark.parametrize(
    ("name", "lengths"), [("idle-courier", (200, 20, 20)), ("detour", (400, 338))]
)
def test_the_other_tours_are_balanced_by_default(name, lengths):
    assert sorted_lengths(solve(FAULTS / f"{name}.dat")) == lengths


def test_one_far_stop_leaves_no_courier_idle_and_the_credit_with_the_race():
    stages = set()
    result = solve(FAULTS / "one-far-stop.dat", observer=lambda race: stages.add(race.second_stage))
    assert sorted_lengths(result)[:2] == (2500, 851)
    assert min(result.plan.lengths) > 0
    assert {event.worker for event in result.events} <= {"bound", "greedy", "lns", "bnb"}
    assert result.found_by in ("greedy", "lns", "bnb")
    assert "balance" in stages and result.second_stage is None


def test_the_total_is_the_other_goal():
    instance = read_instance(FAULTS / "one-far-stop.dat")
    result = solve(instance, then="total")
    assert result.objective == 2500
    assert result.plan.total < 2500 + 5 * 851
    assert 0 in result.plan.lengths


@pytest.mark.parametrize("approaches", [None, "lns", "sat"])
def test_a_race_on_a_tiny_instance_ends_with_brute_force_s_lengths(approaches):
    for seed, kind in enumerate(KINDS[:3]):
        instance = random_instance(seed, kind, items=6, couriers=4)
        if (lengths := best_lengths(instance)) is not None:
            limit = 2 if approaches == "lns" else 100
            result = solve(instance, limit, approaches)
            assert sorted_lengths(result) == lengths


@pytest.mark.parametrize("then", ["balance", "total"])
def test_an_unproved_longest_tour_stays_and_no_rule_is_broken(then):
    gains = 0
    for seed in range(25):
        instance = random_mix(seed, items=6 + seed, couriers=2 + seed % 4, closed=seed % 2 / 10)
        if before := greedy_plan(instance):
            after = after_second_stage(instance, before, then)
            assert after.objective == before.objective
            gains += after.beats(before, then)
    assert gains > 10


def test_the_search_comes_close_to_exact_answers_without_the_exact_method(monkeypatch):
    monkeypatch.setattr(second_stage, "DOZEN", 0)
    hits = []
    for seed in range(40):
        instance = random_mix(seed, items=7, couriers=4)
        lengths, start = best_lengths(instance), greedy_plan(instance)
        if start and start.objective == lengths[0] and start.rank("balance") != lengths:
            hits.append(after_second_stage(instance, start, proved=True).rank("balance") == lengths)
    assert len(hits) >= 5 and sum(hits) >= 0.8 * len(hits)


def test_a_far_stop_goes_to_the_courier_whom_the_others_miss_least():
    points = [(100, 0), *((-1 - k % 4, k // 4) for k in range(16)), (0, 0)]
    distances = [[round(10 * math.dist(a, b)) for b in points] for a in points]
    needs = ["", *["cold"] * 16]
    instance = Instance(
        [Courier(skills="cold")] * 2 + [Courier()], [0] * 17, distances, needs=needs
    )
    start = check_plan(instance, [[0], range(1, 17), []])
    assert after_second_stage(instance, start, proved=True).tours[2] == (0,)


def test_tours_are_polished_even_when_the_time_is_up():
    instance = generate(4, 60, kind="asymmetric", fill=0.1)
    instance.capacities = [10**6] * 4
    before = check_plan(instance, [range(7), range(7, 14), range(14, 30), range(30, 60)])
    after = after_second_stage(instance, before, seconds=0)
    assert after.tours[3] == before.tours[3]
    for courier in (0, 1):
        orders = itertools.permutations(before.tours[courier])
        assert after.lengths[courier] == min(length_of(instance, courier, o) for o in orders)
    tour = items_of(after.tours[2])
    for a, b in itertools.combinations(range(len(tour) + 1), 2):
        turned = tour[:a] + tour[a:b][::-1] + tour[b:]
        assert length_of(instance, 2, turned) >= after.lengths[2]
