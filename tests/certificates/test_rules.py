"""Each rule of the checker by itself: a step that holds, and the least change that breaks it."""

import collections
import contextlib
import itertools
import random
from io import BytesIO

import pytest

from portfolio import Courier, Instance
from portfolio.certificates import checker
from portfolio.certificates.certificate import line_of
from portfolio.certificates.statement import problem_of
from tests.certificates.proofs import follow, tiny
from tests.fleets import tour_lengths

STAR = [[0, 10, 10, 5], [10, 0, 10, 5], [10, 10, 0, 5], [5, 5, 5, 0]]
"""One item takes 10, two take 20, and all three 30."""
SHORTCUT = [[0, 1, 9], [1, 0, 1], [9, 1, 0]]
"""Item 0 alone takes 18, both take 11, and the shortest ways to item 0 and back 4."""
OPEN = "a case is still open"


def star(couriers=(9, 9), sizes=(1, 1, 1), **options):
    return Instance(list(couriers), list(sizes), STAR, **options)


def tour(items, travel, exact=False, courier=0):
    return [["tour", courier, exact, travel, items], forest(len(items))]


def forest(count, most=1, rows=(), cuts=(), scale=1, prices=None):
    return ["forest", most, scale, prices or [0] * count, None, list(rows), list(cuts)]


PAIRS = [*tour([0, 1], 20), *tour([0, 2], 20), *tour([1, 2], 20)]
PIGEONS = [
    *PAIRS,
    ["split", 0, [0, 1]],
    ["stranded", 0],
    ["shut", 1, [0], 0],
    ["shut", 2, [0], 1],
    ["shut", 2, [1], 2],
    ["stranded", 2],
]
PATHS = [["paths", 0, 3], *([[item], [item], [5]] for item in range(3))]
LEGS = [[[-1, 0], [0, -1]], 1]


@pytest.mark.parametrize(
    "steps",
    [
        PIGEONS,
        [*PATHS, ["prizes", [1, 1, 1]]],
        [["tolls", [None, None]]],
        [["total"], forest(3, 2, prices=[-10] * 3)],
    ],
)
def test_two_couriers_need_20_for_three_rays(steps):
    assert follow(star(), 19, steps) == (20, None)
    assert isinstance(follow(star(), 20, steps), str)


@pytest.mark.parametrize(
    ("instance", "limit", "steps", "why"),
    [
        (star(), 19, PIGEONS[:-1], OPEN),
        (star(), 19, [*PIGEONS, ["stranded", 0]], "a line 'plan' must stand here"),
        (star(), 19, [["stranded", 0]], "the item has a courier"),
        (star(), 19, tour([0, 1], 21), "line 5 ('forest'): the forest is within its budget"),
        (star(), 19, tour([0, 0], 20), "repeats a member"),
        (star(), 19, [*PAIRS, ["shut", 1, [0], 0]], "not known to have the lemma's items"),
        (star(), 19, [["shut", 1, [0], None]], "the load fits"),
        (star(), 19, [*PAIRS, ["shut", 1, [0], -1]], "-1 is not a whole number from 0 to 2"),
        (star([2, 1]), 19, [["split", 0, [0, 1]]], "no twins"),
        (star([9, Courier(9, speed=2)]), 19, [["split", 0, [0, 1]]], "no twins"),
        (star(), 19, [["split", 1, [0]], ["split", 0, [0, 1]]], "no twins"),
        (star([9, Courier(9, open=True)]), 9, [*tour([0], 10), ["shut", 0, [1], 0]], "other bases"),
        (Instance([7, 7], [4, 4, 3, 3], [[0] * 5] * 5), 0, [["room", 0, [0, 1, 2, 3]]], "may fit"),
        (star([2, 1]), 99, [["room", 0, [0, 1, 2]]], "the items may fit"),
        (star([2, 2], [1, 2, 1]), 99, [["split", 1, [0]], ["room", 0, [0, 1, 2]]], "not open"),
        (star(), 19, [["paths", 0, 2], *PATHS[1:3]], "a path is not listed"),
        (star(), 19, [*PATHS[:3], [[2], [2], [6]]], "a path is not listed"),
        (star(), 19, [*PATHS, ["prizes", [1, 1, 0]]], "can collect the prizes"),
        (star([9, 1]), 19, [*PATHS, ["prizes", [1, 1, 1]]], "paths are not listed"),
        (star(), 19, [["blossom", [0, 1], [[0, 1]]]], "a tooth does not cross"),
        (star(), 19, [["no tour", [0], []]], "a courier may take these items"),
        (star(), 20, [*PAIRS, ["no tour", [0, 1], [0]]], "a courier may take these items"),
        (star(), 20, [["passages", 2, [0, 1]], forest(2)], "within its budget"),
        (star(), 19, [["total"], forest(3, 1)], "a branch is still open"),
        (star(), 19, [["total"], forest(3, 2, scale=0)], "0 is not a whole number from 1"),
        (star(), 19, [["total"], ["branch", *LEGS], forest(3, 2, [-1])], "-1 is not a whole"),
        (star(), 19, [["length", [0]], ["total"], forest(3, 2, cuts=[[0, -1]])], "-1 is not"),
        (star(), 19, [["tour", 0, False, 5, [1]], ["branch", *LEGS]], "no arc"),
        (
            star(),
            19,
            [["passages", 1, [0]], ["tour", 0, False, 5, [0]], forest(1, cuts=[[0, 1]])],
            "that cut does not hold here",
        ),
        (
            star(),
            19,
            [["passages", 1, [0, 1]], ["passages", 2, [0]], forest(1, cuts=[[0, 1]])],
            "that cut does not hold here",
        ),
    ],
)
def test_a_false_step_is_named(instance, limit, steps, why):
    assert why in follow(instance, limit, steps)


