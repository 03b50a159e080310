"""Repacking between the epochs: for a first plan, and for as long as it gains faster than they."""

from portfolio.approaches.lns.params import REPACK
from portfolio.approaches.lns.thread import Budget, SearchThread


class Repacker:
    """Unless the couriers are `nearly_full`, it only finds a first plan."""

    def __init__(self, thread: SearchThread, nearly_full: bool) -> None:
        self._thread, self._nearly_full, self._share = thread, nearly_full, REPACK.shares[0]
        self._batches, self._gained = 0.0, 0
        """The thread's, when this last ran."""

    @property
    def claim(self) -> float:
        """The share of the time left that even the last epoch must leave to it."""
        return 0 if self._share == REPACK.shares[0] else self._share / (1 + self._share)

    def take_turn(self) -> None:
        thread, (least, most) = self._thread, REPACK.shares
        batches = thread.batches - self._batches
        to_beat = (thread.gained - self._gained) / max(batches, 1)
        trial = self._share * batches
        if thread.link.bounds().plan is None:
            first = REPACK.first_batches * thread.instance.items
            self._pack(Budget(max(first, batches)))
            self._share, trial = 1, max(first * least, batches)
        if self._nearly_full and trial >= 1 and thread.link.bounds().plan is not None:
            thread.annealer.start_from(thread.best(), base_weight=0)
            has_won = False
            while self._shorten(Budget(trial)) > to_beat * trial:
                has_won = True
            if has_won or to_beat:
                self._share = min(max(self._share * (2 if has_won else 0.5), least), most)
        self._batches, self._gained = thread.batches, thread.gained

    def _pack(self, budget: Budget) -> None:
        thread, is_packed = self._thread, False
        thread.annealer.start_from(thread.best(), base_weight=0)
        for count, _ in thread.slices("packing", budget):
            if is_packed or thread.link.bounds().plan is not None:
                return
            is_packed = thread.annealer.repack(count, aim=None)

    def _shorten(self, budget: Budget) -> int:
        """Returns what it has gained."""
        thread, aim, before = self._thread, None, self._thread.gained
        for count, _ in thread.slices("repacking", budget):
            bounds = thread.link.bounds()
            limit = min(bounds.limit, thread.annealer.record or bounds.limit)
            if aim is None or aim > limit:
                aim = max(int(limit * (1 - thread.draw(REPACK.ambition))), bounds.lower)
            if thread.annealer.repack(count, aim):
                aim = None
        return thread.gained - before
