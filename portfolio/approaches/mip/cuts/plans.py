"""From plans to arcs of the pooled graph, and back."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from portfolio.approaches.mip.cuts.graph import Arc
from portfolio.problem.instance import Instance
from portfolio.problem.plan import PlanError, Tours, check_tour, trips_of
from portfolio.problem.pooled import Pooled


def arcs_of(tours: Tours, depot: int) -> Iterator[Arc]:
    for tour in tours:
        for trip in filter(None, trips_of(tour)):
            yield from pairwise([depot, *trip, depot])


def plan_along(pooled: Pooled, arcs: Sequence[Arc], limit: int) -> list[list[int]] | None:
    """A plan within `limit` that has these arcs and no reload, or None if there is none."""
    instance, trips = pooled.instance, _trips(pooled, arcs)
    if sum(map(len, trips)) < pooled.items:
        return None
    ways = [[trip, trip[::-1]] if pooled.symmetric else [trip] for trip in trips]
    drivers = [
        {
            courier: way
            for courier in range(instance.couriers)
            for way in both
            if _may_drive(instance, courier, way, limit)
        }
        for both in ways
    ]
    trip_of: dict[int, int] = {}

    def place(trip: int, asked: set[int]) -> bool:
        """Kuhn's augmenting path."""
        for courier in sorted(drivers[trip], key=trip_of.__contains__):
            if courier not in asked:
                asked.add(courier)
                if courier not in trip_of or place(trip_of[courier], asked):
                    trip_of[courier] = trip
                    return True
        return False

    if not all(place(trip, set()) for trip in range(len(trips))):
        return None
    return [drivers[trip_of[k]][k] if k in trip_of else [] for k in range(instance.couriers)]


def _trips(pooled: Pooled, arcs: Sequence[Arc]) -> list[list[int]]:
    """The paths from the depot and back. Items on a cycle of their own are left out."""
    onward = defaultdict(list)
    for tail, head in arcs:
        onward[tail].append(head)
        if pooled.symmetric:
            onward[head].append(tail)
    trips, depot = [], pooled.items
    while onward[depot]:
        stops = [depot]
        while len(stops) == 1 or stops[-1] != depot:
            stops.append(onward[stops[-1]].pop())
            if pooled.symmetric:
                onward[stops[-1]].remove(stops[-2])
        trips.append(stops[1:-1])
    return trips


def _may_drive(instance: Instance, courier: int, tour: list[int], limit: int) -> bool:
    try:
        return check_tour(instance, courier, tour)[0] <= limit
    except PlanError:
        return False
