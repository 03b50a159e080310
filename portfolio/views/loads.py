"""How full a courier is, in the user's units."""

from dataclasses import dataclass

from portfolio.problem.features import Feature
from portfolio.problem.fleet import UNLIMITED
from portfolio.problem.instance import Instance
from portfolio.problem.naming import own_sizes, size_units
from portfolio.problem.plan import Plan, trip_loads
from portfolio.views.text import compact, shortened

_UNIT_LETTERS = 8


@dataclass(frozen=True)
class Load:
    """A courier's fullest trip in one unit."""

    amount: int | float
    capacity: int | float | None
    """None for no limit."""
    unit: str
    share: float
    """Of the capacity or, where there is no limit, of the largest load of any courier."""

    def text(self, between: str = "/", digits: int = 20) -> str:
        """As in `12.5/40 kg`, or `12.5 kg` without a limit."""
        numbers = (self.amount,) if self.capacity is None else (self.amount, self.capacity)
        texts = (compact(n, digits) if isinstance(n, int) else f"{n:.12g}" for n in numbers)
        return f"{between.join(texts)} {shortened(self.unit, _UNIT_LETTERS)}".rstrip()


def loads_of(instance: Instance, plan: Plan) -> list[list[Load]]:
    """For each courier, its load in each unit in which any item has a size."""
    if instance.features & {Feature.UNITS, Feature.RELOADS}:
        fullest = [trip_loads(instance, tour).max(axis=0).tolist() for tour in plan.tours]
    else:
        fullest = [[load] for load in plan.loads]
    largest = [max(column) for column in zip(*fullest, strict=True)]
    loads: list[list[Load]] = []
    for kind, amounts in zip(instance.fleet, fullest, strict=True):
        own, limits = own_sizes(instance, amounts), own_sizes(instance, kind.capacity)
        loads.append([])
        for unit, (name, _) in enumerate(size_units(instance)):
            if largest[unit]:
                limited = kind.capacity[unit] != UNLIMITED
                share = amounts[unit] / max(kind.capacity[unit] if limited else largest[unit], 1)
                loads[-1].append(Load(own[unit], limits[unit] if limited else None, name, share))
    return loads


def tightest(loads: list[Load]) -> Load:
    """The unit in which the courier is nearest to a limit."""
    return max(loads, key=lambda load: (load.capacity is not None, load.share))
