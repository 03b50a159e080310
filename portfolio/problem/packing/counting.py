"""Proofs by counting that the couriers cannot take the items. No distance is read here."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from portfolio.problem.features import SUMS, may_refute
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.naming import item_in_words

Mask = NDArray[np.bool_]


class NoPacking(Exception):
    """Proved: the items do not fit the couriers. The text says why."""


def check_counts(instance: Instance) -> None:
    """Raise `NoPacking` where counting alone shows that the items cannot fit."""
    if not may_refute(instance.features, SUMS):
        return
    if not (placeable := instance.able.any(axis=0)).all():
        raise NoPacking(_why_unplaceable(instance, int(placeable.argmin())))
    reloading = np.array([kind.reload for kind in instance.fleet])
    capacities = np.array([kind.capacity for kind in instance.fleet])
    for among, items, couriers in _groups(instance):
        if instance.demands.shape[1] > instance.units:
            stops, most = instance.demands[items, -1].sum(), instance.limits[couriers, -1].sum()
            if stops > most:
                raise NoPacking(f"{among}there are {stops} stops, and the couriers make {most}")
        # What a courier that reloads can take is no burden on the others.
        items = items & ~instance.able[reloading].any(axis=0)
        couriers = couriers & ~reloading
        for unit in range(instance.units):
            sizes = instance.cargo.sizes[items, unit]
            _check_unit(sizes, capacities[couriers, unit], _Unit(instance, unit), among)


def _groups(instance: Instance) -> Iterator[tuple[str, Mask, Mask]]:
    """All items and couriers, then those that need and have each skill, with words for a reason."""
    yield "", np.ones(instance.items, bool), np.ones(instance.couriers, bool)
    for skill in sorted(frozenset().union(*instance.needs)):
        items = np.array([skill in needs for needs in instance.needs])
        couriers = np.array([skill in kind.skills for kind in instance.fleet])
        yield f"for the skill {skill!r:.40}, ", items, couriers


class _Unit:
    """Writes an amount as the user would."""

    def __init__(self, instance: Instance, unit: int) -> None:
        unnamed = f"in unit {unit + 1}" if instance.units > 1 else ""
        self._name, self._scale = instance.size_units[unit] if instance.size_units else (unnamed, 1)

    def __call__(self, amount: int) -> str:
        number = amount if self._scale == 1 else f"{amount / self._scale:.12g}"
        return f"{number} {self._name}".rstrip()


def _why_unplaceable(instance: Instance, item: int) -> str:
    name = item_in_words(instance, item)
    needs, skilled = " and ".join(sorted(instance.needs[item])), instance.skilled[:, item]
    if not skilled.any():
        return f"{name} needs {needs}, which no courier has"
    among = f" of a courier with {needs}" if needs else ""
    for unit, size in enumerate(instance.cargo.sizes[item].tolist()):
        largest = max(instance.fleet[k].capacity[unit] for k in np.flatnonzero(skilled))
        if size > largest:
            show = _Unit(instance, unit)
            return (
                f"{name} has size {show(size)}, and the largest capacity{among} is {show(largest)}"
            )
    return f"{name} is beyond the limits of every courier" + f" with {needs}" * bool(needs)


def _check_unit(sizes: Ints, capacities: Ints, show: _Unit, among: str) -> None:
    if sizes.sum() > capacities.sum():
        totals = f"the sizes total {show(sizes.sum())}, and the capacities {show(capacities.sum())}"
        raise NoPacking(among + totals)
    if np.maximum(capacities - sizes.max(initial=0), 0).sum() >= sizes.sum():
        return  # they fit in any order
    ascending = np.sort(sizes[sizes > 0])
    before = np.concatenate(([0], ascending.cumsum()))
    for size, first in zip(*np.unique(ascending, return_index=True), strict=True):
        # Of the items this large, a courier holds the most when it takes the smallest.
        held = np.searchsorted(before, before[first] + capacities, side="right") - 1 - first
        count, total = len(ascending) - first, before[-1] - before[first]
        if held.sum() < count:
            raise NoPacking(
                f"{among}{count} items have size {show(size)} or more, "
                f"and the couriers hold {held.sum()} such"
            )
        if (room := capacities[held > 0].sum()) < total:
            raise NoPacking(
                f"{among}the items of size {show(size)} or more total {show(total)}, "
                f"and the couriers that can take one hold {show(room)}"
            )
