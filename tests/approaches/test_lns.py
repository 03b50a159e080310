import itertools
import time

import pytest

from portfolio import generate, solve
from portfolio.approaches import lns
from portfolio.approaches.lns.shape import Survey
from portfolio.approaches.local import LocalLink
from portfolio.approaches.registry import parse
from portfolio.kernels.search.annealer import Annealer
from portfolio.problem.start.greedy import greedy_plan
from tests.support import without_matrix


class Watched(LocalLink):
    """Keeps what the worker did, and may hold it up."""

    def __init__(self, instance, pause=0, **options):
        super().__init__(instance, plan=greedy_plan(instance), **options)
        self.activities, self.pauses = set(), itertools.cycle([pause, *[0] * 20])

    def doing(self, activity):
        self.activities.add(activity.split(",")[0])
        time.sleep(next(self.pauses))


def searched(instance, steps, **options):
    link = Watched(instance, **options)
    lns.run(link, parse(f"lns:steps={steps}"))
    return link


@pytest.mark.parametrize(
    ("couriers", "items", "kind"), [(3, 110, "breeding"), (5, 70, "adapting penalties")]
)
def test_a_seed_and_steps_give_one_plan_however_slow_the_machine_is(couriers, items, kind):
    instance = generate(couriers, items, fill=0.5)
    quick, slow, other = (
        searched(instance, 500, **options) for options in ({}, {"pause": 0.01}, {"seed": 1})
    )
    assert quick.activities >= {"annealing", kind}
    assert quick.bounds().plan == slow.bounds().plan != other.bounds().plan
    assert quick.bounds().plan.objective < 0.95 * greedy_plan(instance).objective
    assert not quick.notes


def test_a_whole_race_of_counted_steps_repeats_its_routes():
    instance = generate(4, 160, fill=0.3, features=("service", "speeds"))
    first, again = (solve(instance, 100, "lns:steps=150", cores, seed=4) for cores in (1, 2))
    assert first.found_by == "lns:steps=150"
    assert first.routes == again.routes


def test_a_run_that_the_time_cuts_short_says_so():
    assert "another run may differ" in searched(generate(3, 50), 10**9, seconds=0.05).notes[0]


def test_with_no_matrix_the_race_improves_the_start():
    instance = without_matrix(generate(3, 120, fill=0.7, features=("open", "service")))
    result = solve(instance, 100, "lns:steps=100")
    assert result.objective < 0.95 * greedy_plan(instance).objective
    assert not result.warnings


@pytest.mark.parametrize(("gap", "least", "most"), [(0, 1, 2), (20, 20, 1000)])
def test_clusters_call_for_more_heat(gap, least, most):
    instance = generate(1, 120)
    group = [item // 30 for item in range(120)] + [0]
    apart = [[gap * instance.distances.max() * (a != b) for a in group] for b in group]
    instance = instance.derive(distances=instance.distances + apart)
    plan = searched(instance, 50).bounds().plan
    assert least <= Survey(instance, Annealer(instance, 1).leg).shape(plan).spread <= most


def test_where_far_items_decide_a_sweep_beats_the_same_steps_without_one(monkeypatch):
    instance = without_matrix(generate(40, 3000, fill=0.3))
    swept = searched(instance, 1200).bounds().plan.objective
    monkeypatch.setattr(lns.strategy, "can_sweep", lambda _: False)
    assert swept < searched(instance, 1200).bounds().plan.objective
