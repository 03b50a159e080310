"""The starting plan: a giant tour that is split, or cheapest insertion, or at last a packing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count

import numpy as np

from portfolio.problem.arrays import Floats
from portfolio.problem.features import SUMS, TIMED
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.packing import NoPacking, check_counts, pack
from portfolio.problem.plan import Plan, Tours, direct_trips, items_of
from portfolio.problem.start.giant_tour import giant_tour
from portfolio.problem.start.insertion import Builder, unless_closed
from portfolio.problem.start.splitting import split
from portfolio.problem.start.timed import timed_plan

_FEWEST_TO_SPLIT = 20
"""With fewer items, any start is as good as another."""
_MOST_FOR_BOTH = 1_500
"""Insertion takes quadratic time. With more items it runs only where splitting finds no plan, or
where there are features, on which it often wins, and a matrix."""
_PACKING_STEPS = 60_000
_SMALL_SHARE = 0.4
"""The share of the items that are kept for last, to fill the gaps of a tight packing."""


def _never() -> bool:
    return False


def greedy_plan(instance: Instance) -> Plan | None:
    """A quick plan, or None if none was found."""
    return complete(instance, [])


def complete(instance: Instance, tours: Tours) -> Plan | None:
    """Insert the missing items into partial tours that break no rule, repacking if need be."""
    try:
        return starting_plan(instance, tours)
    except NoPacking:
        return None


def starting_plan(
    instance: Instance, tours: Tours = (), give_up: Callable[[], bool] = _never
) -> Plan | None:
    """As `complete`, but raises `NoPacking` on a proof that there is no plan."""
    check_counts(instance)
    if not instance.features <= SUMS:
        return timed_plan(instance, tours, give_up) if instance.features <= TIMED else None
    plan = None
    if instance.items >= _FEWEST_TO_SPLIT and not any(map(len, tours)) and not give_up():
        plan = _filled(instance, split(instance, giant_tour(instance), give_up), give_up)
        if plan is None and instance.points is not None:
            plan = _packed(instance, give_up)  # here much quicker than inserting every item
    if plan and not _is_worth_inserting(instance):
        return plan
    orders: Iterable[Ints] = _orders(instance)
    if plan is None and instance.items > _MOST_FOR_BOTH and not any(map(len, tours)):
        orders = [*orders][-1:]  # room is tight, and the search repacks sooner than more tries
    for order in orders:
        builder = Builder(instance, tours)
        if builder.insert_all(order.tolist(), give_up) and (inserted := builder.plan()):
            return inserted if inserted.beats(plan) else plan
    return plan or _packed(instance, give_up)


def _is_worth_inserting(instance: Instance) -> bool:
    return instance.items <= _MOST_FOR_BOTH or (instance.points is None and bool(instance.features))


def _filled(instance: Instance, tours: Tours, give_up: Callable[[], bool]) -> Plan | None:
    if sum(len(items_of(tour)) for tour in tours) == instance.items:
        return unless_closed(instance, tours)
    builder = Builder(instance, tours)
    largest_first = np.argsort(-_shares(instance), kind="stable")
    return builder.plan() if builder.insert_all(largest_first.tolist(), give_up) else None


def _packed(instance: Instance, give_up: Callable[[], bool]) -> Plan | None:
    """Share out the items with no regard to distance, and then put each courier's in order."""
    steps = count()
    loads = pack(instance, lambda: next(steps) > _PACKING_STEPS or give_up())
    if loads is None:
        return None
    if instance.points is not None:
        places = giant_tour(instance).argsort().tolist()
        return unless_closed(instance, [sorted(load, key=places.__getitem__) for load in loads])
    owners = {item: courier for courier, load in enumerate(loads) for item in load}
    builder = Builder(instance, ())
    if builder.insert_all(_farthest_first(instance).tolist(), give_up, owners):
        return builder.plan()
    return unless_closed(instance, loads)


def _farthest_first(instance: Instance) -> Ints:
    return np.argsort(-direct_trips(instance), kind="stable")


def _shares(instance: Instance) -> Floats:
    """The share of the fleet's room that each item takes, in the unit where that is largest."""
    shares: Floats = (instance.demands / np.maximum(instance.limits.sum(axis=0), 1)).max(axis=1)
    return shares


def _orders(instance: Instance) -> Iterator[Ints]:
    """Far items first shape good tours. Where that fails, those that are hard to place lead."""
    yield (farthest_first := _farthest_first(instance))
    sizes = _shares(instance)[farthest_first]
    choices = instance.skilled.sum(axis=0)[farthest_first]
    small = sizes <= np.quantile(sizes, _SMALL_SHARE)
    yield farthest_first[np.lexsort((-sizes * small, small, choices))]
    yield farthest_first[np.lexsort((-sizes, choices))]
