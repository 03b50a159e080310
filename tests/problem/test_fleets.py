"""Each feature in the model: plans, kinds, the simple bound, the start, repairs and parts."""

import math
import pickle
import random

import pandas as pd
import pytest

from portfolio import Courier, InputError, Instance
from portfolio.problem.bounds import simple_bound
from portfolio.problem.packing import NoPacking
from portfolio.problem.plan import RELOAD, PlanError, check_plan, trips_of
from portfolio.problem.start.greedy import greedy_plan, starting_plan
from portfolio.problem.start.repair import repair_plan
from portfolio.problem.subinstance import merge_segments, split_segments
from tests.fleets import NO_CLOCK, optimum_of, random_fleet, random_mix
from tests.support import brute_force, random_instance

LINE = [[abs(a - b) for b in (10, 25, 0, 40)] for a in (10, 25, 0, 40)]
"""Two items, a depot at 0 and a base at 40."""


def line(*fleet, sizes=(1, 1), **more):
    return Instance(list(fleet), sizes, LINE, depot=[2, 3], **more)


def mixes(count, **shape):
    return (random_mix(seed, closed=0.15 * (seed % 3 == 0), **shape) for seed in range(count))


@pytest.mark.parametrize(
    ("courier", "tour", "length"),
    [
        (Courier(), [0, 1], 50 + 7),
        (Courier(speed=3), [0, 1], 17 + 7),
        (Courier(speed=0.1), [0, 1], 500 + 7),
        (Courier(start=3), [0, 1], 60 + 7),
        (Courier(end=3), [0, 1], 40 + 7),
        (Courier(open=True), [1, 0], 40 + 7),
        (Courier(1, reload=True), [0, RELOAD, 1], 70 + 7),
        (Courier(1, reload=True, end=3), [RELOAD, 0, RELOAD, RELOAD, 1, RELOAD], 110 + 7),
    ],
)
def test_a_tours_length_and_an_idle_couriers(courier, tour, length):
    assert check_plan(line(courier, courier, service=[3, 4]), [tour, []]).lengths == (length, 0)


def test_a_reload_is_a_0_among_the_routes_and_needless_ones_are_dropped():
    plan = check_plan(line(*[Courier(1, reload=True)] * 2), [[RELOAD, 0, RELOAD, 1], [RELOAD]])
    assert (plan.routes, plan.loads) == ([[1, 0, 2], []], (2, 0))


@pytest.mark.parametrize(
    ("instance", "tour", "cause"),
    [
        (line(Courier(9)), [0, RELOAD, 1], "courier 1 may not reload"),
        (line(Courier(1, reload=True)), [0, 1], "carries 2 on trip 1"),
        (line(Courier([9, 2]), sizes=[[1, 1], [1, 2]]), [0, 1], "carries 3 in unit 2"),
        (line(Courier(max_stops=1, reload=True)), [0, RELOAD, 1], "makes 2 stops"),
        (
            line(Courier(skills="a"), needs=["a", "a b"]),
            [0, 1],
            "lacks the skill 'b', which item 2",
        ),
    ],
)
def test_each_broken_rule_is_named(instance, tour, cause):
    with pytest.raises(PlanError, match=cause):
        check_plan(instance, [tour])


@pytest.mark.parametrize(
    "other",
    [
        {"speed": 2},
        {"start": 3},
        {"end": 3},
        {"open": True},
        {"skills": "a"},
        {"max_stops": 1},
        {"reload": True},
    ],
    ids=str,
)
def test_any_difference_makes_another_kind_and_another_fingerprint(other):
    instance = line(Courier(1), Courier(1, **other), Courier(1), needs=["a", ""])
    assert instance.kind_of == (0, 1, 0)
    assert instance.fingerprint != line(*[Courier(1)] * 3, needs=["a", ""]).fingerprint


def test_what_can_never_matter_does_not():
    fleet = Courier(2, name="Ann"), Courier(skills="unused", max_stops=2), Courier(math.inf)
    assert line(*fleet).kind_of == (0, 0, 0)


def test_couriers_with_only_a_capacity_make_a_plain_instance():
    plain = random_instance(1)
    same = Instance([Courier(c) for c in plain.capacities], plain.sizes, plain.distances, service=0)
    assert (same.features, same.fingerprint) == (frozenset(), plain.fingerprint)


def test_bases_service_and_needs_are_found_by_label():
    labels = ["a", "b", "hub", "home"]
    frame = pd.DataFrame(LINE, index=labels, columns=labels).iloc[[3, 0, 2, 1]]
    instance = Instance(
        [Courier(5, start="hub", end="home", skills=["cold"], name="Ann")],
        pd.Series({"b": 2, "a": 1}),
        frame,
        service=pd.Series({"home": 0, "b": 0.4, "hub": 0, "a": 0.3}),
        needs=pd.Series({"b": "cold", "a": None}),
        scale=10,
    )
    expected = Instance(
        [Courier(5, start=2, end=3, skills="x")],
        [1, 2],
        LINE,
        service=[0.3, 0.4],
        needs=["", "x"],
        scale=10,
    )
    assert instance.fingerprint == expected.fingerprint
    assert (instance.names, instance.courier_names) == (tuple(labels), ("Ann",))


