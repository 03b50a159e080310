"""Tiny instances with any mix of features, and exact answers that share no code with the solver."""

import functools
import itertools
import math
import random
from fractions import Fraction

from portfolio import Courier, Instance
from portfolio.problem.features import SUMS, Feature
from portfolio.problem.instance import CLOSED
from tests.support import random_matrix

MATRICES = ("symmetric", "asymmetric", "nonmetric", "zeros")
NO_CLOCK = tuple(feature for feature in Feature if feature in SUMS)
BUT_RELOADS = tuple(feature for feature in NO_CLOCK if feature is not Feature.RELOADS)


def random_fleet(seed, features, items=None, couriers=None, matrix=None, closed=0.0):
    """An instance that uses all of `features`. It may have no plan.

    The couriers have equal capacities, so that taking them for twins gives wrong answers.
    """
    rng = random.Random(f"{seed} {sorted(features)}")
    while True:
        n, m = items or rng.randint(3, 6), couriers or rng.randint(2, 3)
        instance = _draw(rng, set(features), n, m, matrix or rng.choice(MATRICES), closed)
        if instance.features == set(features):
            return instance


def random_mix(seed, among=NO_CLOCK, **shape):
    rng = random.Random(seed)
    return random_fleet(seed, rng.sample(among, rng.randint(2, len(among))), **shape)


def _draw(rng, features, items, couriers, matrix, closed):
    def pick(feature, choices, otherwise):
        return rng.choice(choices) if feature in features else otherwise

    bases = list(range(items, items + pick(Feature.BASES, (2, 3), 1)))
    units = pick(Feature.UNITS, (2, 3, 4), 1)
    sizes = [[rng.randint(1, 7) for _ in range(units)] for _ in range(items)]
    trips = 2 if Feature.RELOADS in features else 1
    shares = (sum(column) // couriers // trips for column in zip(*sizes, strict=True))
    capacity = [max(share + rng.choice((3, 5, 20)) // trips, 7) for share in shares]
    fleet = []
    for _ in range(couriers):
        is_open = pick(Feature.OPEN, (True, False), False)
        fleet.append(
            Courier(
                capacity,
                speed=pick(Feature.SPEEDS, (1, 2, 0.5, 0.7, 3.25), 1),
                start=rng.choice(bases),
                end=None if is_open else rng.choice((None, *bases)),
                open=is_open,
                skills=pick(Feature.SKILLS, ("", "cold", "lift", "cold lift", "cold lift"), ""),
                max_stops=pick(Feature.STOPS, (None, 1, 2, 3), None),
                reload=pick(Feature.RELOADS, (True, True, False), False),
            )
        )
    rows = random_matrix(rng, items + len(bases), matrix)
    return Instance(
        fleet,
        sizes,
        [[math.inf if rng.random() < closed else d for d in row] for row in rows],
        depot=bases,
        service=[pick(Feature.SERVICE, (0, 3, 10, 25), 0) for _ in range(items)],
        needs=[pick(Feature.SKILLS, ("", "", "cold", "lift"), "") for _ in range(items)],
    )


def tour_lengths(instance, courier):
    """The courier's shortest tour of every set that it can take, by bit mask."""
    kind, d = instance.fleet[courier], instance.distances.tolist()
    sizes, service = instance.cargo.sizes.tolist(), instance.service.tolist()

    def leg(origin, end):
        return 0 if end is None else math.inf if d[origin][end] == CLOSED else d[origin][end]

    def members(mask):
        return [item for item in range(instance.items) if mask >> item & 1]

    @functools.cache
    def path(at, mask, end):
        onward = (leg(at, item) + path(item, mask ^ 1 << item, end) for item in members(mask))
        return min(onward, default=leg(at, end))

    def trip(mask, end):
        loads = map(sum, zip(*(sizes[item] for item in members(mask)), strict=True))
        fits = all(load <= most for load, most in zip(loads, kind.capacity, strict=False))
        return path(kind.start, mask, end) if fits else math.inf

    @functools.cache
    def travel(mask):
        firsts = submasks(mask) if kind.reload else ()
        ways = (trip(first, kind.start) + travel(mask ^ first) for first in firsts)
        return min([trip(mask, kind.end), *ways])

    lengths = {0: 0}
    for mask in range(1, 1 << instance.items):
        items = members(mask)
        allowed = all(instance.needs[item] <= kind.skills for item in items)
        allowed &= kind.max_stops is None or len(items) <= kind.max_stops
        if allowed and travel(mask) < math.inf:
            driving = math.ceil(Fraction(travel(mask)) / kind.speed)
            lengths[mask] = driving + sum(service[item] for item in items)
    return lengths


def submasks(mask):
    part = mask
    while part:
        yield part
        part = (part - 1) & mask


def best_lengths(instance, order=tuple, limit=math.inf):
    """The lengths, longest first, of the least plan by `order` within `limit`. None without one."""
    everything, best = (1 << instance.items) - 1, {0: ()}
    for courier in range(instance.couriers):
        lengths, further = tour_lengths(instance, courier), {}
        for done, so_far in best.items():
            for taken in itertools.chain(submasks(everything ^ done), [0]):
                if taken in lengths and lengths[taken] <= limit:
                    value = tuple(sorted((*so_far, lengths[taken]), reverse=True))
                    further[done | taken] = min(value, further.get(done | taken, value), key=order)
        best = further
    return best.get(everything)


def optimum_of(instance):
    lengths = best_lengths(instance)
    return None if lengths is None else lengths[0]
