"""The tours mode: list the tours within the limit, and have the engine choose among them.

Where they are too many, prices on the items give a bound, and leave fewer tours to list. The tours
of plans that the race has seen may still make a better plan.
"""

import math
import time
from collections.abc import Generator, Iterator
from functools import cached_property

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.modes.stepwise import Stepwise
from portfolio.approaches.modes.tours.choosing import choose
from portfolio.approaches.modes.tours.lister import Lister
from portfolio.approaches.modes.tours.network import Network, networks
from portfolio.approaches.modes.tours.params import PARAMS
from portfolio.approaches.modes.tours.pricing import Pricing
from portfolio.approaches.modes.tours.recombination import Recombination
from portfolio.kernels.bounds.listing import MOST_LABELS
from portfolio.kernels.bounds.ng_routes import MOST_ITEMS
from portfolio.problem.features import ONE_TRIP_SUMS

_BYTES_PER_LABEL = 150
_BYTES_PER_ARC = 64  # of each network, with room left for the listing
_BYTES_PER_PRICED_ITEM = 500_000  # likewise
_IDLE_SECONDS = 0.02


class TourChoice(Stepwise):
    """Goes round its three methods, with twice the effort each time."""

    name, features = "tours", ONE_TRIP_SUMS

    def __init__(self, link: Link, encoding: Encoding, may_price: bool) -> None:
        super().__init__(link)
        self._encoding, self._may_price = encoding, may_price
        self._pricing: Pricing | None = None
        self._labels, self._seconds = PARAMS.first_labels, PARAMS.first_seconds
        self._hopeless = math.inf
        """The limit from which the tours are too many to list with any effort."""
        self._wants_effort = False

    @cached_property
    def _networks(self) -> dict[Network, list[int]]:
        return networks(self._link.instance)

    @cached_property
    def _lister(self) -> Lister:
        return Lister(self._link.instance, self._networks)

    def _steps(self) -> Iterator[None]:
        link = self._link
        if link.instance.items >= MOST_ITEMS:
            raise Declined(f"the tours model is too large from {MOST_ITEMS} items")
        if len(self._networks) * link.instance.items**2 * _BYTES_PER_ARC > link.memory:
            raise Declined("the tours model is too large with so many kinds of courier")
        recombination = Recombination(link, self._encoding)
        while True:
            moves = link.moves
            yield from self._prove()
            yield from recombination.attempt(self._seconds)
            if link.moves == moves:
                self.give_way()
                time.sleep(_IDLE_SECONDS)
            yield

    def _prove(self) -> Iterator[None]:
        """Try the best plan's length less one, then prices, and then limits from the bound up."""
        link, self._wants_effort = self._link, False
        while (yield from self._decide(link.bounds().limit)):
            yield
        if self._pricing is None and self._suits_pricing():
            link.doing("pricing the tours")
            self._pricing, self._hopeless = Pricing(link, self._networks), math.inf
            yield from self._pricing.ascend()
        step = 0
        while (yield from self._decide(min(link.bounds().lower + step, link.bounds().limit))):
            step = 2 * step + 1
            yield
        if self._wants_effort:
            self._labels, self._seconds = 2 * self._labels, 2 * self._seconds

    def _suits_pricing(self) -> bool:
        link, items, count = self._link, self._link.instance.items, len(self._networks)
        short = items <= PARAMS.longest_priced * link.instance.couriers
        quick = count * items**2 <= PARAMS.most_priced_arcs
        fits = count * items * _BYTES_PER_PRICED_ITEM <= link.memory
        return self._may_price and short and quick and fits and link.bounds().plan is not None

    def _decide(self, limit: int) -> Generator[None, None, bool]:
        """Refute the limit or find a plan within it. False if the effort does not suffice."""
        link = self._link
        if limit >= self._hopeless:
            return False
        link.doing(f"listing the tours within {limit}")
        quotas = self._pricing.quotas(limit) if self._pricing else {}
        most_labels = min(MOST_LABELS, link.memory // _BYTES_PER_LABEL)
        listing = self._lister.tours_within(limit, quotas, min(self._labels, most_labels))
        if (catalogue := (yield from listing)) is None:
            reached = self._lister.depth * link.instance.couriers / link.instance.items
            shallow = reached < PARAMS.depth
            return self._give_up(limit, for_good=shallow or self._labels >= most_labels)
        link.doing(f"choosing among {len(catalogue):,} tours")
        is_priced = bool(quotas) or catalogue.covers_all
        catalogue = catalogue.only((yield from catalogue.promising(overlap=False)))
        if catalogue.covers_all:
            link.using("listed tours")
        else:  # the engine is not needed
            link.using(*(("priced tours", "highs") if is_priced else ("listed tours", "numba")))
        try:
            tours, refuted = choose(link, self._encoding, catalogue, False, self._seconds)
        except Declined:
            return self._give_up(limit, for_good=True)
        if refuted:
            link.refute(limit)
        elif tours is not None:
            link.offer(tours)
        return refuted or tours is not None or self._give_up(limit, for_good=False)

    def _give_up(self, limit: int, for_good: bool) -> bool:
        if for_good:
            self._hopeless = limit * PARAMS.retry
        self._wants_effort |= not for_good
        return False
