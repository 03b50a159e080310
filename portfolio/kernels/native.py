"""How kernels are marked, given their state, and called.

A kernel is a plain function over one NumPy record, which Numba treats as a C struct, and over
distance matrices. It allocates nothing and raises nothing. So `machinery` can compile it once to
an object file that needs no part of Numba to run, which saves every race half a second of imports.
Calls release the GIL.

Records are laid out for the largest instance. Only the pages that are touched take memory.
"""

import mmap
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from portfolio.kernels.machinery.entries import Layout, Record, entry, kernel
from portfolio.problem.instance import MAX_COURIERS, MAX_ITEMS, MAX_POINT_ITEMS

__all__ = [
    "COURIERS",
    "FAR",
    "NODES",
    "RESOURCES",
    "SEARCH_NODES",
    "Record",
    "by_key",
    "entry",
    "kernel",
    "layout",
    "new_record",
    "signed",
    "unsigned",
]

NODES = MAX_ITEMS + 8  # for the kernels that need a matrix
SEARCH_NODES = MAX_POINT_ITEMS + 8  # for the search, which can do without
COURIERS = MAX_COURIERS
RESOURCES = 5  # the units of size, and the stops
FAR = 2**62

# Casts inside kernels. An unsigned index spares the test for one that counts from the end.
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)


def layout(**fields: Any) -> Layout:
    """A record type. Each field is a dtype, or a tuple of a dtype and a shape."""
    return np.dtype(list(fields.items()), align=True)


def new_record(kind: Layout) -> Record:
    memory = mmap.mmap(-1, kind.itemsize, flags=mmap.MAP_PRIVATE)
    return np.frombuffer(memory, kind).view(np.recarray)[0]


def by_key(record: Record) -> Record:
    """A view of a new record whose arrays are plain ones, and so quicker to index."""
    return record.base[0]
