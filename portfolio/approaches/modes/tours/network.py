"""The arcs as one kind of courier sees them."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from portfolio.problem.bounds import closure
from portfolio.problem.instance import CLOSED, Instance, Ints

BARRED = 2**60 + 1
"""Above any budget."""


class Network:
    """An arc's work is its travel and its head's service, in units that make both whole numbers.

    The last node is left as the courier's start, and entered as its end.
    """

    def __init__(self, instance: Instance, courier: int) -> None:
        self._instance, self._courier = instance, courier
        self._units, self._per_travel = instance.fleet[courier].speed.as_integer_ratio()

    @cached_property
    def work(self) -> Ints:
        instance, courier, items = self._instance, self._courier, range(self._instance.items)
        nodes = np.ix_([*items, instance.starts[courier]], [*items, instance.ends[courier]])
        travel = instance.matrix[nodes]
        work: Ints = travel * self._per_travel + np.append(instance.service, 0) * self._units
        work[(travel >= CLOSED) | ~np.append(instance.able[courier], True)] = BARRED
        work[work > BARRED] = BARRED
        return work

    @cached_property
    def paths(self) -> Ints:
        return closure(self.work, self._instance.items)

    def budget(self, limit: int) -> int:
        """The most work of a tour within `limit`."""
        return min(limit, self._instance.ceiling) * self._units


def networks(instance: Instance) -> dict[Network, list[int]]:
    """Each network, with the couriers that share it. They may differ in their capacities."""
    couriers = defaultdict(list)
    for courier, kind in enumerate(instance.fleet):
        couriers[kind.start, kind.end, kind.speed, instance.able[courier].tobytes()].append(courier)
    return {Network(instance, alike[0]): alike for alike in couriers.values()}
