from collections import Counter
from dataclasses import replace

import pytest

from portfolio.approaches.registry import parse
from portfolio.race.coordinator import allot_threads
from portfolio.race.scheduler import QUANTUM, Contender, Outlook, Scheduler

ENGINES = ("cp", "sat", "smt", "mip")
LARGE = Outlook(items=1001, seconds_left=100)


def contender(name, *facts, **more):
    return Contender(name, parse(name).profile.role, *facts, approach=parse(name).approach, **more)


def field(cores, cpu_seconds=5, **bnb):
    others = [contender(name, 1, cpu_seconds) for name in ENGINES]
    prover = replace(contender("bnb", 1, cpu_seconds, holds_bound=True), **bnb)
    return [*others, contender("lns", cores, cpu_seconds), prover]


def mean_cores(cores, contenders, outlook, turns=2000):
    scheduler, used = Scheduler(cores), Counter()
    for _ in range(turns):
        grants = scheduler.grant(QUANTUM, contenders, outlook)
        assert sum(grants.values()) == min(cores, sum(c.width for c in contenders))
        assert all(grants[c.name] <= c.width for c in contenders)
        used.update(grants)
    return {name: count / turns for name, count in used.items()}


def test_the_search_and_the_prover_go_first():
    grants = Scheduler(2).grant(0, field(2, cpu_seconds=0), LARGE)
    assert {name for name, cores in grants.items() if cores} == {"lns", "bnb"}


@pytest.mark.parametrize("cores", [1, 2])
def test_with_no_proof_in_reach_the_search_gets_nearly_all_and_nobody_starves(cores):
    used = mean_cores(cores, field(cores), LARGE)
    assert used["lns"] > 0.88 * cores
    assert min(used.values()) > 0


def test_on_one_core_the_search_keeps_most_of_it_beside_a_worker_that_closes_the_gap():
    assert mean_cores(1, field(1, pace=0.02), LARGE)["lns"] > 0.8


@pytest.mark.parametrize("cores", [1, 2, 4])
@pytest.mark.parametrize("bnb", [{}, {"proof_seconds": 9}])
def test_each_of_the_four_models_has_its_share_of_the_cores(cores, bnb):
    rivals = [*field(cores, cpu_seconds=200, **bnb), contender("cp:engine=gecode", 1, 200)]
    for seconds, least in ((10, 0.05), (60, 0.02)):
        used = mean_cores(cores, rivals, Outlook(1000, 100, seconds=seconds))
        assert min(used[name] for name in ENGINES) > least * cores
        assert used["lns"] + used["bnb"] > (0.9 - 4.5 * least) * cores


def test_a_model_that_is_behind_its_share_catches_up():
    behind, level = (
        mean_cores(2, field(2, cpu_seconds=seconds), Outlook(1000, 100, seconds=20))["sat"]
        for seconds in (1, 3)
    )
    assert behind > 1.3 * level


def test_a_prover_that_can_finish_gets_a_core():
    assert mean_cores(2, field(2, proof_seconds=30), LARGE)["bnb"] > 0.95


def test_a_search_that_has_long_been_quiet_for_its_size_gives_way_to_the_prover():
    def share(items, quiet_seconds):
        *models, lns, bnb = field(2, cpu_seconds=20, width=2)
        rivals = [*models, replace(lns, quiet_seconds=quiet_seconds), bnb]
        return mean_cores(2, rivals, Outlook(items, seconds_left=100, seconds=60))["lns"]

    assert share(60, 0.5) > 1.5 > share(60, 2.5) > 0.5 > share(60, 20) > 0.2
    assert share(200, 20) > 1.5


