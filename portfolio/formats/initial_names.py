"""Carry an earlier plan over to today's rows, by the names of its stops and couriers."""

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
    items = {name: item for item, name in enumerate((instance.names or ())[: instance.items])}
    if len(items) == instance.items and any(name in items for names in stops for name in names):
        places = dict.fromkeys(instance.names or (), RELOAD) | items
        gone = instance.items
        tours = [tuple(places.get(name, gone) for name in names) for names in stops]
    if instance.courier_names:
        drivers = [str(tour.get("courier")) for tour in written]
        tours = _handed_over(tours, drivers, instance.courier_names)
    return tuple(tours)


def _handed_over(tours: Tours, drivers: Sequence[str], couriers: Sequence[str]) -> Tours:
    """Each courier keeps its own tour. Newcomers take those of the couriers who have left."""
    own: dict[str, deque[int]] = defaultdict(deque)
    for place, driver in enumerate(drivers):
        own[driver].append(place)
    kept = [own[name].popleft() if own[name] else None for name in couriers]
    left = (tours[place] for place in sorted(set(range(len(tours))).difference(kept)))
    return [next(left, ()) if place is None else tours[place] for place in kept]
