"""Tours that fan out from one base like petals, after Gillett and Miller's sweep.

Where far items decide, the best plans look like this: every courier drives out to the edge, and
serves the near items on its way. A search takes long to get there from compact tours.
"""

import numpy as np

from portfolio.problem.arrays import CLOSED, Floats
from portfolio.problem.features import Feature
from portfolio.problem.instance import Instance


def can_sweep(instance: Instance) -> bool:
    unfit = {Feature.SKILLS, Feature.RELOADS} & set(instance.features)
    return not unfit and len(set(instance.starts.tolist())) == 1


def sweep(instance: Instance, turn: float) -> list[list[int]]:
    """A wedge for each courier, with items in proportion to its speed. It may be overloaded.

    The first wedge begins `turn` of the way round, from 0 to 1.
    """
    radii = _ways_from(instance, int(instance.starts[0]))
    order = np.roll(_bearings(instance, radii).argsort(kind="stable"), int(turn * instance.items))
    speeds = np.cumsum([float(kind.speed) for kind in instance.fleet])
    tours = []
    for wedge in np.split(order, (instance.items * speeds[:-1] / speeds[-1]).round().astype(int)):
        out, home = (half[radii[half].argsort(kind="stable")] for half in np.array_split(wedge, 2))
        tours.append([*out.tolist(), *home[::-1].tolist()])
    return tours


def _ways_from(instance: Instance, node: int) -> Floats:
    ways = instance.matrix[node][: instance.items]
    return np.where(ways < CLOSED, ways, 0).astype(float)


def _bearings(instance: Instance, radii: Floats) -> Floats:
    """Angles in the items' true order round the base, from distances alone (as in FastMap)."""
    along = _projections(instance, radii, int(radii.argmax()))
    across = _projections(instance, radii, int((radii**2 - along**2).argmax()))
    return np.arctan2(across, along)


def _projections(instance: Instance, radii: Floats, pivot: int) -> Floats:
    """Onto the line from the base to the pivot, by the law of cosines."""
    squares = radii**2 + radii[pivot] ** 2 - _ways_from(instance, pivot) ** 2
    projections: Floats = squares / max(2 * radii[pivot], 1)
    return projections
