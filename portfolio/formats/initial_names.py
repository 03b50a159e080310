"""Carry an earlier plan over to today's rows, by the names of its stops and couriers."""

import unicodedata
from collections import defaultdict, deque
from collections.abc import Sequence

from portfolio.problem.instance import Instance
from portfolio.problem.plan import RELOAD, Tours


def by_name(tours: Tours, written: object, instance: Instance) -> Tours:
    """`tours` in the instance's numbers, where `written` is the same plan as the JSON's `tours`.

    Stops keep their numbers if the instance knows none of their names, and couriers their order.
    """
    if not (isinstance(written, list) and len(written) == len(tours)):
        return tours
    if not all(isinstance(tour, dict) and isinstance(tour.get("stops"), list) for tour in written):
        raise ValueError('each of "tours" must be an object with a list of "stops"')
    stops = [list(map(str, tour["stops"])) for tour in written]
    if instance.names and len(set(instance.names)) == len(instance.names):
        renumbered = _renumbered(stops, instance.names, instance.items)
        if any(0 <= item < instance.items for tour in renumbered for item in tour):
            tours = renumbered
    if instance.courier_names:
        drivers = [_tidy(str(tour.get("courier"))) for tour in written]
        tours = _handed_over(tours, drivers, list(map(_tidy, instance.courier_names)))
    return tuple(tours)


def _tidy(name: str) -> str:
    """Programs differ in how they save accents and spaces."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def _renumbered(stops: list[list[str]], names: Sequence[str], items: int) -> Tours:
    """A base among the stops is a reload, and a stop that is gone is an item past the last."""
    exact = {name: node if node < items else RELOAD for node, name in enumerate(names)}
    near = {_tidy(name): stop for name, stop in exact.items()}
    return [tuple(exact.get(name, near.get(_tidy(name), items)) for name in tour) for tour in stops]


def _handed_over(tours: Tours, drivers: Sequence[str], couriers: Sequence[str]) -> Tours:
    """Each courier keeps its own tour. Newcomers take those of the couriers who have left."""
    own: dict[str, deque[int]] = defaultdict(deque)
    for place, driver in enumerate(drivers):
        own[driver].append(place)
    kept = [own[name].popleft() if own[name] else None for name in couriers]
    left = (tours[place] for place in sorted(set(range(len(tours))).difference(kept)))
    return [next(left, ()) if place is None else tours[place] for place in kept]
