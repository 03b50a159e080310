"""A relaxation with one depot and one measure of work, on which the bounds for sums are stated."""

from functools import cached_property
from itertools import accumulate, compress

import numpy as np

from portfolio.problem.bounds import paths_from
from portfolio.problem.features import Feature
from portfolio.problem.instance import CLOSED, Instance, Ints


class Pooled:
    """Each plan of the instance is a set of at most `trips` trips here, and no more work.

    The bases count as one depot, which is the last node. A trip's work is its travel plus its
    service at the lowest speed. Skills, and which courier drives which trip, are left out.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.items = instance, instance.items
        useful = list(compress(instance.fleet, map(np.any, instance.able))) or instance.fleet
        self._speeds = sorted((kind.speed for kind in useful), reverse=True)
        reloads = Feature.RELOADS in instance.features
        self.trips = self.items if reloads else min(len(useful), self.items)
        self.work, self._factor, self.symmetric = self._measure()

    def _measure(self) -> tuple[Ints, int, bool]:
        """Each arc's work, the times that it counts the travel, and whether it is symmetric."""
        work = one_depot(self.instance)
        if self.instance.service.any():
            work = work + self._halts()
            np.fill_diagonal(work, 0)
        symmetric = _is_reversible(work)
        if symmetric and not np.array_equal(work[-1], work[:, -1]):
            return work + work.T, 2, True
        return work, 1, symmetric

    def _halts(self) -> Ints:
        """For each node, what the slowest courier would travel during its service."""
        service = self.instance.service.tolist()
        return np.array([*(min(int(self._speeds[-1] * each), CLOSED) for each in service), 0])

    def budgets(self, limit: int) -> list[int]:
        """For each number of trips from 0, the most work that they can be together."""
        times = limit * self._factor
        each = [times * speed.numerator // speed.denominator for speed in self._speeds]
        whole = [work - work % self._grain for work in each]
        return list(accumulate([0, *whole, *[0] * self.trips]))[: self.trips + 1]

    @cached_property
    def _grain(self) -> int:
        """A divisor of every trip's work, such as 2 on a grid."""
        outward, grain = self.work[-1], 0
        for node, arcs in enumerate(self.work):
            if (grain := int(np.gcd.reduce(outward[node] + arcs - outward, initial=grain))) == 1:
                break
        return max(grain, 1)

    def limit_for(self, work: int) -> int:
        """A limit below which all trips together cannot do so much."""
        return -(-work // (self._factor * sum(self._speeds[: self.trips])))

    @cached_property
    def outward(self) -> Ints:
        """For each node, the least work on a way from the depot."""
        return paths_from(self.work, self.items)

    @cached_property
    def homeward(self) -> Ints:
        return self.outward if self.symmetric else paths_from(self.work.T, self.items)

    @cached_property
    def holds(self) -> Ints:
        """For each column of the demands and each number of trips from 0, the most they carry."""
        instance = self.instance
        again = instance.limits[[kind.reload for kind in instance.fleet]].max(axis=0, initial=0)
        limits = np.vstack([instance.limits, *[again] * self.trips])
        largest = np.sort(limits.T)[:, ::-1][:, : self.trips]
        totals = instance.demands.sum(axis=0).tolist()
        return np.array(
            [
                [min(held, total) for held in accumulate(row, initial=0)]
                for row, total in zip(largest.tolist(), totals, strict=True)
            ]
        )

    def trips_to_hold(self, loads: Ints) -> Ints:
        """For each row of summed demands, the fewest trips that carry it, and at least one."""
        needed = [held.searchsorted(load) for held, load in zip(self.holds, loads.T, strict=True)]
        fewest: Ints = np.max(needed, axis=0, initial=1)
        return fewest


def one_depot(instance: Instance) -> Ints:
    """A matrix with a single depot, last, on which no trip is longer than on the instance's."""
    if instance.bases == 1 and Feature.OPEN not in instance.features:
        return instance.matrix
    items, matrix = instance.items, instance.matrix
    reloads = [kind.start for kind in instance.fleet if kind.reload]
    merged = matrix[: items + 1, : items + 1].copy()
    merged[items, :items] = matrix[np.unique(instance.starts), :items].min(axis=0)
    merged[:items, items] = matrix[:items, np.unique([*instance.ends, *reloads])].min(axis=1)
    return merged


def _is_reversible(work: Ints) -> bool:
    """Whether each round trip is as long backwards, as with service times on two-way roads."""
    tilt = work[-1] - work[:, -1]
    return all(np.array_equal(work[at] - work[:, at], tilt - tilt[at]) for at in range(len(work)))
