"""Narrowing a table of replacements down to the few that a solver is offered.

Under tight capacities most cheap replacements are dead ends, since nobody has room for the piece
that leaves. So a replacement is judged by the short cycles that it lies on.
"""

from collections import Counter

import numpy as np

from portfolio.problem.arrays import Floats, Ints

HOSTS = 3
"""The places of each piece from which a cycle of three is sought."""
CYCLES_PER_COURIER = 5
"""The most cycles that one courier is in, so that the longest tour does not fill the list."""

Replacement = tuple[int, int]
"""The piece that leaves a tour, and the piece that comes into it."""
Cycle = tuple[float, list[int]]
"""A change in cost, and pieces of which each is replaced by the next."""


def shortlist(
    costs: Floats, prices: Floats, owners: list[int], most: int
) -> tuple[list[Replacement], float]:
    """The replacements on at most `most` cycles that gain, and the largest gain of one of them.

    `prices` say what it is worth to be rid of each piece, which makes the rows comparable.
    """
    cycles = sorted(_short_cycles(costs, prices))
    teams: set[frozenset[int]] = set()
    uses: Counter[int] = Counter()
    listed: list[Replacement] = []
    for _, pieces in cycles:
        team = frozenset(owners[piece] for piece in pieces)
        if team not in teams and all(uses[courier] < CYCLES_PER_COURIER for courier in team):
            teams.add(team)
            uses.update(team)
            listed += zip(pieces, pieces[1:] + pieces[:1], strict=True)
            if len(teams) == most:
                break
    return list(dict.fromkeys(listed)), -cycles[0][0] if cycles else 0.0


def _short_cycles(costs: Floats, prices: Floats) -> list[Cycle]:
    """Each piece's best swap, and the best third piece for each of its cheapest places."""
    by_coming, each = np.ascontiguousarray(costs.T), np.arange(len(costs))
    swaps = costs + by_coming
    partner = swaps.argmin(axis=1)
    hosts = min(HOSTS, len(costs) - 1)
    leaving = np.argpartition(by_coming + prices, hosts, axis=1)[:, :hosts].ravel()
    coming = each.repeat(hosts)
    closings = costs[coming] + by_coming[leaving]
    third = closings.argmin(axis=1)
    changes = costs[leaving, coming] + closings[np.arange(len(third)), third]
    return _gaining(swaps[each, partner], each, partner) + _gaining(changes, leaving, coming, third)


def _gaining(changes: Floats, *pieces: Ints) -> list[Cycle]:
    gains = changes < 0
    return list(zip(changes[gains].tolist(), np.column_stack(pieces)[gains].tolist(), strict=True))
