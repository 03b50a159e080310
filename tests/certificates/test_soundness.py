"""Attempts to fool the checker. Each claims a limit that a plan keeps, so each must be refused."""

import copy
import os
import random
from dataclasses import replace

import numpy as np
import pytest

from portfolio.certificates.statement import problem_of
from portfolio.race.certification import METHODS
from tests.certificates.proofs import certify, follow, lines_of, tiny
from tests.fleets import optimum_of

SEEDS = int(os.environ.get("PORTFOLIO_FORGED_INSTANCES", 400))


def places(value):
    """Each list inside the value, with each of its indices."""
    for index, inner in enumerate(value):
        yield value, index
        if isinstance(inner, list):
            yield from places(inner)


def damage(rng, steps):
    first, second = sorted(rng.randrange(len(steps)) for _ in range(2))
    way = rng.randrange(10)
    if way == 0:
        del steps[first : rng.choice((first, second)) + 1]
    elif way == 1:
        steps.insert(first, copy.deepcopy(steps[second]))
    elif way == 2:
        steps[first], steps[second] = steps[second], steps[first]
    elif spots := list(places(steps[first]))[1:]:
        holder, index = rng.choice(spots)
        holder[index] = other_than(rng, holder[index])


def other_than(rng, value):
    if isinstance(value, list):
        return rng.choice((value[1:], value[:-1], value[::-1], [*value, rng.randrange(5)], None))
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.choice((value + 1, value - 1, 0, -value, 2 * value, 10**20, None, value + 0.5))
    return rng.choice((0, 1, [], "split"))


def eased(rng, instance):
    """The instance with one change that can only shorten its optimum."""
    fleet, cargo, distances = list(instance.fleet), instance.cargo, instance.distances.copy()
    k, item = rng.randrange(len(fleet)), rng.randrange(instance.items)
    others = np.arange(instance.items) != item
    match rng.randrange(10):
        case 0:
            fleet[k] = replace(fleet[k], capacity=tuple(c + 4 for c in fleet[k].capacity))
        case 1:
            fleet[k] = replace(fleet[k], speed=fleet[k].speed * 2)
        case 2:
            fleet[k] = replace(fleet[k], skills=frozenset({"cold", "lift"}), max_stops=None)
        case 3:
            fleet.append(fleet[k])
        case 4:
            cargo = replace(
                cargo, sizes=cargo.sizes * others[:, None], service=cargo.service * others
            )
        case 5:
            fleet[k] = replace(fleet[k], end=None)
        case _:
            arc = tuple(rng.sample(range(len(distances)), 2))
            distances[arc] = rng.choice((0, min(max(distances[arc] - 1, 0), 60)))
    return instance.derive(fleet=fleet, cargo=cargo, distances=distances)


@pytest.mark.parametrize("part", range(4))
def test_no_changed_certificate_or_instance_passes_the_optimum(part):
    attempts = 0
    for seed in range(part, SEEDS, 4):
        rng, (instance, optimum) = random.Random(seed), tiny(seed)
        (method,) = rng.choices(METHODS[:3], weights=(4, 1, 2))
        if not (certificate := certify(instance, method, optimum, seconds=0.3)):
            continue
        _, _, (_, limit, unit), *steps, _ = lines_of(certificate)
        assert not isinstance(follow(instance, limit, steps, unit), str), seed
        for other in (instance, *(eased(rng, instance) for _ in range(3))):
            best = optimum if other is instance else optimum_of(other)
            if best is None:
                continue
            problem = problem_of(other)
            for changes in (0, 1, 1, 2, 4):
                forged = copy.deepcopy(steps)
                for _ in range(changes):
                    damage(rng, forged or [[0]])
                coarser = unit if rng.random() < 0.9 else rng.randint(1, 9)
                assert isinstance(follow(problem, best, forged, coarser), str), seed
                attempts += 1
    assert attempts > 3 * SEEDS
