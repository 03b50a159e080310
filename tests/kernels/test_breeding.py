import pytest

from portfolio import generate
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.kernels.search.population import Population
from portfolio.problem.plan import check_plan, items_of, length_of
from portfolio.problem.start.greedy import greedy_plan
from tests.fleets import random_mix
from tests.kernels.checked import repeats


def founded(instance, members, seed=1):
    """An annealer, and a population of poor plans."""
    annealer = Annealer(instance, seed)
    annealer.start_from(greedy_plan(instance).tours, base_weight=0.02)
    population = Population(annealer)
    for _ in range(members):
        annealer.run(1, Stage(3, 30), chains=0.2)
        annealer.run(1, Stage(0.3, 30), chains=0.1)
        population.enrol()
    return annealer, population


def assert_true_count(annealer):
    instance, tours = annealer.instance, annealer.current()
    assert sorted(item for tour in tours for item in items_of(tour)) == list(range(instance.items))
    lengths = [length_of(instance, courier, tour) for courier, tour in enumerate(tours)]
    assert annealer.search.tours.length[: instance.couriers].tolist() == lengths
    assert check_plan(instance, annealer.best()).objective == annealer.record


@pytest.mark.parametrize("kind", ["euclidean", "clustered", "asymmetric", "nonmetric"])
@pytest.mark.parametrize(("couriers", "items"), [(1, 150), (3, 150), (30, 150)])
def test_crossing_gives_better_tours_than_any_member_had(kind, couriers, items):
    annealer, population = founded(generate(couriers, items, kind=kind, fill=0.5), 8)

    def best_standing():
        population.take_best()
        annealer.run(0, Stage(1, 30))
        assert_true_count(annealer)
        return annealer.standing

    before = best_standing()
    for temperature in (0.2, 0.05, 0.01):
        population.run(40, Stage(temperature, 30))
        assert_true_count(annealer)
    assert best_standing() < before


def test_children_keep_true_count_with_any_mix_of_features():
    changed = 0
    for seed in range(repeats(80)):
        closed = 0.1 * (seed % 3 == 2)
        instance = random_mix(seed, items=30 - seed % 28, couriers=1 + seed % 7, closed=closed)
        if greedy_plan(instance):
            annealer, population = founded(instance, 4, seed)
            before = annealer.search.population.next[: len(annealer.links), :4].copy()
            for _ in range(12):
                population.run(1, Stage(0.01, 1))
                assert_true_count(annealer)
            changed += (annealer.search.population.next[: len(before), :4] != before).any()
    assert changed > repeats(80) / 8


def test_the_dearer_variety_is_the_more_of_it_is_kept():
    def legs_left(temperature):
        annealer, population = founded(generate(2, 120), 8)
        population.run(150, Stage(temperature, 100))
        following = annealer.search.population.next[:120, :8].tolist()
        return len({frozenset((item, to)) for item, row in enumerate(following) for to in row})

    assert legs_left(0.001) < 0.8 * legs_left(2)
