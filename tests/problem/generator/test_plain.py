import math

import numpy as np
import pytest

from portfolio import InputError
from portfolio.problem.bounds import closure
from portfolio.problem.generator import KINDS, generate
from tests.support import brute_force


def test_the_seed_decides():
    assert generate(3, 20, 5).fingerprint == generate(3, 20, 5).fingerprint
    assert len({generate(3, 20, seed).fingerprint for seed in (0, 1, -1, 2**40)}) == 4


@pytest.mark.parametrize("seed", range(30))
def test_there_is_a_plan_even_without_spare_room(seed):
    assert brute_force(generate(1 + seed % 5, 1 + seed % 7, seed, fill=1)) is not None


@pytest.mark.parametrize("fill", [0.1, 0.8, 0.98, 1])
def test_unequal_couriers_are_filled_as_asked(fill):
    instance = generate(20, 300, fill=fill)
    assert instance.capacities.sum() == math.ceil(instance.sizes.sum() / fill)
    assert len(set(instance.capacities.tolist())) > 10


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_the_properties_of_its_name(kind):
    instance = generate(3, 40, kind=kind)
    assert instance.symmetric == (kind not in ("asymmetric", "nonmetric"))
    assert np.array_equal(closure(instance.distances, instance.items), instance.distances) == (
        kind != "nonmetric"
    )


def test_an_asymmetric_tour_differs_from_its_reverse():
    distances = generate(3, 40, kind="asymmetric").distances
    stops = np.arange(41)
    assert distances[stops, stops - 1].sum() != distances[stops - 1, stops].sum()


@pytest.mark.parametrize(
    "bad",
    [
        {"couriers": 0},
        {"couriers": 1001},
        {"items": 0},
        {"items": 6001},
        {"fill": 0},
        {"fill": 1.01},
        {"fill": math.nan},
        {"kind": "round"},
    ],
    ids=str,
)
def test_bad_arguments(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        generate(**{"couriers": 2, "items": 5, **bad})
