"""The best plan of each way to share the items out. All threads of a search have one pool."""

import random
import threading
from dataclasses import dataclass

import numpy as np

from portfolio.approaches.lns.params import POOL
from portfolio.problem.instance import Ints
from portfolio.problem.plan import Tours, items_of


@dataclass
class _Member:
    objective: int
    tours: Tours
    owners: Ints
    """Each item's courier."""
    work: float = 1
    """The length of its visits so far, in first visits."""


class Pool:
    """A plan competes only with those that keep about the same items together.

    Plans that differ in nothing but the order of stops lie in one basin, which a round can search.
    """

    def __init__(self, items: int, size: int) -> None:
        self._items, self._size, self._lock = items, size, threading.Lock()
        self._members: list[_Member] = []
        """The best first."""

    def __len__(self) -> int:
        return len(self._members)

    def add(self, objective: int, tours: Tours) -> None:
        """It takes the place of the members that are like it, if it beats them all."""
        owners, mates = np.empty((2, self._items), np.int64)
        for courier, items in enumerate(map(items_of, tours)):
            lag = max(len(items) // 3, 1)
            owners[items], mates[items] = courier, items[lag:] + items[:lag]
        with self._lock:
            others, enough = [], POOL.apart * self._items
            for member in self._members:
                if np.count_nonzero(member.owners != member.owners[mates]) >= enough:
                    others.append(member)
                elif member.objective <= objective:
                    return
            others.append(_Member(objective, tours, owners))
            self._members = sorted(others, key=lambda member: member.objective)[: self._size]

    def draw(self, rng: random.Random) -> Tours:
        return rng.choice(self._members).tours

    def visit(self) -> tuple[Tours, float]:
        """The member that has had the least work for its rank, and how long a visit it is due."""
        ranked, first = enumerate(self._members), POOL.first_rank * self._size
        _, member = min(ranked, key=lambda each: (first + each[0]) * each[1].work)
        length = member.work**POOL.deepening
        member.work += length
        return member.tours, length
