"""The tours mode with a clock: prices for a bound, and a list of all tours where they are few."""

import time
from collections.abc import Generator, Iterator

import numpy as np

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.timed.pricing import Pricing
from portfolio.approaches.modes.tours.catalogue import Catalogue
from portfolio.approaches.modes.tours.choosing import choose
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.approaches.modes.tours.recombination import Recombination
from portfolio.kernels.timed.orderer import Orderer
from portfolio.problem.features import TIMED

_IDLE_SECONDS = 0.02
_FIRST_PATHS, _MOST_PATHS = 20_000, 2_000_000
_MOST_FLAGS = 200_000_000  # paths times items
_GROWTH = 4


class TimedTours(Stepwise):
    """Goes round its three methods, with more effort each time."""

    name, features = "tours", TIMED

    def __init__(self, link: Link, encoding: Encoding, orderer: Orderer, may_price: bool) -> None:
        super().__init__(link)
        self._encoding, self._orderer, self._may_price = encoding, orderer, may_price
        self._paths, self._seconds = _FIRST_PATHS, PARAMS.first_seconds
        self._hopeless: int | None = None
        """A limit at which the tours were too many to list with any effort."""

    def _steps(self) -> Iterator[None]:
        link, recombination = self._link, Recombination(self._link, self._encoding)
        while True:
            moves = link.moves
            while (yield from self._decide(link.bounds().limit)):
                yield
            if self._suits_pricing():
                self._may_price = False
                yield from Pricing(link, self._orderer.paths).ascend()
            yield from recombination.attempt(self._seconds)
            if link.moves == moves:
                self.give_way()
                time.sleep(_IDLE_SECONDS)
            yield

    def _suits_pricing(self) -> bool:
        instance = self._link.instance
        short = instance.items <= PARAMS.longest_priced * instance.couriers
        quick = len(instance.courier_of_kind) * instance.items**2 <= PARAMS.most_priced_arcs
        return self._may_price and short and quick and self._link.bounds().plan is not None

    def _decide(self, limit: int) -> Generator[None, None, bool]:
        """Refute the limit or find a plan within it. False if the effort does not suffice."""
        link, instance = self._link, self._link.instance
        if self._hopeless is not None and limit >= self._hopeless * PARAMS.retry:
            return False
        link.doing(f"listing the tours within {limit}")
        if (catalogue := self._catalogue(limit)) is None:
            self._paths *= _GROWTH
            if self._paths > min(_MOST_PATHS, _MOST_FLAGS // instance.items):
                self._paths, self._hopeless = self._paths // _GROWTH, limit
            return False
        link.doing(f"choosing among {len(catalogue):,} tours")
        catalogue = catalogue.only((yield from catalogue.promising(overlap=False)))
        link.using("listed tours", "" if catalogue.covers_all else "highs")
        try:
            loads, refuted = choose(link, self._encoding, catalogue, False, self._seconds)
        except Declined:
            self._hopeless = limit
            return False
        if refuted:
            link.refute(limit)
        elif loads is not None:
            orders = (self._orderer.decide(k, x, limit, self._paths) for k, x in enumerate(loads))
            link.offer([order.tour or [] for order in orders])
        else:
            self._seconds *= 2
        return refuted or loads is not None

    def _catalogue(self, limit: int) -> Catalogue | None:
        kinds, parts = [], []
        for kind, courier in self._link.instance.courier_of_kind.items():
            share = self._paths // len(self._link.instance.courier_of_kind)
            if (sets := self._orderer.sets(courier, limit, share)) is None:
                return None
            packed = np.ascontiguousarray(np.packbits(sets.members, axis=1))
            _, firsts = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)
            parts.append(sets.members[firsts])
            kinds += [kind] * len(firsts)
        rows = np.vstack(parts)
        sizes, stops = rows.sum(axis=1), rows.nonzero()[1]
        return Catalogue(self._link.instance, np.array(kinds, np.int64), sizes, stops)
