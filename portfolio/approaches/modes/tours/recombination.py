"""A better plan from the tours of plans that the race has seen. It proves nothing."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from portfolio.approaches.contract import Declined, Link, offer_if_plan
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.tours.catalogue import Catalogue
from portfolio.approaches.modes.tours.choosing import choose
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.kernels.prover.oracle import TourOracle
from portfolio.problem.plan import PlanError, check_tour


class Recombination:
    def __init__(self, link: Link, encoding: Encoding) -> None:
        self._link, self._encoding = link, encoding
        has_clock = link.instance.has_clock
        self._oracle = None if has_clock else TourOracle(link.instance, cache_bytes=2**16)
        self._items = frozenset(range(link.instance.items))
        self._examined: set[int] = set()
        self._tours: dict[tuple[int, frozenset[int]], tuple[int, tuple[int, ...]]] = {}
        """For a kind and a set of items, the length and the order of the shortest tour seen."""

    def attempt(self, seconds: float) -> Iterator[None]:
        """Choose among the tours within the limit, if there are new ones."""
        link, news = self._link, False
        for tour in link.seen():
            news |= self._take(tour)
            yield
        if not news:
            return
        limit = link.bounds().limit
        usable = (entry for entry in reversed(self._tours.items()) if entry[1][0] <= limit)
        self._tours = dict(reversed(list(islice(usable, PARAMS.most_seen))))
        link.doing(f"choosing among {len(self._tours):,} tours that the race has seen")
        tours = [(kind, tour) for (kind, _), (_, tour) in self._tours.items()]
        catalogue = Catalogue.of(link.instance, tours)
        promising = yield from catalogue.promising(overlap=True)
        catalogue = catalogue.only(promising[: PARAMS.most_chosen_from])
        with suppress(Declined):
            if chosen := choose(link, self._encoding, catalogue, True, seconds)[0]:
                link.using("recombined tours")
                offer_if_plan(link, self._without_repeats(chosen))

    def _take(self, tour: tuple[int, ...]) -> bool:
        items, taken = frozenset(tour), False
        if hash(tour) in self._examined or not 0 < len(items & self._items) == len(tour):
            return False
        self._examined.add(hash(tour))
        for kind, courier in self._link.instance.courier_of_kind.items():
            with suppress(PlanError):
                length = check_tour(self._link.instance, courier, tour)[0]
                if length <= self._link.bounds().limit:
                    known = self._tours.get((kind, items))
                    self._tours[kind, items] = min(known or (length, tour), (length, tour))
                    taken |= known is None
        return taken

    def _without_repeats(self, tours: list[list[int]]) -> list[list[int]]:
        delivered: set[int] = set()
        for courier, tour in enumerate(tours):
            rest = [item for item in tour if item not in delivered]
            tours[courier] = self._oracle.shorten(courier, rest) if self._oracle else rest
            delivered.update(tour)
        return tours
