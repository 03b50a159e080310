"""Smaller instances whose plans stand for plans of a larger one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from portfolio.problem.features import SUMS, TIMED, Features, lacking
from portfolio.problem.fleet import Kind
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.plan import RELOAD, Tours, items_of

_MATRIX_ITEMS = 500
"""Up to so many items, a matrix takes only milliseconds to work out from points."""


def merge_segments(instance: Instance, couriers: Sequence[int], segments: Tours) -> Instance:
    """An instance for some couriers and their bases, in which each segment of a trip is one item.

    A segment's own travel is added to every arc into it, so tours keep their true lengths.
    """
    _require("merging items", instance, SUMS)
    distances = instance.distances
    fleet, bases = _rebased(instance, couriers, len(segments))
    firsts = [segment[0] for segment in segments] + bases
    lasts = [segment[-1] for segment in segments] + bases
    inner = [distances[list(segment[:-1]), list(segment[1:])].sum() for segment in segments]
    matrix = distances[np.ix_(lasts, firsts)]
    matrix += np.array(inner + [0] * len(bases), np.int64)
    np.fill_diagonal(matrix, 0)
    return Instance.assemble(fleet, instance.cargo.merged(segments), np.ascontiguousarray(matrix))


def _require(what: str, instance: Instance, handled: Features) -> None:
    """A worker that lists a feature must not lose it here."""
    if reason := lacking(what, instance.features, handled):
        raise NotImplementedError(reason)


def _rebased(
    instance: Instance, couriers: Sequence[int], items: int
) -> tuple[list[Kind], list[int]]:
    """The couriers with their own bases alone, numbered after so many items, and those bases."""
    kinds = [instance.fleet[courier] for courier in couriers]
    bases = sorted({kind.start for kind in kinds} | {k.end for k in kinds if k.end is not None})
    node_of: dict[int | None, int] = {base: row for row, base in enumerate(bases, items)}
    return [replace(k, start=node_of[k.start], end=node_of.get(k.end)) for k in kinds], bases


def split_segments(segments: Tours, tours: Tours) -> list[list[int]]:
    """The tours of real items that a plan for `merge_segments` stands for."""
    return [
        [item for stop in tour for item in ([RELOAD] if stop == RELOAD else segments[stop])]
        for tour in tours
    ]


class Part:
    """Some couriers of a plan and their items, as an `instance` with `tours` of its own.

    It has a matrix if the whole has one, or if it is small.
    """

    def __init__(self, whole: Instance, tours: Tours, couriers: Sequence[int]) -> None:
        items = [item for courier in couriers for item in items_of(tours[courier])]
        self._all, self._couriers, self._segments = tours, couriers, [[item] for item in items]
        number = {item: place for place, item in enumerate(items)}
        fleet, bases = _rebased(whole, couriers, len(items))
        nodes = items + bases
        if whole.points is not None and len(items) > _MATRIX_ITEMS:
            distances = whole.points.among(nodes).as_distances()
        else:
            distances = np.ascontiguousarray(whole.distances[np.ix_(nodes, nodes)])
        self.instance = Instance.assemble(fleet, whole.cargo.among(items), distances)
        self.tours = [[number.get(stop, RELOAD) for stop in tours[k]] for k in couriers]

    def put_back(self, tours: Tours) -> Tours:
        """The whole plan, with these in place of the part's tours."""
        new = dict(zip(self._couriers, split_segments(self._segments, tours), strict=True))
        return [new.get(courier, tour) for courier, tour in enumerate(self._all)]


def unit_for(value: int, largest: int) -> int:
    """The least unit in which `value`, rounded down, is at most `largest`."""
    return value // (largest + 1) + 1


def coarsen(instance: Instance, length_unit: int, size_unit: int | Ints) -> Instance:
    """The instance in larger units, rounded so that each of its plans holds for the original.

    `size_unit` is one number, or one for each unit of the sizes.
    """
    _require("a change of units", instance, SUMS if length_unit > 1 else TIMED)
    cargo = instance.cargo
    return instance.derive(
        fleet=[
            replace(kind, capacity=tuple((np.array(kind.capacity) // size_unit).tolist()))
            for kind in instance.fleet
        ],
        cargo=replace(
            cargo, sizes=-(-cargo.sizes // size_unit), service=-(-cargo.service // length_unit)
        ),
        distances=-(-instance.distances // length_unit),
    )
