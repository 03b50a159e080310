"""An instance's items, couriers and trips, written into the search's record."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from portfolio.kernels.native import FAR, Record
from portfolio.kernels.search.tours import MORE_SIZES, SERVICE, SIZE, STOPS, TRIPS
from portfolio.problem.instance import Instance, Ints

_SMALL = 12  # items, up to which a reloading courier has a trip for each


def rows_of_starts(instance: Instance) -> Iterator[Ints]:
    """One at a time, as there may be no matrix."""
    return (instance.distances[node] for node in np.unique(instance.starts))


def always_reloads(instance: Instance) -> bool:
    """Whether each item can open a new trip."""
    return bool(instance.able[[kind.reload for kind in instance.fleet]].any(axis=0).all())


def _size_columns(instance: Instance) -> list[int]:
    return [SIZE, *range(MORE_SIZES, MORE_SIZES + instance.units - 1)]


def describe_items(tours: Record, instance: Instance) -> None:
    cargo, items, columns = instance.cargo, instance.items, _size_columns(instance)
    tours.columns = MORE_SIZES + instance.units - 1 if instance.features else SIZE + 1
    tours.amount[columns, :items] = cargo.sizes.T
    tours.amount[SERVICE, :items], tours.amount[STOPS, :items] = cargo.service, cargo.stops
    tours.remoteness[:items] = reduce(np.minimum, rows_of_starts(instance))[:items]
    # A typical item too many weighs the same, whichever limit it breaks.
    typical = np.maximum(tours.amount[:, :items].mean(axis=1), 1)
    tours.weight[:] = typical[SIZE] / typical


def describe_couriers(tours: Record, instance: Instance) -> None:
    fleet, couriers = instance.fleet, slice(instance.couriers)
    tours.capacity[_size_columns(instance), couriers] = np.transpose([k.capacity for k in fleet])
    tours.capacity[STOPS, couriers] = [
        FAR if k.max_stops is None else min(k.max_stops, FAR) for k in fleet
    ]
    tours.speed_above[couriers] = [kind.speed.numerator for kind in fleet]
    tours.speed_below[couriers] = [kind.speed.denominator for kind in fleet]
    tours.pace[couriers] = [1 / kind.speed for kind in fleet]
    tours.kind[couriers] = [
        -1 - k if kind.reload else instance.kind_of[k] for k, kind in enumerate(fleet)
    ]
    tours.picky = any(instance.needs)
    if tours.picky:
        tours.skilled[couriers, : instance.items] = instance.skilled
    tours.based[couriers] = order = instance.starts.argsort(kind="stable")
    bases = instance.items + np.arange(instance.bases + 1)
    tours.first_based[: len(bases)] = np.searchsorted(instance.starts[order], bases)


def lay_out_trips(tours: Record, instance: Instance) -> list[int]:
    """Returns each courier's first trip, and last the number of trips."""
    spares = np.array([_spare_trips(instance, k) for k in range(instance.couriers)])
    if spares.sum() > (room := TRIPS - instance.couriers):
        spares = spares * room // spares.sum()
    firsts = np.concatenate(([0], (spares + 1).cumsum()))
    items, count = instance.items, int(firsts[-1])
    drivers = np.repeat(np.arange(instance.couriers), spares + 1)
    ends = instance.starts[drivers]
    ends[firsts[:-1]] = instance.ends
    tours.trips, tours.first_trip[: len(firsts)], tours.driver[:count] = count, firsts, drivers
    tours.site[: items + 2 * count] = np.concatenate((range(items), instance.starts[drivers], ends))
    return [int(first) for first in firsts]


def _spare_trips(instance: Instance, courier: int) -> int:
    """Enough to carry all that the courier is able to, with every trip half full."""
    if not instance.fleet[courier].reload:
        return 0
    sizes = instance.cargo.sizes[instance.able[courier]]
    fills = (sizes.sum(axis=0) / np.maximum(instance.fleet[courier].capacity, 1)).sum()
    return len(sizes) if len(sizes) <= _SMALL else min(int(2 * fills) + 2, len(sizes))
