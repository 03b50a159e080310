"""The shortest-path closure of a large matrix, a slice at a time."""

from collections.abc import Iterator

from portfolio.kernels.native import Record, entry, kernel, layout, new_record
from portfolio.problem.instance import Ints

_BLOCK = layout(first="i8", last="i8")
_PIVOTS = 16  # as many rows as stay in the processor's cache


@kernel
def _shorten(paths: Ints, node: int, via: int) -> None:
    row, onward, way = paths[node], paths[via], paths[node, via]
    for other in range(len(row)):
        row[other] = min(row[other], way + onward[other])


@entry(_BLOCK)
def _pass_through(block: Record, paths: Ints) -> int:
    """Floyd and Warshall's steps for a block of pivots: on their own rows, then on all."""
    for via in range(block.first, block.last):
        for node in range(block.first, block.last):
            _shorten(paths, node, via)
    for node in range(len(paths)):
        for via in range(block.first, block.last):
            _shorten(paths, node, via)
    return 0


def closure_in_slices(paths: Ints, items: int) -> Iterator[None]:
    """Turn distances into shortest paths by way of items, in place, by the iterator's end."""
    block = new_record(_BLOCK)
    for first in range(0, items, _PIVOTS):
        block.first, block.last = first, min(first + _PIVOTS, items)
        _pass_through(block, paths)
        yield
