"""Small sets that are too long, each kept for the next tours that hold it."""

from collections import defaultdict, deque
from typing import NamedTuple

from portfolio.approaches.certifying.lemmas import Claim, Judge, Tour
from portfolio.approaches.certifying.params import PARAMS
from portfolio.problem.instance import Instance


class Core(NamedTuple):
    others: int
    """A bit for each of its items, but the one that it shuts out."""
    least_due: int
    """From which it is too long."""
    claim: Claim


class Cores:
    def __init__(self, instance: Instance, judge: Judge) -> None:
        self._fleet, self._kind_of, self._judge = instance.fleet, instance.kind_of, judge
        self._service, self._tolls = instance.service.tolist(), judge.tolls.tolist()
        ends = list(zip(instance.starts.tolist(), instance.ends.tolist(), strict=True))
        self._first_with_ends = [ends.index(each) for each in ends]
        self._latest: dict[tuple[int, int], deque[Core]] = defaultdict(
            lambda: deque(maxlen=PARAMS.kept_cores)
        )

    def find(self, k: int, due: int, tour: Tour, members: int, item: int) -> Core:
        """For a tour that the item makes too long. `members` has a bit for each of the tour's."""
        latest, absent = self._latest[self._kind_of[k], item], ~members
        for core in latest:
            if not core[0] & absent and core[1] <= due:
                latest.remove(core)
                latest.appendleft(core)
                return core
        travel, items = self._judge.core(k, due, tour, item)
        length = self._fleet[k].length(travel, sum(map(self._service.__getitem__, items)))
        short_by = self._judge.limit + 1 - length
        least_due = short_by + sum(map(self._tolls.__getitem__, items)) if short_by > 0 else 0
        claim = Claim(self._first_with_ends[k], False, travel, items)
        latest.appendleft(Core(sum(1 << each for each in items) ^ 1 << item, least_due, claim))
        return latest[0]
