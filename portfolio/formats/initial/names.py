"""Carry an earlier plan over to today's rows, by the names of its stops and couriers."""

import re
import unicodedata
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import Any

from portfolio.problem.instance import Instance
from portfolio.problem.naming import courier_name, place_name
from portfolio.problem.plan import RELOAD, Tours

_DISARMED = re.compile(r"(?:^|(?<=;))'(?=\s*[-=+@])")


def are_names(routes: object, instance: Instance) -> bool:
    """Whether these are lists of texts, perhaps by courier, and not all of them item numbers."""
    lists = list(routes.values()) if isinstance(routes, Mapping) else routes
    if not (isinstance(lists, list | tuple) and all(isinstance(r, list | tuple) for r in lists)):
        return False
    stops = [stop for route in lists for stop in route]
    if not (instance.names and stops and all(isinstance(stop, str) for stop in stops)):
        return False
    numbers = {str(item) for item in range(instance.items + 1)}
    return isinstance(routes, Mapping) or not numbers.issuperset(
        s.removesuffix(".0") for s in stops
    )


def named_tours(routes: Any, instance: Instance) -> Tours:
    """From lists of names, in the couriers' order or by their names. A base is a reload."""
    names = [place_name(instance, node) for node in range(len(instance.distances))]
    lists = list(routes.values()) if isinstance(routes, Mapping) else routes
    tours = [_between_bases(tour) for tour in _renumbered(lists, names, instance.items)]
    if any(tours) and not any(0 <= item < instance.items for tour in tours for item in tour):
        first = next(name for route in lists for name in route)
        raise ValueError(f"none of its stops, such as {first!r:.40}, is in the instance")
    if not isinstance(routes, Mapping):
        return tuple(tours)
    couriers = [_tidy(courier_name(instance, courier)) for courier in range(instance.couriers)]
    return tuple(_handed_over(tours, [_tidy(str(name)) for name in routes], couriers))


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
    """Programs differ in how they save accents and spaces, and a CSV file disarms formulas."""
    return " ".join(unicodedata.normalize("NFC", _DISARMED.sub("", name)).split())


def _between_bases(tour: Sequence[int]) -> tuple[int, ...]:
    """A list may name the start and the end too."""
    stops = [place for place, item in enumerate(tour) if item != RELOAD]
    return tuple(tour[stops[0] : stops[-1] + 1]) if stops else ()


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
