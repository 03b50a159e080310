"""What is known of sets' shortest tours, in a table of fixed size, keyed by set and ends.

It holds travel on one matrix, and nothing of a courier.
"""

import numpy as np

from portfolio.kernels.native import FAR, NODES, Record, kernel, layout, signed
from portfolio.kernels.prover.polish import Ends

TABLE_WORDS = 2**24
AT_LEAST, AT_MOST, TRIED_LIMIT, TRIED_EFFORT, FACTS = 0, 1, 2, 3, 4
"""A row's facts, ahead of its key: two bounds on the length, and the last question left open."""

_END_BITS = 13
_MIX = np.uint64(0x9E3779B97F4A7C15)

SET_CACHE = layout(
    words="i8",
    rows="i8",
    with_ends="i8",
    key=("i8", NODES // 64 + 2),
    table=("i8", TABLE_WORDS),
)


def size_cache(cache: Record, items: int, nodes: int, size: int) -> None:
    """A key has a bit for each item and, where tours differ in their ends, those on top."""
    cache.with_ends = nodes > items + 1
    cache.words = (items + 2 * _END_BITS * cache.with_ends) // 64 + 1
    cache.rows = max(min(size // 8, TABLE_WORDS) // (FACTS + cache.words), 1)


@kernel
def row_of(cache: Record, ends: Ends, items: Record, count: int) -> int:
    """Where the facts on a set that is not empty start. Another set in its row is forgotten."""
    for word in range(cache.words):
        cache.key[word] = 0
    if cache.with_ends:
        cache.key[cache.words - 1] = (ends[0] << _END_BITS | ends[1]) << 64 - 2 * _END_BITS
    for place in range(count):
        cache.key[items[place] >> 6] |= 1 << (items[place] & 63)
    digest = np.uint64(0)
    for word in range(cache.words):
        digest = (digest ^ np.uint64(cache.key[word])) * _MIX
        digest = (digest ^ digest >> np.uint64(32)) * _MIX
    row = int(signed(digest >> np.uint64(32)) * cache.rows >> 32) * (FACTS + cache.words)
    known = True
    for word in range(cache.words):
        known &= cache.table[row + FACTS + word] == cache.key[word]
        cache.table[row + FACTS + word] = cache.key[word]
    if not known:
        cache.table[row + AT_LEAST], cache.table[row + AT_MOST] = 0, FAR
        cache.table[row + TRIED_LIMIT] = FAR
    return int(row)
