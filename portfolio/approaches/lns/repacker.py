"""Repacking between the bouts: for a first plan, and for as long as it gains faster than they."""

from portfolio.approaches.lns.lane import Budget, Lane
from portfolio.approaches.lns.params import REPACK


class Repacker:
    """Unless the couriers are `nearly_full`, it only finds a first plan."""

    def __init__(self, lane: Lane, nearly_full: bool) -> None:
        self._lane, self._nearly_full, self._share = lane, nearly_full, REPACK.shares[0]
        self._batches, self._gained = 0.0, 0
        """The lane's, when this last ran."""

    @property
    def claim(self) -> float:
        """The share of the time left that even the last bout must leave to it."""
        return 0 if self._share == REPACK.shares[0] else self._share / (1 + self._share)

    def take_turn(self) -> None:
        lane, (least, most) = self._lane, REPACK.shares
        batches = lane.batches - self._batches
        to_beat = (lane.gained - self._gained) / max(batches, 1)
        trial = self._share * batches
        if lane.link.bounds().plan is None:
            first = REPACK.first_batches * lane.instance.items
            self._pack(Budget(max(first, batches)))
            self._share, trial = 1, max(first * least, batches)
        if self._nearly_full and trial >= 1 and lane.link.bounds().plan is not None:
            lane.annealer.start_from(lane.best(), base_weight=0)
            has_won = False
            while self._shorten(Budget(trial)) > to_beat * trial:
                has_won = True
            if has_won or to_beat:
                self._share = min(max(self._share * (2 if has_won else 0.5), least), most)
        self._batches, self._gained = lane.batches, lane.gained

    def _pack(self, budget: Budget) -> None:
        lane, is_packed = self._lane, False
        lane.annealer.start_from(lane.best(), base_weight=0)
        for count, _ in lane.slices("packing", budget):
            if is_packed or lane.link.bounds().plan is not None:
                return
            is_packed = lane.annealer.repack(count, aim=None)

    def _shorten(self, budget: Budget) -> int:
        """Returns what it has gained."""
        lane, aim, before = self._lane, None, self._lane.gained
        for count, _ in lane.slices("repacking", budget):
            bounds = lane.link.bounds()
            limit = min(bounds.limit, lane.annealer.record or bounds.limit)
            if aim is None or aim > limit:
                aim = max(int(limit * (1 - lane.draw(REPACK.ambition))), bounds.lower)
            if lane.annealer.repack(count, aim):
                aim = None
        return lane.gained - before
