"""From a SAT solver's proof to the clauses that the empty one rests on, each with its reasons."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from portfolio.approaches.certifying.writer import Unproved
from portfolio.kernels.native import by_key, new_record
from portfolio.kernels.prover import propagation

Clause = Sequence[int]


def reasons_needed(
    clauses: Sequence[Clause], axioms: int, tick: Callable[[], None]
) -> dict[int, list[int]]:
    """By each needed clause's index. The first so many need none, and the last is empty."""
    literals = np.fromiter(chain.from_iterable(clauses), np.int32)
    sizes = len(clauses), len(literals), np.abs(literals).max(initial=0)
    if np.greater_equal(
        sizes, (propagation.CLAUSES, propagation.LITERALS, propagation.VARIABLES)
    ).any():
        raise Unproved("a proof by conflicts was too large for the checker")
    record, unused = new_record(propagation.PROPAGATION), np.zeros((1, 1), np.int64)
    state, explain = by_key(record), propagation.explain.bind(record, unused)
    state["literal"][: len(literals)] = 2 * np.abs(literals) + (literals < 0)
    state["first"][1 : len(clauses) + 1] = np.cumsum(list(map(len, clauses)))
    needed: dict[int, list[int]] = {len(clauses) - 1: []}
    for index in range(len(clauses) - 1, axioms - 1, -1):
        if index in needed:
            tick()
            state["clauses"] = index
            if not (count := explain()):
                raise Unproved("a step of the SAT solver could not be followed")
            needed[index] = state["reasons"][:count][::-1].tolist()
            needed |= {reason: [] for reason in needed[index] if reason not in needed}
    return dict(sorted(needed.items()))
