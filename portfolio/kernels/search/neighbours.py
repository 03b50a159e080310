"""Each site's neighbours, the prices that their gaps are measured with, and the typical leg.

On an asymmetric matrix the prices are those of a softened assignment problem, by Sinkhorn's
iteration over the neighbours. The neighbours are then found anew under these prices.
"""

import numpy as np

from portfolio.kernels.native import Record
from portfolio.kernels.search.annealing import find_neighbours
from portfolio.kernels.search.distances import EITHER_WAY, INWARD, NEIGHBOURS, OUTWARD
from portfolio.problem.arrays import CLOSED, Floats, Ints
from portfolio.problem.instance import Instance
from portfolio.problem.travel.geometries import EUCLIDEAN
from portfolio.problem.travel.points import Points

_CACHED_PLACES = 700  # beyond which working a distance out is quicker than fetching it
_REVERSING = 0.25, 0.5  # on an asymmetric matrix, and on a symmetric one
_SAMPLE = 200  # rows that show what it costs more to enter a site than to leave it
_PRICED = 24  # the neighbours that set a site's prices
_PASSES, _LARGE = (3, 1), 1000  # of finding prices, on up to so many places and on more
_ITERATIONS = 30  # in a pass
_SOFTNESS = 0.3  # in typical legs
_SHORT = 3  # the rank of the neighbour up to which a leg is short
_NEAR = 10  # the neighbours whose gaps make a typical leg
_LEG_FACTOR = 1.2  # which, among evenly spread points, is then about the mean way to the 5 nearest
_OUTLIER = 10, 0.3  # a leg counts for at most so many times this quantile of them


def kernel_matrix(instance: Instance) -> Ints:
    """The kernels always take one, though with points they never look at it."""
    return instance.matrix if instance.points is None else np.zeros((1, 1), np.int64)


def describe_distances(search: Record, instance: Instance) -> float:
    """Fill in the fields of `DISTANCES`. Returns the typical leg."""
    tours, places = search.tours, len(instance.distances)
    tours.places, tours.symmetric = places, instance.symmetric
    tours.near_count, tours.reversing = min(NEIGHBOURS, places - 1), _REVERSING[instance.symmetric]
    tours.near_gap[:, places] = np.inf
    describe_points(tours, instance.points or _likely_points(instance))
    if instance.points:
        near = tours.near[EITHER_WAY, :places, : tours.near_count]
        near[:] = instance.points.nearest(tours.near_count)
        gaps = instance.points[np.arange(places)[:, None], near]
        tours.near_gap[EITHER_WAY, :places, : tours.near_count] = gaps
    elif instance.symmetric:
        find_neighbours(search, instance.matrix)
    else:
        _find_with_prices(search, instance)
    short = _onward_gaps(tours)[:, min(_SHORT, tours.near_count - 1)]
    tours.short_leg[: tours.items] = tours.leave[: tours.items] + short
    tours.short_leg[tours.items : places] = tours.leave[tours.items : places]
    return _typical_leg(tours)


def describe_points(tours: Record, points: Points | None) -> None:
    if points:
        tours.by_points, tours.point[: len(points)], tours.norm = True, points.places, points.norm
        tours.factor, tours.offset = points.factor, points.offset


def _likely_points(instance: Instance) -> Points | None:
    """A guess at what the matrix was made from, which `find_neighbours` checks."""
    if instance.coordinates is None or len(instance.distances) <= _CACHED_PLACES:
        return None
    return Points(EUCLIDEAN, instance.coordinates, instance.scale or 1)


def _find_with_prices(search: Record, instance: Instance) -> None:
    tours, places = search.tours, len(instance.distances)
    tours.enter[:places] = _surcharges(instance)
    tours.leave[:places] = -tours.enter[:places]
    find_neighbours(search, instance.matrix)
    for _ in range(_PASSES[places > _LARGE]):
        _raise_prices(tours, instance)
        find_neighbours(search, instance.matrix)


def _surcharges(instance: Instance) -> Floats:
    sample = slice(None, None, 1 + len(instance.distances) // _SAMPLE)
    inward, outward = instance.distances[sample], instance.distances[:, sample].T
    both_open = np.maximum(inward, outward) < CLOSED
    surplus: Floats = (inward - outward).sum(axis=0, where=both_open, dtype=float)
    halves: Floats = surplus / np.maximum(both_open.sum(axis=0), 1) / 2
    return halves


def _raise_prices(tours: Record, instance: Instance) -> None:
    """Both sides move at once and by half, so that neither direction is favoured."""
    places, softness = tours.places, _SOFTNESS * _typical_leg(tours)
    nearest = [OUTWARD, INWARD], slice(places), slice(min(_PRICED, tours.near_count))
    near, gaps = tours.near[nearest].astype(int), tours.near_gap[nearest] / softness
    visits = np.log(np.maximum(np.bincount(instance.starts, minlength=places), 1))
    rises, other_side = np.zeros((2, places)), np.array([1, 0])[:, None, None]
    for _ in range(_ITERATIONS):
        costs = gaps - rises[other_side, near]
        least = costs.min(axis=2)
        soft_least = least - np.log(np.exp(least[..., None] - costs).sum(axis=2))
        rises = (rises + soft_least + visits) / 2
    tours.leave[:places] += softness * rises[0]
    tours.enter[:places] += softness * rises[1]


def _onward_gaps(tours: Record) -> Floats:
    way = EITHER_WAY if tours.symmetric else OUTWARD
    return np.array(tours.near_gap[way, : tours.items, : tours.near_count], float)


def _typical_leg(tours: Record) -> float:
    """By how much a near neighbour is farther than the nearest, ties and closed roads left out."""
    gaps = _onward_gaps(tours)
    gaps -= gaps[:, :1]
    for columns in (gaps[:, :_NEAR], gaps):
        if len(legs := columns[(columns > 0.5) & (columns < CLOSED / 4)]):
            most = _OUTLIER[0] * np.quantile(legs, _OUTLIER[1])
            return _LEG_FACTOR * float(np.minimum(legs, most).mean())
    return 1.0