@pytest.mark.parametrize(
    "branches", [[["branch", [[-1, 0]], 1]], [["branch", [[-1, 0]], 0], forest(1, rows=[1])]]
)
def test_a_branch_that_the_tour_keeps_adds_nothing(branches):
    steps = [["tour", 0, False, 11, [0]], *branches, forest(1, rows=[1])]
    assert f"line {3 + len(steps)} ('forest'): the forest is within" in follow(star(), 10, steps)


def test_tolls_go_by_the_fastest_courier_and_unequal_dues_part_twins():
    problem = problem_of(star([9, 9, Courier(9, speed=3)], service=[0, 1, 2]))
    proof = checker.Proof(problem, 30, 1, checker.Steps(BytesIO()))
    assert proof.tolls == [3, 4, 5]
    proof.split(0, [0, 1])
    proof.cases[-1].dues[0] = 1
    with pytest.raises(checker.Invalid, match="no twins"):
        proof.split(1, [0, 1])


def test_a_tour_that_a_shortcut_can_save_is_too_long_only_as_it_is():
    instance, shut = Instance([9, 9], [1, 1], SHORTCUT), ["shut", 0, [0], 0]
    assert "within its budget" in follow(instance, 11, tour([0], 18))
    assert "may have other items" in follow(instance, 11, [*tour([0], 18, True), shut])
    assert OPEN in follow(instance, 11, [*tour([0], 18, True), ["split", 1, [0]], shut])


@pytest.mark.parametrize(
    ("plan", "why"),
    [
        ([[0, 1], []], "each item once"),
        ([[0, 1], [1, 2]], "each item once"),
        ([[0, 1, 2]], "misshapen"),
        ([[0, 1, 2], []], "cannot carry"),
        ([[0, 1], [2]], "closed road"),
        ([[0, True], [2]], "not a whole number"),
    ],
)
def test_the_plan_is_checked_too(plan, why):
    instance = Instance([2, 2], [1, 1, 1], [[0, float("inf"), 10, 5], *STAR[1:]])
    assert follow(instance, -1, [], plan=[[1, 0], [2]]) == (0, 20)
    assert why in follow(instance, -1, [], plan=plan)


def test_only_a_limit_past_every_tour_shows_that_there_is_no_plan():
    instance, steps = star([1, 1]), [["room", 0, [0, 1, 2]]]
    assert follow(instance, 34, steps) == (35, None)
    assert follow(instance, 35, steps) == (None, None)


def some_step(rng, proof):
    """Lines that look like a step. Most do not hold."""
    n, m = proof.problem.items, len(proof.problem.couriers)
    items, k = rng.sample(range(n), rng.randint(1, min(n, 4))), rng.randrange(m)
    recent = [None, *range(len(proof.lemmas))[-4:]]
    prices = [rng.randint(-9, 9) for _ in items]
    claim = ["tour", k, rng.random() < 0.3, rng.randint(1, 2 * proof.limit + 2), items]
    return rng.choice(
        [
            [claim, forest(len(items), prices=prices)],
            [claim, forest(len(items))],
            [["split", items[0], rng.sample(range(m), rng.randint(1, m))]],
            *([["shut", item, [k], rng.choice(recent)]] for item in items),
            [["stranded", items[0]]],
            [["room", rng.randrange(len(proof.problem.sizes)), items]],
            [["tolls", [rng.choice((None, *recent)) for _ in range(m)]]],
        ]
    )


