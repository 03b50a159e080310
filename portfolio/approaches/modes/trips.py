"""The neighbourhood mode where couriers reload: one trip of each is free, and the others stay."""

import random
from dataclasses import replace

import numpy as np

from portfolio.approaches.clock import work_clock
from portfolio.approaches.contract import Link, is_open, offer_if_plan
from portfolio.approaches.encoding import Encoding
from portfolio.approaches.local import LocalLink
from portfolio.approaches.modes.neighbourhood import METHOD, Neighbourhood
from portfolio.problem.features import SUMS
from portfolio.problem.fleet import Cargo
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, Tours, check_plan, items_of, joined, length_of, trips_of

CHOICE_SECONDS = 0.2
"""The work on one choice of trips."""


class TripByTrip:
    """It improves the race's plan, and proves nothing."""

    finished, turns, features = False, Neighbourhood.turns, SUMS

    def __init__(self, link: Link, encoding: Encoding, symmetry: str) -> None:
        self._link, self._encoding, self._symmetry = link, encoding, symmetry
        self._rng = random.Random(f"{link.seed} {type(encoding).__name__}")

    def advance(self, seconds: float) -> None:
        link, deadline = self._link, work_clock() + seconds
        link.doing("searching neighbourhoods, trip by trip")
        link.using(METHOD)
        while work_clock() < deadline and is_open(link) and (plan := link.bounds().plan):
            free = FreeTrips(link.instance, plan, self._rng)
            start, seed = check_plan(free.instance, free.tours), self._rng.getrandbits(31)
            part = LocalLink(free.instance, link.seconds_left(), start, link.bounds().lower, seed)
            Neighbourhood(part, self._encoding, self._symmetry, start).advance(CHOICE_SECONDS)
            if (best := part.bounds().plan) and best is not start:
                offer_if_plan(link, free.put_back(best.tours))


class FreeTrips:
    """A random trip of each courier, which may be a new one, as an `instance` with no reloads.

    A courier's other trips are one item at its start, which only it can take. That item takes as
    long as they do, and counts as their stops.
    """

    def __init__(self, whole: Instance, plan: Plan, rng: random.Random) -> None:
        self._trips = [trips_of(tour) for tour in plan.tours]
        self._chosen: list[int] = []
        for courier, trips in enumerate(self._trips):
            if whole.fleet[courier].reload and trips[0] and courier != plan.longest:
                trips.insert(0, [])
            self._chosen.append(rng.randrange(len(trips)))
        free = [trips[chosen] for trips, chosen in zip(self._trips, self._chosen, strict=True)]
        self._items = [item for trip in free for item in trip]
        held = [k for k, trips in enumerate(self._trips) if len(trips) > 1]
        nodes = [
            *self._items,
            *whole.starts[held].tolist(),
            *range(whole.items, len(whole.distances)),
        ]
        shift = len(self._items) + len(held) - whole.items
        fleet = []
        for courier, kind in enumerate(whole.fleet):
            is_last = self._chosen[courier] == len(self._trips[courier]) - 1
            end = kind.end if is_last else kind.start
            fleet.append(
                replace(
                    kind,
                    start=kind.start + shift,
                    end=None if end is None else end + shift,
                    skills=kind.skills | _pin(courier),
                    reload=False,
                )
            )
        rests = [self._rest(whole, plan, courier) for courier in held]
        cargo = whole.cargo.among(self._items)
        cargo = Cargo(
            np.pad(cargo.sizes, ((0, len(held)), (0, 0))),
            np.array([*cargo.service, *(length for length, _ in rests)], np.int64),
            (*cargo.needs, *map(_pin, held)),
            np.array([*cargo.stops, *(stops for _, stops in rests)], np.int64),
        )
        distances = np.ascontiguousarray(whole.distances[np.ix_(nodes, nodes)])
        self.instance = Instance.assemble(fleet, cargo, distances)
        number = {item: place for place, item in enumerate(self._items)}
        self.tours = [[number[item] for item in trip] for trip in free]
        for place, courier in enumerate(held, len(self._items)):
            self.tours[courier].insert(0, place)

    def _rest(self, whole: Instance, plan: Plan, courier: int) -> tuple[int, int]:
        """The length and the stops of the courier's other trips."""
        trips, chosen = self._trips[courier], self._chosen[courier]
        others = [trip for place, trip in enumerate(trips) if place != chosen]
        if chosen == len(trips) - 1:  # then the others all lead back to the start
            length = plan.lengths[courier] - length_of(whole, courier, trips[chosen])
        else:
            length = length_of(whole, courier, joined(others))
        return length, int(whole.cargo.stops[items_of(joined(others))].sum())

    def put_back(self, tours: Tours) -> Tours:
        """The whole plan, with these in place of the free trips."""
        whole = []
        for trips, chosen, tour in zip(self._trips, self._chosen, tours, strict=True):
            trip = [self._items[stop] for stop in tour if stop < len(self._items)]
            whole.append(joined([*trips[:chosen], trip, *trips[chosen + 1 :]]))
        return whole


def _pin(courier: int) -> frozenset[str]:
    return frozenset({f"\0{courier}"})
