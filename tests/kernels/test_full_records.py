"""Instances with as many items and couriers as the records of the checked kernels hold."""

from itertools import islice

import pytest

from portfolio import generate
from portfolio.kernels.bounds.forest import SumBound
from portfolio.kernels.machinery.digest import BOUNDS_CHECKED
from portfolio.kernels.native import COURIERS, NODES
from portfolio.kernels.prover.assignment import PAUSED, PLAN
from portfolio.kernels.prover.oracle import TourOracle, Verdict
from portfolio.kernels.prover.searches import Prover
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.problem.bounds import closure
from portfolio.problem.plan import check_plan, tour_length
from portfolio.problem.start.greedy import greedy_plan

ITEMS, MOST_COURIERS = 150, 30


@pytest.fixture(params=[(1, "euclidean"), (2, "asymmetric"), (MOST_COURIERS, "nonmetric")], ids=str)
def instance(request):
    if BOUNDS_CHECKED:
        assert (NODES // 10, COURIERS) == (ITEMS // 10, MOST_COURIERS)
    couriers, kind = request.param
    return generate(couriers, ITEMS, kind=kind, fill=0.7)


def test_the_search_improves_the_starting_plan(instance):
    start, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    annealer.start_from(start.tours, base_weight=0.02)
    for temperature in (0.5, 0.02):
        annealer.run(5, Stage(temperature, 5 * temperature))
    assert check_plan(instance, annealer.best()).objective == annealer.record < start.objective


def test_the_prover_assigns_every_item(instance):
    search, limit = (
        Prover(instance, closure(instance.matrix, instance.items), 1 << 12).searches[1],
        10**6,
    )
    search.restart(limit)
    while (outcome := search.advance(10**6)) == PAUSED:
        pass
    assert outcome == PLAN
    assert check_plan(instance, search.plan()).objective <= limit


def test_the_bound_on_the_sum_rises_and_stays_below_a_plan(instance):
    most = greedy_plan(instance).objective
    bounds = list(islice(SumBound(instance, most).ascend(), 30))
    assert bounds[0] < bounds[-1] <= most


def test_the_oracle_judges_a_tour_of_every_item(instance):
    oracle = TourOracle(instance, cache_bytes=1 << 12)
    tour = oracle.shorten(0, range(ITEMS))
    length = tour_length(instance.distances, tour)
    assert oracle.ask(0, tour, length // 10, effort=2).verdict is Verdict.TOO_LONG
    assert sorted(oracle.ask(0, tour, length - 1, effort=2).tour) == list(range(ITEMS))
    assert oracle.ask(0, tour, length).verdict is Verdict.FITS
