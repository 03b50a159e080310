"""Random instances that are sure to have a plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from portfolio.errors import InputError
from portfolio.problem.features import CLOCK, Feature
from portfolio.problem.fleet import Cargo, Kind
from portfolio.problem.generator.days import with_clock
from portfolio.problem.generator.features import as_features, base_count, with_features
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS, Instance, Ints

MAP_SIDE = 1_000
LARGEST_SIZE = 50
DEFAULT_FILL = 0.8
LOWEST_FILL = 0.001


def generate(
    couriers: int,
    items: int,
    seed: int = 0,
    *,
    fill: float = DEFAULT_FILL,
    kind: str = "euclidean",
    features: str | Iterable[str] = (),
) -> Instance:
    """An instance with distances of one of `KINDS`, whose items take `fill` of the capacity.

    `features` names any of speeds, bases, open, service, skills, units, stops and reloads, or
    "all" for those; of windows, hours, shifts, max_length and breaks, or "clock" for those; and
    reload_times. The same arguments give the same instance on every machine.
    """
    _check(couriers, items, fill, kind)
    wanted = as_features(features)
    # Unlike Generator, RandomState is promised to give the same numbers in every NumPy release.
    rng = np.random.RandomState(np.random.MT19937(seed % 2**64))
    points = _clusters(rng, items) if kind == "clustered" else _scatter(rng, items)
    points = np.vstack([points, [MAP_SIDE // 2, MAP_SIDE // 2]])
    sizes = _draw(rng, 1, LARGEST_SIZE, items)[:, None]
    shares = _draw(rng, 60, 140, couriers)
    owners = _deal(rng, shares, items)
    if Feature.BASES in wanted:
        points = np.vstack([points, _scatter(rng, base_count(couriers, wanted) - 1)])
    if Feature.UNITS in wanted:
        sizes = np.column_stack([sizes, _draw(rng, 1, LARGEST_SIZE, items)])
    capacities = np.column_stack([_room(shares, owners, unit, fill) for unit in sizes.T])
    instance = Instance.assemble(
        (Kind(tuple(capacity), items, items) for capacity in capacities.tolist()),
        Cargo.of(sizes),
        KINDS[kind](rng, points).astype(np.int64),
        name="generated",
        coordinates=points.astype(np.float64),
    )
    instance = with_features(instance, wanted, owners, fill, rng)
    return with_clock(instance, wanted, owners, rng) if wanted & CLOCK else instance


def _check(couriers: int, items: int, fill: float, kind: str) -> None:
    if not 1 <= couriers <= MAX_COURIERS:
        raise InputError(f"there must be 1 to {MAX_COURIERS} couriers, not {couriers}")
    if not 1 <= items <= MAX_ITEMS:
        raise InputError(f"there must be 1 to {MAX_ITEMS} items, not {items}")
    if not LOWEST_FILL <= fill <= 1:
        raise InputError(f"the fill must be from {LOWEST_FILL} to 1, not {fill}")
    if kind not in KINDS:
        raise InputError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}")


def _draw(rng: np.random.RandomState, low: int, high: int, *shape: int) -> Ints:
    return rng.randint(low, high + 1, shape, dtype=np.int64)


def _scatter(rng: np.random.RandomState, count: int) -> Ints:
    return _draw(rng, 0, MAP_SIDE, count, 2)


def _clusters(rng: np.random.RandomState, count: int) -> Ints:
    towns = _scatter(rng, 2 + math.isqrt(count) // 2)
    reach = MAP_SIDE // 25
    offsets = _draw(rng, -reach, reach, 3, count, 2).sum(axis=0)
    points: Ints = towns[_draw(rng, 0, len(towns) - 1, count)] + offsets
    return points


def _deal(rng: np.random.RandomState, shares: Ints, items: int) -> Ints:
    """A courier for each item, by the couriers' shares, and one item at least for each courier."""
    owners = np.searchsorted(shares.cumsum(), _draw(rng, 1, int(shares.sum()), items))
    owners[: len(shares)] = np.arange(min(len(shares), items))
    return owners


def _room(shares: Ints, owners: Ints, sizes: Ints, fill: float) -> Ints:
    """Each courier's load, and its share of the spare room."""
    loads = np.bincount(owners, sizes, len(shares)).astype(np.int64)
    spare = math.ceil(loads.sum() / fill) - loads.sum()
    capacities: Ints = loads + np.diff(spare * shares.cumsum() // shares.sum(), prepend=0)
    return capacities


def _straight_lines(points: Ints, origin: int) -> Ints:
    """Rounded up, which keeps the triangle inequality; rounding to the nearest would not."""
    x, y = (points - points[origin]).T
    lengths: Ints = np.ceil(np.sqrt(x * x + y * y)).astype(np.int64)
    return lengths


def _by_rows(points: Ints, row: Callable[[int], Ints]) -> NDArray[np.int32]:
    matrix = np.empty((len(points), len(points)), np.int32)
    for origin in range(len(points)):
        matrix[origin] = row(origin)
    return matrix


def _euclidean(rng: np.random.RandomState, points: Ints) -> NDArray[np.int32]:
    return _by_rows(points, lambda origin: _straight_lines(points, origin))


def _manhattan(rng: np.random.RandomState, points: Ints) -> NDArray[np.int32]:
    x, y = points.T
    return _by_rows(points, lambda origin: abs(x - x[origin]) + abs(y - y[origin]))


def _asymmetric(rng: np.random.RandomState, points: Ints) -> NDArray[np.int32]:
    """A trip also pays for the largest of its climbs, which keeps the triangle inequality.

    With a single height per node, a tour would climb as much in one direction as in the other.
    """
    heights = _draw(rng, 0, MAP_SIDE // 10, 3, len(points))

    def row(origin: int) -> Ints:
        climbs: Ints = (heights - heights[:, [origin]]).max(axis=0, initial=0)
        return _straight_lines(points, origin) + climbs

    return _by_rows(points, row)


def _nonmetric(rng: np.random.RandomState, points: Ints) -> NDArray[np.int32]:
    """Each road is 50% to 200% of its straight line, so a detour can be a shortcut."""
    return _by_rows(
        points,
        lambda origin: _straight_lines(points, origin) * _draw(rng, 50, 200, len(points)) // 100,
    )


KINDS = {
    "euclidean": _euclidean,
    "manhattan": _manhattan,
    "clustered": _euclidean,
    "asymmetric": _asymmetric,
    "nonmetric": _nonmetric,
}
