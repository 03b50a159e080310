"""Pricing and listing tours, against dynamic programming over all sets."""

import itertools

import numpy as np
import pytest

from portfolio import generate
from portfolio.approaches.modes.tours.lister import Lister
from portfolio.approaches.modes.tours.network import networks
from portfolio.approaches.modes.tours.pricer import RoutePricer
from portfolio.approaches.modes.tours.pricing import Quota
from portfolio.kernels.bounds.ng_routes import LEVELS
from portfolio.problem.plan import check_tour
from tests.fleets import tour_lengths
from tests.kernels.checked import repeats
from tests.kernels.samples import cases
from tests.support import finish

KINDS = ["symmetric", "nonmetric", "zeros", "tight", "tolled", "mixed"]


@pytest.fixture(params=[2, 8])
def memory(request, monkeypatch):
    """With 8 neighbours a route through so few items forgets nothing."""
    monkeypatch.setattr("portfolio.approaches.modes.tours.pricer.NEIGHBOURS", request.param)


def prizes_and_limits(kind):
    for seed, (instance, optimum) in enumerate(cases(kind, 60)):
        prizes = np.random.default_rng(seed).integers(0, 9, instance.items)
        yield instance, prizes, (optimum or 80) + seed % 3 * 10


def shortest_tours(d):
    """The length of each set's shortest tour from the last node, by bit mask."""
    items = np.arange(len(d) - 1)
    masks = np.arange(1 << len(items))
    ending = np.full((len(masks), len(items)), np.inf)
    ending[1 << items, items] = d[-1, :-1]
    for size, item in itertools.product(items[1:], items):
        before = masks[(np.bitwise_count(masks) == size) & (masks >> item & 1 == 0)]
        ending[before | 1 << item, item] = (ending[before] + d[:-1, item]).min(axis=1)
    return np.where(masks, (ending + d[:-1, -1]).min(axis=1), 0)


def worth_by_set(instance, courier, prizes, limit):
    sets = (mask for mask, length in tour_lengths(instance, courier).items() if length <= limit)
    return {mask: sum(p for i, p in enumerate(prizes) if mask >> i & 1) for mask in sets}


@pytest.mark.usefixtures("memory")
@pytest.mark.parametrize("kind", KINDS)
def test_no_tour_collects_more_than_the_richest_route(kind):
    tight = 0
    for instance, prizes, limit in prizes_and_limits(kind):
        for network, couriers in networks(instance).items():
            pricer = RoutePricer(network, limit)
            if pricer.collect(prizes, limit, limit):
                for lower in (limit, limit * 2 // 3):
                    worth = (worth_by_set(instance, k, prizes, lower) for k in couriers)
                    richest = max(max(each.values()) for each in worth)
                    assert pricer.most(lower) >= richest
                    tight += pricer.most(lower) == richest
                assert (pricer.richest_routes() @ prizes).max() == pricer.most(limit)
    assert tight


@pytest.mark.parametrize("kind", ["euclidean", "clustered", "asymmetric", "nonmetric"])
def test_the_bound_holds_where_the_items_outnumber_the_memory(kind):
    """Where few items have a prize, the richest route needs the arcs on which it forgets all."""
    items = 15
    for seed in range(repeats(4)):
        instance, random = generate(1, items, kind=kind, seed=seed), np.random.default_rng(seed)
        lengths = shortest_tours(instance.distances)
        (network,), limit = networks(instance), int(lengths[-1])
        pricer = RoutePricer(network, limit)
        for prized in (2, 3, 4, 6, 10, items):
            prizes = random.integers(1, 20, items) * (random.permutation(items) < prized)
            worth = (np.arange(1 << items)[:, None] >> np.arange(items) & 1) @ prizes
            assert pricer.collect(prizes, limit, limit)
            for lower in range(limit, 0, -max(limit // 100, 1)):
                assert pricer.most(lower) >= worth[lengths <= lower].max()
            assert pricer.most(0) == 0


@pytest.mark.usefixtures("memory")
@pytest.mark.parametrize("kind", KINDS)
def test_every_set_that_meets_its_quota_is_listed_with_its_shortest_tour(kind):
    for instance, prizes, limit in prizes_and_limits(kind):
        quotas, expected, shared = {}, {}, networks(instance)
        for network, couriers in shared.items():
            pricer, wanted = RoutePricer(network, limit), 0
            if prizes[0] % 3 and pricer.collect(prizes, limit, limit):
                wanted = pricer.most(limit) // 2
                quotas[network] = Quota(prizes, wanted, pricer.onward(wanted))
            for courier in couriers:
                lengths = tour_lengths(instance, courier)
                for mask, worth in worth_by_set(instance, courier, prizes, limit).items():
                    if mask and worth >= wanted:
                        expected[instance.kind_of[courier], mask] = lengths[mask]
        catalogue = finish(Lister(instance, shared).tours_within(limit, quotas, 10**5))
        listed = {}
        for index, of in enumerate(catalogue.kinds.tolist()):
            tour = catalogue.tour(index)
            length, _ = check_tour(instance, instance.kind_of.index(of), tour)
            listed[of, sum(1 << item for item in tour)] = length
        assert (listed, len(catalogue)) == (expected, len(expected))


def test_too_many_tours_and_too_rich_a_route_are_reported():
    instance = generate(10, 150)
    (network,) = networks(instance)
    assert finish(Lister(instance, {network: [0]}).tours_within(10**6, {}, 5000)) is None
    pricer = RoutePricer(network, 10**6)
    assert not pricer.collect(np.full(150, LEVELS // 10), 10**6, 10**6)
