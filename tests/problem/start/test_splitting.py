"""The giant tour, and its cutting into tours."""

from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

from portfolio import Courier, Instance, generate
from portfolio.problem.plan import check_plan, tour_length
from portfolio.problem.start.giant_tour import giant_tour
from portfolio.problem.start.greedy import greedy_plan
from portfolio.problem.start.splitting import split
from tests.support import without_matrix


def uncapacitated(couriers, items, seed=0):
    distances = generate(1, items, seed).distances
    return Instance([0] * couriers, [0] * items, distances)


def cut(instance):
    return check_plan(instance, split(instance, giant_tour(instance), lambda: False))


@pytest.mark.parametrize("directed", [False, True])
def test_the_giant_tour_finds_a_hidden_line(directed):
    places = np.random.default_rng(0).permutation(200)
    ahead = np.append(places, 0) - np.append(places, 0)[:, None]
    distances = np.where(ahead < 0, 1000, ahead) if directed else abs(ahead)
    steps = np.diff(places[giant_tour(Instance([0], [0] * 200, distances))])
    assert set(steps) == {1} or (set(steps) == {-1} and not directed)


def test_the_giant_tour_holds_each_item_once_where_all_have_the_same_neighbours():
    order = giant_tour(Instance([0], [0] * 400, np.tile(np.arange(401), (401, 1))))
    assert sorted(order) == list(range(400))


@pytest.mark.parametrize("seed", range(5))
def test_no_other_cuts_are_better(seed):
    instance = uncapacitated(3, 25, seed)
    order = giant_tour(instance).tolist()
    best = min(
        max(tour_length(instance.distances, order[a:b]) for a, b in pairwise((0, *cuts, 25)))
        for cuts in combinations_with_replacement(range(26), 2)
    )
    assert best <= cut(instance).objective <= 1.003 * best


@pytest.mark.parametrize(
    "feature", ["speeds", "bases", "open", "service", "skills", "units", "stops", "reloads", "all"]
)
def test_the_cuts_keep_every_rule(feature):
    assert all(cut(generate(8, 200, fill=0.6, features=feature)).tours[:2])


def test_without_capacities_more_couriers_share_the_work():
    alone, shared = (greedy_plan(uncapacitated(couriers, 600)) for couriers in (1, 8))
    assert shared.objective < alone.objective / 5


def test_with_very_many_skills_the_work_is_shared_too():
    rng, skills = np.random.default_rng(0), np.array(list("abcdefgh"))
    fleet = [Courier(skills=np.delete(skills, k).tolist()) for k in range(8)]
    needs = [rng.choice(skills, 3).tolist() for _ in range(300)]
    instance = Instance(fleet, [0] * 300, generate(1, 300).distances, needs=needs)
    counts = [len(tour) for tour in split(instance, giant_tour(instance), lambda: False)]
    assert sum(counts) > 250 and max(counts) <= 45


@pytest.mark.parametrize("fill", [0.98, 1])
def test_tight_capacities_get_a_plan_with_no_matrix(fill):
    assert greedy_plan(without_matrix(generate(40, 1600, fill=fill)))