def test_no_sequence_of_steps_loses_the_last_plan():
    """Whatever holds is kept, so a rule that is too strong by a little would show here."""
    taken = 0
    for seed in range(250):
        rng, (instance, optimum) = random.Random(seed), tiny(seed)
        if optimum is None:
            continue
        problem = problem_of(instance)
        lengths = [tour_lengths(instance, k) for k in range(instance.couriers)]
        plans = [
            owners
            for owners in itertools.product(range(instance.couriers), repeat=instance.items)
            if all(
                known.get(sum(1 << i for i, o in enumerate(owners) if o == k), optimum + 1)
                <= optimum
                for k, known in enumerate(lengths)
            )
        ]
        proof = checker.Proof(problem, optimum, 1, None)
        for _ in range(150):
            before = [checker.Case(list(case.takers), case.dues) for case in proof.cases]
            proof.steps = checker.Steps(BytesIO(b"".join(map(line_of, some_step(rng, proof)))))
            try:
                proof.step()
                taken += 1
            except checker.Invalid:
                proof.cases = before
            assert any(
                all(mask >> k & 1 for mask, k in zip(case.takers, owners, strict=True))
                for case in proof.cases
                for owners in plans
            ), seed
    assert taken > 5000


def best_plans(problem):
    """Each optimal plan's tours that are not empty, and the optimum."""
    n, m, found = problem.items, len(problem.couriers), {}
    for order in itertools.permutations(range(n)):
        for cuts in itertools.combinations_with_replacement(range(n + 1), m - 1):
            plan = [list(order[a:b]) for a, b in itertools.pairwise((0, *cuts, n))]
            with contextlib.suppress(checker.Invalid):
                found.setdefault(problem.longest_tour(plan), []).append([*filter(None, plan)])
    return (found[min(found)], min(found)) if found else ([], None)


def some_cut(rng, proof):
    n = proof.problem.items
    items, k = rng.sample(range(n), rng.randint(1, n)), rng.randrange(len(proof.problem.couriers))
    count, prices = rng.randint(1, 3), [rng.randint(-30, 5) for _ in items]
    return rng.choice(
        [
            [["passages", count, items], forest(len(items), count, prices=prices)],
            [["length", items]],
            [["blossom", items, [[rng.choice(items), rng.randrange(n)] for _ in range(count)]]],
            [["tour", k, True, rng.randint(1, 2 * proof.limit + 2), items], forest(len(items))],
            [["no tour", list(proof.lemmas[-1].items), [len(proof.lemmas) - 1]]]
            if proof.lemmas
            else [["no tour", items, []]],
        ]
    )


def test_every_cut_that_is_accepted_holds_for_every_plan_and_so_does_the_budget():
    rules = collections.Counter()
    for seed in (seed for seed in range(200) if seed % 5 < 2):
        rng, (instance, optimum) = random.Random(seed), tiny(seed)
        plans, limit = best_plans(problem := problem_of(instance))
        assert limit == optimum
        if not plans:
            continue
        proof, nodes = checker.Proof(problem, limit, 1 + seed % 3, None), range(problem.items + 1)
        for _ in range(60):
            proof.steps = checker.Steps(BytesIO(b"".join(map(line_of, some_cut(rng, proof)))))
            with contextlib.suppress(checker.Invalid):
                proof.step()
        arcs = [[arc for t in plan for arc in itertools.pairwise([-1, *t, -1])] for plan in plans]
        for plan, used in zip(plans, arcs, strict=True):
            assert sum(proof.pool.work[a][b] for a, b in used) <= proof.pool.budgets[len(plan)]
        for cut in proof.cuts:
            weights = [[0 for _ in nodes] for _ in nodes]
            proof.charge([*nodes[:-1], checker.DEPOT], weights, [(cut, 1)])
            assert all(-sum(weights[a][b] for a, b in used) >= cut.least for used in arcs), seed
            rules[cut.rule] += 1
    assert len(rules) == 4 and min(rules.values()) > 50