@pytest.mark.parametrize(
    ("courier", "more", "cause"),
    [
        (Courier(speed=0), {}, r"capacities\[0\] has the speed 0"),
        (Courier(start=9), {}, r"capacities\[0\].start must be a row"),
        (Courier(end=3, open=True), {}, "cannot be open"),
        (Courier(reload="no"), {}, "reload='no'"),
        (Courier([1, 2]), {}, "has 2 numbers, and each size has 1"),
        (Courier(max_stops=1.5), {}, "max_stops 1.5"),
        (Courier(skills=[1]), {}, "not the names of skills"),
        (Courier(), {"service": [1, 2, 3]}, "service must hold a value for each of 2 items"),
        (Courier(), {"service": [1, 2, 3, 0]}, "row 2 is a depot"),
        (Courier(), {"needs": "cold"}, "needs must be a list"),
        (Courier(), {"sizes": [[1] * 5] * 2}, "1 to 4 units"),
        (Courier(speed=0.001), {"scale": 10**10}, "with speeds and several bases, a tour"),
    ],
)
def test_a_bad_description_names_its_cause(courier, more, cause):
    with pytest.raises(InputError, match=cause):
        line(courier, **more)


def test_a_new_value_keeps_the_features_and_a_copy_is_the_same():
    instance = line(Courier(1, speed=2), Courier(1, open=True))
    instance.capacities, instance.service = [3, 4], 5
    expected = line(Courier(3, speed=2), Courier(4, open=True), service=[5, 5])
    assert pickle.loads(pickle.dumps(instance)).fingerprint == expected.fingerprint
    with pytest.raises(InputError, match="each of 2 couriers"):
        instance.capacities = [3]


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (line(Courier(), needs=["", "cold"]), "item 2 needs cold, which no courier has"),
        (
            line(Courier(1, skills="cold"), Courier(9), sizes=[1, 2], needs=["", "cold"]),
            "item 2 has size 2, and the largest capacity of a courier with cold is 1",
        ),
        (
            line(Courier([9, 1]), Courier([1, 9]), sizes=[[1, 1], [2, 2]]),
            "item 2 is beyond the limits of every courier",
        ),
        (line(Courier(max_stops=1, reload=True)), "there are 2 stops, and the couriers make 1"),
        (
            line(Courier(1, skills="cold"), Courier(9), needs=["cold", "cold"]),
            "for the skill 'cold', the sizes total 2, and the capacities 1",
        ),
    ],
)
def test_an_instance_with_no_plan_says_why(instance, reason):
    with pytest.raises(NoPacking, match=reason):
        starting_plan(instance)


def test_the_two_brute_forces_agree_on_plain_instances():
    for seed in range(20):
        assert optimum_of(random_instance(seed)) == brute_force(random_instance(seed))


def test_the_simple_bound_and_the_start_enclose_the_optimum():
    alone = (random_fleet(seed, [feature]) for feature in NO_CLOCK for seed in range(8))
    tight = found = feasible = 0
    for instance in (*alone, *mixes(150)):
        if (optimum := optimum_of(instance)) is not None:
            plan = starting_plan(instance)
            assert simple_bound(instance) <= optimum <= (plan.objective if plan else optimum)
            tight += simple_bound(instance) == optimum
            feasible, found = feasible + 1, found + bool(plan)
    assert tight > feasible / 5 and found > 0.9 * feasible


def test_any_tours_are_repaired_and_a_plan_is_left_alone():
    rng, repaired = random.Random(0), 0
    for instance in mixes(100):
        stops = [RELOAD, RELOAD, *range(instance.items + 1)]
        repair = repair_plan(instance, [rng.sample(stops, 4) for _ in range(rng.randint(1, 4))])
        if repair.plan is not None:
            again = repair_plan(instance, repair.plan.tours)
            assert repair.faults and (again.plan, again.faults) == (repair.plan, ())
            repaired += 1
    assert repaired > 50


def test_a_part_keeps_every_feature_and_every_length():
    for instance in mixes(60, items=8):
        if plan := greedy_plan(instance):
            segments, tours = [], []
            for tour in plan.tours[1:]:
                tours.append([])
                for trip in trips_of(tour):
                    pairs = [trip[start : start + 2] for start in range(0, len(trip), 2)]
                    tours[-1] += [*range(len(segments), len(segments) + len(pairs)), RELOAD]
                    segments += pairs
                tours[-1].pop()
            part = merge_segments(instance, range(1, instance.couriers), segments)
            assert check_plan(part, tours).lengths == plan.lengths[1:]
            assert split_segments(segments, tours) == list(map(list, plan.tours[1:]))
            if other := greedy_plan(part):
                whole = [plan.tours[0], *split_segments(segments, other.tours)]
                assert check_plan(instance, whole).lengths[1:] == other.lengths
