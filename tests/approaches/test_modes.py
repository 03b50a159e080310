"""What the modes promise beyond the contract on tiny instances."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from portfolio import Instance
from portfolio.approaches.contract import Bounds, Declined
from portfolio.approaches.cp.cpsat import CpSat
from portfolio.approaches.modes import exchange, nogoods, whole
from portfolio.approaches.modes.draft import Draft
from portfolio.approaches.modes.pieces import Pieces
from portfolio.approaches.modes.step import choose_focus
from portfolio.approaches.registry import parse
from portfolio.kernels.prover.oracle import Answer, TourOracle, Verdict
from portfolio.problem.generator import generate
from portfolio.problem.instance import CLOSED
from portfolio.problem.plan import check_plan, length_of
from portfolio.problem.start.greedy import greedy_plan
from tests.approaches.harness import HANG_GUARD, MODELS, WatchedLink, cases, solve, work
from tests.fleets import BUT_RELOADS, random_mix
from tests.support import brute_force, random_instance


class UntilBetter(WatchedLink):
    """Ends the race at the first plan that beats the greedy one."""

    def __init__(self, instance):
        self.greedy = greedy_plan(instance)
        super().__init__(instance, None, plan=self.greedy)

    def seconds_left(self):
        return 0.0 if self.objective < self.greedy.objective else super().seconds_left()


@pytest.mark.parametrize("approach", MODELS)
def test_a_whole_model_beyond_the_memory_is_declined(approach):
    link = WatchedLink(generate(10, 100), None)
    link.memory = 20 << 20
    with pytest.raises(Declined, match=r"too large .* may have 20 MB"):
        work(f"{approach}:mode=whole", link)


def test_a_whole_model_beyond_the_time_is_declined():
    with pytest.raises(Declined, match="building it would take"):
        solve("cp:mode=whole", generate(10, 110), None, seconds=3)


@pytest.mark.parametrize("approach", MODELS)
def test_auto_improves_a_large_instance_and_says_what_it_left_out(approach):
    link = work(approach, UntilBetter(generate(6, 120, seed=1)))
    assert link.objective < link.greedy.objective
    assert "whole model was not built" in link.notes[0]


@pytest.mark.parametrize("mode", ["whole", "lazy"])
@pytest.mark.parametrize("approach", MODELS)
def test_a_worker_proves_a_plan_that_arrives_while_it_runs(approach, mode):
    instance = random_instance(3, "symmetric", items=6, couriers=2)
    optimum = brute_force(instance)
    best = solve("cp", instance, optimum).bounds().plan

    class Rival(WatchedLink):
        def doing(self, activity):
            self._bounds = Bounds(best, self.bounds().lower)

    link = work(f"{approach}:mode={mode}", Rival(instance, optimum))
    link.assert_proved()


def test_an_undecided_tour_never_counts_as_too_long(monkeypatch):
    class Doubtful(TourOracle):
        def ask(self, courier, items, limit, effort=0):
            return Answer(Verdict.UNKNOWN, list(items))

    monkeypatch.setattr(nogoods, "TourOracle", Doubtful)
    instance, optimum = cases()["one-courier"]
    link = solve("sat:mode=lazy", instance, optimum)
    assert link.refuted == []
    assert "undecided" in link.notes[0]


def test_lazy_refutes_a_packing_without_any_routing(monkeypatch):
    monkeypatch.delattr(nogoods, "TourOracle")
    monkeypatch.delattr(nogoods, "closure")
    solve("smt:mode=lazy", *cases()["no-packing"]).assert_proved()


@pytest.mark.parametrize("approach", MODELS)
def test_a_neighbourhood_search_finds_its_own_first_plan(approach):
    instance, optimum = cases()["exact-packing"]
    link = solve(f"{approach}:mode=neighbourhood", instance, optimum, lower=optimum)
    assert link.objective == optimum


@pytest.mark.parametrize("approach", MODELS)
def test_a_neighbourhood_search_copes_with_huge_numbers(approach):
    sample, big = random_instance(2, "symmetric", items=6, couriers=2), 10**10
    instance = Instance([50 * big] * 2, sample.sizes * big - 1, sample.distances * big)
    optimum, poor = brute_force(instance), check_plan(instance, [range(6), []])
    assert poor.objective > optimum
    link = solve(f"{approach}:mode=neighbourhood", instance, optimum, lower=optimum, plan=poor)
    assert link.objective == optimum


@pytest.mark.parametrize("closed", [0, 0.1])
def test_the_tables_of_replacements_agree_with_the_checker(closed):
    verdicts = set()
    for seed in range(20):
        instance = random_mix(seed, BUT_RELOADS, items=7, couriers=3, closed=closed)
        if (plan := greedy_plan(instance)) is None:
            continue
        draft = Draft(instance, plan)
        focus = choose_focus(draft, 3, random.Random(seed))
        pieces = Pieces(draft, focus, np.random.default_rng(seed))
        allowed, lengths = pieces.allowed(), pieces.lengths()
        for pair in itertools.permutations(range(len(allowed)), 2):
            courier, giver = pieces.owners[list(pair)]
            if courier == giver or pieces.empty[list(pair)].all():
                assert not allowed[pair]
                continue
            tour, (leaving, coming) = pieces.tour(*pair), map(pieces.items, pair)
            assert sorted([*tour, *leaving]) == sorted([*draft.tours[courier], *coming])
            if (length := length_of(instance, courier, tour)) < CLOSED:
                assert length - 1 < lengths[pair] <= length + 1e-9
                assert allowed[pair] == draft.may_drive(courier, tour)
                verdicts.add(bool(allowed[pair]))
            else:
                assert lengths[pair] > instance.ceiling
    assert verdicts == {True, False}


def test_one_exchange_turns_two_cycles_of_full_couriers(monkeypatch):
    """Each courier has a large item in its own town, and a small one in the next of three."""
    monkeypatch.setattr(exchange, "NOISE", 0)
    towns = np.array([*range(6), *range(6), -1])
    distances = np.where(towns[:, None] == towns, 0, 100)
    instance = Instance([3] * 6, [2] * 6 + [1] * 6, distances)
    plan = check_plan(instance, [[k, 6 + k // 3 * 3 + (k + 1) % 3] for k in range(6)])
    link = WatchedLink(instance, 200, plan=plan)
    encoding = CpSat(link, parse("cp"))
    encoding.traits = replace(encoding.traits, step_seconds=HANG_GUARD)
    tours = exchange.Exchange(link, encoding, random.Random(0)).step(Draft(instance, plan)).tours
    assert plan.lengths == (300,) * 6
    assert check_plan(instance, [tours[k] for k in range(6)]).lengths == (200,) * 6


def test_a_search_that_outgrows_the_memory_is_dropped(monkeypatch):
    readings = itertools.count(0, 2**40)
    monkeypatch.setattr(whole, "resident_bytes", lambda: next(readings))
    monkeypatch.setattr(whole, "WEIGHING_SECONDS", -1)
    with pytest.raises(Declined, match="outgrew the memory"):
        solve("sat:mode=whole", *cases()["one-courier"])
