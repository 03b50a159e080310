"""Closed roads in MiniZinc and AMPL data, as a finite number, since GLPK reads no Infinity."""

import numpy as np

from portfolio.formats.scanning.scanner import Span
from portfolio.formats.scanning.values import read_count
from portfolio.problem.instance import CLOSED, MAX_VALUE, Instance, Ints

CLOSED_ROAD = "closed_road"
"""The scalar that says which distance stands for a closed road."""


def with_closed_roads(instance: Instance) -> tuple[Ints, int | None]:
    """The matrix to write, and the number that closed roads have in it and no open one has."""
    distances = instance.distances
    if not instance.has_closed_roads:
        return distances, None
    mark = int(distances.max(where=distances != CLOSED, initial=0)) + 1
    if mark > MAX_VALUE:  # it would not read back
        mark = int(np.setdiff1d(np.arange(1, distances.size + 1), distances)[0])
    return np.where(distances == CLOSED, mark, distances), mark


def close_roads(distances: Ints, mark: Span, scale: float | None) -> None:
    if scale is not None:
        raise mark.error(f"--scale cannot apply, since rounding could blur {CLOSED_ROAD}")
    distances[distances == read_count(mark, CLOSED_ROAD, 1, MAX_VALUE)] = CLOSED
