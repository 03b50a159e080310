import math
from dataclasses import replace

import numpy as np
import pytest

from portfolio import generate
from portfolio.problem.start.sweep import can_sweep, sweep
from tests.support import without_matrix


@pytest.mark.parametrize("form", [lambda instance: instance, without_matrix])
@pytest.mark.parametrize("turn", [0, 0.37])
def test_each_courier_gets_a_narrow_wedge_out_and_back(form, turn):
    instance = form(generate(10, 400))
    tours = sweep(instance, turn)
    assert sorted(item for tour in tours for item in tour) == list(range(400))
    for tour in tours:
        places = (instance.coordinates[tour] - instance.coordinates[-1]) @ [1, 1j]
        assert np.ptp(np.angle(places / places.mean())) < math.tau / 5
        radii = instance.distances[400, tour]
        assert (np.diff(radii[:20]) >= 0).all() and (np.diff(radii[20:]) <= 0).all()


def test_a_faster_courier_gets_more_items():
    instance = generate(2, 90)
    slow, other = instance.fleet
    instance = instance.derive(fleet=[slow, replace(other, speed=slow.speed * 2)])
    assert [len(tour) for tour in sweep(instance, 0)] == [30, 60]


@pytest.mark.parametrize(
    ("feature", "fits"), [("open", True), ("bases", False), ("skills", False), ("reloads", False)]
)
def test_wedges_need_one_base_and_couriers_that_can_swap_items(feature, fits):
    assert can_sweep(generate(6, 40, features=feature)) == fits
