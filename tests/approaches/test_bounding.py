"""The cuts and tours modes, and the prover's threads, beyond the contract on tiny instances."""

import itertools

import numpy as np
import pytest

from portfolio import InputError, Instance, generate
from portfolio.approaches.bnb import team
from portfolio.approaches.cp.cpsat import CpSat
from portfolio.approaches.mip.cuts.relaxation import Relaxation
from portfolio.approaches.modes.tours import params
from portfolio.approaches.modes.tours.network import networks
from portfolio.approaches.modes.tours.pricing import Pricing
from portfolio.approaches.modes.tours.recombination import Recombination
from portfolio.approaches.registry import parse
from portfolio.kernels.prover.searches import Search
from portfolio.problem.bounds import simple_bound
from portfolio.problem.features import Feature
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from tests.approaches.harness import HANG_GUARD, WatchedLink, solve, work
from tests.fleets import BUT_RELOADS, optimum_of, random_fleet, random_mix
from tests.support import brute_force, finish, random_instance


def proved_by_bnb(instance):
    link = solve("bnb", instance, None)
    assert link.bounds().closed
    return link.objective


@pytest.mark.parametrize("kind", ["euclidean", "asymmetric", "nonmetric"])
@pytest.mark.parametrize(("text", "couriers"), [("mip:mode=cuts", 2), ("cp:mode=tours", 6)])
def test_agrees_with_the_prover_beyond_brute_force(text, couriers, kind):
    sample = generate(couriers, 20, kind=kind, seed=2)
    capacities = [sample.capacities.max()] * couriers
    instance = Instance(capacities, sample.sizes, sample.distances, service=100)
    solve(text, instance, proved_by_bnb(instance), plan=greedy_plan(instance)).assert_proved()


def test_cuts_claim_nothing_false_whatever_prices_the_solver_gives(monkeypatch):
    evaluate, rng, claims = Relaxation._evaluate, np.random.default_rng(0), 0

    def with_noise(self, duals, weight):
        return evaluate(self, duals * rng.uniform(0.95, 1.1, len(duals)), weight)

    monkeypatch.setattr(Relaxation, "_evaluate", with_noise)
    for seed in range(12):
        instance = random_instance(seed, "asymmetric", items=5)
        optimum, plan = brute_force(instance), greedy_plan(instance)
        link = solve("mip:mode=cuts", instance, optimum, plan=plan)
        assert all(limit < optimum for limit in link.refuted)
        claims += len(link.refuted)
    assert claims


def test_cuts_bound_couriers_that_reload():
    raised = 0
    for seed in range(10):
        instance = random_fleet(seed, [Feature.RELOADS, Feature.SPEEDS])
        link = solve("mip:mode=cuts", instance, optimum_of(instance), plan=greedy_plan(instance))
        raised += link.bounds().lower > simple_bound(instance)
    assert raised


def test_cuts_need_highs():
    with pytest.raises(InputError, match="mode=cuts needs engine highs"):
        parse("mip:engine=scip:mode=cuts")


@pytest.mark.parametrize("memory", [2, 8])
def test_prices_alone_give_a_valid_bound(memory, monkeypatch):
    monkeypatch.setattr("portfolio.approaches.modes.tours.pricer.NEIGHBOURS", memory)
    raised = 0
    for seed in range(40):
        instance = random_mix(seed, BUT_RELOADS, items=7) if seed % 2 else random_instance(seed)
        if plan := greedy_plan(instance):
            lower = simple_bound(instance)
            link = WatchedLink(instance, optimum_of(instance), plan=plan, lower=lower)
            for _ in Pricing(link, networks(instance)).ascend():
                if link.bounds().closed:
                    break
            link.assert_sound()
            raised += link.bounds().lower > lower
    assert raised > 5


def test_prices_leave_few_enough_tours_to_list(monkeypatch):
    monkeypatch.setitem(vars(params.PARAMS), "first_labels", 300)
    sample = generate(5, 18, seed=3, fill=0.3)
    instance = Instance([1000] * 5, sample.sizes, sample.distances, service=400)
    link = solve("cp:mode=tours", instance, proved_by_bnb(instance), plan=greedy_plan(instance))
    link.assert_proved()
    assert "pricing the tours" in link.activities


def test_tours_of_different_plans_make_a_better_one():
    """Three towns of two items. No plan that is seen has more than one town to a courier."""
    towns = np.array([0, 0, 1, 1, 2, 2, -1])
    instance = Instance([3] * 3, [1] * 6, np.where(towns[:, None] == towns, 0, 100))
    link = WatchedLink(instance, 200, plan=check_plan(instance, [[0, 2], [1, 4], [3, 5]]))
    for tours in ([[0, 1], [2, 4], [3, 5]], [[2, 3], [0, 4], [1, 5]], [[5, 4], [0, 2], [1, 3]]):
        link.share(tours)
    link.share([[9, 9], [-1], [70]])  # as a torn read may give
    finish(Recombination(link, CpSat(link, parse("cp"))).attempt(HANG_GUARD))
    assert (link.objective, link.refuted) == (200, [])


def test_the_prover_loses_no_plan_as_its_cores_come_and_go(monkeypatch):
    hasty = team.TeamParams(slice=1, shared_slice=1, round_seconds=0, solo_slices=0)
    take_from, taken, grants = Search.take_from, [], itertools.cycle([3, 3, 3, 1, 2, 0])

    def counted(search, other):
        taken.append(take_from(search, other))
        return taken[-1]

    monkeypatch.setattr(team, "PARAMS", hasty)
    monkeypatch.setattr(Search, "take_from", counted)
    for seed in range(12):
        instance = random_instance(seed, items=8, couriers=3)
        link = WatchedLink(instance, brute_force(instance))
        link.threads, link.cores = 3, lambda: next(grants)
        work("bnb", link).assert_proved()
    assert any(taken)
