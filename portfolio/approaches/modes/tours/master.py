"""Prices on the items that no tour can collect much of.

Every plan collects each item's price once. So there is none if the couriers' richest tours are
together worth less than all the items. This is the dual of the linear relaxation of choosing tours.
"""

import math
from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import ArrayLike

from portfolio.approaches.linear import add_columns, add_rows, new_lp
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.problem.arrays import Floats
from portfolio.problem.instance import Ints

SLACK = 1e-6


class Master:
    """Prices average 1. `worth` has the richest known tour of each group of couriers."""

    def __init__(self, items: int, couriers: Sequence[int]) -> None:
        """`couriers` is each group's number."""
        self._items, self._couriers, self._lp = items, np.array(couriers), new_lp()
        self.prices, self.worth = np.ones(items), np.zeros(len(couriers))
        self._idle = np.zeros(0, np.int64)
        costs = np.append(np.zeros(items), couriers)
        add_columns(self._lp, np.zeros((len(costs), 0)), costs, 0 * costs, costs + math.inf)
        add_rows(self._lp, 1.0 * (costs == 0)[None], [items], [items])

    @property
    def share(self) -> float:
        """Of the items' prices, what the couriers can collect on the known tours."""
        return float(self.worth @ self._couriers) / self._items

    def slope(self, reach: Floats) -> float:
        """The most by which `share` could fall if each price had so much more room."""
        return float(np.abs(self._lp.getSolution().col_dual[: self._items]) @ reach) / self._items

    def confine(self, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = (np.broadcast_to(side, self._items).astype(float) for side in (lower, upper))
        self._lp.changeColsBounds(self._items, np.arange(self._items, dtype=np.int32), *bounds)

    def add(self, groups: Ints, visits: Floats) -> None:
        """Each tour has its couriers' group, and a row with its visits to each item."""
        rows = np.hstack([-visits, np.eye(len(self.worth))[groups]])
        add_rows(self._lp, rows, np.zeros(len(rows)), np.full(len(rows), math.inf))
        self._idle = np.append(self._idle, np.zeros(len(rows), np.int64))

    def solve(self) -> bool:
        """False if HiGHS fails."""
        before = self.share
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = self._lp.getSolution()
        self.prices, self.worth = np.split(np.array(solution.col_value), [self._items])
        self._idle = (self._idle + 1) * (np.array(solution.row_value[1:]) > SLACK)
        idle = self._idle >= PARAMS.idle_solves
        if idle.any() and abs(self.share - before) > SLACK:  # or it could go round in circles
            self._lp.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32) + 1)
            self._idle = self._idle[~idle]
        return True
