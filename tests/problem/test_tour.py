"""The one definition of a tour, and all that must agree with it."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest

from portfolio import Courier, Instance
from portfolio.approaches.modes.tours.network import Network
from portfolio.certificates.checker import Invalid
from portfolio.certificates.statement import problem_of
from portfolio.kernels.prover.small import SmallSolver
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.problem.fleet import Kind
from portfolio.problem.likeness import driving_alike, outrun_by
from portfolio.problem.plan import check_plan
from portfolio.problem.routing import Routing
from portfolio.problem.tour import RELOAD, PlanError, Schedule, schedule_of
from portfolio.views.routes.itinerary import itineraries
from tests.fleets import BUT_RELOADS, random_mix

DISTANCES = [[0, 4, 6, 3, 9], [4, 0, 3, 5, 7], [6, 3, 0, 8, 2], [3, 5, 8, 0, 10], [9, 7, 2, 10, 0]]


def test_a_schedule_has_the_times_and_the_load_at_each_place():
    van = Courier(10, start=3, end=4, speed=2, reload=True)
    instance = Instance([van], [7, 4, 5], DISTANCES, service=[10, 20, 30])
    schedule = schedule_of(instance, 0, [0, RELOAD, 1, 2])
    assert schedule.nodes.tolist() == [3, 0, 3, 1, 2, 4]
    assert schedule.timing.arrivals == [0, 2, 13, 16, 37, 68]
    assert schedule.timing.departures == [0, 12, 13, 36, 67, 68]
    assert schedule.on_board[:, 0].tolist() == [7, 0, 9, 5, 0, 0]
    assert (schedule.length, schedule_of(instance, 0, []).length) == (68, 0)
    with pytest.raises(PlanError, match="carries 11 on trip 1"):
        schedule_of(instance, 0, [0, 1])


def dealt(instance, rng):
    """Any tours that hold each item once, with a skilled courier where there is one."""
    tours = [[] for _ in instance.fleet]
    for item in rng.sample(range(instance.items), instance.items):
        k = rng.choice(np.flatnonzero(instance.skilled[:, item]).tolist() or [0])
        tours[k] += [RELOAD, item] if tours[k] and instance.fleet[k].reload else [item]
    return tours


def longest_or_none(measure, refusal):
    try:
        return measure()
    except refusal:
        return None


def verdict(instance, tours):
    return longest_or_none(lambda: check_plan(instance, tours).objective, PlanError)


def test_the_certificates_checker_accepts_and_measures_the_same_tours():
    verdicts = []
    for seed in range(300):
        instance = random_mix(seed, BUT_RELOADS, closed=0.1 * (seed % 2))
        tours, problem = dealt(instance, random.Random(seed)), problem_of(instance)
        verdicts.append(verdict(instance, tours))
        assert longest_or_none(lambda: problem.longest_tour(tours), Invalid) == verdicts[-1]  # noqa: B023
    assert 50 < verdicts.count(None) < 250


def test_the_search_kernel_accepts_and_measures_the_same_tours():
    verdicts = []
    for seed in range(200):
        instance = random_mix(seed)
        if instance.able.any(axis=0).all():
            tours, annealer = dealt(instance, random.Random(seed)), Annealer(instance, seed)
            annealer.start_from(tours, base_weight=0)
            annealer.run(0, Stage(1, 1))
            tours = annealer.current()
            lengths = [Schedule(instance, k, tour).length for k, tour in enumerate(tours)]
            assert annealer.search.tours.length[: len(tours)].tolist() == lengths
            verdicts.append(verdict(instance, tours))
            assert annealer.record == verdicts[-1]
    assert 20 < verdicts.count(None) < len(verdicts) - 20


def test_travel_is_asked_of_the_courier(monkeypatch):
    instance = Instance([9, 9], [1, 1, 1], np.array(DISTANCES)[:4, :4])
    matrices = instance.matrix, instance.matrix * 3
    monkeypatch.setattr(Instance, "travel_of", lambda _, courier: matrices[courier])
    plan = check_plan(instance, [[0], [1, 2]])
    assert plan.lengths == tuple(each.length for each in itineraries(instance, plan)) == (6, 48)
    assert Routing(instance, math.inf).direct_legs(1)[0, 3] == Network(instance, 1).work[0, 3] == 9
    assert SmallSolver(instance).plan(17, False, lambda: False)[1] == []


@dataclass(frozen=True)
class ProfiledKind(Kind):
    profile: str = "car"


def test_couriers_drive_alike_whatever_they_carry_and_a_new_field_parts_them():
    van = ProfiledKind((5,), 3, 3)
    fleet = [
        van,
        replace(van, capacity=(9,), skills=frozenset("c"), max_stops=1, reload=True),
        replace(van, speed=2),
        replace(van, end=None),
        replace(van, profile="bicycle"),
    ]
    assert driving_alike(fleet) == [[0, 1], [2], [3], [4]]
    assert driving_alike(fleet[:2], "ab") == [[0], [1]]
    assert outrun_by(fleet) == [[0, 1], [0, 1], [0, 1, 2], [3], [4]]
