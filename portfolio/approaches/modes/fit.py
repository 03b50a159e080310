"""Whether a model fits the time, the memory and the engine's range of numbers."""

import numpy as np
import psutil

from portfolio.approaches.contract import Declined, Link
from portfolio.approaches.encoding import Traits
from portfolio.problem.instance import Instance, Ints
from portfolio.problem.subinstance import unit_for

MOST_BYTES = 1_500 * 2**20
"""No model gets more, however much is free: one that large is never solved."""


def allowed_bytes(link: Link) -> int:
    return min(link.memory, MOST_BYTES)


def resident_bytes() -> int:
    return int(psutil.Process().memory_info().rss)


def require_room(link: Link, traits: Traits, model: str, terms: int) -> None:
    """Raise `Declined` unless a model of so many terms can be built and searched."""
    needed, allowed = terms * traits.bytes_per_term, allowed_bytes(link)
    if needed > allowed:
        raise Declined(
            f"the {model} model is too large and was not built: it would need about "
            f"{needed >> 20:,} MB of memory, and may have {allowed >> 20:,} MB"
        )
    seconds = terms * traits.seconds_per_term
    if seconds > max(link.seconds_left() / 2, 0.1):
        raise Declined(
            f"the {model} model is too large and was not built: building it would take about "
            f"{seconds:.1f} s of the {max(link.seconds_left(), 0):.1f} s left"
        )


def size_unit(instance: Instance, largest: int) -> tuple[Ints, bool]:
    """For each unit, the one in which every load is at most `largest`; and if they lose nothing."""
    common = np.maximum(np.gcd.reduce(instance.cargo.sizes), 1)
    loads = instance.limits[:, : instance.units].max(axis=0) // common
    extra = np.array([unit_for(load, largest) for load in loads.tolist()])
    return common * extra, bool((extra == 1).all())
