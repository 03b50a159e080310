"""A guess at the longest tour, for the peers that minimise the total length under a cap."""

from portfolio.problem.instance import Instance
from portfolio.problem.plan import direct_trips


def even_share(instance: Instance, total: int) -> int:
    """Each courier's part of a total length, or the trip to the farthest item if that is more."""
    return max(total // instance.couriers, int(direct_trips(instance).max(initial=1)))
