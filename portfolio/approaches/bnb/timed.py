"""The prover's searches where there is a clock."""

from collections.abc import Generator, Iterator

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.modes.timed.conflicts import Conflicts

_FILTER_WIDTH = 64  # of the searches that shut couriers to items

Loads = tuple[tuple[int, ...], ...]
Takers = dict[int, frozenset[int]]
"""For each item that is left, the couriers that may still take it."""


class TimedSearch:
    """A `LimitSearch`: depth first over assignments, with each tour ordered exactly."""

    def __init__(self, link: Link, conflicts: Conflicts) -> None:
        self._link, self._conflicts, self._instance = link, conflicts, link.instance
        self.limit = 0
        self._steps: Iterator[None] = iter(())

    def restart(self, limit: int) -> None:
        self.limit, self._steps = limit, self._root()

    def tighten(self, limit: int) -> None:
        self.limit = min(self.limit, limit)

    def advance(self) -> bool:
        return next(self._steps, self) is self

    def _root(self) -> Iterator[None]:
        instance = self._instance
        if instance.couriers == 1:
            yield from self._settle((tuple(range(instance.items)),))
            return
        takers = dict.fromkeys(range(instance.items), frozenset(range(instance.couriers)))
        for courier in range(instance.couriers):
            takers = self._filtered(takers, courier, ())
        yield from self._branch(((),) * instance.couriers, takers)

    def _branch(self, loads: Loads, takers: Takers) -> Iterator[None]:
        """On the item with the fewest couriers, of which alike idle ones count as one."""
        yield
        if not takers:
            yield from self._settle(loads)
            return
        kinds = self._instance.kind_of

        def choices(item: int) -> list[int]:
            return list({(loads[k], kinds[k]): k for k in sorted(takers[item])}.values())

        item = min(takers, key=lambda item: (len(takers[item]), len(choices(item))))
        left = {other: couriers for other, couriers in takers.items() if other != item}
        for courier in choices(item):
            load = tuple(sorted((*loads[courier], item)))
            if self._may_take(courier, load):
                given = (*loads[:courier], load, *loads[courier + 1 :])
                yield from self._branch(given, self._filtered(left, courier, load))

    def _filtered(self, takers: Takers, courier: int, load: tuple[int, ...]) -> Takers:
        return {
            item: couriers
            if courier not in couriers or self._may_take(courier, tuple(sorted((*load, item))))
            else couriers - {courier}
            for item, couriers in takers.items()
        }

    def _may_take(self, courier: int, load: tuple[int, ...]) -> bool:
        kind = self._instance.kind_of[courier]
        return not self._conflicts.order(kind, load, self.limit, _FILTER_WIDTH, True).is_refuted

    def _settle(self, loads: Loads) -> Iterator[None]:
        """Offer these loads' tours for as long as they keep within the limit."""
        while self.limit >= 0:
            tours = []
            for courier, load in enumerate(loads):
                if (tour := (yield from self._ordered(courier, load))) is None:
                    return
                tours.append(tour)
            self._link.offer(tours)
            self.tighten(self._link.bounds().limit)

    def _ordered(
        self, courier: int, load: tuple[int, ...]
    ) -> Generator[None, None, list[int] | None]:
        orderer = self._conflicts.orderer
        if not orderer.can_carry(courier, load):
            return None
        for order in orderer.attempts(courier, load, self.limit, orderer.most_width(len(load))):
            if order.complete or order.tour:
                return order.tour
            yield
        raise Declined(f"a tour of {len(load)} items has too many orders to try")
