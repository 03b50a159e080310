import numpy as np
import pytest

from portfolio import Courier, Instance, generate
from portfolio.kernels.search.annealer import Annealer, Stage
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from tests.fleets import random_mix
from tests.kernels.checked import repeats
from tests.support import KINDS, brute_force, random_instance


def started(count, sample):
    """Annealers on the first `count` samples with a greedy plan. It fails if there are fewer."""
    wanted = repeats(count)
    for seed in range(20 * count):
        instance = sample(seed)
        if start := greedy_plan(instance):
            annealer = Annealer(instance, seed)
            annealer.start_from(start.tours, base_weight=0.02)
            yield seed, instance, start, annealer
            if not (wanted := wanted - 1):
                return
    pytest.fail("too few of the samples have a plan")


@pytest.mark.parametrize("kind", ["euclidean", "clustered", "asymmetric", "nonmetric"])
@pytest.mark.parametrize(("couriers", "items"), [(1, 1), (1, 90), (4, 120), (30, 100), (9, 5)])
def test_the_lengths_that_it_keeps_count_of_are_the_true_ones(kind, couriers, items):
    instance = generate(couriers, items, kind=kind, fill=0.95)
    start, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    annealer.start_from(start.tours, base_weight=0.02)
    for temperature in (2, 0.5, 0.1, 0.02):
        annealer.run(repeats(15), Stage(temperature, 5 * temperature))
        assert check_plan(instance, annealer.best()).objective == annealer.record <= start.objective


@pytest.mark.parametrize("kind", KINDS)
def test_it_reaches_the_optimum_of_small_instances(kind):
    for _, instance, _, annealer in started(10, lambda seed: random_instance(seed, kind, items=8)):
        for temperature in (3, 1, 0.3, 0.1) * 3:
            annealer.run(5, Stage(temperature, temperature))
        assert annealer.record == brute_force(instance)


@pytest.mark.parametrize("closed", [0, 0.1])
def test_it_keeps_true_count_with_any_mix_of_features(closed):
    def sample(seed):
        return random_mix(seed, items=8 + seed % 40, couriers=2 + seed % 6, closed=closed)

    improved = 0
    for _, instance, start, annealer in started(30, sample):
        for temperature in (2, 0.3, 0.02):
            annealer.run(2, Stage(temperature, 5 * temperature))
            assert check_plan(instance, annealer.best()).objective == annealer.record
        improved += annealer.record < start.objective
    assert improved


def test_capped_tours_keep_their_caps_while_the_others_are_shortened():
    instance = generate(6, 60, kind="asymmetric")
    before, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    caps = {before.longest: before.objective, before.longest - 1: min(before.lengths) * 2}
    caps = {courier % 6: max(cap, before.lengths[courier]) for courier, cap in caps.items()}
    annealer.start_from(before.tours, 0.05, caps)
    annealer.run(repeats(30), Stage(0.1, 0.1))
    after = check_plan(instance, annealer.best()).lengths
    assert all(after[courier] <= cap for courier, cap in caps.items())
    free = [courier for courier in range(6) if courier not in caps]
    assert max(after[k] for k in free) == annealer.record < max(before.lengths[k] for k in free)


def test_with_every_tour_capped_the_total_falls():
    instance = generate(6, 60, kind="asymmetric")
    before, annealer = greedy_plan(instance), Annealer(instance, seed=1)
    annealer.start_from(before.tours, 1, dict(enumerate(before.lengths)))
    annealer.run(repeats(30), Stage(0.1, 0.1))
    after = check_plan(instance, annealer.best())
    assert all(new <= old for new, old in zip(after.lengths, before.lengths, strict=True))
    assert after.total < before.total


def test_penalised_tours_keep_true_count_with_any_mix_of_features():
    def sample(seed):
        instance = random_mix(seed, items=8 + seed % 30, couriers=2 + seed % 6)
        return instance.derive(fleet=instance.fleet * 2)

    improved = 0
    for _, instance, start, annealer in started(30, sample):
        annealer.penalise_above(start.objective - 1, rate=0.3)
        annealer.run(5, Stage(0.3, 0.2, too_long=0.3))
        assert check_plan(instance, annealer.best()).objective == annealer.record
        improved += annealer.record < start.objective
    assert improved


def test_the_penalty_builds_up_on_a_tour_that_stays_too_long_and_on_no_other():
    far_off = np.ones((7, 7), int)
    far_off[0] = far_off[:, 0] = 100
    fleet = [Courier(9, skills="key"), Courier(9), Courier(9)]
    annealer = Annealer(Instance(fleet, [1] * 6, far_off, needs=["key", *[""] * 5]), seed=1)
    annealer.start_from([range(6), [], []], base_weight=0.02)
    annealer.penalise_above(50, rate=0.2)
    annealer.run(20, Stage(0.3, 0.5, too_long=0.3))
    keyholder, *others = annealer.search.tours.penalty[:3]
    assert keyholder > 10 > 0.5 > max(others)
