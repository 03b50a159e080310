"""How near the search comes in a fixed number of steps. No clock has a say."""

from statistics import mean

from portfolio import generate
from tests.approaches.test_lns import searched

# The best of two runs of `lns:steps=12000` and `lns:steps=20000`. None is proved.
BEST_KNOWN = [
    (4265, {"couriers": 3, "items": 250, "fill": 0.5}),
    (1908, {"couriers": 12, "items": 200, "fill": 0.6, "features": ("service",)}),
    (1754, {"couriers": 8, "items": 200, "fill": 0.98}),
    (2019, {"couriers": 5, "items": 250, "fill": 0.6, "kind": "clustered"}),
    (3820, {"couriers": 5, "items": 200, "fill": 0.7, "kind": "asymmetric"}),
    (3425, {"couriers": 4, "items": 150, "features": ("reloads",)}),
]


def test_600_steps_come_near_the_best_known_plans():
    """Five sets of five seeds gave 0.7% to 1.2%, and with half the steps two gave 1.6%."""
    gaps = [
        searched(generate(**shape, seed=7), 600, seed=seed).bounds().plan.objective / best - 1
        for best, shape in BEST_KNOWN
        for seed in range(5)
    ]
    assert mean(gaps) < 0.0135
