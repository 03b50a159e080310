"""The arcs as one kind of courier sees them."""

from functools import cached_property

import numpy as np

from portfolio.problem.bounds import closure
from portfolio.problem.instance import CLOSED, Instance, Ints
from portfolio.problem.likeness import driving_alike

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
        instance, courier = self._instance, self._courier
        travel = instance.arcs_of(courier)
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
    groups = driving_alike(instance.fleet, [able.tobytes() for able in instance.able])
    return {Network(instance, alike[0]): alike for alike in groups}
