"""An entry's `sol` as a plan, read as the course reads it."""

from collections.abc import Sequence

from portfolio.problem.instance import Instance
from portfolio.problem.plan import Plan, PlanError, Tours, check_plan


class WrongOrder(PlanError):
    """A courier is overloaded, but the same tours fit the couriers in another order."""


def plan_of(instance: Instance, sol: Sequence[Sequence[int]]) -> Plan:
    """The k-th list is the tour of courier k, and the couriers after the last list are idle.

    A 0 is a reload. Raises `PlanError` for the first rule that the tours break.
    """
    tours = [[item - 1 for item in route] for route in sol]
    tours += [[] for _ in range(instance.couriers - len(tours))]
    try:
        return check_plan(instance, tours)
    except PlanError as error:
        if not _valid_when_reordered(instance, tours):
            raise
        raise WrongOrder(
            f"{error}; every overload vanishes if the couriers are reordered, "
            "so list the tours in the order of the instance's capacities"
        ) from None


def _valid_when_reordered(instance: Instance, tours: Tours) -> bool:
    """If any order fits, so does the one that gives the heavier tour to the larger courier.

    That holds only where couriers differ in nothing but one capacity.
    """
    if len(tours) != instance.couriers or instance.features:
        return False
    sizes = dict(enumerate(instance.sizes.tolist()))
    by_load = sorted(tours, key=lambda tour: sum(sizes.get(item, 0) for item in tour))
    ranks = instance.capacities.argsort().argsort()
    try:
        check_plan(instance, [by_load[rank] for rank in ranks])
    except PlanError:
        return False
    return True
