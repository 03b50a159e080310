"""Whole races on instances with features."""

import pytest

from portfolio import Courier, Instance, Status, solve
from portfolio.approaches.contract import Declined, Spec
from portfolio.problem.features import Feature
from portfolio.race.coordinator import run_race
from portfolio.race.settings import Settings
from tests.approaches import harness
from tests.fleets import NO_CLOCK, best_lengths, random_fleet, random_mix

TRIANGLE = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


@pytest.mark.parametrize("seed", range(8))
def test_the_default_race_agrees_with_brute_force(seed):
    instance = random_mix(seed, closed=seed % 2 / 6)
    result, lengths = solve(instance, 100), best_lengths(instance)
    assert result.status is (Status.OPTIMAL if lengths else Status.INFEASIBLE)
    assert (result.plan and result.plan.rank("balance")) == lengths
    assert result.warnings == ()


@pytest.mark.parametrize("text", ["sat", "mip", "cp:engine=gecode"])
def test_a_whole_model_names_the_feature_that_it_lacks(text):
    for feature in NO_CLOCK:
        with pytest.raises(Declined, match=f"does not handle {feature}"):
            harness.solve(f"{text}:mode=whole", random_fleet(0, [feature]), None)


@pytest.mark.parametrize("mode", ["lazy", "tours"])
def test_the_modes_without_reloads_say_so(mode):
    with pytest.raises(Declined, match="does not handle reloads"):
        harness.solve(f"cp:mode={mode}", random_fleet(0, [Feature.RELOADS]), None)


def test_a_worker_that_declares_no_features_is_left_out():
    instance = Instance([Courier(speed=2), Courier()], [1, 1], TRIANGLE, service=1)
    outsider = Spec("outsider", "outsider", "portfolio.approaches.bnb:run", "own")
    (worker,) = run_race(instance, Settings(5), specs=[outsider]).workers
    assert worker.state == "skipped"
    assert "does not handle speeds and service times" in worker.note


@pytest.mark.parametrize(
    ("couriers", "needs", "words"),
    [
        ([Courier(9, skills="lift")], ["", "cold"], ["item 2", "cold"]),
        (
            [Courier(1, skills="cold"), Courier(9)],
            ["", "cold"],
            ["item 2", "size 2", "with cold is 1"],
        ),
        ([Courier(9, max_stops=1)], None, ["stops"]),
    ],
)
def test_no_plan_comes_with_its_reason(couriers, needs, words):
    result = solve(Instance(couriers, [1, 2], TRIANGLE, needs=needs))
    assert result.status is Status.INFEASIBLE
    assert all(word in result.reason for word in words), result.reason
