import pytest

from benchmarks.size import write_tight
from portfolio import read_instance
from portfolio.kernels.search.annealer import Annealer
from portfolio.problem.plan import check_plan
from portfolio.problem.start.greedy import greedy_plan
from tests.fleets import random_mix
from tests.kernels.checked import repeats


@pytest.mark.parametrize("fill", [0.97, 0.99])
def test_it_packs_a_tight_fleet_and_then_shortens_the_tours(tmp_path, fill):
    instance = read_instance(write_tight(tmp_path, 140, 10, fill, seed=0))
    assert greedy_plan(instance) is None
    annealer, owners = Annealer(instance, seed=1), instance.skilled.argmax(axis=0)
    annealer.start_from([(owners == k).nonzero()[0] for k in range(10)], base_weight=0)
    assert annealer.repack(200, aim=None)
    first = check_plan(instance, annealer.best()).objective
    assert annealer.repack(400, aim=first * 4 // 5)
    assert check_plan(instance, annealer.best()).objective == annealer.record <= first * 4 // 5


@pytest.mark.parametrize("closed", [0, 0.1])
def test_it_keeps_true_count_with_any_mix_of_features(closed):
    gains = 0
    for seed in range(repeats(40)):
        instance = random_mix(seed, items=8 + seed, couriers=2 + seed % 6, closed=closed)
        if start := greedy_plan(instance):
            annealer = Annealer(instance, seed)
            annealer.start_from(start.tours, base_weight=0)
            annealer.repack(2, aim=start.objective * 9 // 10)
            assert check_plan(instance, annealer.best()).objective == annealer.record
            gains += annealer.record < start.objective
    assert gains
