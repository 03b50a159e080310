"""Tiny instances in which one unit decides, at a length or a load of any size."""

import random

import numpy as np

from portfolio import Instance
from tests.support import brute_force

ITEMS = 4


def with_optimum(optimum, seed):
    """All legs are long and within a few units of each other, so the plans are too."""
    noise = np.random.default_rng(seed).integers(0, 4, (ITEMS + 1, ITEMS + 1))
    distances = optimum // 3 - 4 + noise
    np.fill_diagonal(distances, 0)
    capacities, sizes = np.array([2, 3]), np.ones(ITEMS, np.int64)
    # Every tour leaves the depot once, so this moves all of them alike.
    shortfall = optimum - brute_force(Instance.adopt(capacities, sizes, distances.copy()))
    distances[ITEMS, :ITEMS] += shortfall
    return Instance.adopt(capacities, sizes, distances)


def with_capacity(capacity, seed):
    """Two couriers must be filled exactly. The short plan overloads one by a single unit."""
    part = capacity // 2 + random.Random(seed).randrange(1, capacity // 4)
    sizes = np.array([part + 1, capacity - part, part, capacity - part - 1])
    places = np.array([-10, -11, 10, 11, 0])
    distances = abs(places[:, None] - places)
    return Instance.adopt(np.array([capacity, capacity]), sizes, distances)
