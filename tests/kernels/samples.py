"""Tiny instances with their optima, fewer where the kernels are checked."""

import numpy as np

from portfolio import Instance
from tests.fleets import BUT_RELOADS, optimum_of, random_fleet, random_mix
from tests.kernels.checked import repeats
from tests.support import KINDS, brute_force, random_instance


def cases(kind, count):
    """`kind` is that of a matrix, a feature, "mixed" for several, or "tolled" for dear arcs."""
    if kind in (*KINDS, "tolled"):
        return plain_cases(kind, count)
    seeds = range(repeats(count // 3))
    if kind == "mixed":
        instances = (random_mix(seed, BUT_RELOADS, closed=seed % 2 / 5) for seed in seeds)
    else:
        instances = (random_fleet(seed, [kind]) for seed in seeds)
    return ((instance, optimum_of(instance)) for instance in instances)


def plain_cases(kind, count):
    for seed in range(repeats(count)):
        shape = {"items": 3 + seed % 6, "couriers": 1 + seed % 5}
        instance = random_instance(seed, None if kind == "tolled" else kind, **shape)
        if kind == "tolled":
            tolls = np.random.default_rng(seed).integers(20, 60, instance.items + 1)
            distances = (instance.distances + tolls) * (1 - np.eye(len(tolls), dtype=int))
            instance = Instance(instance.capacities, instance.sizes, distances)
        if seed % 3 == 0:  # couriers that are twins
            capacities = [instance.capacities.max()] * instance.couriers
            instance = Instance(capacities, instance.sizes, instance.distances)
        yield instance, brute_force(instance)
