"""Capacities for the formats that have no way to say "no limit"."""

from portfolio.problem.fleet import UNLIMITED
from portfolio.problem.instance import Instance


def finite_capacities(instance: Instance) -> list[int]:
    """In the first unit. A courier without a limit gets room for all the items."""
    total = int(instance.cargo.sizes[:, 0].sum())
    return [total if kind.capacity[0] == UNLIMITED else kind.capacity[0] for kind in instance.fleet]
