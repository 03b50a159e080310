from collections import Counter
from random import Random

from portfolio import generate
from portfolio.approaches import lns
from portfolio.approaches.lns.pool import Pool
from portfolio.problem.plan import RELOAD, check_plan
from tests.approaches.test_lns import searched

HALVES = [[0, 1, 2, 3], [4, 5, 6, 7]]
HALVES_AGAIN = [[7, 5, RELOAD, 6, 4], [2, 1, 0, 3]]
MIXED = [[0, 1, 4, 5], [2, 3, 6, 7]]


def members(pool):
    rng = Random(0)
    drawn = [pool.draw(rng) for _ in range(20 * len(pool))]
    return [tours for place, tours in enumerate(drawn) if tours not in drawn[:place]]


def test_a_plan_competes_only_with_those_that_keep_the_same_items_together():
    pool = Pool(8, 60)
    pool.add(50, HALVES)
    pool.add(50, HALVES_AGAIN)
    assert members(pool) == [HALVES]
    pool.add(90, MIXED)
    pool.add(49, HALVES_AGAIN)
    assert sorted(members(pool)) == [MIXED, HALVES_AGAIN]


def test_a_full_pool_drops_its_worst():
    rng, pool = Random(1), Pool(200, 12)
    orders = [rng.sample(range(200), 200) for _ in range(12 + 5)]
    plans = [[order[k::5] for k in range(5)] for order in orders]
    for place, tours in enumerate(plans):
        pool.add(1000 - place, tours)
    assert sorted(members(pool)) == sorted(plans[5:])


def test_the_better_member_gets_more_work_and_a_newcomer_is_next():
    pool, work = Pool(8, 60), Counter()
    pool.add(50, HALVES)
    pool.add(60, MIXED)
    for _ in range(100):
        tours, length = pool.visit()
        work[tours is HALVES] += length
    assert work[True] > work[False] > 100
    pool.add(70, newcomer := [[0, 2, 5, 7], [1, 3, 4, 6]])
    assert pool.visit() == (newcomer, 1)


def test_a_search_keeps_many_valid_plans_alive(monkeypatch):
    instance = generate(6, 80, seed=3, fill=0.6, features=("speeds", "skills"))
    pool = Pool(80, 60)
    monkeypatch.setattr(lns, "Pool", lambda *_: pool)
    best = searched(instance, 1500).bounds().plan.objective
    objectives = [check_plan(instance, tours).objective for tours in members(pool)]
    assert len(objectives) > 10 and min(objectives) == best
