"""The models' search where couriers reload, and the reloads that lead nowhere."""

import random

import pytest

from portfolio import Courier, Instance
from portfolio.approaches.modes.trips import FreeTrips
from portfolio.problem.features import Feature
from portfolio.problem.plan import RELOAD, check_offer, check_plan
from portfolio.problem.start.greedy import greedy_plan
from portfolio.race.ledger import Ledger
from tests.approaches.harness import solve
from tests.approaches.test_features import improvable, seeds
from tests.fleets import NO_CLOCK, random_fleet


@pytest.mark.parametrize("other", NO_CLOCK)
def test_the_free_trips_stand_for_the_plan(other):
    instances = [random_fleet(seed, {Feature.RELOADS, other}, items=12) for seed in range(12)]
    plans = [(one, plan) for one in instances if (plan := greedy_plan(one))]
    assert any(RELOAD in tour for _, plan in plans for tour in plan.tours)
    for instance, plan in plans:
        plan = check_offer(instance, plan.tours)
        free = FreeTrips(instance, plan, random.Random(0))
        assert Feature.RELOADS not in free.instance.features
        lengths = check_plan(free.instance, free.tours).lengths
        assert lengths == pytest.approx(plan.lengths, abs=1)  # a speed rounds each part up
        assert check_plan(instance, free.put_back(free.tours)) == plan


@pytest.mark.parametrize("text", ["cp:mode=neighbourhood", "sat", "smt"])
def test_a_model_shortens_a_plan_with_reloads(text):
    instances = (random_fleet(seed, [Feature.RELOADS], items=7, couriers=3) for seed in seeds(""))
    for instance, _, plan in improvable(instances, 1):
        link = solve(text, instance, plan.objective - 1, lower=plan.objective - 1, plan=plan)
        assert link.objective < plan.objective and link.refuted == []


@pytest.mark.parametrize(
    ("end", "direct", "tour"), [(1, 9, (0,)), (None, 9, (0,)), (2, 4, (0,)), (2, 9, (0, RELOAD))]
)
def test_a_last_reload_stays_only_as_a_shortcut_to_the_end(end, direct, tour):
    courier = (
        Courier(5, start=1, end=end, reload=True)
        if end
        else Courier(5, start=1, open=True, reload=True)
    )
    distances = [[0, 2, direct], [2, 0, 2], [9, 2, 0]]
    ledger = Ledger(Instance([courier], [1], distances, depot=[1, 2]))
    ledger.offer(0, "lns", [[0, RELOAD]])
    assert ledger.plan.tours == (tour,)
