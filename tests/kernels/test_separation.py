"""Every cut holds for every plan within its limit, and is priced as it is stated."""

import itertools
from collections import Counter, deque

import numpy as np

from portfolio import generate
from portfolio.approaches.mip.cuts.graph import Cut, Graph
from portfolio.approaches.mip.cuts.plans import arcs_of
from portfolio.approaches.mip.cuts.separator import Separator
from portfolio.kernels.bounds.separation import BLOSSOM, CROSSING, LENGTH, ROUNDED
from portfolio.problem.bounds.pooled import Pooled
from portfolio.problem.plan import PlanError, check_tour
from tests.kernels.samples import cases


def plans_within(instance, limit):
    def tours(courier, left):
        for count in range(len(left) + 1) if courier else [len(left)]:
            for tour in itertools.permutations(left, count):
                try:
                    fits = check_tour(instance, courier, tour)[0] <= limit
                except PlanError:
                    continue
                if fits:
                    rest = tours(courier - 1, left - set(tour)) if courier else [()]
                    yield from ((*others, tour) for others in rest)

    return itertools.islice(tours(instance.couriers - 1, set(range(instance.items))), 200)


def mixture(graph, rng):
    """Half of each of two random ways to give every node a successor."""
    nodes = graph.items + 1
    tails, heads = np.tile(np.arange(nodes), 2), np.append(*(rng.permutation(nodes) for _ in "ab"))
    return tails[tails != heads], heads[tails != heads], np.full((tails != heads).sum(), 0.5)


def as_stated(graph, tails, heads):
    return np.sort([tails, heads], axis=0) if graph.symmetric else (tails, heads)


def cuts_for(graph, seed):
    separator, rng = Separator(graph.pooled, seed, deque()), np.random.default_rng(seed)
    separator.start(graph)
    points = (mixture(graph, rng) for _ in range(12))
    return [cut for point in points for cut in separator.find(*point, 10)]


def left_sides(graph, cuts, tours):
    arcs = np.array(list(arcs_of(tours, graph.items))).T
    return sum(graph.coefficients(cuts, *as_stated(graph, *arc[:, None]))[:, 0] for arc in arcs.T)


def test_no_cut_loses_a_plan():
    kinds = Counter()
    samples = (cases(kind, 30) for kind in ("symmetric", "nonmetric", "tolled", "mixed"))
    for seed, (instance, optimum) in enumerate(itertools.chain(*samples)):
        if optimum is not None and instance.items <= 6:
            graph = Graph(Pooled(instance), optimum + seed % 3 * 5)
            cuts = cuts_for(graph, seed)
            kinds.update(int(cut.kind) for cut in cuts)
            for tours in itertools.islice(plans_within(instance, graph.limit), 20):
                least = np.array([cut.least for cut in cuts])
                assert (left_sides(graph, cuts, tours) >= least - 1e-9).all()
    assert kinds.keys() >= {CROSSING, LENGTH, ROUNDED}


def test_a_partition_cut_rules_out_its_own_sets_and_no_others():
    instance = generate(3, 5, kind="asymmetric", fill=0.2)
    graph, sets = Graph(Pooled(instance), 10**6), {frozenset({0, 3}), frozenset({1, 2, 4})}
    cut = Cut.against(list(sets), 5, 10**6)
    for order, cuts in itertools.product(
        itertools.permutations(range(5)), itertools.combinations_with_replacement(range(6), 2)
    ):
        tours = np.split(order, cuts)
        same = {frozenset(tour.tolist()) for tour in tours if len(tour)} == sets
        assert (left_sides(graph, [cut], [tour.tolist() for tour in tours]) < cut.least) == same


def test_a_blossom_is_found_and_holds_for_every_tour():
    """Two triangles of halves, joined by three whole edges."""
    graph = Graph(Pooled(generate(1, 6)), 10**6)
    halves = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 6), (5, 6)]
    tails, heads = np.array([*halves, (0, 3), (1, 4), (2, 5)]).T
    separator = Separator(graph.pooled, 0, deque())
    separator.start(graph)
    cuts = separator.find(tails, heads, np.array([0.5] * 7 + [1] * 3), 10)
    blossom = next(cut for cut in cuts if cut.kind == BLOSSOM)
    sides = [left_sides(graph, [blossom], [tour]) for tour in itertools.permutations(range(6))]
    assert min(sides) == blossom.least == -2


def test_charges_are_the_prices_times_the_coefficients():
    graph = Graph(Pooled(generate(4, 150, kind="asymmetric")), 3000)
    inside = np.arange(151) < 3
    cuts = [*cuts_for(graph, 0)[::9], Cut.against([range(70), range(70, 150)], 150, 3000)]
    cuts += [Cut(BLOSSOM, inside, -2, ((0, 3), (1, 4), (2, 5))), Cut(LENGTH, inside, 0)]
    prices = np.random.default_rng(0).integers(1, 1000, len(cuts))
    tails, heads = np.nonzero(~np.eye(151, dtype=bool))
    scales = [graph.scale if cut.kind == LENGTH else 1 for cut in cuts]
    expected = (prices * scales) @ graph.coefficients(cuts, tails, heads)
    assert np.array_equal(graph.charges(cuts, prices)[tails, heads], expected.round())
