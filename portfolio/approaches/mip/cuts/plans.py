"""From plans to arcs of the pooled graph, and back."""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import pairwise

from portfolio.approaches.mip.cuts.graph import Arc, Graph
from portfolio.kernels.prover.oracle import TourOracle, Verdict
from portfolio.problem.instance import Instance
from portfolio.problem.plan import Tours, trips_of

_FIRST_EFFORT = 50


def arcs_of(tours: Tours, depot: int) -> Iterator[Arc]:
    for tour in tours:
        for trip in filter(None, trips_of(tour)):
            yield from pairwise([depot, *trip, depot])


def trips_along(graph: Graph, tails: list[int], heads: list[int]) -> list[list[int]]:
    """The paths from the depot and back. Items on a cycle of their own are left out."""
    onward = defaultdict(list)
    for tail, head in zip(tails, heads, strict=True):
        onward[tail].append(head)
        if graph.symmetric:
            onward[head].append(tail)
    trips, depot = [], graph.items
    while onward[depot]:
        stops = [depot]
        while len(stops) == 1 or stops[-1] != depot:
            stops.append(onward[stops[-1]].pop())
            if graph.symmetric:
                onward[stops[-1]].remove(stops[-2])
        trips.append(stops[1:-1])
    return trips


class Drivers:
    """Decides exactly whether the couriers can take given sets of items, one set each."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._oracle = instance, TourOracle(instance)

    def plan_with(self, sets: Tours, limit: int) -> Generator[None, None, Tours | None]:
        """A plan within `limit` in which each set is a tour, or None if there is none."""
        tours: list[dict[int, list[int]]] = [{} for _ in sets]
        for by_kind, items in zip(tours, sets, strict=True):
            for kind, courier in self._instance.courier_of_kind.items():
                if tour := (yield from self._tour(courier, list(items), limit)):
                    by_kind[kind] = tour
        kinds = self._instance.kind_of
        set_of = _match([[k for k, kind in enumerate(kinds) if kind in each] for each in tours])
        if set_of is None:
            return None
        return [tours[set_of[k]][kind] if k in set_of else [] for k, kind in enumerate(kinds)]

    def _tour(self, courier: int, items: list[int], limit: int) -> Generator[None, None, list[int]]:
        """An order within `limit`, or none."""
        instance, effort = self._instance, _FIRST_EFFORT
        fits = (instance.demands[items].sum(axis=0) <= instance.limits[courier]).all()
        if not (fits and instance.skilled[courier, items].all()):
            return []
        while True:
            answer = self._oracle.ask(courier, items, limit, effort)
            if answer.verdict is not Verdict.UNKNOWN:
                return answer.tour if answer.verdict is Verdict.FITS else []
            effort *= 2
            yield


def _match(able: list[list[int]]) -> dict[int, int] | None:
    """Kuhn's algorithm: from the couriers that can take each set, each busy courier's set."""
    set_of: dict[int, int] = {}

    def place(index: int, asked: set[int]) -> bool:
        for courier in sorted(able[index], key=set_of.__contains__):
            if courier not in asked:
                asked.add(courier)
                if courier not in set_of or place(set_of[courier], asked):
                    set_of[courier] = index
                    return True
        return False

    return set_of if all(place(index, set()) for index in range(len(able))) else None