def test_a_model_that_has_long_failed_to_finish_gives_way_to_the_prover():
    *others, mip, lns, bnb = field(2, cpu_seconds=25, holds_bound=False, width=2)
    small = Outlook(items=70, seconds_left=100, seconds=60)
    hopeful = replace(mip, proof_seconds=9, holds_bound=True)
    early, late = (
        mean_cores(2, [*others, replace(hopeful, cpu_seconds=seconds), lns, bnb], small)
        for seconds in (25, 150)
    )
    assert early["mip"] > 0.95 > 0.3 > late["mip"]
    assert late["bnb"] > 1


def test_time_goes_to_whoever_closes_the_gap():
    cp, sat, smt, mip, lns, bnb = field(2, holds_bound=False)
    closing = [replace(cp, pace=0.005), sat, smt, replace(mip, pace=0.02, holds_bound=True)]
    used = mean_cores(2, [*closing, lns, bnb], Outlook(items=300, seconds_left=100, seconds=60))
    assert used["lns"] > 1 > used["mip"] > 0.5 > used["cp"] > 0.12 > used["bnb"]


def test_a_model_that_expects_to_finish_gets_a_core_only_while_it_holds_the_bound():
    *others, mip, lns, bnb = field(2, holds_bound=False)
    hopeful = (replace(mip, proof_seconds=9, holds_bound=holds) for holds in (True, False))
    leading, trailing = (mean_cores(2, [*others, one, lns, bnb], LARGE)["mip"] for one in hopeful)
    assert leading > 0.95 > 0.05 > trailing


def test_a_prover_gets_time_for_its_first_bound_on_thousands_of_items():
    fresh = field(2, cpu_seconds=2, holds_bound=False)
    assert mean_cores(2, fresh, Outlook(items=4500, seconds_left=50))["bnb"] > 0.5


def test_a_pace_that_would_change_little_takes_little_from_the_search():
    assert mean_cores(2, field(2, pace=1e-5), LARGE)["lns"] > 1.6


def test_a_strong_model_gets_a_trial_unless_the_instance_is_too_large():
    fresh = field(2, cpu_seconds=1)
    used = mean_cores(2, fresh, Outlook(items=300, seconds_left=100))
    assert min(used["cp"], used["mip"]) > 0.35 > 0.15 > used["sat"]
    assert mean_cores(2, fresh, Outlook(items=3000, seconds_left=100))["mip"] < 0.05


def test_the_four_approaches_alone_share_equally():
    used = mean_cores(2, field(2)[:4], Outlook(items=40, seconds_left=100))
    assert used == pytest.approx(dict.fromkeys(ENGINES, 0.5), abs=0.01)


def test_a_worker_that_has_moved_a_bound_is_favoured():
    rivals = [contender("cp", 1, 5, pace=0.01), contender("sat", 1, 5)]
    used = mean_cores(1, rivals, LARGE)
    assert used["cp"] > 2 * used["sat"] > 0


def test_with_cores_to_spare_nobody_waits():
    assert mean_cores(16, field(16), LARGE, turns=200) == dict.fromkeys(
        ["cp", "sat", "smt", "mip", "bnb"], 1
    ) | {"lns": 11}


def test_only_spare_cores_become_a_solvers_threads():
    cp, sat = parse("cp"), parse("sat")
    assert allot_threads([cp, sat], 2) == [1, 1]
    assert allot_threads([cp, sat], 8) == [7, 1]


def test_a_short_race_spends_little_on_the_prover_s_start():
    starting = field(1, cpu_seconds=0.2)
    long, short = (mean_cores(1, starting, replace(LARGE, seconds_left=s))["bnb"] for s in (100, 1))
    assert short < 0.1 < 0.3 < long


def test_while_there_is_no_plan_every_worker_has_a_good_part():
    used = mean_cores(2, field(2), replace(LARGE, has_plan=False))
    assert used["lns"] > used["sat"] == pytest.approx(used["bnb"], abs=0.01)
    assert used["sat"] > 0.25
    long_quiet = mean_cores(2, field(2), Outlook(items=30, seconds_left=100, has_plan=False))
    assert long_quiet["lns"] > 0.3
